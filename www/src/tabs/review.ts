import { html } from "lit";
import type { App } from "../app";
import { constants } from "../engine/constants";
import { chooseFile } from "../files/open";
import { withoutExampleBudget } from "../files/take";
import { isExamples, methodName, yourLadder } from "../state/meanings";
import { isTree, valueAt } from "../state/paths";
import { type Change, changesOf } from "../state/store";
import { answered } from "../ui/answer";
import { LIST } from "../ui/input";

export function review(app: App) {
  const { store } = app;
  const ladder = yourLadder(store);
  const use = (changes: Change[]) => store.edit([...changes, ...withoutExampleBudget(app)]);
  const setRates = (event: Event) => {
    const rates_kbps = LIST.read((event.target as HTMLInputElement).value);
    // An example's delivery is not the user's, so a first ladder is sent as a manifest's is.
    const settings = !ladder && isExamples(store, "goal") ? changesOf(constants().ladders[0]?.[1] ?? []) : [];
    use([...settings, { path: "method", value: { ...(isTree(ladder) ? ladder : {}), name: "ladder", rates_kbps } }]);
  };
  const rates = LIST.show(valueAt({ method: ladder }, "method.rates_kbps"));
  return html`<div class="stack">
    <div class="row">
      <label for="review-rates">Your ladder</label>
      <span class="box rates"><input id="review-rates" placeholder="400, 1200, 3000" autocomplete="off" .value=${rates} @change=${setRates} /><span class="unit">kbit/s</span></span>
      <button type="button" @click=${() => chooseFile(app)}>Open a manifest</button>
      <span class="hint">or the default of</span>
      ${constants().ladders.map(([name, edits]) => html`<button type="button" class="link" @click=${() => use(changesOf(edits))}>${name}</button>`)}
    </div>
    ${
      methodName(store) === "ladder"
        ? answered(app, { call: "review", title: app.title, doing: "Reviewing" })
        : html`<p class="hint">Give the rates that you send today, to see who is on each rung and three ways to do better.
            ${ladder ? html`<button type="button" class="link" @click=${() => store.set("method", ladder)}>Review these rates</button>` : ""}</p>`
    }
  </div>`;
}
