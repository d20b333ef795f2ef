import { html } from "lit";
import type { App } from "../app";
import type { ViewState } from "../state/scenario";
import { answerView } from "../ui/answer";
import { PERCENT } from "../ui/input";
import { working } from "../ui/job";
import { type Setting, settingField } from "../ui/setting";

const SETTINGS: Record<keyof ViewState["recovery"], Setting> = {
  loss: { label: "Packet loss", unit: "%", format: PERCENT, initial: 0.02 },
  burst: { label: "Mean burst", unit: "packets", empty: "independent" },
  rtt_ms: { label: "Round trip", unit: "ms", initial: 80 },
  max_delay_ms: { label: "Most added delay", unit: "ms", initial: 200 },
  max_residual_loss: { label: "Most still missing", unit: "%", format: PERCENT, initial: 0.0001 },
  kbps: { label: "Stream rate", unit: "kbit/s", initial: 2000 },
  packet_bytes: { label: "Packet payload", unit: "bytes", initial: 1200 },
};
const NAMES = Object.keys(SETTINGS) as (keyof typeof SETTINGS)[];

/** It stands apart from the scenario, and keeps its own numbers in `view.recovery`. */
export function recovery(app: App) {
  const values = NAMES.map((name) => [name, app.store.get(`view.recovery.${name}`) ?? SETTINGS[name].initial]);
  const job = app.job("recovery").want({ request: Object.fromEntries(values) });
  const fields = NAMES.map((name) => settingField(app, `view.recovery.${name}`, SETTINGS[name], job.error));
  const current = job.status === "done";
  return html`<div class="stack calculator">
    <div class="groups"><div class="stack">${fields.slice(0, 3)}</div><div class="stack">${fields.slice(3)}</div></div>
    <div class="stack analysis ${current ? "" : "stale"}">
      ${working(job, "Calculating")} ${job.value ? answerView(app, job.value, current) : ""}
    </div>
  </div>`;
}
