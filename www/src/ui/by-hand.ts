import type { Method } from "../../generated/types";
import type { App } from "../app";
import { type Pieces, toPieces } from "../state/json";
import { withValue } from "../state/paths";
import type { Row } from "../state/scenario";
import type { Change } from "../state/store";

const PLAN_FIELDS = ["layers", "base", "block"] as const;

const planChanges = (titles: Row<"titles">[]) =>
  titles.flatMap((title, i) =>
    PLAN_FIELDS.map((name): Change => ({ path: `titles[${i}].${name}`, value: title?.[name] })),
  );

export function isByHand(app: App): boolean {
  return app.store.get("method.name") === "fixed";
}

/** The changes that turn the plan on show into layers to edit, and remember the method that made it. */
export function takeOver(app: App): Change[] {
  if (isByHand(app)) return [];
  // A stale plan may have more titles than the scenario.
  const titles = app.plan.value?.pin.titles.slice(0, Math.max(app.store.list("titles").length, 1)) ?? [];
  return [
    ...planChanges(titles),
    { path: "view.best_method", value: app.store.get("method") },
    { path: "method", value: { name: "fixed" } satisfies Method },
  ];
}

/** The changes that drop the layers set by hand, and give the choice back to the method. */
export function handBack(app: App): Change[] {
  return [
    ...planChanges(app.store.list("titles").map(() => ({}))),
    { path: "method", value: app.store.get("view.best_method") },
    { path: "view.best_method", value: undefined },
  ];
}

/** The scenario as it would be after `handBack`. It stays the same while layers are dragged. */
export function bestScenario(app: App): Pieces {
  const changes: Change[] = [...handBack(app), { path: "view", value: undefined }];
  return toPieces(changes.reduce((tree, { path, value }) => withValue(tree, path, value), app.store.now.scenario));
}
