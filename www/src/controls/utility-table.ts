import { csvParseRows } from "d3-dsv";
import { html } from "lit";
import type { App } from "../app";
import { numberOr } from "../state/number-or";
import type { ListPath, Path } from "../state/scenario";
import type { Change } from "../state/store";
import { moveBetweenRows, pastedCells } from "../ui/cells";
import { downloadCsv } from "../ui/download";
import { fieldError, picker } from "../ui/fields";
import { iconButton } from "../ui/icons";
import { input, PLAIN } from "../ui/input";
import { inPageWords } from "../ui/words";

const LINKS = "utility.client_kbps";
const RATES = "utility.rates_kbps";
const MORE = "utility.more_layers";
const COLUMN_PX = 56;

type Axis = typeof LINKS | typeof RATES;

/** The path of the values for each number of layers. */
function sheets(app: App) {
  return ["utility.values" as const, ...app.store.list(MORE).map((_, i) => `${MORE}[${i}]` as const)];
}

/** The lists that have an item for each row, or for each column. */
function listsAlong(app: App, axis: Axis): ListPath[] {
  if (axis === LINKS) return sheets(app);
  return sheets(app).flatMap((sheet) => app.store.list(sheet).map((_, row) => `${sheet}[${row}]` as const));
}

function grow(app: App, axis: Axis): void {
  const append = (path: ListPath, value: unknown): Change => ({
    path: `${path}[${app.store.list(path).length}]`,
    value,
  });
  const copies = listsAlong(app, axis).map((path) => append(path, app.store.list(path).at(-1) ?? 0));
  app.store.edit([append(axis, numberOr(Number(app.store.list(axis).at(-1)) * 2, 1000)), ...copies]);
}

function remove(app: App, axis: Axis, index: number): void {
  app.store.edit([axis, ...listsAlong(app, axis)].map((path) => ({ path: `${path}[${index}]`, value: undefined })));
}

/** `row` and `column` count the headings. A whole table replaces this one, and other cells grow it as they need. */
function pasteCells(app: App, sheet: Path, row: number, column: number, pasted: string[][]): void {
  const { store } = app;
  const isCsv = pasted.every((line) => line.length === 1) && /^\D*,/.test(pasted[0]?.[0] ?? "");
  const [first = [], ...rest] = isCsv ? csvParseRows(pasted.join("\n")) : pasted;
  const lacksCorner = rest.length > 0 && rest.every((line) => line.length === first.length + 1);
  const isWhole = lacksCorner || (rest.length > 0 && first.length > 1 && !/^\s*[-+.]?\d/.test(first[0] ?? ""));
  const rowsOf = (path: Path) => store.list(path as ListPath).map((line) => (Array.isArray(line) ? [...line] : []));
  const table: unknown[][] = isWhole
    ? []
    : [["", ...store.list(RATES)], ...store.list(LINKS).map((link, i) => [link, ...(rowsOf(sheet)[i] ?? [])])];
  for (const [down, line] of [lacksCorner ? ["", ...first] : first, ...rest].entries()) {
    const y = isWhole ? down : row + down;
    const into = table[y] ?? [];
    table[y] = into;
    for (const [across, text] of line.entries()) {
      const x = isWhole ? across : column + across;
      into[x] = PLAIN.read(text, x && y ? "" : "kbit/s");
    }
  }
  // What the paste leaves open stays empty, to be flagged.
  const width = table.reduce((most, line) => Math.max(most, line.length), 0);
  const [top = [], ...lines] = table.map((line) => Array.from({ length: width }, (_, x) => line[x] ?? ""));
  const resized = (rows: unknown[][]) =>
    lines.map((_, y) =>
      top.slice(1).map((_, x) => (rows[y] ?? rows.at(-1))?.[x] ?? (rows[y] ?? rows.at(-1))?.at(-1) ?? ""),
    );
  store.edit([
    { path: RATES, value: top.slice(1) },
    { path: LINKS, value: lines.map(([link]) => link) },
    ...sheets(app).map((path) => ({
      path,
      value: path === sheet ? lines.map((line) => line.slice(1)) : resized(rowsOf(path)),
    })),
  ]);
}

function sheetPicker(app: App, shown: number) {
  const all = sheets(app);
  const name = (i: number) => `${i + 1}${i === all.length - 1 ? " or more layers" : i ? " layers" : " layer"}`;
  const choices = {
    ...Object.fromEntries(all.map((_, i) => [i, name(i)])),
    add: `Add values for ${all.length + 1} layers`,
  };
  const choose = (choice: string) => {
    if (choice === "add") app.store.set(`${MORE}[${all.length - 1}]`, app.store.list(all.at(-1) ?? "utility.values"));
    app.choose("utility sheet", choice === "add" ? all.length : Number(choice));
  };
  return picker("sheet", { label: "Values for" }, choices, String(shown), choose);
}

export function utilityTable(app: App) {
  const { store, error } = app;
  const shown = Math.min(app.choice("utility sheet", 0), sheets(app).length - 1);
  const sheet = sheets(app)[shown] ?? "utility.values";
  const [links, rates] = [store.list(LINKS), store.list(RATES)];
  const field = (path: Path, label: string) => input(app, { path }, label, "utility-table-error");
  const paste = (row: number, column: number) => (event: ClipboardEvent) => {
    const cells = pastedCells(event);
    if (cells) pasteCells(app, sheet, row, column, cells);
  };
  const line = (_: unknown, row: number) => html`<tr>
    <td class="axis" @paste=${paste(row + 1, 0)}>${field(`${LINKS}[${row}]`, `Link of row ${row + 1}`)}</td>
    ${rates.map(
      (_, column) => html`<td @paste=${paste(row + 1, column + 1)}
        >${field(`${sheet}[${row}][${column}]`, `Utility in row ${row + 1}, column ${column + 1}`)}</td>`,
    )}
    <td class="end">${iconButton("close", `Remove row ${row + 1}`, () => remove(app, LINKS, row), links.length < 2)}</td>
  </tr>`;
  const save = () =>
    downloadCsv("utility", [
      ["kbit/s", ...rates],
      ...links.map((link, row) => [link, ...store.list(`${sheet}[${row}]`)]),
    ]);
  const action = (label: string, run: () => void) =>
    html`<button type="button" class="link" @click=${run}>${label}</button>`;
  return html`${sheetPicker(app, shown)}
    <div>
      <div class="scroll">
        <table class="grid" aria-label="Utility table" .style=${`min-width: ${(rates.length + 1) * COLUMN_PX + 24}px`} @keydown=${moveBetweenRows}>
          <tr>
            <th scope="col">kbit/s</th>
            ${rates.map((_, column) => html`<td class="axis" @paste=${paste(0, column + 1)}>${field(`${RATES}[${column}]`, `Rate of column ${column + 1}`)}</td>`)}
            <td class="end"></td>
          </tr>
          ${links.map(line)}
          <tr><td></td>${rates.map((_, column) => html`<td>${iconButton("close", `Remove column ${column + 1}`, () => remove(app, RATES, column), rates.length < 2)}</td>`)}</tr>
        </table>
      </div>
      ${fieldError("utility-table-error", error?.path.startsWith("utility.") ? inPageWords(app, error) : undefined)}
      <p class="hint about">A table that is pasted with its rates and links replaces this one.</p>
      <div class="row">
        ${action("Add a row", () => grow(app, LINKS))} ${action("Add a column", () => grow(app, RATES))} ${action("Save CSV", save)}
        ${shown ? action("Remove these values", () => store.set(sheet, undefined)) : ""}
      </div>
    </div>`;
}
