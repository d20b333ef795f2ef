import { isTree } from "./paths";

const texts = new WeakMap<object, string>();

/** JSON for a value that is never changed in place. An edit to one field does not write 50,000 rows again. */
export function toJson(value: unknown, depth = 0): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  let text = texts.get(value);
  if (text !== undefined) return text;
  // Only long lists are remembered, since the history keeps every scenario alive.
  if (Array.isArray(value) && value.length > 500) {
    text = JSON.stringify(value);
    texts.set(value, text);
    return text;
  }
  if (depth > 4) return JSON.stringify(value);
  if (!isTree(value)) return `[${(value as unknown[]).map((item) => toJson(item, depth + 1)).join()}]`;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${toJson(field, depth + 1)}`).join()}}`;
}
