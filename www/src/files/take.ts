import type { Edit, FileKind } from "../../generated/types";
import type { App } from "../app";
import { examples } from "../examples";
import { valueAt } from "../state/paths";
import { type Change, changesOf } from "../state/store";

/** An example's budget was made up for another plan, and would drop rungs that the user really sends. */
export function withoutExampleBudget({ store }: App): Change[] {
  const example = examples.find(({ name }) => name === store.now.name);
  const isMadeUp = example && valueAt(example.scenario, "budget_kbps") === store.get("budget_kbps");
  return isMadeUp ? [{ path: "budget_kbps", value: undefined }] : [];
}

/** Puts what was read into the scenario, as one step to undo. */
export function take(app: App, kind: FileKind, edits: Edit[]): void {
  // An example's notes tell of an audience that may just have gone.
  const isExample = examples.some(({ scenario }) => scenario.notes === app.store.get("notes"));
  const notes: Change = {
    path: "notes",
    value: "This started as an example, so whatever you have not replaced is made up.",
  };
  const budget = kind === "ladder" ? withoutExampleBudget(app) : [];
  app.store.edit([...changesOf(edits), ...budget, ...(isExample ? [notes] : [])]);
  if (kind === "ladder") app.choose("tab", "review");
}
