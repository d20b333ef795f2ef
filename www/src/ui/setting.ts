import { html } from "lit";
import type { App } from "../app";
import { type Field, fieldError, labelled } from "./fields";
import { input, PERCENT, PLAIN } from "./input";

/** A number of a calculator, kept under `view`, which the planner does not check. */
export type Setting = Omit<Field, "path"> & { initial?: number };

export function settingField(app: App, path: string, setting: Setting, error?: string) {
  const { label, unit, format = PLAIN } = setting;
  const field = { ...setting, path, empty: setting.empty ?? format.show(setting.initial) };
  const box = html`<span class="box">${input(app, field, label, "")}${unit ? html`<span class="unit">${unit}</span>` : ""}</span>`;
  const words =
    format === PERCENT && error?.includes("give a f")
      ? `give a percentage${error.includes("fraction") ? " from 0 to 100" : " of 0 or more"}`
      : error;
  return labelled(path, field, box, fieldError(`${path}-error`, words));
}
