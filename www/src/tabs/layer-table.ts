import { html } from "lit";
import type { App } from "../app";
import { saveTable, tableView } from "../ui/table";

export function layerTable(app: App) {
  const table = app.figure("layers")?.table;
  if (!table?.rows.length) return html`<p class="hint">There are no layers to list.</p>`;
  return html`<div class="stack ${app.settled ? "" : "stale"}">
    ${tableView(app, "Layers", table)}
    <div class="heading">
      <p class="hint">Each video rate includes the layers under it. A block of n packets decodes from any k of them, and one that fails is lost whole.</p>
      <button type="button" class="link" ?disabled=${!app.settled} @click=${() => saveTable("layers", table)}>Save CSV</button>
    </div>
  </div>`;
}
