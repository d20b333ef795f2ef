import { html } from "lit";
import type { Method } from "../../generated/types";
import type { App } from "../app";
import { yourLadder } from "../state/meanings";
import { answered } from "../ui/answer";

export function compare(app: App) {
  const every = app.choice<boolean>("compare every method", false);
  const toggle = html`<div><button type="button" class="link" @click=${() => app.choose("compare every method", !every)}
    >${every ? "Compare only the usual methods" : "Compare every method"}</button></div>`;
  const request = { every, ladder: yourLadder(app.store) as Method | undefined };
  return html`<div class="stack">
    ${answered(app, { call: "compare", request, doing: "Comparing" })} ${app.store.get("compare") == null ? "" : toggle}
  </div>`;
}
