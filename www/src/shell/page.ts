import { html } from "lit";
import type { App } from "../app";
import { CONTROLS } from "../controls";
import { TABS } from "../tabs";
import { figureView } from "../ui/figure";
import { controls } from "./controls";
import { dialog } from "./dialog";
import { notices } from "./notices";
import { dropFile } from "./open";
import { failure, remarks } from "./remarks";
import { summary } from "./summary";
import { tabs } from "./tabs";
import { toolbar } from "./toolbar";

/** The figures that are always in sight. */
const MAIN_CHARTS = ["clusters", "layers", "water", "tree"];

/** The names in an attribute; nothing where it is absent, which means all. */
function names(attribute?: string | null): string[] | undefined {
  return attribute?.split(/[\s,]+/).filter(Boolean);
}

function unknownNames(attribute: string, given: string[] | undefined, known: string[]) {
  const unknown = given?.filter((name) => !known.includes(name)).join(", ");
  return unknown
    ? html`<p class="notice error" role="alert">The ${attribute} attribute has ${unknown}; the choices are ${known.join(", ")}.</p>`
    : "";
}

export function page(app: App, attributes: { controls?: string; charts?: string }) {
  const [controlNames, chartNames] = [names(attributes.controls), names(attributes.charts)];
  const chosen = controlNames?.flatMap((name) => CONTROLS.find((control) => control.name === name) ?? []);
  const wanted = (name: string) => chartNames?.includes(name) ?? true;
  const hasToolbar = controlNames?.includes("toolbar") ?? true;
  const figures = MAIN_CHARTS.filter(wanted).flatMap((name) => app.figure(name) ?? []);
  const allowDrop = (event: DragEvent) =>
    hasToolbar && event.dataTransfer?.types.includes("Files") && event.preventDefault();
  return html`<div class="root ${app.standalone ? "standalone" : ""} ${app.plan.error || app.plan.slow ? "overdue" : ""}" @dragover=${allowDrop}
    @drop=${(event: DragEvent) => hasToolbar && dropFile(app, event)}>
    ${hasToolbar ? toolbar(app) : ""}
    <div class="body" role=${app.standalone ? "main" : "none"}>
      <div class="overview">
        ${unknownNames("controls", controlNames, ["toolbar", ...CONTROLS.map(({ name }) => name)])}
        ${unknownNames("charts", chartNames, [...MAIN_CHARTS, ...TABS.map(({ name }) => name)])}
        ${summary(app)} ${failure(app)}
        <div class="side-by-side">${figures.map((figure) => html`<div class="card panel">${figureView(app, figure)}</div>`)}</div>
        ${remarks(app)}
      </div>
      ${controls(app, chosen)} ${tabs(app, wanted)} ${notices(app)}
    </div>
    ${dialog(app)}
  </div>`;
}
