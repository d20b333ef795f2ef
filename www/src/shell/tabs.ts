import { html } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { ref } from "lit/directives/ref.js";
import type { App } from "../app";
import { labelOf, TABS, TABS_OF_USE } from "../tabs";
import { menu } from "../ui/menu";
import { useOf } from "../ui/terms";

const MOST_TABS = 6;

/** The tabs that apply, of those `named` or else of all. A use shows its own, and keeps the rest in a menu. */
export function tabs(app: App, named?: string[]) {
  const all = TABS.filter((tab) => (named?.includes(tab.name) ?? !tab.onRequest) && (tab.applies?.(app) ?? true));
  const use = named ? undefined : useOf(app);
  const leading = all.filter((tab) => tab.leads?.(app) ?? true);
  const usual = use ? TABS_OF_USE[use].flatMap((name) => leading.find((tab) => tab.name === name) ?? []) : all;
  const open = all.find((tab) => tab.name === app.choice("tab", app.store.get("view.tab"))) ?? usual[0];
  if (!open) return;
  const first = use ? usual.slice(0, MOST_TABS) : all;
  const shown = first.includes(open) ? first : [...first.slice(0, MOST_TABS - 1), open];
  const others = all.filter((tab) => !shown.includes(tab));
  const more = others.map((tab) => ({ label: labelOf(app, tab), run: () => app.choose("tab", tab.name) }));
  const scrollIfAsked = (element?: Element) => {
    if (!element || !app.choice("show the tab", false)) return;
    queueMicrotask(() => app.choose("show the tab", false));
    requestAnimationFrame(() => element.scrollIntoView({ block: "start" }));
  };
  if (shown.length === 1)
    return html`<section class="card panel details" aria-label=${labelOf(app, open)}>${open.view(app)}</section>`;

  const move = (event: KeyboardEvent) => {
    const at = shown.indexOf(open);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % shown.length, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const button = [...(event.currentTarget as Element).querySelectorAll("button")].at(to);
    button?.focus();
    button?.click();
  };
  return html`<section class="card details" aria-label="Details" ${ref(scrollIfAsked)}>
    <div class="tabs"><div role="tablist" aria-label="Details" @keydown=${move}>
      ${shown.map(
        (tab) => html`<button type="button" role="tab" id="tab-${tab.name}" aria-controls="panel"
          aria-selected=${tab === open} tabindex=${tab === open ? 0 : -1} @click=${() => app.choose("tab", tab.name)}
        >${labelOf(app, tab)}</button>`,
      )}
    </div>${more.length ? menu("More", more) : ""}</div>
    <div role="tabpanel" id="panel" class="panel" aria-labelledby="tab-${open.name}">${keyed(open, open.view(app))}</div>
  </section>`;
}
