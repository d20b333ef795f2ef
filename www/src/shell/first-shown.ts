import type { App } from "../app";
import type { Snapshot } from "../state/store";

const firsts = new WeakMap<App, Snapshot>();

/** The scenario as it was first shown, before the reader's edits. Ask at every render. */
export function firstShown(app: App): Snapshot {
  const { now } = app.store;
  const known = firsts.get(app);
  if (known && known.origin === now.origin) return known;
  firsts.set(app, now);
  return now;
}
