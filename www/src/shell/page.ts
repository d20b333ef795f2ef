import { html } from "lit";
import { classMap } from "lit/directives/class-map.js";
import type { App } from "../app";
import { CONTROLS } from "../controls";
import { dropFile } from "../files/open";
import { hasOneLink } from "../state/meanings";
import { valueAt } from "../state/paths";
import { MAIN_CHARTS, TABS } from "../tabs";
import { figureView } from "../ui/figure";
import { useOf } from "../ui/terms";
import { controls, knobs } from "./controls";
import { dialog } from "./dialog";
import { firstShown } from "./first-shown";
import { notices } from "./notices";
import { failure, remarks } from "./remarks";
import { setup } from "./setup";
import { standIn } from "./stand-in";
import { spokenSummary, summary } from "./summary";
import { tabs } from "./tabs";
import { toolbar } from "./toolbar";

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
  const hasToolbar = controlNames?.includes("toolbar") ?? true;
  app.compact = !!chosen && !!chartNames;
  // With no chart, the summary is all that shows the result.
  const hasSummary = !app.compact || !chartNames?.length || chartNames.includes("summary");
  // Layers that the author set by hand are the subject, and not a departure from the best plan.
  const hasRemarks =
    hasSummary || app.plan.value?.refusal || valueAt(firstShown(app).scenario, "method.name") !== "fixed";
  const isOneLink = useOf(app) === "link" && hasOneLink(app.store);
  const figures = MAIN_CHARTS.filter(
    (name) => chartNames?.includes(name) ?? !(isOneLink && name === "clusters"),
  ).flatMap((name) => app.figure(name) ?? []);
  const overview = html`<div class="overview">
    ${unknownNames("controls", controlNames, ["toolbar", ...CONTROLS.map(({ name }) => name)])}
    ${unknownNames("charts", chartNames, [...MAIN_CHARTS, "summary", ...TABS.map(({ name }) => name)])}
    ${hasToolbar ? setup(app) : ""} ${hasSummary ? summary(app) : spokenSummary(app)} ${failure(app)}
    <div class="side-by-side">${figures.map((figure) => html`<div class="card panel">${figureView(app, figure)}</div>`)}${standIn(app, chartNames)}</div>
    ${hasRemarks ? remarks(app) : ""}
  </div>`;
  const classes = {
    standalone: app.standalone,
    compact: app.compact,
    terse: !hasSummary,
    overdue: !!app.plan.error || app.plan.slow,
  };
  const allowDrop = (event: DragEvent) =>
    hasToolbar && event.dataTransfer?.types.includes("Files") && event.preventDefault();
  return html`<div class="root ${classMap(classes)}" @dragover=${allowDrop} @drop=${(event: DragEvent) => hasToolbar && dropFile(app, event)}>
    ${hasToolbar ? toolbar(app) : ""} ${notices(app)}
    <div class="body" role=${app.standalone ? "main" : "none"}>
      ${app.compact ? [knobs(app, chosen ?? []), overview] : [overview, controls(app, chosen)]}
      ${tabs(app, chartNames)}
    </div>
    ${dialog(app)}
  </div>`;
}
