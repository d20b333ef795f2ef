import { html } from "lit";
import type { App } from "../app";
import type { ViewState } from "../state/scenario";
import { answerView } from "../ui/answer";
import { choiceField, sentence } from "../ui/fields";
import { PERCENT } from "../ui/input";
import { working } from "../ui/job";
import { type Setting, settingField } from "../ui/setting";

type Name = Exclude<keyof ViewState["fec"], keyof typeof CHOICES>;

const LINK = ["loss", "burst", "kbps", "interleave"] as const;
const SETTINGS: Record<Name, Setting> = {
  loss: { label: "Packet loss", unit: "%", format: PERCENT, initial: 0.05 },
  burst: { label: "Mean burst", unit: "packets", empty: "independent" },
  kbps: { label: "Stream rate", unit: "kbit/s", initial: 4000 },
  interleave: { label: "Interleaving", unit: "blocks", initial: 1 },
  source: { label: "Source in a block", unit: "packets", initial: 20 },
  max_delay_ms: { label: "Longest delay", unit: "ms", initial: 250 },
  max_block_failure: { label: "Most block failure", initial: 0.001 },
  max_overhead: { label: "Most overhead", unit: "%", format: PERCENT, initial: 0.25 },
  parity: { label: "Parity in a block", unit: "packets", initial: 10 },
};

/** Each choice names the setting that it asks for; the first is the default. */
const CHOICES = {
  question: {
    label: "Find",
    choices: { max_block_failure: "Least parity", max_overhead: "Best code under a cap", parity: "How a code fares" },
  },
  block: { label: "Block size", choices: { source: "By packets", max_delay_ms: "By delay" } },
};

const pathOf = (name: keyof ViewState["fec"]) => `view.fec.${name}` as const;

function chosen(app: App, name: keyof typeof CHOICES): Name {
  const known = Object.keys(CHOICES[name].choices) as [Name, ...Name[]];
  return known.find((choice) => choice === app.store.get(pathOf(name))) ?? known[0];
}

/** It stands apart from the scenario, and keeps its own numbers in `view.fec`. */
export function calculator(app: App) {
  const [question, block] = [chosen(app, "question"), chosen(app, "block")];
  const names = [...LINK, block, question];
  const values = names.map((name) => [name, app.store.get(pathOf(name)) ?? SETTINGS[name].initial]);
  const job = app.job("fec").want({ request: Object.fromEntries(values) });
  const field = (name: Name) => settingField(app, pathOf(name), SETTINGS[name], job.error);
  const choice = (name: keyof typeof CHOICES) =>
    choiceField(app, { ...CHOICES[name], path: pathOf(name), chosen: chosen(app, name) });
  return html`<div class="stack calculator">
    <div class="groups">
      <div class="stack">${LINK.map(field)}</div>
      <div class="stack">${choice("question")}${field(question)}${choice("block")}${field(block)}</div>
    </div>
    <div class="stack analysis ${job.status === "done" ? "" : "stale"}">
      ${working(job, "Calculating")}
      ${job.error && !names.some((name) => name === job.error?.path) ? html`<p class="notice error" role="alert">${sentence(job.error.message)}</p>` : ""}
      ${job.value ? answerView(app, job.value, job.status === "done") : ""}
    </div>
  </div>`;
}
