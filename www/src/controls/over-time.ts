import type { App } from "../app";
import { numberOr } from "../state/number-or";
import type { Row } from "../state/scenario";
import { grid } from "../ui/grid";
import { TEXT } from "../ui/input";

type Move = Row<"method.events">;
type LinkChange = Row<"method.link_changes">;

const time = { step: ".at_s", label: "At (s)" } as const;
const later = (last: Move | LinkChange, seconds: number) => (last ? numberOr(last.at_s, 0) + seconds : 0);

export function relayEvents(app: App) {
  const join = `N${app.store.list("method.events").length + 1}`;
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
    newRow: (last): Move => ({ at_s: later(last, 5), join, kbps: 1000 }),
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
