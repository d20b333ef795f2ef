import type { Varied } from "../../generated/types";
import type { App } from "../app";
import { defaultAt } from "../engine/constants";
import { conditionName } from "../state/conditions";
import { numberOr } from "../state/number-or";
import { isTree, valueAt } from "../state/paths";
import { type Path, plannerPath, type Row } from "../state/scenario";
import { labelAt, placeAt, unitAt } from "../ui/labels";

function numberAt(app: App, path: Path): number | undefined {
  const value = app.store.get(path) ?? defaultAt(app.store, path) ?? (/(_scale|\.weight)$/.test(path) ? 1 : undefined);
  return typeof value === "number" ? value : undefined;
}

/** A limit only bites under the rate that the plan has without it. */
function belowAndAt(kbps?: number): [number, number] {
  const round = Number(numberOr(kbps, 1000).toPrecision(2));
  return [round * 0.5, round * 1.1];
}

/** The numbers that can be swept, each with a range to start from. */
export function sweepable(app: App): Varied[] {
  const over = (path: Path, label: string, unit: string, from: number, to: number): Varied => {
    return { path, label, unit, from, to, now: numberAt(app, path) };
  };
  const around = (path: Path, label: string, unit: string, unset: number) => {
    const now = numberAt(app, path) || unset;
    return over(path, label, unit, now * 0.2, numberOr(now * 2.6, now));
  };
  const groups = `${app.pathOf("audience")}.groups` as const;
  const ofGroup = (group: Row<typeof groups>, index: number) => {
    const [path, name] = [`${groups}[${index}]` as const, group?.name ?? `Group ${index + 1}`];
    return [
      around(`${path}.count`, `${name}: viewers`, "", 100),
      around(`${path}.kbps`, `${name}: link`, "kbit/s", 1000),
      around(`${path}.loss`, `${name}: loss`, "%", 0.05),
    ];
  };
  const named = (path: Path, from: number, to: number) => over(path, placeAt(app, path), unitAt(path), from, to);
  const report = app.plan.value?.report;
  const rates = report?.titles[app.title]?.layers.map((layer) => layer.source_kbps) ?? [];
  const qualities = app.store.list(`${app.pathOf("curve")}.points`).map((point) => numberOr(valueAt(point, "[1]"), 0));
  const isLossy = app.store.get("transport") !== "reliable";
  const ofCondition = (_: unknown, index: number) => {
    const [path, name] = [`conditions[${index}]` as const, conditionName(app.store, index)];
    return [
      over(`${path}.weight`, `${name}: weight`, "", 0, 1.2),
      over(`${path}.kbps_scale`, `${name}: speed`, "%", 0.4, 1),
      ...(isLossy ? [over(`${path}.loss_scale`, `${name}: loss`, "×", 1, 4)] : []),
      ...(isLossy ? [over(`${path}.burst_scale`, `${name}: burst`, "×", 1, 4)] : []),
    ];
  };
  const method = app.store.get("method");
  const options = Object.keys({ ...(isTree(method) ? method : {}), ...app.plan.value?.report.options })
    .filter((name) => numberAt(app, plannerPath(`method.${name}`)) !== undefined)
    .map((name) => plannerPath(`method.${name}`))
    .map((path) => around(path, `Method: ${labelAt(app, path)}`, unitAt(path), 0.2));
  const listed = [
    over("all_links.loss_scale", "Loss of all links", "×", 0, 3),
    over("all_links.kbps_scale", "Speed of all links", "%", 0.3, 1.5),
    around("budget_kbps", labelAt(app, "budget_kbps"), "kbit/s", 5000),
    over("max_layers", labelAt(app, "max_layers"), "", 1, 8),
    over("all_links.loss", "One loss for all links", "%", 0, 0.12),
    over("all_links.burst", "One burst for all links", "packets", 1, 13),
    around("block_ms", "Block time", "ms", 250),
    over("packet_bytes", "Packet size", "bytes", 300, 1500),
    over("layer_overhead_kbps", "Cost of a layer", "kbit/s", 0, 120),
    over("usable_share", "Share of a link for video", "%", 0.4, 1),
    over("max_block_failure", "Most block failure", "%", 0.001, 0.013),
    ...(app.store.list("titles").length > 1 ? [over("zipf_skew", "Skew of popularity", "", 0, 1.2)] : []),
    named("promise.served_share", 0.88, 1),
    named("promise.min_quality", qualities[0] ?? 0, qualities[qualities.length >> 1] ?? 1),
    ...(isLossy ? [named("promise.glitch_every_s", 300, 3900)] : []),
    named("max_mean_delivered_kbps", ...belowAndAt(report?.mean_delivered_kbps)),
    named("rungs.first_at_most_kbps", ...belowAndAt(rates[0])),
    named("rungs.top_at_most_kbps", ...belowAndAt(rates.at(-1))),
    named("rungs.min_step", 1, 2.2),
    named("rungs.max_step", 1.5, 3.9),
    ...options,
    ...app.store.list("conditions").slice(0, 20).flatMap(ofCondition),
    ...app.store.list(groups).slice(0, 20).flatMap(ofGroup),
  ];
  // A scenario may name any number by its path.
  const own = plannerPath(String(app.store.get("view.sweep.path") ?? "budget_kbps"));
  return listed.some(({ path }) => path === own) ? listed : [...listed, around(own, placeAt(app, own), unitAt(own), 1)];
}
