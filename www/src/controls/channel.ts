import { html, svg } from "lit";
import type { App } from "../app";
import { constants } from "../engine/constants";
import { LOSS_FIGURES } from "../state/scenario";
import { choiceField, numberField, picker } from "../ui/fields";
import { PERCENT } from "../ui/input";
import { labelAt } from "../ui/labels";
import { evenStops, roundStops } from "./stops";

const LOSSES = [0, ...roundStops(0.001, 0.4)];
const BURSTS = evenStops(1, 16, 0.5);
const BURST_TIMES = roundStops(1, 2000);
const BLOCKS = roundStops(20, 4000);
const STRIP_COLUMNS = 60;

const groups = (app: App) => app.store.list(`${app.pathOf("audience")}.groups`);

const groupPath = (app: App, index: number) => `${app.pathOf("audience")}.groups[${index}]` as const;

/** The group whose channel is being edited, or nothing for all links. The choice is the group's path. */
function group(app: App): number | undefined {
  const chosen = app.choice<string>("channel", "");
  const index = Number(/(\d+)\]$/.exec(chosen)?.[1]);
  return index < groups(app).length && chosen === groupPath(app, index) ? index : undefined;
}

function scope(app: App) {
  const index = group(app);
  return index === undefined ? "all_links" : groupPath(app, index);
}

export function transport(app: App) {
  const choices = { datagram: "Stay lost (multicast)", reliable: "Are resent (HLS, WebRTC)" };
  return choiceField(app, { path: "transport", label: "Lost packets", choices });
}

export function channelScope(app: App) {
  if (groups(app).length === 0) return;
  const names = groups(app).map((group, i) => [groupPath(app, i), String(group?.name ?? `Group ${i + 1}`)]);
  const choices = { all_links: "All links", ...Object.fromEntries(names) };
  return picker("channel", { label: "Channel of" }, choices, scope(app), (value) => app.choose("channel", value));
}

export function loss(app: App) {
  const links = scope(app);
  const percent = { unit: "%", format: PERCENT };
  const field = { ...percent, label: "Loss", stops: LOSSES };
  const spread = { ...percent, label: "Spread of loss", hint: "Deviation, of its mean", empty: "0" };
  return html`${numberField(app, { ...field, path: `${links}.loss`, empty: links === "all_links" ? "each its own" : "0" })}
    ${links === "all_links" ? "" : numberField(app, { ...spread, path: `${links}.loss_spread` })}`;
}

export function preset(app: App) {
  const links = scope(app);
  const { channels } = constants();
  const chosen = channels.findIndex((channel) =>
    LOSS_FIGURES.every((name) => (app.store.get(`${links}.${name}`) ?? undefined) === channel[name]),
  );
  const names = channels.map(({ loss }, i) => [`#${i}`, `3GPP, walking, ${Math.round(loss * 100)}% loss`]);
  const choose = (value: string) => {
    const channel = channels[Number.parseInt(value.slice(1), 10)];
    app.store.edit([
      ...LOSS_FIGURES.map((name) => ({ path: `${links}.${name}` as const, value: channel?.[name] })),
      ...(links === "all_links"
        ? (["loss_trace", "file_warnings.trace"] as const).map((path) => ({ path, value: undefined }))
        : []),
    ]);
  };
  const labels = { label: "Preset", hint: "LTE broadcast" };
  return picker("preset", labels, { "": "None", ...Object.fromEntries(names) }, chosen < 0 ? "" : `#${chosen}`, choose);
}

/** One field, in packets or in time, since a channel cannot have both. */
export function burst(app: App) {
  const [packets, ms] = [`${scope(app)}.burst`, `${scope(app)}.burst_ms`] as const;
  const [hasPackets, hasMs] = [packets, ms].map((path) => app.store.get(path) != null);
  const isTimed = hasMs || (!hasPackets && app.choice<string>("burst unit", "") === "ms");
  const empty = scope(app) === "all_links" ? "each its own" : "independent";
  const choose = (unit: string) => {
    app.choose("burst unit", unit);
    if (unit === "ms" ? hasPackets : hasMs) app.store.set(unit === "ms" ? packets : ms, undefined);
  };
  const inPackets = { path: packets, label: "Burst", hint: "Mean run of lost packets", empty, stops: BURSTS };
  const inTime = {
    path: ms,
    label: labelAt(app, ms),
    hint: "Takes more of a faster layer",
    unit: "ms",
    empty,
    stops: BURST_TIMES,
  };
  return html`${picker("burst-unit", { label: "Bursts last" }, { packets: "Some packets", ms: "Some time" }, isTimed ? "ms" : "packets", choose)}
    ${hasPackets || !isTimed ? numberField(app, inPackets) : ""} ${isTimed ? numberField(app, inTime) : ""}`;
}

/** These need a burst, so they are shown with one. */
export function stateLosses(app: App) {
  const links = scope(app);
  if (LOSS_FIGURES.slice(1).every((name) => app.store.get(`${links}.${name}`) == null)) return;
  const field = (name: "loss_in_burst" | "loss_between", empty: string) =>
    numberField(app, { path: `${links}.${name}`, label: labelAt(app, name), unit: "%", format: PERCENT, empty });
  return html`${field("loss_in_burst", "100")} ${field("loss_between", "0")}`;
}

export function strip(app: App) {
  const sample = app.plan.value?.strips.find((strip) => (strip.group ?? undefined) === group(app));
  if (!sample) return;
  const squares = (packets: number[]) =>
    packets.map((i) => `M${(i % STRIP_COLUMNS) * 5} ${Math.floor(i / STRIP_COLUMNS) * 9}h4v7h-4z`).join("");
  const all = [...Array(sample.packets).keys()];
  return html`<div class="strip ${app.settled ? "" : "stale"}">
    <svg viewBox="0 0 ${STRIP_COLUMNS * 5 - 1} ${(sample.packets / STRIP_COLUMNS) * 9}" role="img" aria-label="Sample packets">
      ${svg`<path d=${squares(all)} /><path class="lost" d=${squares(sample.lost)} />`}
    </svg>
    <p class="hint">${sample.summary}</p>
  </div>`;
}

export function block(app: App) {
  const hint = "The delay that parity adds";
  return numberField(app, { path: "block_ms", label: "Block time", hint, unit: "ms", stops: BLOCKS });
}

export function packetSize(app: App) {
  return numberField(app, { path: "packet_bytes", label: "Packet size", unit: "bytes" });
}

export function code(app: App) {
  const choices = { ideal: "Ideal", reed_solomon: "Reed-Solomon (255 packets)", raptorq: "RaptorQ" };
  return choiceField(app, { path: "code", label: labelAt(app, "code"), choices });
}

export function keyFrames(app: App) {
  const [path, hint] = ["keyframe_ms", "A failure freezes until the next"] as const;
  return numberField(app, { path, label: labelAt(app, path), hint, unit: "ms", empty: "no freezing" });
}

export function delayLimit(app: App) {
  const [path, hint] = ["max_delay_ms", "For FEC or resending"] as const;
  return numberField(app, { path, label: labelAt(app, path), hint, unit: "ms", empty: "no limit" });
}
