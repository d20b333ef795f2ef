import { html } from "lit";
import type { Table } from "../../generated/types";
import { layer_colour } from "../../generated/wasm/layerplan";
import type { App } from "../app";
import { copyText, downloadCsv } from "./download";

export function saveTable(name: string, table: Table): void {
  downloadCsv(name, [table.columns, ...table.rows.map((row) => row.cells.map((cell) => cell.value ?? cell.text))]);
}

/** Set through the style object, which a host's content security policy allows. */
export function layerStyle(layer?: number | null) {
  return layer == null ? "" : `--layer: ${layer_colour(layer)}`;
}

function settingView(app: App, text: string) {
  const copy = async () => app.choose("copied", [text, await copyText(text, "select the text")]);
  const [copied, outcome] = app.choice<string[]>("copied", []);
  return html`<span class="setting"><code>${text}</code>
    <button type="button" class="link" aria-label="Copy ${text}" @click=${copy}>${copied === text ? outcome : "Copy"}</button></span>`;
}

export function tableView(app: App, label: string, table: Table) {
  // On a narrow screen, a few long rows read better as columns.
  const isTurned = table.rows.length <= 2 && table.columns.length > 4;
  return html`<div class="scroll" role="group" aria-label="${label}, table" tabindex="0">
    <table class="data ${isTurned ? "turned" : ""}" .style=${`--columns: ${table.columns.length}`} @pointerleave=${() => app.light()}>
      <thead><tr>${table.columns.map((column) => html`<th scope="col" class=${column.length > 18 ? "long" : ""}>${column}</th>`)}</tr></thead>
      <tbody>
        ${table.rows.map(
          ({ layer, cells: [first, ...rest] }) => html`<tr class=${layer != null && layer === app.lit ? "lit" : ""}
            @pointerenter=${() => app.light(layer ?? undefined)}>
            <th scope="row">${layer == null ? "" : html`<span class="swatch" .style=${layerStyle(layer)}></span>`}${first?.text}</th>
            ${rest.map((cell) => html`<td>${cell.is_setting ? settingView(app, cell.text) : cell.text}</td>`)}
          </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}
