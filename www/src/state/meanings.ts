// What the page's phrases mean, for every tab alike. "Your plan" is the scenario's own, as in the headline.
import type { ExamplePart, Method } from "../../generated/types";
import { type Pieces, toPieces } from "./json";
import { valueAt, withValue } from "./paths";
import type { LossFigure, Path } from "./scenario";
import type { Change, Store } from "./store";

export const methodName = (store: Store) => String(store.get("method.name") ?? "joint") as Method["name"];

export const isExamples = (store: Store, part: ExamplePart) => (store.list("from_example") as unknown[]).includes(part);

/** A method with the options that the user last gave it, if they gave any. */
export function yourMethod(store: Store, name: Method["name"]): unknown {
  const places = ["method", `view.methods.${name}`, "view.best_method"] as const;
  return places.map((path) => store.get(path)).find((method) => valueAt(method, ".name") === name);
}

/** "Your ladder" is the one that the user typed or opened, whichever method is chosen now. It is never an example's. */
export const yourLadder = (store: Store) => yourMethod(store, "ladder");

/** The changes that drop the layers set by hand. */
export function withoutGivenLayers(store: Store): Change[] {
  const fields = ["layers", "base", "block"] as const;
  return store
    .list("titles")
    .flatMap((_, i) => fields.map((name): Change => ({ path: `titles[${i}].${name}`, value: undefined })));
}

/**
 * "The best plan" is what `Scenario::for_best_plan` in Rust makes of the scenario. This is the scenario to ask it
 * about, which stays the same while layers are dragged.
 */
export function forBestPlan(store: Store): Pieces {
  const changes: Change[] = [...withoutGivenLayers(store), { path: "view", value: undefined }];
  return toPieces(changes.reduce((tree, { path, value }) => withValue(tree, path, value), store.now.scenario));
}

export function hasOneLink(store: Store): boolean {
  const others = [store.list("audience.groups"), store.list("audience.histogram")];
  const isShared = store.list("titles").every((title) => title?.audience == null);
  return isShared && store.list("audience.clients").length === 1 && others.every((rows) => rows.length === 0);
}

/**
 * Where the scenario holds a figure of "the link": in the loss of all links, which a trace sets, or else in the only
 * client. With many different links it holds none, and the calculators share one of their own.
 */
export function linkPath(store: Store, name: LossFigure | "rtt_ms"): Path | undefined {
  const shared = name.startsWith("burst") ? (["burst", "burst_ms"] as const) : [name as LossFigure];
  if (name !== "rtt_ms" && ["loss" as const, ...shared].some((field) => store.get(`all_links.${field}`) != null))
    return `all_links.${name}`;
  return hasOneLink(store) ? `audience.clients[0].${name}` : undefined;
}
