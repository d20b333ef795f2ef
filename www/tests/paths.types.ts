// Nothing runs this. The type check fails if a line that is marked as an error stops being one.
import type { ListPath, Path, Row, Step } from "../src/state/scenario";

const row = Number("0");

export const paths: Path[] = [
  `titles[${row}].curve.points[${row}][1]`,
  // @ts-expect-error: no such field at the top
  "budget_kpbs",
  // @ts-expect-error: nor in a group
  `audience.groups[${row}].speed`,
  // @ts-expect-error: nor in any method
  "method.rates",
  // @ts-expect-error: nor in the page's own state
  "view.sweep.until",
  // @ts-expect-error: text that could be anything
  String(row),
];
// @ts-expect-error: not a list
export const list: ListPath = "budget_kbps";
// @ts-expect-error: a client's column, in the table of groups
export const step: Step<"audience.groups"> = ".id";
// @ts-expect-error: a group's field, in a title
export const title: Row<"titles"> = { name: "News", kbps: 900 };
