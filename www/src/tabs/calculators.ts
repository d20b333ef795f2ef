// The two calculators. They ask about one link, and keep what the scenario does not say of it under `view`.
import { html } from "lit";
import type { App } from "../app";
import { hasOneLink, linkPath } from "../state/meanings";
import { LOSS_FIGURES, type Path, type ViewState } from "../state/scenario";
import { answerView } from "../ui/answer";
import { choiceField, sentence } from "../ui/fields";
import { type Format, PERCENT } from "../ui/input";
import { working } from "../ui/job";
import { type Setting, settingField } from "../ui/setting";
import { inPageWords } from "../ui/words";

type Calculator = "fec" | "recovery";
type Name<C extends Calculator> = Exclude<keyof ViewState[C], keyof typeof CHOICES> & string;

const percent = { unit: "%", format: PERCENT };
const LINK = {
  loss: { label: "Packet loss", ...percent, initial: 0.05 },
  burst: { label: "Mean burst", unit: "packets", empty: "independent" },
  burst_ms: { label: "Or burst time", unit: "ms", empty: "none" },
  loss_in_burst: { label: "Loss in a burst", ...percent, empty: "100" },
  loss_between: { label: "Loss between bursts", ...percent, empty: "0" },
  kbps: { label: "Stream rate", unit: "kbit/s", initial: 4000 },
};
/** An emptied loss is none, and so stays the link's while the next number is typed. */
const LOSS_OF_LINK: Format = { ...PERCENT, read: (text) => PERCENT.read(text) ?? 0 };
const SETTINGS: { [C in Calculator]: Record<Name<C>, Setting> } = {
  fec: {
    ...LINK,
    interleave: { label: "Interleaving", unit: "blocks", initial: 1 },
    source: { label: "Source in a block", unit: "packets", initial: 20 },
    max_delay_ms: { label: "Longest delay", unit: "ms", initial: 250 },
    max_block_failure: { label: "Most block failure", ...percent, initial: 0.001 },
    max_overhead: { label: "Most overhead", ...percent, initial: 0.25 },
    parity: { label: "Parity in a block", unit: "packets", initial: 10 },
  },
  recovery: {
    ...LINK,
    rtt_ms: { label: "Round trip", unit: "ms", initial: 80 },
    max_delay_ms: { label: "Most added delay", unit: "ms", initial: 200 },
    max_residual_loss: { label: "Most still missing", ...percent, initial: 0.0001 },
    capacity_kbps: { label: "Link", hint: "To choose the video rate too", unit: "kbit/s", empty: "not given" },
    glitch_every_s: { label: "Time between glitches", unit: "s", initial: 3600 },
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

/** Where a setting is kept, and what it is while that is empty. */
function settingOf(app: App, call: Calculator, name: string, usual: Setting): Setting & { path: Path } {
  const { store } = app;
  const ofLink = [...LOSS_FIGURES, "rtt_ms" as const].find((figure) => figure === name);
  const inScenario = ofLink && linkPath(store, ofLink);
  if (inScenario)
    return { ...usual, path: inScenario, ...(name === "loss" ? { initial: 0, format: LOSS_OF_LINK } : {}) };
  // Each calculator once kept a link of its own, and a scenario stored then still opens with both.
  const own = `view.${call}.${name}` as Path;
  const path = name in LINK && store.get(own) == null ? (`view.fec.${name}` as Path) : own;
  const planned = hasOneLink(store) ? app.plan.value?.report.titles[0]?.layers.at(-1)?.source_kbps : undefined;
  return { ...usual, path, ...(name === "kbps" && planned ? { initial: Math.round(planned) } : {}) };
}

function origin({ store }: App, scale: unknown): string {
  const scaled = typeof scale === "number" && scale !== 1 ? ` “Loss of all links” multiplies it by ${scale}.` : "";
  return linkPath(store, "loss")
    ? `The loss and burst are the scenario's, so a change here changes the plan.${scaled}`
    : "Both calculators use this link. Open a ping log to give it your own loss and burst.";
}

/** `columns` lists the settings to ask with, and `above` gives what stands over one's field. */
function calculator<C extends Calculator>(app: App, call: C, columns: Name<C>[][], above?: (name: Name<C>) => unknown) {
  const names = columns.flat();
  const setting = (name: Name<C>) => settingOf(app, call, name, SETTINGS[call][name]);
  const request: Record<string, unknown> = Object.fromEntries(
    names.map((name) => [name, app.store.get(setting(name).path) ?? setting(name).initial]),
  );
  const scale = linkPath(app.store, "loss") && app.store.get("all_links.loss_scale");
  for (const name of ["loss", "loss_between"]) {
    const loss = request[name];
    if (typeof scale === "number" && typeof loss === "number") request[name] = Math.min(loss * scale, 1);
  }
  if (request.loss === app.store.get("loss_trace.loss")) request.loss_trace = app.store.get("loss_trace");
  const job = app.job<Calculator>(call).want({ request: request as never });
  const { error, value, status } = job;
  const field = (name: Name<C>) => [above?.(name), settingField(app, setting(name).path, setting(name), error)];
  return html`<div class="stack calculator">
    <div class="groups">${columns.map((names) => html`<div class="stack">${names.map(field)}</div>`)}</div>
    <p class="hint">${origin(app, scale)}</p>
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
  return calculator(
    app,
    "fec",
    [[...LOSS_FIGURES], [...choices.map(({ chosen }) => chosen), "kbps", "interleave"]],
    above,
  );
}

export function recovery(app: App) {
  const hasCapacity = app.store.get("view.recovery.capacity_kbps") != null;
  const aim = hasCapacity ? (["glitch_every_s"] as const) : (["max_residual_loss", "kbps"] as const);
  return calculator(app, "recovery", [
    [...LOSS_FIGURES],
    ["rtt_ms", "max_delay_ms", "capacity_kbps", ...aim, "packet_bytes"],
  ]);
}
