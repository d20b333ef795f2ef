import type { Method } from "../../generated/types";
import type { App } from "../app";
import { methodName } from "../state/meanings";
import type { Change } from "../state/store";

export const isByHand = (app: App) => methodName(app.store) === "fixed";

/** The changes that turn the plan on show into layers to edit. */
export function takeOver(app: App): Change[] {
  if (isByHand(app)) return [];
  // A stale plan may have more titles than the scenario.
  const titles = app.plan.value?.pin.titles.slice(0, Math.max(app.store.list("titles").length, 1)) ?? [];
  const fields = ["layers", "base", "block"] as const;
  return [
    ...titles.flatMap((title, i) =>
      fields.map((name): Change => ({ path: `titles[${i}].${name}`, value: title[name] })),
    ),
    { path: "method", value: { name: "fixed" } satisfies Method },
  ];
}
