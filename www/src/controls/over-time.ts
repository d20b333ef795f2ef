import type { App } from "../app";
import { numberOr } from "../state/number-or";
import { valueAt } from "../state/paths";
import { grid } from "../ui/grid";
import { TEXT } from "../ui/input";

const time = { step: ".at_s", label: "At (s)" };
const later = (last: unknown, seconds: number) => (last ? numberOr(valueAt(last, "at_s"), 0) + seconds : 0);

export function relayEvents(app: App) {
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
    newRow: (last) => ({ at_s: later(last, 5), join: `N${app.store.list("method.events").length + 1}`, kbps: 1000 }),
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
    newRow: (last) => ({ at_s: later(last, 1) || 3, client: valueAt(last, "client") ?? named ?? "", kbps: 500 }),
  });
}
