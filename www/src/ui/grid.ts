import { html, type TemplateResult } from "lit";
import type { App } from "../app";
import { type Relative, valueAt } from "../state/paths";
import type { ListPath, Path, Row, Step } from "../state/scenario";
import { type Column, fillCells, moveBetweenRows, noteOverflow, pastedCells, rowsOf } from "./cells";
import { downloadCsv } from "./download";
import { errorOf, fieldError } from "./fields";
import { iconButton } from "./icons";
import { errorAt, input, PERCENT, TEXT } from "./input";
import { unusedNotes } from "./set-aside";

const PAGE_ROWS = 10;

export interface GridColumn<Step = Relative> extends Column<Step> {
  label: string;
  empty?: string;
}

export interface Grid<P extends ListPath> {
  path: P;
  /** What one row is, such as "client". */
  noun: string;
  columns: readonly GridColumn<Step<P> & Relative>[];
  /** Columns that show, in a second table, only where a row on the page has a value in them. */
  extra?: readonly GridColumn<Step<P> & Relative>[];
  /** What a pasted table replaces, where that is more than the list. An example's is replaced without asking. */
  whole?: { name: string; isExample: boolean; replace(rows: unknown[]): void };
  /** Without it, rows are added some other way. State its return type, or its fields go unchecked. */
  newRow?(last: Row<P>): unknown;
  /** A second kind of row to add. */
  otherRow?: { label: string; row: unknown };
  /** Further buttons under it. */
  actions?: TemplateResult;
  /** Takes pasted cells that start with a header. */
  pasteWithHeader?(event: ClipboardEvent): void;
}

/** The page that the user chose, unless an error that has just come up lies on another. */
function firstRow(app: App, path: string, rows: number): number {
  const { first, error } = app.choice(`page of ${path}`, { first: 0, error: "" });
  const bad =
    app.error?.path.startsWith(`${path}[`) && app.error.path !== error ? app.error.path.slice(path.length + 1) : "";
  const row = Math.min(bad ? Number.parseInt(bad, 10) : first, Math.max(rows - 1, 0));
  return row - (row % PAGE_ROWS);
}

function* csvRows(rows: readonly unknown[], columns: readonly GridColumn[]): Generator<unknown[]> {
  yield columns.map(({ label }) => label);
  for (const row of rows) {
    yield columns.map(({ step, format }) => {
      const value = valueAt(row, step);
      return format === PERCENT && typeof value === "number" ? Number(format.show(value)) : value;
    });
  }
}

/** Whole rows are a table of their own, so what was there before must not stay unnoticed. */
function pasteCells(
  app: App,
  spec: Pick<Grid<ListPath>, "path" | "whole">,
  columns: readonly GridColumn[],
  [row, column]: [number, number],
  cells: string[][],
) {
  const { path, whole } = spec;
  const into = columns.slice(column);
  const covered = into.slice(0, cells[0]?.length);
  const isTable = cells.length > 1 && columns.every((own) => covered.includes(own) || own.empty || own.format === TEXT);
  const hadRows = whole || app.store.list(path).length > 0;
  const replace = () => (whole?.replace ?? ((rows) => app.store.set(path, rows)))(rowsOf(path, cells, into));
  if (isTable && whole?.isExample) {
    replace();
    noteOverflow(app, into, cells);
    app.notify(`The ${cells.length} pasted rows replaced the example's ${whole.name}.`);
    return;
  }
  fillCells(app, path, row, into, cells);
  if (isTable && hadRows)
    app.notify("The pasted cells were written over the table. Its other rows and columns are kept.", "note", {
      label: "Replace the table",
      run: replace,
    });
}

