// The remedy for a fragile plan, which is looked for and applied in one press.
import { html } from "lit";
import type { Finding } from "../../generated/types";
import type { App } from "../app";
import { Job } from "../engine/job";
import type { Pieces } from "../state/json";
import { changesOf } from "../state/store";
import { sentence } from "../ui/fields";
import { working } from "../ui/job";
import { placed } from "../ui/words";

/** A search for a margin. It is on show while the scenario is `scenario`. */
interface Search {
  job: Job<"margin">;
  scenario: Pieces;
  found?: Finding;
}

function begin(app: App): void {
  const { store } = app;
  const job = new Job("margin", () => {
    if (job.status === "done") {
      search.found = job.value;
      job.release();
      if (search.found?.action && search.scenario.equals(store.text)) {
        store.edit(changesOf(search.found.action.edits));
        search.scenario = store.text;
      }
    }
    app.changed();
  });
  const search: Search = { job, scenario: store.text };
  app.choice<Search | undefined>("margin", undefined)?.job.release();
  app.choose("margin", search);
  job.want({ scenario: store.text });
}

function current(app: App): Search | undefined {
  const search = app.choice<Search | undefined>("margin", undefined);
  if (search?.scenario.equals(app.store.text)) return search;
  search?.job.release();
}

/** What the last search found, while the scenario is still as it left it. */
export const foundMargin = (app: App) => current(app)?.found;

export function marginButton(app: App) {
  const { job, found } = current(app) ?? {};
  if (!app.plan.value?.wants_margin || found) return "";
  const error = job?.status === "failed" && job.error?.code !== "cancelled" ? job.error : undefined;
  return html`<button type="button" class="link" ?disabled=${!app.result || job?.status === "working"} @click=${() => begin(app)}>Plan with a margin</button>
    ${job && working(job, "Finding a margin")} ${error ? html`<span role="alert">${sentence(placed(app, error))}</span>` : ""}`;
}
