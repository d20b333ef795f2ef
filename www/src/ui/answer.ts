import { html } from "lit";
import type { AnswerView, Finding } from "../../generated/types";
import type { App } from "../app";
import { plannerPath } from "../state/scenario";
import { figureView } from "./figure";

export function findingView(app: App, { question, answer, detail, action }: Finding, current: boolean) {
  const apply = () => action && app.store.set(plannerPath(action.path), action.value);
  return html`<div class="finding" role="group" aria-label=${question}>
    <p class="hint">${question}</p>
    <p class="answer">${answer}</p>
    <p class="hint">${detail}</p>
    ${action ? html`<button type="button" class="link" ?disabled=${!current} @click=${apply}>${action.label}</button>` : ""}
  </div>`;
}

export function answerView(app: App, { findings, figures, notes }: AnswerView, current: boolean) {
  return html`${findings.length ? html`<div class="findings">${findings.map((finding) => findingView(app, finding, current))}</div>` : ""}
    ${notes.map((note) => html`<p class="hint">${note}</p>`)}
    ${figures.map((figure) => figureView(app, figure, { withTable: true, current }))}`;
}
