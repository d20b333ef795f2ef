import type { App } from "../app";
import { type Pieces, toPieces } from "./json";
import { withValue } from "./paths";
import type { Change } from "./store";

const PLAN_FIELDS = ["layers", "base", "block"] as const;

export function isByHand(app: App): boolean {
  return app.store.get("method.name") === "fixed";
}

/** The changes that turn the plan on show into layers to edit, and remember the method that made it. */
export function takeOver(app: App): Change[] {
  if (isByHand(app)) return [];
  // A stale plan may have more titles than the scenario.
  const titles = app.plan.value?.pin.titles.slice(0, Math.max(app.store.list("titles").length, 1)) ?? [];
  const plans = titles.flatMap((title, index) =>
    PLAN_FIELDS.map((field) => ({ path: `titles[${index}].${field}`, value: title[field] })),
  );
  return [
    ...plans,
    { path: "view.best_method", value: app.store.get("method") },
    { path: "method", value: { name: "fixed" } },
  ];
}

/** The changes that drop the layers set by hand, and give the choice back to the method. */
export function handBack(app: App): Change[] {
  const plans = app.store
    .list("titles")
    .flatMap((_, index) => PLAN_FIELDS.map((field) => ({ path: `titles[${index}].${field}`, value: undefined })));
  return [
    ...plans,
    { path: "method", value: app.store.get("view.best_method") },
    { path: "view.best_method", value: undefined },
  ];
}

/** The scenario as it would be after `handBack`. It stays the same while layers are dragged. */
export function bestScenario(app: App): Pieces {
  const changes = [...handBack(app), { path: "view", value: undefined }];
  return toPieces(changes.reduce((tree, { path, value }) => withValue(tree, path, value), app.store.now.scenario));
}