/** A list as a table of fields. It shows a page at a time, so its length does not slow the page. */
export function grid<P extends ListPath>(app: App, spec: Grid<P>) {
  const { path, noun, columns }: Pick<Grid<ListPath>, "path" | "noun"> & { columns: readonly GridColumn[] } = spec;
  const rows = app.store.list(spec.path);
  const first = firstRow(app, path, rows.length);
  const shown = Array.from({ length: Math.min(PAGE_ROWS, rows.length - first) }, (_, i) => first + i);
  const turnTo = (first: number) => app.choose(`page of ${path}`, { first, error: app.error?.path });
  const cellPath = (row: number, { step }: Column) => `${path}[${row}]${step}` as Path;
  const field = (row: number, column: GridColumn) => ({ ...column, brief: true, path: cellPath(row, column) });
  const isNamed = columns[0] && valueAt(rows[0], columns[0].step) != null;
  const extra = ((spec.extra ?? []) as readonly GridColumn[]).filter((column) =>
    shown.some(
      (row) => valueAt(rows[row], column.step) != null || app.choice<string>(`typed in ${path}`, "") === column.step,
    ),
  );
  const error = shown.flatMap((row) =>
    [...columns, ...extra].flatMap((column) => errorAt(app, field(row, column)) ?? []),
  )[0];

  const paste = (event: ClipboardEvent, row: number, column: number) => {
    const cells = pastedCells(event);
    if (!cells) return;
    const into = columns.slice(column);
    const isHeader =
      cells[0]?.every((cell) => !/^\s*[-+.]?\d/.test(cell)) &&
      into.some(({ format }, i) => format !== TEXT && cells[0]?.[i]);
    if (isHeader && spec.pasteWithHeader) spec.pasteWithHeader(event);
    else pasteCells(app, { path, whole: spec.whole }, columns, [row, column], cells);
  };
  const add = (row: unknown) => {
    app.store.set(`${path}[${rows.length}]`, row);
    turnTo(rows.length);
  };
  const line = (row: number) => html`<tr @focusin=${() => turnTo(first)}>
    ${columns.map(
      (column, index) => html`<td @paste=${(event: ClipboardEvent) => paste(event, row, index)}
        >${input(app, field(row, column), `${column.label} of ${noun} ${row + 1}`, `${path}-error`)}</td>`,
    )}
    <td>${iconButton("close", `Remove ${noun} ${row + 1}`, () => app.store.set(`${path}[${row}]`, undefined))}</td>
  </tr>`;
  const table = html`<table class="grid" aria-label="${noun}s" @keydown=${moveBetweenRows}>
    <thead><tr>${columns.map(({ label, format }) => html`<th scope="col" class=${format === TEXT ? `text ${isNamed ? "" : "unused"}` : format === PERCENT ? "percent" : ""}>${label}</th>`)}<td class="end"></td></tr></thead>
    <tbody>${shown.map(line)}</tbody>
  </table>`;
  const nameOf = (row: number) =>
    (columns[0]?.format === TEXT && valueAt(rows[row], columns[0].step)) || `${noun} ${row + 1}`;
  // A column stays while it is typed in, even if its last value is deleted.
  const extraLine = (row: number) =>
    html`<tr><th scope="row">${nameOf(row)}</th>${extra.map(
      (column) =>
        html`<td @focusin=${() => app.choose(`typed in ${path}`, column.step)}>${input(app, field(row, column), `${column.label} of ${noun} ${row + 1}`, `${path}-error`)}</td>`,
    )}</tr>`;
  const extraTable = html`<table class="grid extra" aria-label="More about each ${noun}" @keydown=${moveBetweenRows}>
    <thead><tr><td></td>${extra.map(({ label }) => html`<th scope="col">${label}</th>`)}</tr></thead>
    <tbody>${shown.map(extraLine)}</tbody>
  </table>`;
  const pager = html`<span class="pager hint">
    ${iconButton("previous", `Previous ${noun}s`, () => turnTo(first - PAGE_ROWS), first === 0)}
    ${first + 1}–${first + shown.length} of ${rows.length.toLocaleString("en")}
    ${iconButton("next", `Next ${noun}s`, () => turnTo(first + PAGE_ROWS), first + PAGE_ROWS >= rows.length)}
  </span>`;
  return html`<div>
    ${rows.length ? table : ""} ${extra.length ? extraTable : ""} ${fieldError(`${path}-error`, errorOf(app, path) ?? error ?? shown.flatMap((row) => errorOf(app, `${path}[${row}]`) ?? [])[0])}
    ${unusedNotes(app, [path, ...shown.flatMap((row) => [...columns, ...extra].map((column) => cellPath(row, column)))])}
    <div class="row">
      ${spec.newRow ? html`<button type="button" class="link" @click=${() => add(spec.newRow?.(rows.at(-1)))}>Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}</button>` : ""} ${spec.otherRow ? html`<button type="button" class="link" @click=${() => add(spec.otherRow?.row)}>${spec.otherRow.label}</button>` : ""} ${spec.actions}
      ${rows.length ? html`<button type="button" class="link" aria-label="Save CSV of ${noun}s" @click=${() => downloadCsv(`${noun}s`, csvRows(rows, [...columns, ...extra]))}>Save CSV</button>` : ""}
      ${rows.length > PAGE_ROWS ? pager : ""}
    </div>
  </div>`;
}
