import { html } from "lit";
import type { Figure } from "../../generated/types";
import type { App } from "../app";
import { icon } from "./icons";
import { menu } from "./menu";
import { savePng, saveSvg } from "./pictures";
import { saveTable, tableView } from "./table";

interface Options {
  /** Whether its table starts open, beside it where there is room. */
  withTable?: boolean;
  /** Whether it belongs to the scenario as it stands. Default: as the plan does. */
  current?: boolean;
}

/** A chart with its title, sentence, table and ways to save it. */
export function figureView(app: App, figure: Figure, { withTable = false, current = app.settled }: Options = {}) {
  const tableShown = app.choice(`table of ${figure.name}`, withTable && !app.compact);
  const saves = [
    { label: "Chart as PNG", run: () => savePng(figure, app.dark) },
    { label: "Chart as SVG", run: () => saveSvg(figure, app.dark) },
    { label: "Table as CSV", run: () => saveTable(figure.name, figure.table) },
  ].map((item) => ({ ...item, disabled: !current }));
  return html`<div class="figure ${withTable ? "wide" : ""} ${current ? "" : "stale"}" role="group" aria-label=${figure.title} aria-busy=${!current}>
    <div class="heading">
      <h2>${figure.title}</h2>
      <button type="button" class="quiet" aria-label="Show the table" title="Show the table" aria-pressed=${tableShown}
        @click=${() => app.choose(`table of ${figure.name}`, !tableShown)}>${icon("table")}</button>
      ${menu("Save", saves, "save")}
    </div>
    <p class="summary">${[figure.summary, figure.legend, figure.hint].join(" ").trim()}</p>
    <layer-plan-chart .app=${app} .figure=${figure} .lit=${app.lit} .dark=${app.dark} .pending=${app.plan.status === "working"}
      .locked=${!app.canDrag}></layer-plan-chart>
    ${tableShown ? tableView(app, figure.title, figure.table) : ""}
  </div>`;
}
