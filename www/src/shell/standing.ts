// How the plan stands up: to its promise, under stress, and in each title and condition.
import { html } from "lit";
import type { Finding, PlanView, Warning } from "../../generated/types";
import type { App } from "../app";
import { changesOf } from "../state/store";
import { sentence } from "../ui/fields";
import { tableView } from "../ui/table";
import { inPageWords } from "../ui/words";
import { foundMargin, marginButton } from "./margin";

/** Whether a line here says it, so that it is not repeated among the warnings. */
export const isInStanding = ({ code }: Warning) => code === "promise_broken" || code === "fragile";

function line({ question, answer }: Finding, tone: string, words: unknown) {
  return html`<div role="group" aria-label=${question}>
    <p class="hint">${question}</p><p><span class="badge ${tone}">${answer}</span></p><p class="hint">${words}</p>
  </div>`;
}

function ofPromise(app: App, finding: Finding, broken?: Warning) {
  const { action, detail } = finding;
  const use = () => action && app.store.edit(changesOf(action.edits));
  // The warning says what stands in the way.
  const words = html`${broken ? sentence(inPageWords(app, broken)) : detail}
    ${action ? html`<button type="button" class="link" ?disabled=${!app.result} @click=${use}>${action.label}</button>` : ""}`;
  return line(finding, broken ? "" : "good", words);
}

function ofStress(app: App, finding: Finding, isFragile: boolean) {
  const remedy = app.plan.value?.wants_margin ? marginButton(app) : "The Joint method can plan with a margin.";
  return line(finding, isFragile ? "wary" : "good", html`${finding.detail} ${isFragile ? remedy : ""}`);
}

function ofMargin(app: App) {
  const found = foundMargin(app);
  const words = html`<span role="status">${found?.detail} ${found?.action && !app.compact ? "The bad day is under Conditions." : ""}</span>`;
  return found && line(found.action ? { ...found, answer: "Added" } : found, found.action ? "good" : "wary", words);
}

function breakdown(app: App, { tables }: PlanView["standing"]) {
  if (tables.length === 0) return;
  const hasAdvice = !!app.plan.value?.report.link;
  const open = app.choice("breakdown", app.compact || hasAdvice);
  const toggle = (event: Event) => {
    event.preventDefault();
    app.choose("breakdown", !open);
  };
  const label = tables.map(([heading], i) => (i ? heading.toLowerCase() : heading)).join(" and ");
  return html`<details class="breakdown" ?open=${open}><summary @click=${toggle}>${label}</summary>
    <div class=${hasAdvice ? "stack" : "side-by-side"}>${open ? tables.map(([heading, table]) => tableView(app, heading, table)) : ""}</div></details>`;
}

export function standing(app: App, { standing, report }: PlanView) {
  const warning = (code: string) => report.warnings.find((warning) => warning.code === code);
  const about = (question: string) => standing.findings.find((finding) => finding.question === question);
  const [advice, promise, stress] = ["What to use", "Promise", "Under stress"].map(about);
  const others = standing.findings.filter((finding) => ![advice, promise, stress].includes(finding));
  return html`<div class="standing">
      ${advice && line(advice, report.link?.best.keeps_promise ? "good" : "", advice.detail)}
      ${promise && ofPromise(app, promise, warning("promise_broken"))} ${stress && ofStress(app, stress, !!warning("fragile"))} ${ofMargin(app)}
      ${others.map((finding) => line(finding, "plain", finding.detail))}
    </div>
    ${breakdown(app, standing)}`;
}
