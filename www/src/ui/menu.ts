import { html } from "lit";
import { type Icon, icon } from "./icons";

export interface MenuItem {
  label: string;
  run(): void;
  disabled?: boolean;
}

/** A button that opens a list of actions. With `only`, it shows that icon in place of its label. */
export function menu(label: string, items: MenuItem[], only?: Icon) {
  const close = (event: Event) => {
    const details = event.currentTarget as HTMLDetailsElement;
    details.open = false;
    details.querySelector("summary")?.focus();
  };
  const leave = (event: FocusEvent) => {
    const details = event.currentTarget as HTMLDetailsElement;
    if (!details.contains(event.relatedTarget as Node | null)) details.open = false;
  };
  return html`<details class="menu" @focusout=${leave}
    @keydown=${(event: KeyboardEvent) => event.key === "Escape" && close(event)}
    @click=${(event: Event) => event.target instanceof HTMLButtonElement && close(event)}>
    <summary class="button ${only ? "quiet" : ""}" aria-label=${label} title=${label}>${only ? icon(only) : html`${label}${icon("down")}`}</summary>
    <div class="items" tabindex="-1">
      ${items.map((item) => html`<button type="button" ?disabled=${item.disabled} @click=${item.run}>${item.label}</button>`)}
    </div>
  </details>`;
}
