import { html } from "lit";
import { live } from "lit/directives/live.js";
import type { App } from "../app";
import { figureView } from "../ui/figure";
import { analysis } from "../ui/job";

const TICK_MS = 100;
/** Playing takes about this many ticks, however long the scenario runs. */
const TICKS = 120;

/** Each tick is asked for by a render, so playing stops by itself when the tab is left. */
const ticking = new WeakSet<App>();

function tickSoon(app: App, end: number): void {
  if (ticking.has(app)) return;
  ticking.add(app);
  setTimeout(() => {
    ticking.delete(app);
    if (!app.choice("playing", false)) return;
    const next = Math.min(Math.round(app.choice("time", 0) * 10 + Math.max((end * 10) / TICKS, 1)) / 10, end);
    app.choose("time", next);
    if (next === end) app.choose("playing", false);
  }, TICK_MS);
}

export function replay(app: App) {
  const end = app.job("replay").value?.end_s ?? 1;
  const [time, playing] = [Math.min(app.choice("time", 0), end), app.choice<boolean>("playing", false)];
  if (playing) tickSoon(app, end);
  const toggle = () => {
    if (!playing && time === end) app.choose("time", 0);
    app.choose("playing", !playing);
  };
  const slide = (event: Event) => app.choose("time", (event.target as HTMLInputElement).valueAsNumber);
  return html`<div class="stack">
    <div class="row player">
      <button type="button" @click=${toggle}>${playing ? "Pause" : "Play"}</button>
      <input type="range" min="0" max=${end} step="0.1" .value=${live(String(time))} aria-label="Time" aria-valuetext="${time} seconds" @input=${slide} />
      <span class="hint">${time.toFixed(1)} of ${end} s</span>
    </div>
    ${analysis(app, {
      call: "replay",
      args: [app.store.text, app.title, time],
      doing: "Replaying",
      show: ({ figures }, current) =>
        html`<div class="side-by-side">${figures.map((figure) => figureView(app, figure, { current }))}</div>`,
    })}
  </div>`;
}
