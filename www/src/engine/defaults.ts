import { defaults } from "../../generated/wasm/layerplan";
import { valueAt } from "../state/paths";
import type { Path } from "../state/scenario";
import type { Store } from "../state/store";

let known: unknown;

/** The value that the planner takes for a field that is left out. */
export function defaultAt(store: Store, path: Path): unknown {
  known ??= defaults();
  const method = store.get("method.name") ?? valueAt(known, "method.name");
  return valueAt(known, path) ?? valueAt(known, `.${path.replace(/^method\./, `methods.${method}.`)}`);
}
