import { html } from "lit";
import { ref } from "lit/directives/ref.js";
import type { App, Dialog } from "../app";
import { Job } from "../engine/job";
import { Answers } from "./answers";
import { importDialog } from "./import-dialog";

/** The importers' own limit, checked here so that a larger file is never read. */
const LARGEST_FILE_BYTES = 256 * 2 ** 20;

/** Takes an opened, dropped or pasted file that is no scenario. What it throws is shown to the user. */
export function openDataFile(app: App, file: File): Promise<void> {
  if (file.size > LARGEST_FILE_BYTES)
    throw new Error("it is over 256 MiB; keep only the rows and columns that you need");
  const titles = app.store.list("titles").map((title) => (title?.name == null ? null : String(title.name)));
  return new Promise((resolve, reject) => {
    const ask = () =>
      job.want({ file, request: { kind: answers.kind, name: file.name, answers: answers.options, titles } });
    const answers = new Answers(() => {
      ask();
      app.changed();
    });
    // The worker holds the file, so it goes when the dialog does.
    const whileShown = (element?: Element) => element || app.dialog === dialog || job.release();
    const dialog: Dialog = {
      title: file.name,
      body: () => html`<div ${ref(whileShown)}>${importDialog(app, job, answers, file.name)}</div>`,
    };
    let isShown = false;
    const job: Job<"read_file"> = new Job("read_file", () => {
      if (job.status === "failed" && !job.value) {
        reject(job.error);
        job.release();
        if (app.dialog === dialog) app.showDialog();
      } else if (!isShown && (job.value || job.slow)) {
        isShown = true;
        app.showDialog(dialog);
      }
      if (job.value) resolve();
      app.changed();
    });
    ask();
  });
}
