import { html } from "lit";
import type { App } from "../app";
import { callNow } from "../engine/calls";
import { bestScenario, handBack, isByHand } from "../ui/by-hand";
import { retryButton } from "../ui/job";
import { inPageWords } from "../ui/words";

export function byHand(app: App) {
  const own = app.plan.value;
  if (!isByHand(app) || own?.report.method !== "fixed") return;
  const best = app.job("pin").want({ scenario: bestScenario(app) });
  const cost =
    best.status === "done" && best.value
      ? callNow("cost", [own.pin, best.value])
      : best.status === "failed"
        ? `There is no best plan to compare with: ${best.error && inPageWords(app, best.error)}.`
        : "Finding the best plan to compare with…";
  return html`<div class="notice"><p>${cost}</p>${retryButton(best)}
    <button type="button" @click=${() => app.store.edit(handBack(app))}>Back to the best plan</button></div>`;
}
