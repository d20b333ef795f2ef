import { html } from "lit";
import type { UtilityName, UtilityTable } from "../../generated/types";
import type { App } from "../app";
import { numberOr } from "../state/number-or";
import { isTree, valueAt } from "../state/paths";
import { choiceField } from "../ui/fields";
import { utilityTable } from "./utility-table";

const UTILITIES: Record<UtilityName | "table", [label: string, about: string]> = {
  quality: ["Quality", "The mean quality over viewers."],
  throughput: ["Throughput", "The mean video rate that viewers receive."],
  irf: ["Share of the link", "The rate received over the viewer's bandwidth (inter-receiver fairness)."],
  afi: [
    "Share of best quality",
    "The quality received over the best that the link could carry (application-aware fairness).",
  ],
  table: [
    "Your own table",
    "What a video rate (across) is worth to a viewer's link (down). Each cell holds from its heading up.",
  ],
};

/** A table that starts out much like the curve, so that only its cells are left to change. */
function tableFromCurve(app: App): UtilityTable {
  const all = app.store.list(`${app.pathOf("curve")}.points`);
  const points = all.filter((_, i) => i % Math.ceil(all.length / 4) === 0);
  const rates_kbps = points.map((point) => numberOr(valueAt(point, "[0]"), 0));
  const row = points.map((point) => numberOr(valueAt(point, "[1]"), 0));
  const client_kbps = [0, ...rates_kbps.slice(-1)];
  return { client_kbps, rates_kbps, values: client_kbps.map(() => row) };
}

export function utility(app: App) {
  const value = app.store.get("utility") ?? "quality";
  const chosen = isTree(value) ? "table" : String(value);
  const entries = Object.entries(UTILITIES);
  const choices = Object.fromEntries(entries.map(([name, [label]]) => [name, label]));
  const choose = (name: string) =>
    app.store.set("utility", name === "table" ? (app.store.get("view.utility_table") ?? tableFromCurve(app)) : name);
  return html`<div>
      ${choiceField(app, { path: "utility", label: "Maximise", hint: "The utility", choices, chosen, choose })}
      <p class="hint about">${entries.find(([name]) => name === chosen)?.[1][1]}</p>
    </div>
    ${chosen === "table" ? utilityTable(app) : ""}`;
}
