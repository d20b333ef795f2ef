import { html } from "lit";
import type { App } from "../app";
import { figureView } from "../ui/figure";
import { analysis } from "../ui/job";

export function simulation(app: App) {
  const reseed = () => app.store.set("seed", (Number(app.store.get("seed")) || 1) + 1);
  return analysis(app, {
    call: "simulate",
    args: [app.store.text, app.title],
    doing: "Simulating",
    show: ({ verdict, figure }, current) => html`<div class="row spread">
        <p class="verdict">${verdict}</p>
        ${figure ? html`<button type="button" @click=${reseed}>Send other packets</button>` : ""}
      </div>
      ${figure ? figureView(app, figure, { withTable: true, current }) : ""}`,
  });
}
