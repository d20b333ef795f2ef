import { html, svg } from "lit";
import type { App } from "../app";
import { choiceField, numberField, picker } from "../ui/fields";
import { PERCENT } from "../ui/input";
import { evenStops, roundStops } from "./stops";

const LOSSES = [0, ...roundStops(0.001, 0.4)];
const BURSTS = evenStops(1, 16, 0.5);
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

export function burst(app: App) {
  const empty = scope(app) === "all_links" ? "each its own" : "independent";
  const hint = "Mean run of lost packets";
  return numberField(app, { path: `${scope(app)}.burst`, label: "Burst", hint, empty, stops: BURSTS });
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
