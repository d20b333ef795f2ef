import type { Constants } from "../../generated/types";
import { valueAt } from "../state/paths";
import type { Path } from "../state/scenario";
import type { Store } from "../state/store";
import { callNow } from "./calls";

let known: Constants | undefined;

export function constants(): Constants {
  known ??= callNow("constants", null);
  return known;
}

/** The value that the planner takes for a field that is left out. */
export function defaultAt(store: Store, path: Path): unknown {
  const known = constants().defaults;
  const method = store.get("method.name") ?? valueAt(known, "method.name");
  return valueAt(known, path) ?? valueAt(known, `.${path.replace(/^method\./, `methods.${method}.`)}`);
}
