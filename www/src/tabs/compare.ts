import { html } from "lit";
import type { App } from "../app";
import { answered } from "../ui/answer";

export function compare(app: App) {
  const all = html`<div><button type="button" class="link" @click=${() => app.store.set("compare", undefined)}>Compare every method</button></div>`;
  return html`<div class="stack">
    ${answered(app, { call: "compare", doing: "Comparing" })}
    ${app.store.get("compare") == null ? "" : all}
  </div>`;
}
