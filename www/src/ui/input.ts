import { html, noChange, nothing } from "lit";
import { Directive, directive, type PropertyPart } from "lit/directive.js";
import type { App } from "../app";
import { isWithin } from "../state/paths";
import type { Path } from "../state/scenario";
import { unitAt } from "./labels";
import { readNumber, splitRates, tidy } from "./numbers";
import { whyUnused } from "./set-aside";
import { inPageWords } from "./words";

/** How a value and its text turn into each other. Text that is no value is kept, for the planner to flag. */
export interface Format {
  show(value: unknown): string;
  /** `unit` is the field's. */
  read(text: string, unit?: string): unknown;
}

const asText = (value: unknown) => (typeof value === "string" ? value : value == null ? "" : JSON.stringify(value));

const shorten = (text: string) => String(Math.abs(+text) < 1000 ? Number((+text).toPrecision(4)) : Math.round(+text));

export const TEXT: Format = { show: asText, read: (text) => text || undefined };

export const PLAIN: Format = {
  show: asText,
  read(text, unit) {
    const value = readNumber(text, unit);
    return typeof value === "number" ? value : text.trim() || undefined;
  },
};

export const PERCENT: Format = {
  show: (value) => asText(typeof value === "number" ? tidy(value * 100) : value),
  read(text) {
    const value = PLAIN.read(text, "%");
    return typeof value === "number" ? tidy(value / 100) : value;
  },
};

/** Of rates. */
export const LIST: Format = {
  show: (value) => (Array.isArray(value) ? value.map(asText).join(", ") : asText(value)),
  read: (text) => splitRates(text).map((item) => PLAIN.read(item, "kbit/s")),
};

const unitOf = ({ path, unit }: { path: string; unit?: string }) => unit ?? unitAt(path);

/** Writes a value into an input, unless what is being typed there already means it. */
const unlessTyped = directive(
  class extends Directive {
    render(_value: unknown, _field: Input) {}

    override update({ element }: PropertyPart, [value, field]: [unknown, Input]) {
      const { format = PLAIN, brief } = field;
      const input = element as HTMLInputElement;
      const show = (value: unknown) =>
        brief && typeof value === "number" ? shorten(format.show(value)) : format.show(value);
      if (show(format.read(input.value, unitOf(field))) !== show(value)) input.value = show(value);
      return noChange;
    }
  },
);

export interface Input {
  path: Path;
  /** Default: a plain number. */
  format?: Format;
  /** Default: as its path suggests. */
  unit?: string;
  /** What an empty field means. */
  empty?: string;
  /** Shows a measured number rounded, to fit a table's cell. */
  brief?: boolean;
  /** For a calculator, which uses a value even where the plan does not. */
  isAlwaysUsed?: boolean;
}

/** What is wrong at the field, in its own unit. */
export function errorAt(app: App, field: Input, error = app.error): string | undefined {
  return error && isWithin(error.path, field.path) ? inPageWords(app, error, unitOf(field)) : undefined;
}

/** A list keeps its length, so an emptied item stays as empty text. */
export function typedValue(path: string, format: Format, text: string, unit?: string): unknown {
  return format.read(text, unitOf({ path, unit })) ?? (path.endsWith("]") ? "" : undefined);
}

/** An input bound to a field of the scenario. Every keystroke re-plans, and a visit is one step to undo. */
export function input(app: App, field: Input, label: string, describedBy: string) {
  const { path, format = PLAIN } = field;
  const type = (event: Event) =>
    app.store.set(path, typedValue(path, format, (event.target as HTMLInputElement).value, field.unit), path);
  const invalid = errorAt(app, field) !== undefined;
  const isNumber = format !== TEXT && format !== LIST;
  // A phone's number pad has no minus.
  const mode = isNumber && !path.startsWith("outage_") ? "decimal" : nothing;
  return html`<input id=${path} inputmode=${mode} class="${isNumber ? "number" : ""} ${!field.isAlwaysUsed && whyUnused(app, path) ? "unused" : ""} ${/[a-z]{2}/.test(field.empty ?? "") ? "wordy" : ""}" aria-label=${label}
    autocomplete="off" spellcheck="false" placeholder=${field.empty ?? nothing}
    aria-invalid=${invalid} aria-describedby=${invalid ? describedBy : nothing}
    .value=${unlessTyped(app.store.get(path), field)} @input=${type} @change=${() => app.store.endGesture()} />`;
}
