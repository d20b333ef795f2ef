import { toPieces } from "./json";
import { valueAt } from "./paths";
import { plannerPath } from "./scenario";

const isSame = (row: unknown, other: unknown) => row === other || toPieces(row).equals(toPieces(other));

/** Where what was at `path` is after an edit that may have added or removed rows; nothing if its row has gone. */
export function followed(path: string, before: unknown, after: unknown): string | undefined {
  let [from, to] = ["", ""];
  for (const step of path.split(/(\[\d+\])/)) {
    const [was, is] = [valueAt(before, plannerPath(from)), valueAt(after, plannerPath(to))];
    let next = step;
    if (step.startsWith("[") && Array.isArray(was) && Array.isArray(is) && was.length !== is.length) {
      const [row, added] = [Number(step.slice(1, -1)), is.length - was.length];
      const found = [row, row + added].find((index) => index >= 0 && index < is.length && isSame(is[index], was[row]));
      if (found === undefined && added < 0) return;
      next = `[${found ?? row}]`;
    }
    [from, to] = [from + step, to + next];
  }
  return to;
}
