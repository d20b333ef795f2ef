import { html } from "lit";
import { live } from "lit/directives/live.js";
import type { FileView, Picker, Preview } from "../../generated/types";
import { type Choices, select } from "../ui/fields";
import { iconButton } from "../ui/icons";
import type { Answers, Filter } from "./answers";

/** Shown even where the file has no such column; the other fields wait under "More". */
const USUAL_FIELDS = ["loss", "count", "status"];
const SHOWN_COLUMNS = 40;

const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
const place = (column: number) => `#${column + 1}`;

function line(id: string, label: string, controls: unknown, isAsked = false) {
  return html`<div class="picker ${isAsked ? "asked" : ""}"><label for=${id}>${label}</label><div>${controls}</div></div>`;
}

/** A choice that is not about one column. */
function choice(label: string, choices: Choices, chosen: string, choose: (value: string) => void) {
  const id = `import-${label.replaceAll(" ", "-")}`;
  const all = chosen ? choices : { "": "Choose…", ...choices };
  const control = select(id, label, all, chosen, (value) => value && choose(value));
  return line(id, label, control, !chosen);
}

const asChoices = (values: string[]) => Object.fromEntries(values.map((value) => [value, value]));

/** Which symbol of a 0/1 trace, or which status in a table, is a lost packet. */
export function lostPicker(answers: Answers, { preview, problem }: FileView) {
  if (preview.lost) answers.statuses = ["0", "1"];
  else if (problem?.path === "lost") answers.statuses = preview.choices;
  const [chosen, choose] = [answers.lost ?? preview.lost ?? "", (lost: string) => answers.set({ lost })];
  return answers.statuses.length > 0 ? choice("A lost packet is", asChoices(answers.statuses), chosen, choose) : "";
}

/** Which of several streams, curves or ladders to keep. The answer becomes a filter, which can then be changed. */
function keepPicker(answers: Answers, { preview, problem }: FileView) {
  if (problem?.path !== "where" || preview.choices.length === 0) return "";
  const filters = preview.choices.map((condition): Filter => {
    const [, name, test = "=", text = ""] = /^(.*?)([=~])(.*)$/s.exec(condition) ?? [];
    return { column: preview.columns.findIndex((own, i) => name === own.name || name === place(i)), test, text };
  });
  const choices = Object.fromEntries(filters.map(({ text }, index) => [`#${index}`, text]));
  const keep = (key: string) =>
    answers.set({ filters: [...answers.filters, ...filters.filter((_, index) => key === `#${index}`)] });
  return choice("Keep only", choices, "", keep);
}

function fieldPicker(answers: Answers, { preview, problem }: FileView, picker: Picker) {
  const { field, likely, units } = picker;
  const [id, label] = [`import-${field}`, capitalised(picker.label)];
  const byFit = [...likely, ...[...preview.columns.keys()].filter((column) => !likely.includes(column))];
  const columns = Object.fromEntries(byFit.map((column) => [place(column), preview.columns[column]?.name ?? ""]));
  // An optional column that is asked about has no answer yet, not even "Not used".
  const isOpen = !picker.is_required && problem?.code === "ambiguous" && problem.path === `column.${field}`;
  const read = picker.column == null ? "none" : place(picker.column);
  const chosen = answers.columns.get(field) ?? (isOpen ? "" : read);
  const choices = { ...(!chosen && { "": "Choose…" }), none: picker.is_required ? "Choose…" : "Not used", ...columns };
  const unitChoices = Object.fromEntries([["", "Unit…"], ...units.map((unit) => [unit, unit])]);
  const unit = answers.units.get(field) ?? picker.unit ?? "";
  const controls = [
    select(id, label, choices, chosen, (column) => answers.chooseColumn(field, column)),
    units.length > 0 && chosen.startsWith("#")
      ? select(`${id}-unit`, `${label} unit`, unitChoices, unit, (unit) => answers.chooseUnit(field, unit))
      : "",
  ];
  return line(id, label, controls, problem?.path.endsWith(`.${field}`));
}

