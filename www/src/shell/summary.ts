import { html } from "lit";
import type { Stat } from "../../generated/types";
import { cost_against } from "../../generated/wasm/layerplan";
import type { App } from "../app";
import { bestScenario, handBack, isByHand } from "../state/by-hand";
import { sentence } from "../ui/fields";
import { working } from "../ui/job";
import { reveal } from "./controls";

const FOLD_AFTER = 2;

/** The planner names fields as a scenario file does; the page has labels for them. */
const LABELS = new Map([
  ["block_ms", "“Block time”"],
  ["max_block_failure", "“Most block failure”"],
  ["max_layers", "“Most layers”"],
  ['transport to "reliable"', "“Lost packets” to “Are resent”"],
]);

function inPageWords(message: string): string {
  return [...LABELS].reduce((text, [name, label]) => text.replaceAll(name, label), message);
}

function stat({ label, value, change, is_better }: Stat) {
  const tone = is_better == null ? "" : is_better ? "better" : "worse";
  return html`<div><dt>${label}</dt><dd>${value} ${change ? html`<span class="change ${tone}">${change}</span>` : ""}</dd></div>`;
}

function failure(app: App) {
  const { error, plan, store } = app;
  if (!error) return;
  const action = (label: string, run: (event: Event) => void) =>
    html`<button type="button" @click=${run}>${label}</button>`;
  if (!plan.error && plan.value) {
    const needed = Math.ceil(plan.value.report.sent_kbps);
    return html`<div class="notice error" role="alert"><p>These layers send more than the budget. Drag one back, or raise it.</p>
      ${action(`Raise it to ${needed} kbit/s`, () => store.set("budget_kbps", needed))}</div>`;
  }
  const interrupted = error.code === "cancelled" || error.code === "crashed";
  return html`<div class="notice error" role="alert">
    <p>
      ${error.path ? html`<code>${error.path}</code> ` : ""}${sentence(error.code === "cancelled" ? "planning was cancelled" : error.message)}
      ${plan.value ? html`<strong>The last good plan is shown, and is stale.</strong>` : ""}
    </p>
    ${error.path ? action("Show field", (event) => reveal(app, error.path, event.target as Element)) : ""}
    ${interrupted ? action("Try again", () => plan.retry()) : store.canUndo ? action("Undo the edit", () => store.undo()) : ""}
  </div>`;
}

function byHand(app: App) {
  const own = app.plan.value;
  if (!isByHand(app) || own?.report.method !== "fixed") return;
  const best = app.job("pin").want(bestScenario(app));
  const cost =
    best.status === "done"
      ? cost_against(JSON.stringify(own.pin), JSON.stringify(best.value))
      : best.status === "failed"
        ? `There is no best plan to compare with: ${best.error?.message}.`
        : "Finding the best plan to compare with…";
  return html`<div class="notice"><p>${cost}</p>
    <button type="button" @click=${() => app.store.edit(handBack(app))}>Back to the best plan</button></div>`;
}

function warnings(app: App) {
  const items = (app.plan.value?.report.warnings ?? []).map(
    ({ message }) => html`<p class="notice caution">${sentence(inPageWords(message))}</p>`,
  );
  if (items.length <= FOLD_AFTER) return items;
  return html`<details><summary class="notice caution">${items.length} warnings about this plan</summary><div class="stack">${items}</div></details>`;
}

/** The result in a sentence and a few numbers. */
export function summary(app: App) {
  const view = app.plan.value;
  const notes = app.store.get("notes");
  const headline = view?.headline ?? (app.error ? "There is no plan yet." : "Planning…");
  return html`<section class="card result ${app.settled ? "" : "stale"}" aria-label="Result">
    <div class="headline">
      <p role="heading" aria-level=${app.standalone ? 1 : 2}><span aria-live=${app.dragging ? "off" : "polite"}>${headline}</span></p>
      ${app.plan.status === "failed" && view ? html`<span class="badge">Stale</span>` : working(app.plan, "Planning")}
    </div>
    ${typeof notes === "string" && notes ? html`<p class="hint notes">${notes}</p>` : ""}
    ${view ? html`<dl class="stats">${view.stats.map(stat)}</dl>` : ""}
    ${view?.held || view?.assurance ? html`<p class="hint figures-note">${view.held} ${view.assurance}</p>` : ""}
  </section>`;
}

/** What needs attention. It comes and goes with edits, so it sits where it cannot move a chart under a drag. */
export function remarks(app: App) {
  return html`<div class="remarks">${failure(app)}${byHand(app)}${app.plan.error ? "" : warnings(app)}</div>`;
}
