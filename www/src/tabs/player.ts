import { html } from "lit";
import { live } from "lit/directives/live.js";
import type { App } from "../app";

export interface Timeline {
  /** The slider's name. */
  label: string;
  /** It runs from 0 to here. */
  end: number;
  /** The slider's finest move. Back and Next move by 1. */
  grain: number;
  /** Playing moves by `stride` every `tickMs`. */
  stride: number;
  tickMs: number;
  /** A position in words. */
  reading(at: number): string;
}

/** Each tick is asked for by a render, so playing stops by itself when the tab is left. */
const ticking = new WeakSet<App>();

export const positionOn = (app: App, { end }: Timeline) => Math.min(app.choice("time", 0), end);

function moveTo(app: App, { end, grain }: Timeline, to: number, playing = false): void {
  const at = Math.min(Math.max(Number((Math.round(to / grain) * grain).toPrecision(12)), 0), end);
  app.choose("time", at);
  app.choose("playing", playing && at < end);
}

function tickSoon(app: App, timeline: Timeline): void {
  if (ticking.has(app)) return;
  ticking.add(app);
  setTimeout(() => {
    ticking.delete(app);
    if (app.choice("playing", false)) moveTo(app, timeline, positionOn(app, timeline) + timeline.stride, true);
  }, timeline.tickMs);
}

/** Buttons and a slider that play a timeline or step through it. */
export function player(app: App, timeline: Timeline) {
  const { label, end, grain, reading } = timeline;
  const [at, playing] = [positionOn(app, timeline), app.choice<boolean>("playing", false)];
  if (playing) tickSoon(app, timeline);
  const toggle = () => moveTo(app, timeline, at === end ? 0 : at, !playing);
  const slide = (event: Event) => moveTo(app, timeline, (event.target as HTMLInputElement).valueAsNumber);
  // A button that was really disabled would lose the keyboard at the end.
  const step = (name: string, by: number, isSpent: boolean) =>
    html`<button type="button" aria-disabled=${isSpent} @click=${() => moveTo(app, timeline, at + by)}>${name}</button>`;
  return html`<div class="row player">
    <button type="button" class="primary" @click=${toggle}>${playing ? "Pause" : "Play"}</button>
    ${step("Back", -1, at === 0)} ${step("Next", 1, at === end)}
    <input type="range" min="0" max=${end} step=${grain} .value=${live(String(at))} aria-label=${label} aria-valuetext=${reading(at)} @input=${slide} />
    <span class="hint">${reading(at)}</span>
  </div>`;
}
