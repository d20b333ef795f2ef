import { html, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { App } from "../app";
import { defaultAt } from "../engine/constants";
import type { Path } from "../state/scenario";
import type { Change } from "../state/store";
import { errorAt, type Input, input, PLAIN } from "./input";
import { unusedNotes } from "./set-aside";
import { inPageWords } from "./words";

interface Labels {
  label: string;
  /** A few words under the label, such as the papers' term. */
  hint?: string;
}

export interface Field extends Input, Labels {
  /** The values that a slider under it steps through. */
  stops?: readonly number[];
  /** Where the slider is while the field is empty. */
  restsAt?: number;
}

export type Choices = Record<string, string>;

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?!]$/.test(text) ? "" : "."}`;
}

/** What is wrong with the value at `path` as a whole, and not with one of its parts. */
export function errorOf(app: App, path: string): string | undefined {
  return app.error?.path === path ? inPageWords(app, app.error) : undefined;
}

export function fieldError(id: string, message?: string) {
  return message ? html`<p class="field-error" id=${id}>${sentence(message)}</p>` : "";
}

export function labelled(id: string, { label, hint }: Labels, control: TemplateResult, under?: unknown) {
  return html`<div class="field">
    <label for=${id}>${label}${hint ? html`<small>${hint}</small>` : ""}</label>${control}${under}
  </div>`;
}

function slider(app: App, { path, label, unit, restsAt, format = PLAIN }: Field, stops: readonly number[]) {
  const value = app.store.get(path) ?? defaultAt(app.store, path);
  const position = typeof value === "number" ? value : (restsAt ?? 0);
  const above = stops.findIndex((stop) => stop >= position);
  const index = above < 0 ? stops.length - 1 : above;
  const slide = (event: Event) =>
    app.move([{ path, value: stops[(event.target as HTMLInputElement).valueAsNumber] }], path);
  return html`<input type="range" min="0" max=${stops.length - 1} .value=${live(String(index))} aria-label="${label} slider"
    aria-valuetext=${value === undefined ? "not set" : `${format.show(value)} ${unit ?? ""}`}
    @input=${slide} @change=${() => app.letGo()} />`;
}

export function unitBox(app: App, field: Field, describedBy: string) {
  return html`<span class="box">${input(app, field, field.label, describedBy)}${field.unit ? html`<span class="unit">${field.unit}</span>` : ""}</span>`;
}

export function numberField(app: App, field: Field) {
  const { path, stops, format = PLAIN } = field;
  const bound = { ...field, empty: field.empty ?? format.show(defaultAt(app.store, path)) };
  const under = [
    stops && slider(app, field, stops),
    fieldError(`${path}-error`, errorAt(app, field)),
    unusedNotes(app, [path]),
  ];
  return labelled(path, field, unitBox(app, bound, `${path}-error`), under);
}

export function select(id: string, label: string, choices: Choices, chosen: string, choose: (value: string) => void) {
  // A value that is none of the choices is shown as it is, and not as the first of them.
  const all = Object.hasOwn(choices, chosen) ? choices : { ...choices, [chosen]: chosen };
  return html`<select id=${id} aria-label=${label} @change=${(event: Event) => choose((event.target as HTMLSelectElement).value)}>
    ${Object.entries(all).map(([value, text]) => html`<option value=${value} .selected=${live(value === chosen)}>${text}</option>`)}
  </select>`;
}

export function picker(id: string, labels: Labels, choices: Choices, chosen: string, choose: (value: string) => void) {
  return labelled(id, labels, select(id, labels.label, choices, chosen, choose));
}

interface ChoiceField extends Labels {
  path: Path;
  choices: Choices;
  /** Default: the value at `path`. */
  chosen?: string;
  /** Default: sets the value at `path`. */
  choose?(value: string): void;
}

export function choiceField(app: App, field: ChoiceField) {
  const { path, label, choices, choose = (value) => app.store.set(path, value) } = field;
  const chosen = field.chosen ?? String(app.store.get(path) ?? defaultAt(app.store, path));
  const error = errorOf(app, path);
  return labelled(path, field, select(path, label, choices, chosen, choose), fieldError(`${path}-error`, error));
}

/** A flag that is left out of the scenario while it is off. `also` is changed with it. */
export function checkField(app: App, { path, ...labels }: Labels & { path: Path }, also: Change[] = []) {
  const checked = app.store.get(path) === true;
  const toggle = () => app.store.edit([...also, { path, value: checked ? undefined : true }]);
  const box = html`<input type="checkbox" id=${path} .checked=${live(checked)} @change=${toggle} />`;
  return labelled(path, labels, box, fieldError(`${path}-error`, errorOf(app, path)));
}
