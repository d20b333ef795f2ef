import type { App } from "../app";
import { numberOr } from "../state/number-or";
import type { Row } from "../state/scenario";
import { grid } from "../ui/grid";
import { TEXT } from "../ui/input";

type Move = Row<"method.events">;
type LinkChange = Row<"method.link_changes">;

const time = { step: ".at_s", label: "At (s)" } as const;
const later = (last: Move | LinkChange, seconds: number) => (last ? numberOr(last.at_s, 0) + seconds : 0);

/** For a next move: its time, the latest viewer who could leave, and a name that none has had. */
function cast(moves: readonly Move[]) {
  const [present, named] = [new Set<unknown>(), new Set<unknown>()];
  let last: Move;
  for (const move of [...moves].sort((a, b) => numberOr(a?.at_s, 0) - numberOr(b?.at_s, 0))) {
    if (move?.join != null) present.add(move.join);
    present.delete(move?.leave);
    named.add(move?.join);
    last = move;
  }
  let number = moves.length + 1;
  while (named.has(`N${number}`)) number++;
  return { leave: [...present].at(-1), join: `N${number}`, at_s: later(last, 5) };
}

/** A long list is parsed to be read, so once for each state of it. */
const casts = new WeakMap<object, ReturnType<typeof cast>>();

export function relayEvents(app: App) {
  const moves = app.store.list("method.events");
  const next = casts.get(moves) ?? cast(moves);
  casts.set(moves, next);
  const { at_s, join, leave } = next;
  return grid(app, {
    path: "method.events",
    noun: "move",
    columns: [
      time,
      { step: ".join", label: "Joins", format: TEXT },
      { step: ".leave", label: "Leaves", format: TEXT },
      { step: ".kbps", label: "Link (kbit/s)" },
      { step: ".uplink_kbps", label: "Uplink (kbit/s)", empty: "–" },
    ],
    newRow: (): Move => ({ at_s, join, kbps: 1000 }),
    otherRow: leave === undefined ? undefined : { label: "Add a leave", row: { at_s, leave } satisfies Move },
  });
}

export function linkChanges(app: App) {
  const named = app.plan.value?.report.titles[0]?.clients?.find(({ name }) => name)?.name;
  return grid(app, {
    path: "method.link_changes",
    noun: "link change",
    columns: [
      time,
      { step: ".client", label: "Client's name", format: TEXT },
      { step: ".kbps", label: "Link (kbit/s)" },
    ],
    newRow: (last): LinkChange => ({ at_s: later(last, 1) || 3, client: last?.client ?? named ?? "", kbps: 500 }),
  });
}
