import { html } from "lit";

const PATHS = {
  close: "M4 4l8 8M12 4l-8 8",
  undo: "M6 3L2.5 6.5 6 10M3 6.5h6.5a3.5 3.5 0 010 7H7",
  redo: "M10 3l3.5 3.5L10 10M13 6.5H6.5a3.5 3.5 0 000 7H9",
  table: "M2.5 3h11v10h-11zM2.5 6.5h11M6.5 6.5V13",
  save: "M8 2.5v7.5M4.8 7L8 10.2 11.2 7M3 13.2h10",
  previous: "M10 3.5L5.5 8l4.5 4.5",
  next: "M6 3.5L10.5 8 6 12.5",
  down: "M4.5 6.5L8 10l3.5-3.5",
};

export type Icon = keyof typeof PATHS;

export function icon(name: Icon) {
  return html`<svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${PATHS[name]} /></svg>`;
}

export function iconButton(name: Icon, label: string, click: (event: Event) => void, disabled = false) {
  return html`<button type="button" class="quiet" aria-label=${label} title=${label} ?disabled=${disabled} @click=${click}>${icon(name)}</button>`;
}
