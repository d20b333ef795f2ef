import { html } from "lit";
import { ref } from "lit/directives/ref.js";
import type { Stat } from "../../generated/types";
import type { App } from "../app";
import { working } from "../ui/job";
import { inPageWords } from "../ui/words";
import { standing } from "./standing";

function stat({ label, value, change, is_better }: Stat) {
  const tone = is_better == null ? "" : is_better ? "better" : "worse";
  return html`<div><dt>${label}</dt><dd>${value} ${change ? html`<span class="change ${tone}">${change}</span>` : ""}</dd></div>`;
}

/** The line keeps its place while the proof is on its way, so that nothing under it moves. */
function assuranceOf(app: App) {
  const { proof, plan, store } = app;
  const found = proof.of(app.result && !app.dragging ? plan.value : undefined, store.text);
  if (!plan.value?.provable) return plan.value?.assurance;
  if (found !== undefined) return found;
  const hasFailed = app.result && !app.dragging && !proof.isPending;
  return hasFailed ? "The proof of how near the best this is did not finish." : "Proving how near the best this is…";
}

/** The result in a sentence and a few numbers. */
export function summary(app: App) {
  const view = app.plan.value;
  const notes = app.store.get("notes");
  const headline = view?.headline ?? (app.error ? "There is no plan yet." : "Planning…");
  const assurance = assuranceOf(app);
  // The charts are under it, and must not move while one is dragged.
  const holdHeight = (card?: Element) => {
    if (card instanceof HTMLElement) card.style.height = app.dragging ? `${card.getBoundingClientRect().height}px` : "";
  };
  return html`<section class="card result ${app.settled ? "" : "stale"}" aria-label="Result" ${ref(holdHeight)}>
    <div class="headline">
      <p role="heading" aria-level=${app.standalone ? 1 : 2}><span aria-live=${app.dragging ? "off" : "polite"}>${headline}</span></p>
      ${app.plan.status === "failed" && view ? html`<span class="badge">Stale</span>` : working(app.plan, "Planning")}
    </div>
    ${typeof notes === "string" && notes ? html`<p class="hint notes">${notes}</p>` : ""}
    ${view ? html`<dl class="stats">${view.stats.map(stat)}</dl>` : ""}
    ${view?.held || assurance ? html`<p class="hint figures-note">${view?.held && inPageWords(app, { path: "", message: view.held })} ${assurance}</p>` : ""}
    ${view && standing(app, view)}
  </section>`;
}

/** The sentence alone, for those who cannot see the charts change. */
export function spokenSummary(app: App) {
  return html`<p class="unseen" aria-live=${app.dragging ? "off" : "polite"}>${app.plan.value?.headline}</p>
    ${working(app.plan, "Planning")}`;
}
