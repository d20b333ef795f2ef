import { html } from "lit";
import type { Walk } from "../../generated/types";
import type { App } from "../app";
import type { Tab } from "../tabs";
import { player, positionOn, type Timeline } from "../tabs/player";
import { figureView } from "../ui/figure";
import { analysis } from "../ui/job";
import { reseedButton } from "../ui/reseed";
import { panelsView } from "./packets";
import { sheetView } from "./sheet";

function walkView(app: App, { steps, sheet }: Walk, current: boolean, tickMs: number) {
  const reading = (at: number) => `Step ${at + 1} of ${steps.length}`;
  const timeline: Timeline = { label: "Step", end: steps.length - 1, grain: 1, stride: 1, tickMs, reading };
  const at = positionOn(app, timeline);
  const step = steps[at];
  return html`${player(app, timeline)}
    <div class="captions">
      <p class="caption" aria-live=${app.choice("playing", false) ? "off" : "polite"}>${step?.caption}</p>
      ${steps.map(({ caption }) => html`<p aria-hidden="true">${caption}</p>`)}
    </div>
    ${sheet && step ? sheetView(app, sheet, step, at) : ""}
    ${step?.panels.length ? panelsView(step.panels) : ""}
    ${step?.figure ? figureView(app, step.figure, { current }) : ""}`;
}

function walk(name: string, label: string, tickMs: number, isRandom = false): Tab {
  const show = (app: App) => (walk: Walk, current: boolean) =>
    html`${walkView(app, walk, current, tickMs)}${isRandom ? html`<div>${reseedButton(app)}</div>` : ""}`;
  return {
    name: `walk-${name}`,
    label,
    onRequest: true,
    view: (app) =>
      html`<div class="walk">${analysis(app, { call: "walk", other: name, doing: "Working", show: show(app) })}</div>`,
  };
}

/** Each algorithm of src/page/lessons/, with the time that playing gives to a step. */
export const WALKS = [
  walk("layers", "The table of layers, step by step", 1300),
  walk("bursts", "Blocks of packets, step by step", 900, true),
  walk("descent", "The descent, step by step", 1800),
  walk("priority", "A priority block, packet by packet", 900),
  walk("split", "The table of splits, step by step", 1300),
  walk("margin", "Two plans, day by day", 2600),
];
