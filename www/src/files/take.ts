import type { FileKind } from "../../generated/types";
import type { App } from "../app";
import { examples } from "../examples";
import { paged } from "../state/long-list";
import { valueAt } from "../state/paths";
import type { Row } from "../state/scenario";
import type { Change } from "../state/store";

const FIELDS = { trace: ["all_links.loss", "all_links.burst"], ladder: ["method", "delivery", "transport"] } as const;

/** A named part goes to the title of that name, which is added if it is new. */
function byTitle(app: App, part: "audience" | "curve", titles: Row<"titles">[]): Change[] {
  const names = app.store.list("titles").map((title) => title?.name);
  return titles.flatMap((title) => {
    const name = title?.name;
    if (!names.includes(name)) names.push(name);
    return (["name", part] as const).map(
      (field): Change => ({
        path: `titles[${names.indexOf(name)}].${field}`,
        value: title?.[field],
      }),
    );
  });
}

function changes(app: App, kind: FileKind, data: unknown): Change[] {
  if (kind === "trace" || kind === "ladder") return FIELDS[kind].map((path) => ({ path, value: valueAt(data, path) }));
  const titles = valueAt(data, "titles");
  return Array.isArray(titles) ? byTitle(app, kind, titles) : [{ path: app.pathOf(kind), value: data }];
}

/** An example's budget was made up for another plan, and would drop rungs that the user really sends. */
export function withoutExampleBudget({ store }: App): Change[] {
  const example = examples.find(({ name }) => name === store.now.name);
  const isMadeUp = example && valueAt(example.scenario, "budget_kbps") === store.get("budget_kbps");
  return isMadeUp ? [{ path: "budget_kbps", value: undefined }] : [];
}

/** Puts what was read into the scenario, as one step to undo. */
export function take(app: App, kind: FileKind, data: unknown): void {
  // An example's notes tell of an audience that may just have gone.
  const isExample = examples.some(({ scenario }) => scenario.notes === app.store.get("notes"));
  const notes: Change = {
    path: "notes",
    value: "This started as an example, so whatever you have not replaced is made up.",
  };
  const budget = kind === "ladder" ? withoutExampleBudget(app) : [];
  app.store.edit([...changes(app, kind, paged(data)), ...budget, ...(isExample ? [notes] : [])]);
  if (kind === "ladder") app.choose("tab", "review");
}
