// The page's side of `View` in src/present/view.rs.
import { html } from "lit";
import type { Finding, Refusal, View, Warning } from "../../generated/types";
import type { App } from "../app";
import type { Answer, Call } from "../engine/calls";
import { plannerPath } from "../state/scenario";
import { changesOf } from "../state/store";
import { sentence } from "./fields";
import { figureView } from "./figure";
import { type Analysis, analysis } from "./job";
import { tableView } from "./table";
import { inPageWords, warningWords } from "./words";

export const caution = ({ message }: Warning) => html`<p class="notice caution">${sentence(message)}</p>`;
/** Warnings about the scenario. One about a file stays with the scenario until it is dismissed. */
export const cautions = (app: App, warnings: Warning[]) =>
  warnings.map((warning) => {
    if (!warning.path.startsWith("file_warnings.")) return caution({ ...warning, message: warningWords(app, warning) });
    const dismiss = () => app.store.set(plannerPath(warning.path), undefined);
    return html`<div class="notice caution"><p>${sentence(warning.message)}</p>
      <button type="button" @click=${dismiss}>Dismiss this file's warnings</button></div>`;
  });

const refusalWords = (app: App, refusal: Refusal) => sentence(`${refusal.subject}: ${inPageWords(app, refusal)}`);

/** What it is about stands out, where it starts with that and a colon. */
function footnote(text: string) {
  const [, subject, rest = text] = /^([^:.]{1,50}:)( .*)$/s.exec(text) ?? [];
  return html`<p class="hint">${subject ? html`<b>${subject}</b>` : ""}${rest}</p>`;
}

export function findingView(app: App, { question, answer, detail, action }: Finding, current: boolean) {
  const apply = () => action && app.store.edit(changesOf(action.edits));
  return html`<div class="finding" role="group" aria-label=${question}>
    <p class="hint">${question}</p>
    <p class="answer">${answer}</p>
    <p class="hint">${inPageWords(app, { path: "", message: detail })}</p>
    ${action ? html`<button type="button" class="link" ?disabled=${!current} @click=${apply}>${action.label}</button>` : ""}
  </div>`;
}

export function answerView(app: App, view: View, current: boolean) {
  const { sentences, findings, tables, figures, notes, refusals } = view;
  const isNew = ({ message }: Warning) => !app.result?.warnings.some((shown) => shown.message === message);
  const charts = figures.map((figure) => figureView(app, figure, { withTable: figures.length === 1, current }));
  const remarks = [
    ...notes.map((message) => inPageWords(app, { path: "", message })),
    ...refusals.map((refusal) => refusalWords(app, refusal)),
  ];
  return html`${sentences.map((text) => html`<p class="verdict" role="status">${text}</p>`)}
    ${findings.length ? html`<div class="findings">${findings.map((finding) => findingView(app, finding, current))}</div>` : ""}
    ${tables.map(([heading, table]) => tableView(app, heading, table))} ${cautions(app, view.warnings.filter(isNew))}
    ${charts.length > 1 ? html`<div class="side-by-side">${charts}</div>` : charts}
    ${remarks.length ? html`<div class="stack footnotes">${remarks.map(footnote)}</div>` : ""}`;
}

type ViewCall = { [C in Call]: Answer<C> extends View ? C : never }[Call];

/** Asks a question about the scenario, and shows its answer. */
export function answered<C extends ViewCall>(app: App, question: Omit<Analysis<C>, "show">) {
  return analysis<C>(app, { ...question, show: (view, current) => answerView(app, view, current) });
}
