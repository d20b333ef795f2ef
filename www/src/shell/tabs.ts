import { html } from "lit";
import { keyed } from "lit/directives/keyed.js";
import type { App } from "../app";
import { TABS } from "../tabs";

/** The tabs that apply, of those `named` or else of all. */
export function tabs(app: App, named?: string[]) {
  const shown = TABS.filter((tab) => (named?.includes(tab.name) ?? !tab.onRequest) && (tab.applies?.(app) ?? true));
  const open = shown.find((tab) => tab.name === app.choice("tab", app.store.get("view.tab"))) ?? shown[0];
  if (!open) return;
  if (shown.length === 1)
    return html`<section class="card panel details" aria-label=${open.label}>${open.view(app)}</section>`;

  const move = (event: KeyboardEvent) => {
    const at = shown.indexOf(open);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % shown.length, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const button = [...(event.currentTarget as Element).querySelectorAll("button")].at(to);
    button?.focus();
    button?.click();
  };
  return html`<section class="card details" aria-label="Details">
    <div role="tablist" aria-label="Details" @keydown=${move}>
      ${shown.map(
        (tab) => html`<button type="button" role="tab" id="tab-${tab.name}" aria-controls="panel"
          aria-selected=${tab === open} tabindex=${tab === open ? 0 : -1} @click=${() => app.choose("tab", tab.name)}
        >${tab.label}</button>`,
      )}
    </div>
    <div role="tabpanel" id="panel" class="panel" aria-labelledby="tab-${open.name}">${keyed(open, open.view(app))}</div>
  </section>`;
}
