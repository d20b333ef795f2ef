import { html, nothing, type TemplateResult } from "lit";
import type { App } from "../app";
import type { Answer, Call, Question } from "../engine/calls";
import type { Job } from "../engine/job";
import { PlanJob } from "../engine/plan-job";
import { sentence } from "./fields";
import { placed } from "./words";

const PREVIEW = html`<span class="working quick hint" title="A quick answer from the last plan. The full plan follows.">Preview</span>`;

/** A button to ask again, if what stopped the job was no fault of the question. */
export function retryButton<C extends Call>(job: Job<C>) {
  const isInterrupted = job.status === "failed" && ["cancelled", "crashed"].includes(job.error?.code ?? "");
  return isInterrupted ? html`<button type="button" @click=${() => job.retry()}>Try again</button>` : undefined;
}

/** Progress and a way out, once a job has taken a while. Until then, a preview is marked as one. */
export function working<C extends Call>(job: Job<C>, doing: string) {
  if (job.status !== "working" || !job.slow) return job instanceof PlanJob && job.isPreview ? PREVIEW : undefined;
  return html`<span class="row working"><progress aria-label=${doing} value=${job.progress ?? nothing}></progress>
    <span class="hint">${doing}…</span><button type="button" @click=${() => job.cancel()}>Cancel</button></span>`;
}

/** The scenario is the one on show, unless another is given. */
export interface Analysis<C extends Call> extends Question<C> {
  call: C;
  /** Such as "Comparing". */
  doing: string;
  /** `current` is false while the answer is that to an earlier question. */
  show(answer: Answer<C>, current: boolean): TemplateResult;
}

/** Work on the scenario that follows its plan. It waits for the plan, so that a drag has the cores to itself. */
export function analysis<C extends Call>(app: App, { call, doing, show, ...question }: Analysis<C>) {
  const job = app.job(call);
  const asked = app.result !== undefined && !app.dragging;
  if (asked) job.want({ scenario: app.store.text, ...question });
  const current = asked && job.status === "done";
  const error = asked && job.status === "failed" ? job.error : undefined;
  return html`<div class="stack analysis ${current ? "" : "stale"}">
    ${working(job, doing)}
    ${error ? html`<div class="notice error" role="alert"><p>${sentence(placed(app, error))}</p>${retryButton(job)}</div>` : ""}
    ${job.value && !error ? show(job.value, current) : ""}
    ${job.value || error || job.slow ? "" : html`<p class="hint">${app.error ? "This needs a plan first." : `${doing}…`}</p>`}
  </div>`;
}
