import { html } from "lit";
import type { App } from "../app";
import { numberField } from "../ui/fields";
import { figureView } from "../ui/figure";
import { dialog } from "./dialog";
import { notices } from "./notices";
import { dropFile } from "./open";
import { tabs } from "./tabs";
import { toolbar } from "./toolbar";

export function page(app: App) {
  const view = app.plan.value;
  return html`<div class="root" @dragover=${(event: Event) => event.preventDefault()} @drop=${(event: DragEvent) => dropFile(app, event)}>
    ${toolbar(app)} ${notices(app)}
    <h1>${view?.headline}</h1>
    ${numberField(app, { path: "budget_kbps", label: "Budget", unit: "kbit/s" })}
    ${view?.figures.map((figure) => figureView(app, figure))} ${tabs(app, () => true)} ${dialog(app)}
  </div>`;
}
