// Puts what was read from a file into the scenario, and offers what the user may want next.
import type { Edit, FileKind } from "../../generated/types";
import type { App } from "../app";
import { isExamples } from "../state/meanings";
import { valueAt, withValue } from "../state/paths";
import { WITH_PLAYER } from "../state/player";
import { type Change, changesOf } from "../state/store";

/** An example's budget was made up for another plan, and would drop rungs that the user really sends. */
export function withoutExampleBudget({ store }: App): Change[] {
  return isExamples(store, "goal") ? [{ path: "budget_kbps", value: undefined }] : [];
}

export function showTab(app: App, name: string): void {
  app.choose("tab", name);
  app.choose("show the tab", true);
}

/** A file without titles goes to all of them, as in the command. */
function offerOneTitle(app: App, part: "audience" | "curve", before: unknown): void {
  const [{ store, title }, value] = [app, app.store.get(part)];
  const run = () =>
    store.edit([
      ...(["titles", part] as const).map((path) => ({ path, value: valueAt(before, path) })),
      { path: `titles[${title}].${part}`, value },
    ]);
  app.notify(`Every title now has this ${part}.`, "note", { label: "Give it only to the title on show", run });
}

function offerDrift(app: App, before: unknown): void {
  const run = () => {
    app.store.set("view.baseline", withValue(before, "view", undefined));
    showTab(app, "drift");
  };
  app.notify("This audience replaced your earlier one.", "note", { label: "Compare the two", run });
}

/** It is one step to undo. */
export function take(app: App, kind: FileKind, edits: Edit[]): void {
  const { store } = app;
  const before = store.now.scenario;
  const hadOwnPlan = !isExamples(store, "audience") && app.result && app.plan.value?.scores.kind === "layers";
  const playing = kind === "sessions" && store.get("player") == null ? WITH_PLAYER : [];
  const earlier = store.list("audience.clients");
  store.edit([...changesOf(edits), ...playing, ...(kind === "ladder" ? withoutExampleBudget(app) : [])]);
  if (kind === "sessions") showTab(app, "playback");
  if (kind === "sessions" && earlier[0]?.trace != null)
    app.notify("These sessions replaced your earlier ones.", "note", {
      label: "Keep both",
      run: () => store.set("audience.clients", [...earlier, ...store.list("audience.clients")]),
    });
  app.choose("audience form", undefined);
  if (kind === "ladder") showTab(app, "review");
  if (kind === "audience" && hadOwnPlan && store.get("view.baseline") == null) offerDrift(app, before);
  const isForAll = store.list("titles").length > 1 && edits.some(({ path }) => path === kind);
  if (isForAll && (kind === "audience" || kind === "curve")) offerOneTitle(app, kind, before);
  if (kind === "audience" && store.list("method.events").length)
    app.notify("The joins and leaves under Method take the place of this audience.", "note", {
      label: "Remove them",
      run: () => store.set("method.events", undefined),
    });
  if (kind === "trace" && store.get("transport") === "reliable")
    app.notify("Lost packets are resent here, so only the FEC calculators use this loss.", "note", {
      label: "Plan as if they stay lost",
      run: () => store.set("transport", "datagram"),
    });
}
