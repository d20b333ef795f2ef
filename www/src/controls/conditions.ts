import { html } from "lit";
import type { App } from "../app";
import { conditionName, withCondition } from "../state/conditions";
import { isWithin } from "../state/paths";
import { fieldError } from "../ui/fields";
import { grid } from "../ui/grid";
import { PERCENT, TEXT } from "../ui/input";
import { placed } from "../ui/words";
import { AUDIENCE_FORMS } from "./audience";

const USUAL = [
  { step: ".name", label: "Name", format: TEXT },
  { step: ".weight", label: "Weight", empty: "1" },
  { step: ".kbps_scale", label: "Speed (%)", format: PERCENT, empty: "100" },
] as const;
const OF_LOSS = [
  { step: ".loss_scale", label: "Loss (×)", empty: "1" },
  { step: ".burst_scale", label: "Burst (×)", empty: "1" },
] as const;

function ownAudience(app: App, index: number) {
  const [{ store, error }, path] = [app, `conditions[${index}].audience` as const];
  if (store.get(path) == null) return "";
  const name = conditionName(store, index);
  const rows = AUDIENCE_FORMS.reduce((sum, form) => sum + store.list(`${path}.${form}`).length, 0);
  return html`<div><p class="hint">“${name}” has its own audience, of ${rows.toLocaleString("en")} ${rows === 1 ? "row" : "rows"}.
    <button type="button" class="link" id=${path} aria-label="Remove it: the audience of ${name}" @click=${() => store.set(path, undefined)}>Remove it</button></p>
    ${fieldError(`${path}-error`, error && isWithin(error.path, path) ? placed(app, error) : undefined)}</div>`;
}

export function conditions(app: App) {
  const { store } = app;
  const all = store.list("conditions");
  const isLossy = store.get("transport") !== "reliable";
  const badDay = isLossy ? { kbps_scale: 0.9, loss_scale: 1.5, burst_scale: 1.5 } : { kbps_scale: 0.7 };
  const add = () => store.edit(withCondition(store, { name: "Bad day", weight: 0.1, ...badDay }));
  const about = all.length
    ? "One plan serves all of these. Each counts in the mean by its weight, and the promise holds in each."
    : "Have one plan serve a bad day too. For night and peak hour, open an audience file for each.";
  const columns = isLossy ? { columns: [...USUAL, ...OF_LOSS] } : { columns: USUAL, extra: OF_LOSS };
  const addButton = html`<button type="button" class="link" @click=${add}>Add a bad day</button>`;
  return html`${app.compact ? "" : html`<p class="hint">${about}</p>`}
    ${grid(app, { path: "conditions", noun: "condition", ...columns, actions: addButton })}
    ${all.map((_, index) => ownAudience(app, index))}`;
}
