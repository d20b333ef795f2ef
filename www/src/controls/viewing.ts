// The screens that viewers watch on, and the player that they watch with.
import { html } from "lit";
import type { App } from "../app";
import { constants } from "../engine/constants";
import { valueAt } from "../state/paths";
import { WITH_PLAYER } from "../state/player";
import type { Row } from "../state/scenario";
import { errorOf, type Field, fieldError, labelled, numberField } from "../ui/fields";
import { grid } from "../ui/grid";
import { LIST, TEXT } from "../ui/input";
import { labelAt } from "../ui/labels";

export function screens(app: App) {
  const own = JSON.stringify(app.store.list("screens").map((row) => [row?.name, row?.height, row?.share]));
  const isAssumed = constants().uses.some(([, , starter]) => {
    const rows = valueAt(starter, "screens") as Row<"screens">[] | undefined;
    return own === JSON.stringify(rows?.map((row) => [row?.name, row?.height, row?.share]));
  });
  const table = grid(app, {
    path: "screens",
    noun: "screen",
    columns: [
      { step: ".name", label: "Name", format: TEXT },
      { step: ".height", label: "Height (pixels)" },
      { step: ".share", label: "Share", empty: "1" },
    ],
    newRow: (): Row<"screens"> => ({ name: `Screen ${app.store.list("screens").length + 1}`, height: 720 }),
  });
  const hint = isAssumed
    ? "These shares are assumed. Give your own."
    : "A screen takes nothing taller than the first size that fills it.";
  return html`${table}<p class="hint">${hint} They count where the quality curve has resolutions.</p>`;
}

const SETTINGS = [
  { path: "player.segment_s", unit: "s", empty: "4" },
  { path: "player.buffer_s", unit: "s", empty: "30" },
  { path: "player.duration_s", unit: "s", empty: "300" },
  { path: "player.safety", unit: "×", empty: "0.9" },
  { path: "player.half_lives_s", unit: "s", empty: "3, 8", format: LIST },
] as const satisfies Partial<Field>[];

export function player(app: App) {
  const isOn = app.store.get("player") != null;
  const toggle = () => app.store.edit(isOn ? [{ path: "player", value: undefined }] : [...WITH_PLAYER]);
  const box = html`<input type="checkbox" id="player" .checked=${isOn} @change=${toggle} />`;
  const labels = { label: labelAt(app, "player"), hint: "Scores what is played, and stalls" };
  return html`${labelled("player", labels, box, fieldError("player-error", errorOf(app, "player")))}
    ${isOn ? SETTINGS.map((setting) => numberField(app, { ...setting, label: labelAt(app, setting.path) })) : ""}`;
}
