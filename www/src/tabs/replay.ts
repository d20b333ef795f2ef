import { html } from "lit";
import type { App } from "../app";
import { figureView } from "../ui/figure";
import { analysis } from "../ui/job";
import { player, positionOn, type Timeline } from "./player";

/** Playing takes about this many ticks, however long the scenario runs. */
const TICKS = 120;

export function replay(app: App) {
  const end = app.job("replay").value?.end_s ?? 1;
  const timeline: Timeline = {
    label: "Time",
    end,
    grain: 0.1,
    stride: Math.max(end / TICKS, 0.1),
    tickMs: 100,
    reading: (time) => `${time.toFixed(1)} of ${end} s`,
  };
  return html`<div class="stack">
    ${player(app, timeline)}
    ${analysis(app, {
      call: "replay",
      args: [app.store.text, app.title, positionOn(app, timeline)],
      doing: "Replaying",
      show: ({ figures }, current) =>
        html`<div class="side-by-side">${figures.map((figure) => figureView(app, figure, { current }))}</div>`,
    })}
  </div>`;
}
