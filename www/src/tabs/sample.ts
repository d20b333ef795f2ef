import { html } from "lit";
import type { App } from "../app";
import { chooseFile } from "../files/open";
import { valueAt } from "../state/paths";
import { answered } from "../ui/answer";

/** `LEAST_ROWS` in src/questions/sample.rs. */
const LEAST_ROWS = 8;

/** Whether some audience has enough measured clients to split. */
export function hasSample({ store }: App): boolean {
  return [store.now.scenario, ...store.list("titles"), ...store.list("conditions")].some(
    (holder) => Number(valueAt(holder, ".audience.clients.length")) >= LEAST_ROWS,
  );
}

export function sample(app: App) {
  if (hasSample(app)) return answered(app, { call: "sample", title: app.title, doing: "Resampling" });
  return html`<div class="row">
    <p class="hint verdict">This shows how the plan would fare on viewers whom you did not measure.
      It needs ${LEAST_ROWS} or more measured clients; groups and histograms are not samples.</p>
    <button type="button" @click=${() => chooseFile(app)}>Open measurements</button>
  </div>`;
}
