// Values that are typed but change nothing. Each says so where it is typed.
import { html } from "lit";
import type { App } from "../app";
import type { Path } from "../state/scenario";
import { capitalised } from "./terms";
import { inPageWords } from "./words";

const OF_A_LINK =
  /(all_links|(?:groups|clients|histogram)\[\d+\])\.(loss|burst|burst_ms|loss_(?:spread|scale|in_burst|between))$/;
const OF_LOSS = /^(max_block_failure|code|promise\.glitch_every_s|conditions\[\d+\]\.(loss|burst)_scale)$/;
/** The planner's warnings that are about a value as it was typed. */
const WARNINGS = ["after_the_end", "shares_under_one", "shares_over_one", "overridden"];

/** Why the value at `path` is not used, if there is one and it is not. */
export function whyUnused(app: App, path: Path): string | undefined {
  const { store } = app;
  if (store.get(path) == null) return;
  const isResent = store.get("transport") === "reliable";
  const resent = "is not used while “Lost packets” is “Are resent”";
  const [, owner, name] = OF_A_LINK.exec(path) ?? [];
  if (name) {
    const isBurst = name.startsWith("burst");
    const [what, shared] = isBurst ? (["Burst", ["burst", "burst_ms"]] as const) : (["Loss", ["loss"]] as const);
    const isShared = shared.some((field) => store.get(`all_links.${field}`) != null);
    const isState = name === "loss_in_burst" || name === "loss_between";
    const hasBursts = (store.get("all_links.burst") ?? store.get("all_links.burst_ms")) != null;
    const isReplaced = isState ? (isShared && hasBursts) || store.get(`all_links.${name}`) != null : isShared;
    if (isResent) return `${what} ${resent}.`;
    if (store.get("method.name") === "relay") return `${what} is not used by the Relay method.`;
    if (owner !== "all_links" && isReplaced)
      return `${what} here is not used while Channel has one for all links. Empty that one to use this.`;
    if (name !== "loss_scale" && store.get("all_links.loss_scale") === 0)
      return `${what} is not used while “Loss of all links” is 0.`;
  }
  if (isResent && OF_LOSS.test(path)) return `This ${resent}.`;
  const conditions = store.list("conditions");
  if (/^audience\.\w+$/.test(path) && conditions.length && conditions.every((condition) => condition?.audience))
    return "This audience is not used, since every condition has its own.";
  if (path === "layer_overhead_kbps" && store.get("delivery") === "simulcast") return "This is not used by simulcast.";
  if (
    path === "zipf_skew" &&
    store.list("titles").filter((title) => title?.share == null && !title?.audience).length < 2
  )
    return "This is not used unless two titles that share the audience have their share on auto.";
  const view = app.error ? undefined : app.plan.value;
  const warnings = view ? [...view.report.warnings, ...view.standing.warnings] : [];
  const warning = warnings.find((warning) => warning.path === path && WARNINGS.includes(warning.code));
  if (warning) return `${capitalised(inPageWords(app, warning))}.`;
}

/** A line for each reason why values at these paths are not used. */
export function unusedNotes(app: App, paths: Path[]) {
  const reasons = new Set(paths.flatMap((path) => whyUnused(app, path) ?? []));
  return [...reasons].map((reason) => html`<p class="field-note">${reason}</p>`);
}
