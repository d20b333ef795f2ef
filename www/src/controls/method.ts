import { html } from "lit";
import { live } from "lit/directives/live.js";
import type { Method } from "../../generated/types";
import type { App } from "../app";
import { constants } from "../engine/constants";
import type { Path } from "../state/scenario";
import { takeOver } from "../ui/by-hand";
import { type Choices, choiceField, type Field, labelled, numberField } from "../ui/fields";
import { PERCENT } from "../ui/input";
import { givenLayers } from "./given-layers";
import { linkChanges, relayEvents } from "./over-time";
import { ladderRates } from "./rates";

/** The view of one option, which is at `path`. */
type Option = (app: App, path: Path) => unknown;

function number(label: string, rest?: Partial<Field>): Option {
  return (app, path) => numberField(app, { path, label, ...rest });
}

function choice(label: string, choices: Choices): Option {
  return (app, path) => choiceField(app, { path, label, choices });
}

const percent = { format: PERCENT, unit: "%" };
const parity_share = number("Parity on each layer", percent);
const split: Option = (app, path) =>
  app.store.list("titles").length > 1
    ? choice("Split among titles", { optimal: "Optimal", equal: "Equal" })(app, path)
    : "";

function flag(label: string): Option {
  return (app, path) => {
    const checked = app.store.get(path) === true;
    // Sets the name too, since a scenario may leave its method out.
    const method = { path: "method.name", value: app.store.get("method.name") ?? "joint" } as const;
    const toggle = () => app.store.edit([method, { path, value: checked ? undefined : true }]);
    const box = html`<input type="checkbox" id=${path} .checked=${live(checked)} @change=${toggle} />`;
    return labelled(path, { label }, box);
  };
}

const METHODS: {
  [M in Method as M["name"]]: { about: string; options: { [Name in keyof M]?: Option } };
} = {
  joint: {
    about: "Chooses rates, parity and clusters together.",
    options: { bound: flag("Bound what is left to gain") },
  },
  layering: { about: "The best rates when nothing is lost. Adds no parity.", options: { split } },
  separate: {
    about: "The best rates first, then one parity share for all layers.",
    options: {},
  },
  clusters: {
    about: "A few serving rates, each with codes for different loss.",
    options: {
      solver: choice("Solver", {
        dynamic: "Dynamic programming",
        descent: "The paper's descent",
        uniform_mid: "One code, mid loss",
        uniform_mean: "One code, mean loss",
      }),
      max_rates: number("Most serving rates"),
      min_kbps: number("Lowest serving rate", { unit: "kbit/s", empty: "the curve's" }),
      max_kbps: number("Highest serving rate", { unit: "kbit/s", empty: "the curve's" }),
      max_parity: number("Most parity", percent),
      block_packets: number("Packets in a block", { empty: "by block time" }),
    },
  },
  uep: {
    about: "A guaranteed base, and one block that protects lower layers more (UEP).",
    options: {
      thresholds: choice("Thresholds", { optimal: "Optimal", slowest: "Slowest of each group", single: "One for all" }),
      base_failure: number("Base's block failure", percent),
      base_coverage: number("Viewers the base covers", percent),
    },
  },
  unicast: {
    about: "One server sends each viewer a stream of their own.",
    options: {
      allocator: choice("Allocation", { fair: "Fair (water-filling)", round_robin: "Equal shares" }),
      tfrc: flag("Hold links to the TFRC rate"),
      rtt_ms: number("Round trip, where not given", { unit: "ms", empty: "100" }),
      buffer_ms: number("Playback buffer", { unit: "ms" }),
      duration_s: number("Simulated video", { unit: "s" }),
      link_changes: linkChanges,
    },
  },
  relay: {
    about: "Viewers forward to each other. With no moves listed, the audience arrives together.",
    options: {
      scheme: choice("Scheme", {
        classes: "Three classes",
        equal_share: "No relay, equal share",
        equal_quality: "No relay, equal quality",
      }),
      max_direct: number("Most fed directly in a class", { empty: "no limit" }),
      ramp_kbps: number("Rise each second", { unit: "kbit/s" }),
      duration_s: number("Simulated video", { unit: "s", empty: "until settled" }),
      events: relayEvents,
    },
  },
  exponential: {
    about: "Each rate is the same multiple of the one below.",
    options: { parity_share, split },
  },
  ladder: {
    about: "Scores the rates that you use today.",
    options: { rates_kbps: ladderRates, parity_share },
  },
  fixed: {
    about: "Scores the layers below. A block decodes from any k of its n packets.",
    options: {},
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
  const compared = store.list("compare").find((method) => method?.name === "ladder");
  const rates_kbps = app.plan.value?.report.titles[0]?.layers.map((layer) => Math.round(layer.source_kbps));
  store.set("method", name === "ladder" ? (compared ?? ({ name, rates_kbps } satisfies Method)) : { name });
}

export function method(app: App) {
  const choices = Object.fromEntries(constants().methods);
  const chosen = Object.entries(METHODS).find(([name]) => name === (app.store.get("method.name") ?? "joint"))?.[1];
  return html`<div>
      ${choiceField(app, { path: "method.name", label: "Method", choices, choose: (name) => choose(app, name) })}
      <p class="hint about">${chosen?.about}</p>
    </div>
    ${Object.entries<Option>(chosen?.options ?? {}).map(([name, option]) => option(app, `method.${name}` as Path))}
    ${chosen === METHODS.fixed ? givenLayers(app) : ""}`;
}
