// A scenario may hold anything that a user typed, so nothing here assumes its shape.
import { paged, spliced } from "./long-list";
import type { Path } from "./scenario";

export type Tree = Record<string, unknown>;

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A path from anything but a scenario starts with its separator: `.kbps` or `[0]`. */
export type Relative = `.${string}` | `[${string}`;

const child = (node: unknown, step: string) => (typeof node === "object" ? (node as Tree | null)?.[step] : undefined);
const steps = (path: string) => path.split(/[.[\]]+/).filter(Boolean);

export function valueAt(tree: unknown, path: Path | Relative): unknown {
  return steps(path).reduce(child, tree);
}

/** A copy that shares all that did not change. `undefined` and `null` remove the field or the item. */
export function withValue(tree: unknown, path: Path | Relative, value: unknown): unknown {
  return put(tree, steps(path), paged(value) ?? undefined);
}

function put(node: unknown, [step, ...rest]: string[], value: unknown): unknown {
  if (step === undefined) return value;
  const before = child(node, step);
  const after = put(before, rest, value);
  if (after === before) return node;
  if (/^\d+$/.test(step))
    return spliced(Array.isArray(node) ? node : [], Number(step), 1, after === undefined ? [] : [after]);
  const fields = { ...(isTree(node) ? node : {}), [step]: after };
  if (after === undefined) delete fields[step];
  return fields;
}

/** Whether `path` is `parent` or lies under it. */
export function isWithin(path: string, parent: string): boolean {
  return path.startsWith(parent) && /^($|[.[])/.test(path.slice(parent.length));
}
