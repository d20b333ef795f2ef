import { html } from "lit";
import type { App } from "../app";
import { saveTable, tableView } from "../ui/table";
import { capitalised, termsOf } from "../ui/terms";

export function layerTable(app: App) {
  const table = app.figure("layers")?.table;
  const { layer } = termsOf(app);
  if (!table?.rows.length) return html`<p class="hint">There are no ${layer}s to list.</p>`;
  const isLayered = app.store.get("delivery") !== "simulcast" && table.rows.length > 1;
  const hasParity = app.plan.value?.report.titles[app.title]?.layers.some(({ n, k }) => n > k);
  return html`<div class="stack ${app.settled ? "" : "stale"}">
    ${tableView(app, `${capitalised(layer)}s`, table)}
    <div class="heading">
      <p class="hint">${isLayered ? `Each video rate includes the ${layer}s under it.` : ""}
        ${hasParity ? "A block of n packets decodes from any k of them, and one that fails is lost whole." : ""}</p>
      <button type="button" class="link" ?disabled=${!app.settled} @click=${() => saveTable("layers", table)}>Save CSV</button>
    </div>
  </div>`;
}
