import { html, nothing } from "lit";
import { classMap } from "lit/directives/class-map.js";
import { ref } from "lit/directives/ref.js";
import type { Sheet, Step } from "../../generated/types";
import type { App } from "../app";

/** Scrolls a table that is wider than the screen sideways to a cell, and leaves the page where it is. */
function bringIntoView(cell?: Element): void {
  requestAnimationFrame(() => {
    const frame = cell?.closest(".scroll");
    if (!cell || !frame) return;
    const [inner, outer] = [cell.getBoundingClientRect(), frame.getBoundingClientRect()];
    if (inner.right > outer.right || inner.left < outer.left + outer.width / 3)
      frame.scrollLeft += inner.right - outer.right + 16;
  });
}

/** A recurrence's table, filled as far as step `at`. A click on a cell goes to its step. */
export function sheetView(app: App, { title, rows, columns, entries }: Sheet, { path, weighed }: Step, at: number) {
  const cell = (row: number, column: number) => {
    const index = entries.findIndex((entry) => entry.row === row && entry.column === column);
    if (index < 0) return html`<td></td>`;
    const classes = {
      filled: index <= at,
      weighed: weighed.includes(index),
      chosen: path.includes(index),
      current: path[0] === index,
    };
    return html`<td class="entry ${classMap(classes)}" aria-current=${classes.current ? "step" : nothing}
      ${ref(classes.current ? bringIntoView : undefined)} @click=${() => app.choose("time", index)}>${classes.filled ? entries[index]?.text : ""}</td>`;
  };
  return html`<div>
    <h2>${title}</h2>
    <div class="scroll" role="group" aria-label=${title} tabindex="0">
      <table class="sheet">
        <tr><td></td>${columns.map((column) => html`<th scope="col">${column}</th>`)}</tr>
        ${rows.map((name, row) => html`<tr><th scope="row">${name}</th>${columns.map((_, column) => cell(row, column))}</tr>`)}
      </table>
    </div>
    <p class="keys hint">
      <span><i class="entry filled chosen current"></i>This step</span>
      <span><i class="entry filled weighed"></i>Tried</span>
      <span><i class="entry filled chosen"></i>Built on</span>
    </p>
  </div>`;
}
