// In a worker that plans: which pages of a long audience its wasm holds.
import type { Apart } from "../state/json";
import type { PageMark } from "../state/long-list";
import { isProblem } from "./messages";
import { callWasm, readText } from "./reading";

const held: PageMark[] = [];

const rowsIn = (pages: PageMark[]) => pages.reduce((sum, [, rows]) => sum + rows, 0);

function sameAtStart(some: PageMark[], others: PageMark[]): number {
  const first = some.findIndex(([id], i) => id !== others[i]?.[0]);
  return first < 0 ? some.length : first;
}

/** Gives the wasm the pages that it lacks. False if one has a fault, which only the whole text can place. */
export function hold({ rows: text, pages }: Apart): boolean {
  const first = sameAtStart(pages, held);
  const kept = sameAtStart(pages.slice(first).reverse(), held.slice(first).reverse());
  const total = rowsIn(pages);
  const splice = (start: number, removed: number, rows = "") =>
    callWasm("hold_rows", JSON.stringify([start, removed, total]), `[${rows}]`, 0, "");
  // Each is followed by a comma.
  let offset = pages.slice(0, first).reduce((sum, [, , bytes]) => sum + bytes + 1, 0);
  let outdated = held.length - kept - first;
  try {
    for (let place = first; place < pages.length - kept; place++, outdated = 0) {
      const page = pages[place] as PageMark;
      const removed = rowsIn(held.slice(place, place + outdated));
      splice(rowsIn(held.slice(0, place)), removed, readText(text.slice(offset, offset + page[2])));
      held.splice(place, outdated, page);
      offset += page[2] + 1;
    }
  } catch (thrown) {
    if (isProblem(thrown)) return false;
    throw thrown;
  }
  if (outdated) splice(rowsIn(held.slice(0, first)), rowsIn(held.splice(first, outdated)));
  return true;
}