function filterRow(answers: Answers, { columns }: Preview, filter: Filter, index: number) {
  const [id, name] = [`filter-${index}`, `Filter ${index + 1}`];
  const replace = (...rest: Filter[]) =>
    answers.set({ filters: answers.filters.flatMap((other) => (other === filter ? rest : other)) });
  const names = Object.fromEntries(columns.map(({ name }, column) => [column, name]));
  const type = (event: Event) => replace({ ...filter, text: (event.target as HTMLInputElement).value });
  return html`<div class="picker filter"><label for=${id}>${index ? "and" : "Only rows where"}</label><div>
    ${select(id, `${name} column`, names, String(filter.column), (column) => replace({ ...filter, column: Number(column) }))}
    ${select(`${id}-test`, `${name} test`, { "=": "is", "~": "contains" }, filter.test, (test) => replace({ ...filter, test }))}
    <input aria-label="${name} text" list="${id}-values" autocomplete="off" .value=${live(filter.text)} @input=${type} />
    <datalist id="${id}-values">${columns[filter.column]?.values.map((value) => html`<option value=${value}></option>`)}</datalist>
    ${iconButton("close", `Remove ${name.toLowerCase()}`, () => replace())}
  </div></div>`;
}

/** The columns in use come first, since a table may have hundreds. */
function firstRows({ columns, pickers }: Preview) {
  const used = pickers.flatMap((picker) => picker.column ?? []);
  const order = new Set([
    ...used,
    ...pickers.flatMap((picker) => (picker.is_required ? picker.likely : [])),
    ...columns.keys(),
  ]);
  const shown = [...order]
    .slice(0, SHOWN_COLUMNS)
    .map((index) => ({ ...columns[index], tone: used.includes(index) ? "used" : "" }));
  return html`<div class="scroll preview" role="group" aria-label="The file's first rows" tabindex="0"><table class="data">
    <thead><tr>${shown.map(({ name, tone }) => html`<th scope="col" class=${tone}>${name}</th>`)}</tr></thead>
    <tbody>${shown[0]?.cells?.map((_, row) => html`<tr>${shown.map(({ cells, tone }) => html`<td class=${tone}>${cells?.[row]}</td>`)}</tr>`)}</tbody>
  </table></div>`;
}

export function tablePickers(answers: Answers, view: FileView) {
  const { preview, problem, reading } = view;
  const sheets = Object.fromEntries(preview.sheets.map((name) => [name, name]));
  const sheet =
    preview.sheets.length > 1
      ? choice("Table", sheets, preview.sheet ?? "", (sheet) => answers.startOver({ sheet }))
      : "";
  if (preview.columns.length === 0) return sheet;

  const isUsual = ({ field, is_required, column }: Picker) =>
    is_required ||
    USUAL_FIELDS.includes(field) ||
    problem?.path === `column.${field}` ||
    (column != null && !answers.columns.has(field));
  const [usual, rare] = [true, false].map((wanted) =>
    preview.pickers.filter((picker) => isUsual(picker) === wanted).map((picker) => fieldPicker(answers, view, picker)),
  );
  const asksDecimal = answers.decimal || [problem, ...(reading?.notes ?? [])].some((said) => said?.path === "decimal");
  const marks = { point: "Point, as in 1,234.5", comma: "Comma, as in 1.234,5" };
  const addFilter = () => answers.set({ filters: [...answers.filters, { column: 0, test: "=", text: "" }] });
  return html`${sheet}${firstRows(preview)}${usual}
    ${asksDecimal ? choice("Decimal mark", marks, answers.decimal ?? "", (decimal) => answers.set({ decimal })) : ""}
    ${answers.filters.map((filter, index) => filterRow(answers, preview, filter, index))} ${keepPicker(answers, view)}
    <div><button type="button" class="link" @click=${addFilter}>Add a filter</button></div>
    ${rare?.length ? html`<details class="more"><summary>More columns</summary><div class="stack">${rare}</div></details>` : ""}`;
}
