import { html } from "lit";
import type { App } from "../app";
import { openPasted } from "../files/open";
import { isExamples } from "../state/meanings";
import { numberOr } from "../state/number-or";
import { valueAt } from "../state/paths";
import { errorOf, fieldError, numberField } from "../ui/fields";
import { figureView } from "../ui/figure";
import { grid } from "../ui/grid";
import { TEXT } from "../ui/input";

const COLUMNS = [
  { step: "[0]", label: "Rate (kbit/s)" },
  { step: "[1]", label: "Quality" },
] as const;

export function curve(app: App) {
  const path = app.pathOf("curve");
  const figure = app.figure("curve");
  const points = grid(app, {
    path: `${path}.points`,
    noun: "point",
    columns: COLUMNS,
    newRow: (last) => [numberOr(Number(valueAt(last, "[0]")) * 2, 200), valueAt(last, "[1]") ?? 30],
    whole: {
      name: `curve. Check that they are in ${app.store.get(`${path}.metric`) ?? "its metric"}`,
      isExample: isExamples(app.store, "video"),
      replace: (points) => app.store.set(path, { metric: app.store.get(`${path}.metric`), points }),
    },
    pasteWithHeader: (event) => openPasted(app, event),
  });
  const resolutions = `${path}.resolutions` as const;
  const mismatch = html`${fieldError(`${resolutions}-error`, errorOf(app, resolutions))}
    <button type="button" @click=${() => app.store.set(resolutions, undefined)}>Drop the points' resolutions</button>`;
  return html`${figure && figureView(app, figure)} ${points} ${app.error?.path === resolutions ? mismatch : ""}
    ${numberField(app, { path: `${path}.metric`, label: "Measured in", hint: "Such as psnr or vmaf", format: TEXT, empty: "quality" })}`;
}
