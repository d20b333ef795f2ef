import { tsvParseRows } from "d3-dsv";
import type { App } from "../app";
import { spliced } from "../state/long-list";
import { type Relative, withValue } from "../state/paths";
import type { ListPath } from "../state/scenario";
import { type Format, PLAIN, typedValue } from "./input";

export interface Column<Step = Relative> {
  /** From a row to its cell: `.kbps` or `[0]`. */
  step: Step;
  format?: Format;
}

/** The cells that a spreadsheet put on the clipboard; nothing for a single value, which the browser pastes. */
export function pastedCells(event: ClipboardEvent): string[][] | undefined {
  const text = event.clipboardData?.getData("text/plain").replace(/[\r\n]+$/, "") ?? "";
  if (!/[\t\n]/.test(text)) return;
  event.preventDefault();
  return tsvParseRows(text);
}

/** Each line of `cells` as a row, written over `under` of its index. `columns` starts at the first to fill. */
export function rowsOf(
  path: ListPath,
  cells: string[][],
  columns: readonly Column[],
  under: (index: number) => unknown = () => {},
) {
  return cells.map((line, down) => {
    const put = (filled: unknown, { step, format = PLAIN }: Column, across: number) =>
      withValue(filled, step, typedValue(`${path}[0]${step}`, format, line[across] ?? ""));
    const filled = columns.slice(0, line.length).reduce(put, under(down)) ?? {};
    // A pair that is only half pasted keeps its place, to be flagged.
    return Array.isArray(filled) ? Array.from(filled, (item) => item ?? "") : filled;
  });
}

/** Writes `cells` into the list at `path` from `row` down, as one step. */
export function fillCells(app: App, path: ListPath, row: number, columns: readonly Column[], cells: string[][]): void {
  const list = app.store.list(path);
  const rows = rowsOf(path, cells, columns, (down) => list[row + down]);
  app.store.set(path, spliced(list, row, rows.length, rows));
  noteOverflow(app, columns, cells);
}

export function noteOverflow(app: App, columns: readonly Column[], cells: string[][]): void {
  if (cells.some((line) => line.length > columns.length)) {
    app.notify(`Only the first ${columns.length} pasted columns fitted; the rest were left out.`);
  }
}

/** Up, Down and Enter move between a table's rows, as in a spreadsheet. */
export function moveBetweenRows(event: KeyboardEvent): void {
  const by = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  const cell = event.target instanceof HTMLInputElement ? event.target.closest("td") : null;
  if (!by || !cell) return;
  const row = cell.closest("table")?.rows[(cell.parentElement as HTMLTableRowElement).rowIndex + by];
  const next = row?.cells[cell.cellIndex]?.querySelector("input");
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select();
}
