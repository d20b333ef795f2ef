import { html } from "lit";
import type { FileKind, Reading } from "../../generated/types";
import type { App } from "../app";
import type { Job } from "../engine/job";
import { explain, type Problem } from "../engine/messages";
import { caution } from "../ui/answer";
import { sentence } from "../ui/fields";
import { figureView } from "../ui/figure";
import { retryButton, working } from "../ui/job";
import { tableView } from "../ui/table";
import type { Answers } from "./answers";
import { conditionPicker, mayBeCondition, takeAsCondition } from "./into-condition";
import { lostPicker, tablePickers } from "./pickers";
import { take } from "./take";

const KINDS: Record<FileKind, { name: string; action: string; effect: string }> = {
  audience: { name: "Audience", action: "Use this audience", effect: "It replaces the audience." },
  sessions: {
    name: "Sessions",
    action: "Play these sessions",
    effect: "They replace the audience, with any other sessions that you opened with them.",
  },
  curve: { name: "Curve", action: "Use this curve", effect: "It replaces the curve." },
  trace: {
    name: "Loss trace",
    action: "Use this loss",
    effect: "Every link gets this channel, and plans replay the trace.",
  },
  ladder: {
    name: "Ladder",
    action: "Score this ladder",
    effect: "It is sent as simulcast over a reliable transport, and only a budget of your own holds it back.",
  },
};

function kinds(answers: Answers, chosen: FileKind) {
  return html`<div class="segments" role="group" aria-label="What the file holds">
    ${Object.entries(KINDS).map(
      ([kind, { name }]) => html`<button type="button" aria-pressed=${kind === chosen}
        @click=${() => answers.startOver({ kind: kind as FileKind })}>${name}</button>`,
    )}
  </div>`;
}

function problemView(problem: Problem) {
  // A place in the file helps; the name of a picker does not.
  const words = /^(line|row|item) /.test(problem.path) ? explain(problem) : problem.message;
  return html`<p class="notice ${problem.code === "ambiguous" ? "caution" : "error"}" role="alert">${sentence(words)}</p>`;
}

function readingView(app: App, { view, notes }: Reading, kind: FileKind, current: boolean) {
  // A curve's points are in the preview already.
  const tables = kind === "trace" ? view.tables.map(([heading, table]) => tableView(app, heading, table)) : "";
  return html`<div class="reading" role="status">
      <p>${view.sentences}</p>
      <ul class="hint">${notes.map((note) => html`<li>${sentence(note.message)}</li>`)}</ul>
    </div>
    ${view.warnings.map(caution)} ${tables} ${view.figures.map((figure) => figureView(app, figure, { current }))}`;
}

export function importDialog(app: App, job: Job<"read_file">, answers: Answers, fileName: string) {
  const view = job.value;
  if (!view) return html`<div class="analysis">${working(job, "Reading")}</div>`;
  const { kind, reading } = view;
  const current = job.status === "done";
  const problem = job.error ?? view.problem;
  const hasChoice = mayBeCondition(app, view.edits);
  const into = hasChoice ? answers.into : "";
  const use = () => {
    if (view.edits && into) takeAsCondition(app, view.edits, into, fileName);
    else if (view.edits) take(app, kind, view.edits);
    app.showDialog();
  };
  const overridden = kind === "audience" && Object.keys(app.store.get("all_links") ?? {}).length > 0;
  return html`<div class="stack analysis importing" aria-busy=${!current}>
    ${working(job, "Reading")} ${kinds(answers, answers.kind ?? kind)} ${tablePickers(answers, view)} ${lostPicker(answers, view)}
    ${hasChoice ? conditionPicker(app, answers) : ""}
    ${reading && !problem ? readingView(app, reading, kind, current) : ""}
    <div class="row dialog-actions">
      ${problem ? problemView(problem) : ""}${retryButton(job)}
      <button type="button" class="primary" ?disabled=${!reading || !current} @click=${use}>${KINDS[kind].action}</button>
      <button type="button" @click=${() => app.showDialog()}>Cancel</button>
      <span class="hint">${into ? "One plan will serve it and the other conditions." : KINDS[kind].effect}${overridden ? " The settings for every link, under Channel, still apply." : ""}</span>
    </div>
  </div>`;
}
