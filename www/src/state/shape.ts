import { valueAt } from "./paths";

const DEEPEST = 100;

/** Why the page cannot hold this JSON even to show its errors, if it cannot. */
export function misshapen(value: unknown, depth = 0): string | undefined {
  if (typeof value !== "object" || value === null) return;
  if (depth > DEEPEST) return `it nests over ${DEEPEST} levels deep, which no scenario does`;
  // JavaScript could not turn such an object into text.
  if (Object.hasOwn(value, "toString")) return 'it has a field named "toString"; remove it';
  for (const part of Object.values(value)) {
    const fault = misshapen(part, depth + 1);
    if (fault) return fault;
  }
}

/** The scenario's version, if it is newer than this page. */
export function newerVersion(scenario: unknown): number | undefined {
  const version = valueAt(scenario, "version");
  return typeof version === "number" && version > 1 ? version : undefined;
}
