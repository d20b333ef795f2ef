import { html } from "lit";
import type { App } from "../app";

/** Moves the scenario on to its next seed. */
export function reseedButton(app: App) {
  const reseed = () => app.store.set("seed", (Number(app.store.get("seed")) || 1) + 1);
  return html`<button type="button" @click=${reseed}>Send other packets</button>`;
}
