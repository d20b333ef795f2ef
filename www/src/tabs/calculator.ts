import { html } from "lit";
import type { FecView } from "../../generated/types";
import type { App } from "../app";
import type { ViewState } from "../state/scenario";
import { choiceField, sentence } from "../ui/fields";
import { figureView } from "../ui/figure";
import { PERCENT } from "../ui/input";
import { working } from "../ui/job";
import { type Setting, settingField } from "../ui/setting";
import { tableView } from "../ui/table";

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

function answerView(app: App, { verdict, codes, remarks, figure }: FecView, current: boolean) {
  return html`<div class="stack ${current ? "" : "stale"}">
    <p class="verdict" role="status">${verdict}</p>
    ${tableView(app, "Codes", codes)}
    ${remarks.map((remark) => html`<p class="hint">${sentence(remark)}</p>`)}
    <p class="hint"><b>Block failure</b> is the share of blocks that do not decode, each a glitch. <b>Residual loss</b> is the share of
      source packets still missing. Times are for packets of 1,200 bytes, and XOR figures are estimates, good to a few percent.</p>
    ${figureView(app, figure, { withTable: true, current })}
  </div>`;
}

/** It stands apart from the scenario, and keeps its own numbers in `view.fec`. */
export function calculator(app: App) {
  const [question, block] = [chosen(app, "question"), chosen(app, "block")];
  const names = [...LINK, block, question];
  const values = names.map((name) => [name, app.store.get(pathOf(name)) ?? SETTINGS[name].initial]);
  const job = app.job("calculateFec").want(JSON.stringify(Object.fromEntries(values)));
  const field = (name: Name) => settingField(app, pathOf(name), SETTINGS[name], job.error);
  const choice = (name: keyof typeof CHOICES) =>
    choiceField(app, { ...CHOICES[name], path: pathOf(name), chosen: chosen(app, name) });
  return html`<div class="stack calculator">
    <div class="groups">
      <div class="stack">${LINK.map(field)}</div>
      <div class="stack">${choice("question")}${field(question)}${choice("block")}${field(block)}</div>
    </div>
    <div class="analysis">
      ${working(job, "Calculating")}
      ${job.error && !names.some((name) => name === job.error?.path) ? html`<p class="notice error" role="alert">${sentence(job.error.message)}</p>` : ""}
      ${job.value ? answerView(app, job.value, job.status === "done") : ""}
    </div>
  </div>`;
}
