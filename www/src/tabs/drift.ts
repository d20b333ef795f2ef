import { html } from "lit";
import type { App } from "../app";
import { toJson } from "../state/json";
import { isTree, withValue } from "../state/paths";
import { answered } from "../ui/answer";

/** A baseline can hold many rows, and a view runs at every render. */
const texts = new WeakMap<object, string>();

function textOf(baseline: object): string {
  const text = texts.get(baseline) ?? toJson(baseline);
  texts.set(baseline, text);
  return text;
}

export function drift(app: App) {
  const { store } = app;
  const baseline = store.get("view.baseline");
  const keep = () => store.set("view.baseline", withValue(store.now.scenario, "view", undefined));
  const advice = isTree(baseline)
    ? "Open new measurements, or edit the audience. It is compared with the baseline as a later sample, and as a neighbouring cell."
    : "Keep this scenario as a baseline, then bring in a new audience, to see whether it calls for a new plan.";
  return html`<div class="stack">
    <div class="row">
      <p class="hint verdict">${advice}</p>
      <button type="button" ?disabled=${!app.result} @click=${keep}>Keep as the baseline</button>
      ${isTree(baseline) ? html`<button type="button" class="link" @click=${() => store.set("view.baseline", undefined)}>Forget it</button>` : ""}
    </div>
    ${
      isTree(baseline)
        ? answered(app, { call: "drift", other: textOf(baseline), request: { significance: 0.05 }, doing: "Comparing" })
        : ""
    }
  </div>`;
}
