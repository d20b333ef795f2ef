import { html } from "lit";
import type { App } from "../app";
import { askForVideo, measureClip } from "../files/measure-dialog";
import { openPasted } from "../files/open";
import { isExamples } from "../state/meanings";
import { numberOr } from "../state/number-or";
import { valueAt } from "../state/paths";
import { choiceField, errorOf, fieldError, numberField, picker } from "../ui/fields";
import { figureView } from "../ui/figure";
import { grid } from "../ui/grid";
import { TEXT } from "../ui/input";
import { CODECS } from "../ui/labels";

const COLUMNS = [
  { step: "[0]", label: "Rate (kbit/s)" },
  { step: "[1]", label: "Quality" },
] as const;

/** Which of the curves by height the table shows, with that one's size. */
function heightPicker(app: App, index: number) {
  const { store } = app;
  const path = app.pathOf("curve");
  const heights = store.list(`${path}.by_height`);
  const names = heights.map((own, i) => [`#${i}`, `${own?.height}p${own?.screen ? ` on ${own.screen}` : ""}`]);
  const show = (value: string) => app.choose("height", Number(value.slice(1)));
  const [own, last] = [heights[index], heights.at(-1)];
  const add = () => {
    store.set(`${path}.by_height[${heights.length}]`, {
      ...last,
      width: numberOr(last?.width, 640) * 2,
      height: numberOr(last?.height, 360) * 2,
    });
    app.choose("height", heights.length);
  };
  const remove = () => {
    const rest = heights.filter((_, i) => i !== index);
    store.set(path, {
      metric: store.get(`${path}.metric`),
      codec: store.get(`${path}.codec`),
      ...(rest.length ? { by_height: rest } : { points: own?.points }),
    });
  };
  const side = (name: "width" | "height", label: string) =>
    numberField(app, { path: `${path}.by_height[${index}].${name}`, label, unit: "pixels" });
  return html`${picker("height", { label: "Points of" }, Object.fromEntries(names), `#${index}`, show)}
    ${side("width", "Width")} ${side("height", "Height")}
    <div class="row"><button type="button" class="link" @click=${add}>Add a height</button>
      <button type="button" class="link" @click=${remove}>${heights.length > 1 ? "Remove this height" : "Use it for every size"}</button></div>`;
}

export function curve(app: App) {
  const path = app.pathOf("curve");
  const figure = app.figure("curve");
  const heights = app.store.list(`${path}.by_height`);
  const usesHeights =
    heights.length > 0 && (app.store.list("screens").length > 0 || !app.store.list(`${path}.points`).length);
  const faulty = /\.by_height\[(\d+)\]/.exec(app.error?.path ?? "")?.[1];
  const index = Math.min(Number(faulty ?? app.choice("height", 0)), heights.length - 1);
  const points = grid(app, {
    path: usesHeights ? `${path}.by_height[${index}].points` : `${path}.points`,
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
  return html`${figure && figureView(app, figure)}
    <div><button type="button" class="link" @click=${() => askForVideo((file) => measureClip(app, file))}>Measure it from a video</button></div>
    ${usesHeights ? heightPicker(app, index) : ""} ${points} ${app.error?.path === resolutions ? mismatch : ""}
    ${numberField(app, { path: `${path}.metric`, label: "Measured in", hint: "Such as psnr or vmaf", format: TEXT, empty: "quality" })}
    ${choiceField(app, { path: `${path}.codec`, label: "Codec", hint: "Exports encode with it", choices: CODECS, chosen: String(app.store.get(`${path}.codec`) ?? "h264") })}`;
}
