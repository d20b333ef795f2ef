import type { App } from "../app";
import type { Problem } from "../engine/messages";
import type { Path } from "../state/scenario";
import { type Field, fieldError, labelled, unitBox } from "./fields";
import { errorAt, PLAIN } from "./input";

/** A number of a calculator, kept under `view`, which the planner does not check. */
export type Setting = Omit<Field, "path"> & { initial?: number };

export function settingField(app: App, path: Path, setting: Setting, problem?: Problem) {
  const { format = PLAIN } = setting;
  const field = { ...setting, path, isAlwaysUsed: true, empty: setting.empty ?? format.show(setting.initial) };
  const error = problem && path.endsWith(`.${problem.path}`) ? errorAt(app, field, { ...problem, path }) : undefined;
  return labelled(path, field, unitBox(app, field, ""), fieldError(`${path}-error`, error));
}
