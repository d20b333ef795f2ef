import { html, noChange, nothing } from "lit";
import { Directive, directive, type PropertyPart } from "lit/directive.js";
import type { App } from "../app";
import { isWithin } from "../state/paths";
import type { Path } from "../state/scenario";

/** How a value and its text turn into each other. Text that is no value is kept, for the planner to flag. */
export interface Format {
  show(value: unknown): string;
  read(text: string): unknown;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const asText = (value: unknown) => (typeof value === "string" ? value : value == null ? "" : JSON.stringify(value));
/** Without the noise that multiplying by 100 leaves. */
const tidy = (value: number) => Number(value.toPrecision(14));

const shorten = (text: string) => String(Math.abs(+text) < 1000 ? Number((+text).toPrecision(4)) : Math.round(+text));

export const TEXT: Format = { show: asText, read: (text) => text || undefined };

export const PLAIN: Format = {
  show: asText,
  read: (text) => (NUMBER.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text.trim() || undefined),
};

export const PERCENT: Format = {
  show: (value) => asText(typeof value === "number" ? tidy(value * 100) : value),
  read(text) {
    const value = PLAIN.read(text.replace(/%\s*$/, ""));
    return typeof value === "number" ? tidy(value / 100) : value;
  },
};

export const LIST: Format = {
  show: (value) => (Array.isArray(value) ? value.map(asText).join(", ") : asText(value)),
  read: (text) =>
    text
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map(PLAIN.read),
};

/** Writes a value into an input, unless what is being typed there already means it. */
const unlessTyped = directive(
  class extends Directive {
    render(_value: unknown, _field: Input) {}

    override update({ element }: PropertyPart, [value, { format = PLAIN, brief }]: [unknown, Input]) {
      const input = element as HTMLInputElement;
      const show = (value: unknown) =>
        brief && typeof value === "number" ? shorten(format.show(value)) : format.show(value);
      if (show(format.read(input.value)) !== show(value)) input.value = show(value);
      return noChange;
    }
  },
);

export interface Input {
  path: Path;
  /** Default: a plain number. */
  format?: Format;
  /** What an empty field means. */
  empty?: string;
  /** Shows a measured number rounded, to fit a table's cell. */
  brief?: boolean;
}

/** What is wrong at `path`, in the field's own unit. */
export function errorAt(app: App, { path, format }: Input): string | undefined {
  if (!app.error || !isWithin(app.error.path, path)) return;
  const { message } = app.error;
  const range =
    format === PERCENT && /; give (.*)a (?:fraction|factor) (from 0 to|above 0 and at most) (\d+)/.exec(message);
  return range
    ? `found ${PERCENT.show(app.store.get(path))}; give ${range[1]}a percentage ${range[2]} ${Number(range[3]) * 100}`
    : message;
}

/** A list keeps its length, so an emptied item stays as empty text. */
export function typedValue(path: string, format: Format, text: string): unknown {
  return format.read(text) ?? (path.endsWith("]") ? "" : undefined);
}

/** An input bound to a field of the scenario. Every keystroke re-plans, and a visit is one step to undo. */
export function input(app: App, field: Input, label: string, describedBy: string) {
  const { path, format = PLAIN } = field;
  const type = (event: Event) =>
    app.store.set(path, typedValue(path, format, (event.target as HTMLInputElement).value), path);
  const invalid = errorAt(app, field) !== undefined;
  return html`<input id=${path} class="${format === TEXT || format === LIST ? "" : "number"} ${/[a-z]{2}/.test(field.empty ?? "") ? "wordy" : ""}" aria-label=${label}
    autocomplete="off" spellcheck="false" placeholder=${field.empty ?? nothing}
    aria-invalid=${invalid} aria-describedby=${invalid ? describedBy : nothing}
    .value=${unlessTyped(app.store.get(path), field)} @input=${type} @change=${() => app.store.endGesture()} />`;
}
