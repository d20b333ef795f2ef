import { html } from "lit";
import type { App } from "../app";
import { callNow } from "../engine/calls";
import { forBestPlan, withoutGivenLayers } from "../state/meanings";
import { isByHand } from "../ui/by-hand";
import { retryButton } from "../ui/job";
import { inPageWords } from "../ui/words";

/** What layers set by hand cost against the best plan, and the way back to it. */
export function byHand(app: App) {
  const { store } = app;
  const own = app.plan.value;
  // After an error the plan on show is that of another scenario.
  if (!isByHand(app) || own?.report.method !== "fixed" || app.plan.error) return;
  const job = app.job("best").want({ scenario: forBestPlan(store) });
  const best = job.status === "done" ? job.value : undefined;
  const waiting =
    job.status === "failed" && job.error
      ? `There is no best plan to compare with: ${inPageWords(app, job.error)}.`
      : "Finding the best plan to compare with…";
  const handBack = () =>
    store.edit([...withoutGivenLayers(store), { path: "method", value: { name: best?.method ?? "joint" } }]);
  return html`<div class="notice"><p>${best ? callNow("cost", [own.scores, best]) : waiting}</p>${retryButton(job)}
    <button type="button" ?disabled=${job.status === "working"} @click=${handBack}>Back to the best plan</button></div>`;
}
