import { html } from "lit";
import type { App } from "../app";
import { answerView } from "../ui/answer";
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
      title: app.title,
      request: positionOn(app, timeline),
      doing: "Replaying",
      show: ({ view }, current) => answerView(app, view, current),
    })}
  </div>`;
}
