import { defaults } from "../../generated/wasm/layerplan";
import type { App } from "../app";
import { valueAt } from "../state/paths";

let known: unknown;

/** The value that the planner takes for a field that is left out. */
export function defaultAt(app: App, path: string): unknown {
  known ??= defaults();
  const method = app.store.get("method.name") ?? valueAt(known, "method.name");
  return valueAt(known, path) ?? valueAt(known, path.replace(/^method\./, `methods.${method}.`));
}
