// What the page calls the scenario's fields, and the units that it shows them in.
import type { App } from "../app";
import { capitalised, termsOf } from "./terms";

/** By a field's name, or by its parent's and its own where that differs. */
const LABELS: Record<string, string> = {
  step_kbps: "Rate step",
  packet_bytes: "Packet size",
  header_bytes: "Packet header",
  block_ms: "Block time",
  burst_ms: "Burst time",
  loss_in_burst: "Loss in a burst",
  loss_between: "Loss between bursts",
  keyframe_ms: "Key frames every",
  max_delay_ms: "Most added delay",
  capacity_kbps: "Link",
  loss_trace: "Loss trace",
  player: "Play the sessions",
  segment_s: "Segment",
  "player.buffer_s": "Most buffered",
  "player.duration_s": "Time watched",
  safety: "Safety factor",
  half_lives_s: "Half-lives of its averages",
  max_stall_share: "Time stalled",
  by_height: "Curves by height",
  layer_overhead_kbps: "Cost of a layer",
  usable_share: "Share of a link for video",
  utility: "Maximise",
  outage_quality: "Quality of no video",
  outage_utility: "Utility of no video",
  max_block_failure: "Most block failure",
  served_share: "Viewers promised",
  min_quality: "Quality promised",
  glitch_every_s: "Time between glitches",
  max_mean_delivered_kbps: "Most egress",
  count_headers: "Count headers",
  rungs: "Rules for rates",
  first_at_most_kbps: "Lowest rate at most",
  top_at_most_kbps: "Top rate at most",
  min_step: "Least step",
  max_step: "Most step",
  "conditions.kbps_scale": "Speed",
  "conditions.loss_scale": "Loss",
  "conditions.burst_scale": "Burst",
  transport: "Lost packets",
  seed: "Simulation seed",
  zipf_skew: "Skew of popularity",
  compare: "Compare methods",
  all_links: "Channel",
  kbps_scale: "Speed of all links",
  loss_scale: "Loss of all links",
  curve: "Quality curve",
  points: "Quality curve",
  metric: "Measured in",
  min_top_kbps: "Least top",
  id: "Name",
  kbps: "Link",
  count: "Viewers",
  kbps_spread: "Spread",
  loss_spread: "Spread of loss",
  from_kbps: "From",
  to_kbps: "To",
  source_kbps: "Video",
  parity_kbps: "Parity",
  n: "n",
  k: "k",
  height_bytes: "Bytes of each packet",
  "method.name": "Method",
  parity_share: "Parity on each layer",
  rates_kbps: "Rates",
  client_kbps: "Links",
  max_rates: "Most serving rates",
  min_kbps: "Lowest serving rate",
  max_kbps: "Highest serving rate",
  max_parity: "Most parity",
  block_packets: "Packets in a block",
  base_failure: "Base's block failure",
  base_coverage: "Viewers the base covers",
  allocator: "Allocation",
  tfrc: "Hold links to the TFRC rate",
  rtt_ms: "Round trip",
  "method.rtt_ms": "Round trip, where not given",
  buffer_ms: "Playback buffer",
  duration_s: "Simulated video",
  base_kbps: "Least rate to admit",
  frame_rate: "Frames a second",
  enhancement_layers: "Layers above the base",
  all_layers: "Use every layer",
  centres_kbps: "Where the classes start",
  spare_for_mid_kbps: "Spare rate for the mid class to rise",
  spare_for_high_kbps: "Spare rate for the high class to rise",
  least_scale: "Least scaling for a newcomer",
  max_direct: "Most fed directly in a class",
  ramp_kbps: "Rise each second",
  events: "Moves",
  at_s: "At",
  join: "Joins",
  leave: "Leaves",
  uplink_kbps: "Uplink",
  client: "Client's name",
};

/** What one row of a list is called. */
const ROWS: Record<string, string> = {
  titles: "title",
  conditions: "condition",
  screens: "screen",
  by_height: "curve",
  trace: "step",
  groups: "group",
  clients: "client",
  histogram: "bin",
  points: "point",
  events: "move",
  link_changes: "link change",
  rates_kbps: "rate",
  centres_kbps: "class",
  client_kbps: "link",
  compare: "compared method",
};

const UNITS: [path: RegExp, unit: string][] = [
  [
    /(loss|loss_in_burst|loss_between|spread|share|failure|coverage|max_parity|max_overhead|kbps_scale|least_scale)$/,
    "%",
  ],
  [/(kbps(\[\d+\])?|points\[\d+\]\[0\])$/, "kbit/s"],
  [/_ms$/, "ms"],
  [/_s$/, "s"],
  [/_bytes$/, "bytes"],
  [/\.count$/, "viewers"],
  [/(burst|packets|\.[nk]|\.source|\.parity)$/, "packets"],
  [/(_scale|_step)$/, "×"],
];

export function unitAt(path: string): string {
  return UNITS.find(([pattern]) => pattern.test(path))?.[1] ?? "";
}

/** The label of the control for the field at `path`. */
export function labelAt(app: App, path: string): string {
  const steps = path.replace(/\[\d+\]/g, "").split(".");
  const name = steps.at(-1) ?? "";
  if (name === "budget_kbps") return capitalised(termsOf(app).budget);
  if (name === "max_layers") return `Most ${termsOf(app).layer}s`;
  const spelt = name.replace(/_(kbps|ms|s)$/, "").replaceAll("_", " ");
  const known = [steps.slice(-2).join("."), name].find((key) => Object.hasOwn(LABELS, key));
  return LABELS[known ?? ""] ?? capitalised(spelt);
}

/** Where `path` is in the page, such as "Loss of group 2". */
export function placeAt(app: App, path: string): string {
  if (/^utility\.(values|more_layers)/.test(path)) return "Utility table";
  const rows = [...path.matchAll(/(\w+)\[(\d+)\]/g)]
    .filter(([, list]) => list !== "titles" || app.store.list("titles").length > 1)
    .map(
      ([, list = "", row]) => `${list === "layers" ? termsOf(app).layer : (ROWS[list] ?? "row")} ${Number(row) + 1}`,
    );
  const ofPoint = /points\[\d+\]\[(\d)\]$/.exec(path)?.[1];
  const field = ofPoint ? [ofPoint === "0" ? "Rate" : "Quality"] : path.endsWith("]") ? [] : [labelAt(app, path)];
  return capitalised([...field, ...rows.reverse()].join(" of "));
}

export const CODECS = { h264: "H.264", hevc: "HEVC", vp9: "VP9", av1: "AV1" };
