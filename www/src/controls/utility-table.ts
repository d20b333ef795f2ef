import { html } from "lit";
import type { App } from "../app";
import { numberOr } from "../state/number-or";
import type { ListPath, Path } from "../state/scenario";
import type { Change } from "../state/store";
import { fillCells, moveBetweenRows, pastedCells } from "../ui/cells";
import { downloadCsv } from "../ui/download";
import { fieldError, picker } from "../ui/fields";
import { iconButton } from "../ui/icons";
import { input } from "../ui/input";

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
  const paste = (event: ClipboardEvent, row: number, column: number) => {
    const cells = pastedCells(event);
    if (!cells) return;
    if (row + cells.length > links.length)
      app.notify("The pasted cells have more rows than the table; add rows first.", "error");
    else fillCells(app, sheet, row, rates.map((_, i) => ({ step: `[${i}]` as const })).slice(column), cells);
  };
  const line = (_: unknown, row: number) => html`<tr>
    <td class="axis">${field(`${LINKS}[${row}]`, `Link of row ${row + 1}`)}</td>
    ${rates.map(
      (_, column) => html`<td @paste=${(event: ClipboardEvent) => paste(event, row, column)}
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
            ${rates.map((_, column) => html`<td class="axis">${field(`${RATES}[${column}]`, `Rate of column ${column + 1}`)}</td>`)}
            <td class="end"></td>
          </tr>
          ${links.map(line)}
          <tr><td></td>${rates.map((_, column) => html`<td>${iconButton("close", `Remove column ${column + 1}`, () => remove(app, RATES, column), rates.length < 2)}</td>`)}</tr>
        </table>
      </div>
      ${fieldError("utility-table-error", error?.path.startsWith("utility.") ? error.message : undefined)}
      <div class="row">
        ${action("Add a row", () => grow(app, LINKS))} ${action("Add a column", () => grow(app, RATES))} ${action("Save CSV", save)}
        ${shown ? action("Remove these values", () => store.set(sheet, undefined)) : ""}
      </div>
    </div>`;
}
