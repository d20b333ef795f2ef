import { html } from "lit";
import type { App } from "../app";
import { figureView } from "../ui/figure";
import { analysis } from "../ui/job";
import { reseedButton } from "../ui/reseed";

export function simulation(app: App) {
  return analysis(app, {
    call: "simulate",
    args: [app.store.text, app.title],
    doing: "Simulating",
    show: ({ verdict, figure }, current) => html`<div class="row spread">
        <p class="verdict">${verdict}</p>
        ${figure ? reseedButton(app) : ""}
      </div>
      ${figure ? figureView(app, figure, { withTable: true, current }) : ""}`,
  });
}
