import { html } from "lit";
import type { App } from "../app";
import { sentence } from "../ui/fields";
import { figureView } from "../ui/figure";
import { analysis } from "../ui/job";

export function compare(app: App) {
  const all = html`<div><button type="button" class="link" @click=${() => app.store.set("compare", undefined)}>Compare every method</button></div>`;
  return html`<div class="stack">
    ${analysis(app, {
      call: "compare",
      args: [app.store.text],
      doing: "Comparing",
      show: (
        { figure, refusals, assumptions },
        current,
      ) => html`${figure ? figureView(app, figure, { withTable: true, current }) : ""}
        ${assumptions.map((assumption) => html`<p class="hint">${assumption}</p>`)}
        ${refusals.map((refusal) => html`<p class="hint">Not run. ${sentence(refusal)}</p>`)}`,
    })}
    ${app.store.get("compare") == null ? "" : all}
  </div>`;
}
