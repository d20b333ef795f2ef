// What else changes with an edit, in the same step of the history, whichever control made it.
import type { ExamplePart, PlanView } from "../../generated/types";
import { methodName } from "../state/meanings";
import { isTree, valueAt } from "../state/paths";
import { type Change, changesOf, type Store } from "../state/store";
import { callNow } from "./calls";
import { constants } from "./constants";

/** The changes that mark the fields at `paths` as the user's own, and clear the example's leftovers. */
export function claimed(store: Store, paths: string[]): Change[] {
  try {
    const parts = store.list("from_example") as ExamplePart[];
    return parts.length ? changesOf(callNow("after_setting", [parts, paths])) : [];
  } catch {
    // The list is mistyped, which the planner reports.
    return [];
  }
}

/** An audience or curve that only moves between the top level and a title is no more the user's than before. */
function isMoved(store: Store, { value }: Change): boolean {
  const holders = [store.now.scenario, ...store.list("titles")];
  return (
    isTree(value) && holders.some((holder) => [valueAt(holder, ".audience"), valueAt(holder, ".curve")].includes(value))
  );
}

/** Keeps the options of a method that is left, and a utility table likewise. */
function remembered(store: Store, { path, value }: Change): Change[] {
  const old = store.get(path);
  if (path === "utility" && isTree(old) && !isTree(value)) return [{ path: "view.utility_table", value: old }];
  const name = methodName(store);
  const isLeft =
    path === "method" && valueAt(value, ".name") !== name && constants().methods.some(([known]) => known === name);
  if (!isLeft || !isTree(old)) return [];
  return [{ path: `view.methods.${name}`, value: Object.keys(old).length > 1 ? old : undefined }];
}

/** Layers set by hand keep their rates when blocks change. Keeping their codes would keep the old block time unsaid. */
function byRate(store: Store, { path }: Change, shown?: PlanView): Change[] {
  if (
    (path !== "block_ms" && path !== "packet_bytes") ||
    methodName(store) !== "fixed" ||
    shown?.scores.method !== "fixed"
  )
    return [];
  return shown.pin.rates_kbps.flatMap((rates, title): Change[] => {
    const layers = store.list(`titles[${title}].layers`);
    const value = rates.map(([source_kbps, parity_kbps]) => ({ source_kbps, parity_kbps }));
    return layers.length === rates.length && layers.some((layer) => layer?.k != null)
      ? [{ path: `titles[${title}].layers`, value }]
      : [];
  });
}

/** `shown` is the plan on show, where layers set by hand are to follow the block time. */
export function followUps(store: Store, changes: readonly Change[], shown?: PlanView): Change[] {
  const replaced = changes.filter(
    (change) => !isMoved(store, change) && !(change.value == null && change.path.startsWith("titles")),
  );
  return [
    ...claimed(
      store,
      replaced.map(({ path }) => path),
    ),
    ...changes.flatMap((change) => [...remembered(store, change), ...byRate(store, change, shown)]),
  ];
}
