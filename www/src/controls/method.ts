import { html } from "lit";
import type { Method, Use } from "../../generated/types";
import type { App } from "../app";
import { constants, defaultAt } from "../engine/constants";
import { toJson } from "../state/json";
import { methodName, yourMethod } from "../state/meanings";
import type { Path } from "../state/scenario";
import { takeOver } from "../ui/by-hand";
import { type Choices, checkField, choiceField, type Field, numberField } from "../ui/fields";
import { LIST, PERCENT } from "../ui/input";
import { isResent, useOf } from "../ui/terms";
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
const parity = number("Parity on each layer", percent);
const split: Option = (app, path) =>
  app.store.list("titles").length > 1
    ? choice("Split among titles", { optimal: "Optimal", equal: "Equal" })(app, path)
    : "";

function flag(label: string): Option {
  // Sets the name too, since a scenario may leave its method out.
  return (app, path) => checkField(app, { path, label }, [{ path: "method.name", value: methodName(app.store) }]);
}

/** An option that few need. It shows once the scenario sets it, so that nothing unseen changes the result. */
function rare(option: Option): Option {
  return (app, path) => {
    const isSet = app.store.get(path) != null && toJson(app.store.get(path)) !== toJson(defaultAt(app.store, path));
    return isSet || app.error?.path.startsWith(path) || app.choice("all options", false) ? option(app, path) : HIDDEN;
  };
}

const HIDDEN = html``;
const kbps = { unit: "kbit/s" };
const parity_share: Option = (app, path) => (isResent(app) ? rare(parity) : parity)(app, path);

/** Every option of every method has its control here. */
const METHODS: {
  [M in Method as M["name"]]: { about: string; options: Record<Exclude<keyof M, "name">, Option> };
} = {
  joint: {
    about: "Finds the best plan within the promise and the limits.",
    options: { bound: flag("Keep the proof in exports") },
  },
  layering: {
    about: "The best rates for links on which nothing stays lost.",
    options: { split, all_layers: rare(flag("Use every layer")) },
  },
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
      scheduler: rare(
        choice("Scheduler", {
          layer: "Lowest layer first",
          deadline: "Earliest deadline first",
          frame: "A slot for each frame",
        }),
      ),
      base_kbps: rare(number("Base rate", { ...kbps, empty: "the curve's" })),
      frame_rate: rare(number("Frames a second")),
      enhancement_layers: rare(number("Layers above the base")),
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
      centres_kbps: rare(number("Where the classes start", { ...kbps, format: LIST })),
      spare_for_mid_kbps: rare(number("Spare rate for the mid class to rise", kbps)),
      spare_for_high_kbps: rare(number("Spare rate for the high class to rise", kbps)),
      least_scale: rare(number("Least scaling for a newcomer", percent)),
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

const OF_LADDERS: Method["name"][] = ["joint", "layering", "ladder", "exponential", "fixed"];
const USUAL: Partial<Record<Use, Method["name"][]>> = {
  ladder: OF_LADDERS,
  call: OF_LADDERS,
  link: ["joint", "separate", "fixed"],
  server: ["unicast", "relay"],
};

/** The methods of the scenario's use, and a way to the others. */
function menuOf(app: App): Choices {
  const [use, all] = [useOf(app), constants().methods];
  const usual: string[] | undefined = use && !app.choice("all methods", false) ? USUAL[use] : undefined;
  if (!usual) return Object.fromEntries(all);
  const shown = all.filter(([name]) => usual.includes(name) || name === methodName(app.store));
  return { ...Object.fromEntries(shown), more: "More methods…" };
}

function choose(app: App, name: string): void {
  const { store } = app;
  if (name === "more") {
    app.choose("all methods", true);
    return;
  }
  const hasOwnPlan = store.get("titles[0].layers") ?? store.get("titles[0].base");
  if (name === "fixed" && !hasOwnPlan) {
    store.edit(takeOver(app));
    return;
  }
  // A ladder has no default rates, so a first one starts from the plan on show.
  const rates_kbps = app.plan.value?.report.titles[0]?.layers.map((layer) => Math.round(layer.source_kbps));
  const fresh = name === "ladder" ? ({ name, rates_kbps } satisfies Method) : { name };
  store.set("method", yourMethod(store, name as Method["name"]) ?? fresh);
}

export function method(app: App) {
  const choices = menuOf(app);
  const chosen = Object.entries(METHODS).find(([name]) => name === (app.store.get("method.name") ?? "joint"))?.[1];
  const options = Object.entries<Option>(chosen?.options ?? {}).map(([name, option]) =>
    option(app, `method.${name}` as Path),
  );
  const more = html`<div><button type="button" class="link" @click=${() => app.choose("all options", true)}>More options</button></div>`;
  return html`<div>
      ${choiceField(app, { path: "method.name", label: "Method", choices, choose: (name) => choose(app, name) })}
      <p class="hint about">${chosen?.about}</p>
    </div>
    ${options} ${options.includes(HIDDEN) && !app.compact ? more : ""}
    ${chosen === METHODS.fixed ? givenLayers(app) : ""}`;
}
