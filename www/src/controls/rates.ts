import { html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";
import type { App } from "../app";
import { fieldError, labelled } from "../ui/fields";
import { errorAt, LIST } from "../ui/input";

const PATH = "method.rates_kbps";
/** For browsers that cannot size a text area to its content. */
const LINE_CHARACTERS = 22;

/** A ladder's rates, in a box that grows to hold them all. */
export function ladderRates(app: App) {
  const text = LIST.show(app.store.get(PATH));
  const error = errorAt(app, { path: PATH });
  const showUnlessTyped = (area?: Element) => {
    if (area instanceof HTMLTextAreaElement && LIST.show(LIST.read(area.value)) !== text) area.value = text;
  };
  const type = (event: Event) => app.store.set(PATH, LIST.read((event.target as HTMLTextAreaElement).value), PATH);
  const box = html`<span class="box list"><textarea id=${PATH} rows=${Math.ceil(text.length / LINE_CHARACTERS) || 1} spellcheck="false"
    aria-invalid=${!!error} aria-describedby=${error ? `${PATH}-error` : nothing} ${ref(showUnlessTyped)}
    @input=${type} @change=${() => app.store.endGesture()}></textarea><span class="unit">kbit/s</span></span>`;
  return labelled(PATH, { label: "Rates" }, box, fieldError(`${PATH}-error`, error));
}
