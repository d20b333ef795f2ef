import { html } from "lit";
import type { Method } from "../../generated/types";
import { ladder_presets } from "../../generated/wasm/layerplan";
import type { App } from "../app";
import { chooseFile } from "../files/open";
import { withoutExampleBudget } from "../files/take";
import { valueAt } from "../state/paths";
import type { Row } from "../state/scenario";
import { answerView } from "../ui/answer";
import { LIST } from "../ui/input";
import { analysis } from "../ui/job";

const PRESET_NAMES: Record<string, string> = { livekit: "LiveKit", jitsi: "Jitsi" };

function usePreset(app: App, rates_kbps: number[]): void {
  app.store.edit([
    { path: "method", value: { name: "ladder", rates_kbps } satisfies Method },
    { path: "delivery", value: "simulcast" },
    { path: "transport", value: "reliable" },
    ...withoutExampleBudget(app),
  ]);
}

export function review(app: App) {
  const { store } = app;
  const isOwn = store.get("method.name") === "ladder";
  const ladder = isOwn ? store.get("method") : store.list("compare").find((method) => method?.name === "ladder");
  const setRates = (event: Event) =>
    store.set("method", {
      ...(ladder ?? { name: "ladder" }),
      rates_kbps: LIST.read((event.target as HTMLInputElement).value),
    } satisfies Row<"compare">);
  const presets: [string, number[]][] = ladder_presets();
  const rates = LIST.show(valueAt({ method: ladder }, "method.rates_kbps"));
  return html`<div class="stack">
    <div class="row">
      <label for="review-rates">Your ladder</label>
      <span class="box rates"><input id="review-rates" placeholder="400, 1200, 3000" autocomplete="off" .value=${rates} @change=${setRates} /><span class="unit">kbit/s</span></span>
      <button type="button" @click=${() => chooseFile(app)}>Open a manifest</button>
      <span class="hint">or the default of</span>
      ${presets.map(([name, rates]) => html`<button type="button" class="link" @click=${() => usePreset(app, rates)}>${PRESET_NAMES[name] ?? name}</button>`)}
    </div>
    ${
      isOwn
        ? analysis(app, {
            call: "review",
            args: [store.text, app.title],
            doing: "Reviewing",
            show: (answer, current) => answerView(app, answer, current),
          })
        : html`<p class="hint">Give the rates that you send today, to see who is on each rung and three ways to do better.
            ${ladder ? html`<button type="button" class="link" @click=${() => store.set("method", ladder)}>Review these rates</button>` : ""}</p>`
    }
  </div>`;
}
