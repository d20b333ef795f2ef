import { html } from "lit";
import type { App } from "../app";
import { menu } from "../ui/menu";
import { exportItems } from "./exports";
import { chooseFile } from "./open";

export function toolbar(app: App) {
  return html`<header class="toolbar">
    <button type="button" @click=${() => chooseFile(app)}>Open file</button>
    ${menu("Export", exportItems(app))}
  </header>`;
}
