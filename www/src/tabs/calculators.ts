// The two calculators. They stand apart from the plan, and keep their numbers in `view.fec` and `view.recovery`.
import { html } from "lit";
import type { App } from "../app";
import type { Path, ViewState } from "../state/scenario";
import { answerView } from "../ui/answer";
import { choiceField, sentence } from "../ui/fields";
import { PERCENT } from "../ui/input";
import { working } from "../ui/job";
import { type Setting, settingField } from "../ui/setting";
import { inPageWords } from "../ui/words";

type Calculator = "fec" | "recovery";
type Name<C extends Calculator> = Exclude<keyof ViewState[C], keyof typeof CHOICES> & string;

const percent = { unit: "%", format: PERCENT };
const burst = { label: "Mean burst", unit: "packets", empty: "independent" };
const SETTINGS: { [C in Calculator]: Record<Name<C>, Setting> } = {
  fec: {
    loss: { label: "Packet loss", ...percent, initial: 0.05 },
    burst,
    kbps: { label: "Stream rate", unit: "kbit/s", initial: 4000 },
    interleave: { label: "Interleaving", unit: "blocks", initial: 1 },
    source: { label: "Source in a block", unit: "packets", initial: 20 },
    max_delay_ms: { label: "Longest delay", unit: "ms", initial: 250 },
    max_block_failure: { label: "Most block failure", ...percent, initial: 0.001 },
    max_overhead: { label: "Most overhead", ...percent, initial: 0.25 },
    parity: { label: "Parity in a block", unit: "packets", initial: 10 },
  },
  recovery: {
    loss: { label: "Packet loss", ...percent, initial: 0.02 },
    burst,
    rtt_ms: { label: "Round trip", unit: "ms", initial: 80 },
    max_delay_ms: { label: "Most added delay", unit: "ms", initial: 200 },
    max_residual_loss: { label: "Most still missing", ...percent, initial: 0.0001 },
    kbps: { label: "Stream rate", unit: "kbit/s", initial: 2000 },
    packet_bytes: { label: "Packet payload", unit: "bytes", initial: 1200 },
  },
};

/** Each choice names the setting that it asks for; the first is the default. */
const CHOICES = {
  question: {
    label: "Find",
    choices: { max_block_failure: "Least parity", max_overhead: "Best code under a cap", parity: "How a code fares" },
  },
  block: { label: "Block size", choices: { source: "By packets", max_delay_ms: "By delay" } },
};

/** `columns` lists the settings to ask with, and `above` gives what stands over one's field. */
function calculator<C extends Calculator>(app: App, call: C, columns: Name<C>[][], above?: (name: Name<C>) => unknown) {
  const [settings, names] = [SETTINGS[call], columns.flat()];
  const pathOf = (name: Name<C>) => `view.${call}.${name}` as Path;
  const values = names.map((name) => [name, app.store.get(pathOf(name)) ?? settings[name].initial]);
  const job = app.job<Calculator>(call).want({ request: Object.fromEntries(values) });
  const { error, value, status } = job;
  const field = (name: Name<C>) => [above?.(name), settingField(app, pathOf(name), settings[name], error)];
  return html`<div class="stack calculator">
    <div class="groups">${columns.map((names) => html`<div class="stack">${names.map(field)}</div>`)}</div>
    <div class="stack analysis ${status === "done" ? "" : "stale"}">
      ${working(job, "Calculating")}
      ${error && !names.some((name) => name === error.path) ? html`<p class="notice error" role="alert">${sentence(inPageWords(app, error))}</p>` : ""}
      ${value ? answerView(app, value, status === "done") : ""}
    </div>
  </div>`;
}

export function fec(app: App) {
  const choices = (["question", "block"] as const).map((name) => {
    const [path, known] = [`view.fec.${name}` as const, Object.keys(CHOICES[name].choices) as [Name<"fec">]];
    return { ...CHOICES[name], path, chosen: known.find((choice) => choice === app.store.get(path)) ?? known[0] };
  });
  const above = (name: string) => choices.flatMap((choice) => (choice.chosen === name ? choiceField(app, choice) : []));
  return calculator(app, "fec", [["loss", "burst", "kbps", "interleave"], choices.map(({ chosen }) => chosen)], above);
}

export function recovery(app: App) {
  const stream = ["max_delay_ms", "max_residual_loss", "kbps", "packet_bytes"] as const;
  return calculator(app, "recovery", [["loss", "burst", "rtt_ms"], [...stream]]);
}
