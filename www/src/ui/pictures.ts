import type { Figure } from "../../generated/types";
import { Chart } from "../../generated/wasm/layerplan";
import { download, fileName } from "./download";

/** A saved chart is the same whatever the window's size. */
const WIDTH = 720;
const DENSITY = 2;

export function saveSvg(figure: Figure, dark: boolean): void {
  const chart = new Chart(figure.plot, WIDTH, figure.height);
  download(fileName(figure.name, "svg"), chart.svg(dark), "image/svg+xml");
  chart.free();
}

export function savePng(figure: Figure, dark: boolean): void {
  const size = { width: WIDTH * DENSITY, height: figure.height * DENSITY };
  const canvas = Object.assign(document.createElement("canvas"), size);
  const chart = new Chart(figure.plot, WIDTH, figure.height);
  chart.draw(canvas, DENSITY, dark);
  chart.free();
  canvas.toBlob((blob) => blob && download(fileName(figure.name, "png"), blob, "image/png"));
}
