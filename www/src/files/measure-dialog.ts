// Measures a quality curve from a dropped video.
import { html } from "lit";
import { ref } from "lit/directives/ref.js";
import type { Codec, FrameMetric } from "../../generated/types";
import type { App } from "../app";
import { VideoWorker } from "../engine/video";
import { picker, sentence } from "../ui/fields";
import { figureView } from "../ui/figure";
import { CODECS } from "../ui/labels";
import { showTab, take } from "./take";

export const isVideo = ({ type, name }: File) =>
  /\.(mp4|m4v|mov|webm|mkv|avi|mxf|y4m)$/i.test(name) || type.startsWith("video/");

export function askForVideo(use: (file: File) => void): void {
  const input = Object.assign(document.createElement("input"), { type: "file", accept: "video/*,.mkv" });
  input.onchange = () => input.files?.[0] && use(input.files[0]);
  input.click();
}

export function measureClip(app: App, file: File): void {
  const titles = app.store.list("titles").map((title) => (title?.name == null ? null : String(title.name)));
  const job = app.job("measured");
  let [metric, worker] = ["psnr", undefined] as [FrameMetric, VideoWorker | undefined];
  const start = (codec: unknown) => {
    worker?.stop();
    worker = new VideoWorker(file, [], app.changed);
    worker.tell({ measure: Object.hasOwn(CODECS, String(codec)) ? (codec as Codec) : null });
    job.value = undefined;
    job.release();
    app.changed();
  };
  const chooseMetric = (chosen: string) => {
    metric = chosen as FrameMetric;
    app.changed();
  };
  const keepClip = () => {
    app.choose("clip", file);
    app.showDialog();
  };
  const use = () => {
    take(app, "curve", JSON.parse(job.value?.edits ?? "[]"));
    keepClip();
  };
  const watch = () => {
    keepClip();
    showTab(app, "watch");
  };
  // The worker holds the frames, so it goes when the dialog does.
  const whileShown = (element?: Element) => element || app.dialog?.body === body || worker?.stop();
  const body = () => {
    const {
      clip,
      encoder = "",
      codec,
      codecs = [],
      encodes,
      progress,
      error = job.error?.message,
    } = worker?.status ?? {};
    if (encodes && codec) job.want({ request: { encodes, metric, codec, encoder, titles } });
    const isDone = progress === 1 && job.status === "done";
    const choices = Object.fromEntries(codecs.map((own) => [own, CODECS[own]]));
    return html`<div class="stack importing" ${ref(whileShown)}>
      <p role="status">${clip && `${clip}. It is encoded with ${encoder}, and your own encoder's curve will differ.`} Nothing leaves this computer.</p>
      ${codec ? html`<div class="row">${picker("clip-codec", { label: "Codec" }, choices, codec, start)} ${picker("clip-metric", { label: "Measure" }, { psnr: "PSNR", ssim: "SSIM" }, metric, chooseMetric)}</div>` : ""}
      ${isDone || error ? "" : html`<progress aria-label="Measuring" value=${progress ?? 0}></progress>`}
      ${job.value ? figureView(app, job.value.figure, { current: true }) : ""}
      <div class="row dialog-actions">
        ${error ? html`<p class="notice error" role="alert">${sentence(`It was not measured, and your scenario is unchanged: ${error}`)}</p>` : ""}
        <button type="button" class="primary" ?disabled=${!isDone} @click=${use}>Use this curve</button>
        <button type="button" ?disabled=${!clip} @click=${watch}>Only watch it</button>
        <button type="button" @click=${() => app.showDialog()}>Cancel</button>
      </div>
    </div>`;
  };
  start(app.store.get(`${app.pathOf("curve")}.codec`));
  app.showDialog({ title: file.name, body });
}
