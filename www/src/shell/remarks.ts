import { html } from "lit";
import type { App } from "../app";
import { cautions } from "../ui/answer";
import { sentence } from "../ui/fields";
import { retryButton } from "../ui/job";
import { placed } from "../ui/words";
import { byHand } from "./by-hand";
import { reveal } from "./controls";
import { isInStanding } from "./standing";

const FOLD_AFTER = 2;

function action(label: string, run: (event: Event) => void) {
  return html`<button type="button" @click=${run}>${label}</button>`;
}

function overBudget({ plan, store }: App) {
  if (plan.error || !plan.value?.refusal) return;
  const needed = Math.ceil(plan.value.report.sent_kbps);
  return html`<div class="notice error" role="alert"><p>These layers send more than the budget. Drag one back, or raise it.</p>
    ${action(`Raise it to ${needed} kbit/s`, () => store.set("budget_kbps", needed))}</div>`;
}

function warnings(app: App) {
  const items = cautions(app, app.plan.value?.report.warnings.filter((warning) => !isInStanding(warning)) ?? []);
  if (items.length <= FOLD_AFTER) return items;
  return html`<details><summary class="notice caution">${items.length} warnings about this plan</summary><div class="stack">${items}</div></details>`;
}

/** Why the scenario has no plan, and the ways out. */
export function failure(app: App) {
  const { plan, store } = app;
  if (!plan.error) return html`<div class="remarks"></div>`;
  const { code, path } = plan.error;
  return html`<div class="remarks"><div class="notice error" role="alert">
    <p>
      ${sentence(code === "cancelled" ? "planning was cancelled" : placed(app, plan.error))}
      ${plan.value ? "The last good plan is shown." : ""}
    </p>
    ${path ? action("Show field", (event) => reveal(app, path, event.target as Element)) : ""}
    ${retryButton(plan) ?? (store.canUndo ? action("Undo the edit", () => store.undo()) : "")}
  </div></div>`;
}

/** What to know about the plan. It changes under a drag, so it sits below the charts. */
export function remarks(app: App) {
  return html`<div class="remarks">${overBudget(app)}${byHand(app)}${app.plan.error ? "" : warnings(app)}</div>`;
}
