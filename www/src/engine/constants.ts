import type { Constants } from "../../generated/types";
import { valueAt } from "../state/paths";
import type { Path } from "../state/scenario";
import type { Store } from "../state/store";

const known: Constants = JSON.parse(CONSTANTS_JSON);

export function constants(): Constants {
  return known;
}

/** The value that the planner takes for a field that is left out. */
export function defaultAt(store: Store, path: Path): unknown {
  const { defaults } = known;
  const method = store.get("method.name") ?? valueAt(defaults, "method.name");
  return valueAt(defaults, path) ?? valueAt(defaults, `.${path.replace(/^method\./, `methods.${method}.`)}`);
}
