import type { App } from "../app";
import type { Problem } from "../engine/messages";
import type { Path } from "../state/scenario";
import { type Field, fieldError, labelled, unitBox } from "./fields";
import { PERCENT, PLAIN } from "./input";

/** A number of a calculator, kept under `view`, which the planner does not check. */
export type Setting = Omit<Field, "path"> & { initial?: number };

export function settingField(app: App, path: Path, setting: Setting, problem?: Problem) {
  const error = problem && path.endsWith(`.${problem.path}`) ? problem.message : undefined;
  const { format = PLAIN } = setting;
  const field = { ...setting, path, empty: setting.empty ?? format.show(setting.initial) };
  const words =
    format === PERCENT && error?.includes("give a f")
      ? `give a percentage${error.includes("fraction") ? " from 0 to 100" : " of 0 or more"}`
      : error;
  return labelled(path, field, unitBox(app, field, ""), fieldError(`${path}-error`, words));
}
