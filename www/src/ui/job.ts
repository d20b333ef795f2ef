import { html, nothing, type TemplateResult } from "lit";
import type { App } from "../app";
import type { Answer, Arguments, Call } from "../engine/calls";
import type { Job } from "../engine/job";
import { explain } from "../engine/messages";
import { sentence } from "./fields";

/** Progress and a way out, once a job has taken a while. */
export function working<C extends Call>(job: Job<C>, doing: string) {
  if (job.status !== "working" || !job.slow) return;
  return html`<span class="row working"><progress aria-label=${doing} value=${job.progress ?? nothing}></progress>
    <span class="hint">${doing}…</span><button type="button" @click=${() => job.cancel()}>Cancel</button></span>`;
}

interface Analysis<C extends Call> {
  call: C;
  args: Arguments<C>;
  /** Such as "Comparing". */
  doing: string;
  /** `current` is false while the answer is that to an earlier question. */
  show(answer: Answer<C>, current: boolean): TemplateResult;
}

/** Work on the scenario that follows its plan. It waits for the plan, so that a drag has the cores to itself. */
export function analysis<C extends Call>(app: App, { call, args, doing, show }: Analysis<C>) {
  const job = app.job(call);
  const asked = app.result !== undefined && !app.dragging;
  if (asked) job.want(...args);
  const current = asked && job.status === "done";
  const error = asked && job.status === "failed" ? job.error : undefined;
  const retry = html`<button type="button" @click=${() => job.retry()}>Try again</button>`;
  return html`<div class="stack analysis ${current ? "" : "stale"}">
    ${working(job, doing)}
    ${error ? html`<div class="notice error" role="alert"><p>${error.path ? explain(error) : sentence(error.message)}</p>${["cancelled", "crashed"].includes(error.code) ? retry : ""}</div>` : ""}
    ${job.value && !error ? show(job.value, current) : ""}
    ${job.value || error || job.slow ? "" : html`<p class="hint">${app.error ? "This needs a plan first." : `${doing}…`}</p>`}
  </div>`;
}
