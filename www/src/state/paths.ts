// Paths are written as the planner's errors write them: `titles[0].curve.points[2][1]`.
// A scenario may hold anything that a user typed, so nothing here assumes its shape.
import { paged, spliced } from "./long-list";

export type Tree = Record<string, unknown>;

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const steps = (path: string) => path.split(/[.[\]]+/).filter(Boolean);

export function valueAt(tree: unknown, path: string): unknown {
  return steps(path).reduce(
    (node, step) => (typeof node === "object" ? (node as Tree | null)?.[step] : undefined),
    tree,
  );
}

/** A copy that shares all that did not change. `undefined` and `null` remove the field or the item. */
export function withValue(tree: unknown, path: string, value: unknown): unknown {
  return put(tree, steps(path), paged(value) ?? undefined);
}

function put(node: unknown, [step, ...rest]: string[], value: unknown): unknown {
  if (step === undefined) return value;
  const before = valueAt(node, step);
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
