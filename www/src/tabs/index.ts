import { html } from "lit";
import type { Use } from "../../generated/types";
import type { App, View } from "../app";
import { answered } from "../ui/answer";
import { reseedButton } from "../ui/reseed";
import { capitalised, termsOf } from "../ui/terms";
import { budget, split } from "./budget";
import { fec, recovery } from "./calculators";
import { compare } from "./compare";
import { drift } from "./drift";
import { figureTab } from "./figure";
import { layerTable } from "./layer-table";
import { playback } from "./playback";
import { replay } from "./replay";
import { review } from "./review";
import { hasSample, sample } from "./sample";
import { schedulers } from "./schedulers";
import { sweep } from "./sweep";
import { watch } from "./watch";

export interface Tab {
  /** Its name in the element's `charts` attribute. */
  name: string;
  label: string;
  view: View;
  /** Default: always. */
  applies?(app: App): boolean;
  /** Whether a use that lists it shows it outside the menu. Default: always. */
  leads?(app: App): boolean;
  /** Whether it is shown only where the `charts` attribute names it. */
  onRequest?: boolean;
}

/** The figures that are always in sight, above the tabs. */
export const MAIN_CHARTS = ["clusters", "layers", "water", "tree"];

const hasLayers = (app: App) => app.plan.value?.scores.kind !== "streams";
const isPlayed = (app: App) => app.plan.value?.report.playback != null;
const hasTitles = (app: App) => app.store.list("titles").length > 1;
const uses = (method: string) => (app: App) => app.plan.value?.report.method === method;

const simulation: View = (app) => html`<div class="stack">
  ${answered(app, { call: "simulate", title: app.title, request: {}, doing: "Simulating" })}<div>${reseedButton(app)}</div></div>`;

export const TABS: Tab[] = [
  { name: "table", label: "Layers", view: layerTable, applies: hasLayers },
  { name: "watch", label: "Watch", view: watch, applies: hasLayers },
  { name: "playback", label: "Playback", view: playback, applies: isPlayed },
  { name: "schedulers", label: "Schedulers", view: schedulers, applies: uses("unicast") },
  { name: "replay", label: "Replay", view: replay, applies: uses("relay") },
  figureTab("block", "Priority block"),
  figureTab("descent", "Descent"),
  { name: "compare", label: "Compare methods", view: compare },
  { name: "sweep", label: "What if", view: sweep },
  figureTab("quality", "Who gets what"),
  { name: "review", label: "Ladder review", view: review, applies: hasLayers },
  { name: "budget", label: "Budget", view: budget },
  { name: "split", label: "The split among titles", view: split, applies: hasTitles, onRequest: true },
  { name: "drift", label: "Drift", view: drift, applies: hasLayers },
  { name: "sample", label: "Is my sample enough?", view: sample, applies: hasLayers, leads: hasSample },
  { name: "simulation", label: "Simulation", view: simulation, applies: (app) => hasLayers(app) && !isPlayed(app) },
  { name: "fec", label: "FEC calculator", view: fec },
  { name: "recovery", label: "FEC or resend", view: recovery },
];

/** Each use's own tabs, the most wanted first. */
export const TABS_OF_USE: Record<Use, string[]> = {
  broadcast: ["table", "watch", "block", "descent", "compare", "sweep", "sample", "quality", "budget", "simulation"],
  ladder: ["table", "watch", "playback", "review", "sweep", "sample", "quality", "budget", "drift"],
  call: ["table", "watch", "playback", "review", "sweep", "sample", "compare", "quality", "budget"],
  link: ["table", "watch", "fec", "recovery", "sweep", "simulation"],
  server: ["schedulers", "replay", "compare", "sweep", "budget", "table"],
};

export const labelOf = (app: App, { name, label }: Tab) =>
  name === "table" ? `${capitalised(termsOf(app).layer)}s` : label;
