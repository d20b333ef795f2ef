import { html } from "lit";
import type { Edit } from "../../generated/types";
import type { App } from "../app";
import { constants } from "../engine/constants";
import { chooseFile } from "../files/open";
import { withoutExampleBudget } from "../files/take";
import { valueAt } from "../state/paths";
import type { Row } from "../state/scenario";
import { changesOf } from "../state/store";
import { answered } from "../ui/answer";
import { LIST } from "../ui/input";

const usePreset = (app: App, edits: Edit[]) => app.store.edit([...changesOf(edits), ...withoutExampleBudget(app)]);

export function review(app: App) {
  const { store } = app;
  const isOwn = store.get("method.name") === "ladder";
  const ladder = isOwn ? store.get("method") : store.list("compare").find((method) => method?.name === "ladder");
  const setRates = (event: Event) =>
    store.set("method", {
      ...(ladder ?? { name: "ladder" }),
      rates_kbps: LIST.read((event.target as HTMLInputElement).value),
    } satisfies Row<"compare">);
  const rates = LIST.show(valueAt({ method: ladder }, "method.rates_kbps"));
  return html`<div class="stack">
    <div class="row">
      <label for="review-rates">Your ladder</label>
      <span class="box rates"><input id="review-rates" placeholder="400, 1200, 3000" autocomplete="off" .value=${rates} @change=${setRates} /><span class="unit">kbit/s</span></span>
      <button type="button" @click=${() => chooseFile(app)}>Open a manifest</button>
      <span class="hint">or the default of</span>
      ${constants().ladders.map(([name, edits]) => html`<button type="button" class="link" @click=${() => usePreset(app, edits)}>${name}</button>`)}
    </div>
    ${
      isOwn
        ? answered(app, { call: "review", title: app.title, doing: "Reviewing" })
        : html`<p class="hint">Give the rates that you send today, to see who is on each rung and three ways to do better.
            ${ladder ? html`<button type="button" class="link" @click=${() => store.set("method", ladder)}>Review these rates</button>` : ""}</p>`
    }
  </div>`;
}
