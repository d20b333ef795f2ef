import { html } from "lit";
import { live } from "lit/directives/live.js";
import type { Method } from "../../generated/types";
import type { App } from "../app";
import { takeOver } from "../state/by-hand";
import { type Choices, choiceField, type Field, labelled, numberField } from "../ui/fields";
import { PERCENT } from "../ui/input";
import { givenLayers } from "./given-layers";
import { linkChanges, relayEvents } from "./over-time";
import { ladderRates } from "./rates";

type Option = (app: App) => unknown;

const number =
  (name: string, label: string, rest?: Partial<Field>): Option =>
  (app) =>
    numberField(app, { path: `method.${name}`, label, ...rest });
const choice =
  (name: string, label: string, choices: Choices): Option =>
  (app) =>
    choiceField(app, { path: `method.${name}`, label, choices });

const percent = { format: PERCENT, unit: "%" };
const parity = number("parity_share", "Parity on each layer", percent);
const split: Option = (app) =>
  app.store.list("titles").length > 1
    ? choice("split", "Split among titles", { optimal: "Optimal", equal: "Equal" })(app)
    : "";

const flag =
  (name: string, label: string): Option =>
  (app) => {
    const path = `method.${name}`;
    const checked = app.store.get(path) === true;
    // Sets the name too, since a scenario may leave its method out.
    const method = { path: "method.name", value: app.store.get("method.name") ?? "joint" };
    const toggle = () => app.store.edit([method, { path, value: checked ? undefined : true }]);
    return labelled(
      path,
      { label },
      html`<input type="checkbox" id=${path} .checked=${live(checked)} @change=${toggle} />`,
    );
  };

const METHODS: Record<Method["name"], { label: string; about: string; options: Option[] }> = {
  joint: {
    label: "Joint",
    about: "Chooses rates, parity and clusters together.",
    options: [flag("bound", "Bound what is left to gain")],
  },
  layering: { label: "Layering", about: "The best rates when nothing is lost. Adds no parity.", options: [split] },
  separate: {
    label: "Separate steps",
    about: "The best rates first, then one parity share for all layers.",
    options: [],
  },
  clusters: {
    label: "Loss clusters",
    about: "A few serving rates, each with codes for different loss.",
    options: [
      choice("solver", "Solver", {
        dynamic: "Dynamic programming",
        descent: "The paper's descent",
        uniform_mid: "One code, mid loss",
        uniform_mean: "One code, mean loss",
      }),
      number("max_rates", "Most serving rates"),
      number("min_kbps", "Lowest serving rate", { unit: "kbit/s", empty: "the curve's" }),
      number("max_kbps", "Highest serving rate", { unit: "kbit/s", empty: "the curve's" }),
      number("max_parity", "Most parity", percent),
      number("block_packets", "Packets in a block", { empty: "by block time" }),
    ],
  },
  uep: {
    label: "Unequal protection",
    about: "A guaranteed base, and one block that protects lower layers more (UEP).",
    options: [
      choice("thresholds", "Thresholds", {
        optimal: "Optimal",
        slowest: "Slowest of each group",
        single: "One for all",
      }),
      number("base_failure", "Base's block failure", percent),
      number("base_coverage", "Viewers the base covers", percent),
    ],
  },
  unicast: {
    label: "Unicast",
    about: "One server sends each viewer a stream of their own.",
    options: [
      choice("allocator", "Allocation", { fair: "Fair (water-filling)", round_robin: "Equal shares" }),
      flag("tfrc", "Hold links to the TFRC rate"),
      number("rtt_ms", "Round trip, where not given", { unit: "ms", empty: "100" }),
      number("buffer_ms", "Playback buffer", { unit: "ms" }),
      number("duration_s", "Simulated video", { unit: "s" }),
      linkChanges,
    ],
  },
  relay: {
    label: "Relays",
    about: "Viewers forward to each other. With no moves listed, the audience arrives together.",
    options: [
      choice("scheme", "Scheme", {
        classes: "Three classes",
        equal_share: "No relay, equal share",
        equal_quality: "No relay, equal quality",
      }),
      number("max_direct", "Most fed directly in a class", { empty: "no limit" }),
      number("ramp_kbps", "Rise each second", { unit: "kbit/s" }),
      relayEvents,
    ],
  },
  exponential: {
    label: "Exponential",
    about: "Each rate is the same multiple of the one below.",
    options: [parity, split],
  },
  ladder: {
    label: "Your ladder",
    about: "Scores the rates that you use today.",
    options: [ladderRates, parity],
  },
  fixed: {
    label: "By hand",
    about: "Scores the layers below. A block decodes from any k of its n packets.",
    options: [givenLayers],
  },
};

function choose(app: App, name: string): void {
  const { store } = app;
  const hasOwnPlan = store.get("titles[0].layers") ?? store.get("titles[0].base");
  if (name === "fixed" && !hasOwnPlan) {
    store.edit(takeOver(app));
    return;
  }
  // A ladder has no default rates, so it starts from the one being compared, or from the plan on show.
  const compared = store.list("compare").find((_, i) => store.get(`compare[${i}].name`) === "ladder");
  const rates_kbps = app.plan.value?.report.titles[0]?.layers.map((layer) => Math.round(layer.source_kbps));
  store.set("method", name === "ladder" ? (compared ?? { name, rates_kbps }) : { name });
}

export function method(app: App) {
  const choices = Object.fromEntries(Object.entries(METHODS).map(([name, { label }]) => [name, label]));
  const chosen = Object.entries(METHODS).find(([name]) => name === (app.store.get("method.name") ?? "joint"))?.[1];
  return html`<div>
      ${choiceField(app, { path: "method.name", label: "Method", choices, choose: (name) => choose(app, name) })}
      <p class="hint about">${chosen?.about}</p>
    </div>
    ${chosen?.options.map((option) => option(app))}`;
}
