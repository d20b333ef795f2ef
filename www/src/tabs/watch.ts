import { html, LitElement, type PropertyValues } from "lit";
import { keyed } from "lit/directives/keyed.js";
import type { Programme, WatchOptions } from "../../generated/types";
import type { App } from "../app";
import { VideoWorker } from "../engine/video";
import type { Screen } from "../engine/video-messages";
import { askForVideo } from "../files/measure-dialog";
import { yourLadder } from "../state/meanings";
import { picker, sentence } from "../ui/fields";
import { analysis } from "../ui/job";
import { tableView } from "../ui/table";
import { capitalised, termsOf } from "../ui/terms";

const VIEWERS = { worst: "The worst", typical: "A typical one" };

export function watch(app: App) {
  const [cluster, rival, viewer] = ["cluster", "rival", "viewer"].map((name) => app.choice(name, ""));
  const [pinned, ladder] = [app.store.get("view.pin") ?? null, yourLadder(app.store) ?? null];
  const choice = (name: string, label: string, choices: Record<string, string>, chosen: string) =>
    picker(`watch-${name}`, { label }, choices, chosen, (value) => app.choose(name, value));
  const among = (name: string, label: string, { names, chosen }: WatchOptions) =>
    names.length > 1 ? choice(name, label, Object.fromEntries(names.map((own) => [own, own])), chosen) : "";
  return analysis(app, {
    call: "watch",
    title: app.title,
    request: {
      titles: app.plan.value?.pin.titles ?? [],
      cluster,
      rival,
      is_typical: viewer === "typical",
      pinned,
      ladder,
    },
    doing: "Setting up",
    show: (programme) => html`<div class="row watching">
        ${among("cluster", capitalised(termsOf(app).cluster), programme.clusters)}
        ${choice("viewer", "Viewer", VIEWERS, viewer || "worst")} ${among("rival", "Beside", programme.rivals)}
      </div>
      <p class="verdict">${programme.sentence}</p>
      <layer-plan-watch class="stack" .app=${app} .programme=${programme} .file=${app.choice("clip", undefined)}></layer-plan-watch>`,
  });
}

/** The panes and their buttons. A worker draws them, from when they are first in sight. */
export class WatchElement extends LitElement {
  static override properties = { programme: { attribute: false }, file: { attribute: false } };

  declare app: App;
  declare programme: Programme;
  declare file?: File;

  #worker?: VideoWorker;
  /** A canvas can be given to only one worker, so each start has new ones. */
  #starts = 0;
  #isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  #isInSight = false;
  #told = { programme: "", playing: false };
  readonly #sight = new IntersectionObserver((entries) => {
    this.#isInSight = entries.at(-1)?.isIntersecting === true;
    this.requestUpdate();
  });
  readonly #update = () => this.requestUpdate();

  protected override createRenderRoot() {
    return this;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#sight.observe(this);
    document.addEventListener("visibilitychange", this.#update);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#sight.disconnect();
    document.removeEventListener("visibilitychange", this.#update);
    this.#isInSight = false;
    this.#stop();
  }

  #stop(): void {
    this.#worker?.stop();
    this.#worker = undefined;
    this.#starts++;
    this.#told = { programme: "", playing: false };
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has("file")) this.#stop();
  }

  protected override updated(): void {
    if (!this.#worker && this.#isInSight) {
      const screen = (pane: Element) =>
        [...pane.querySelectorAll("canvas")].map((own) => own.transferControlToOffscreen());
      this.#worker = new VideoWorker(
        this.file,
        [...this.querySelectorAll("figure")].map(screen) as Screen[],
        this.#update,
      );
    }
    if (!this.#worker) return;
    const { panes, codec } = this.programme;
    const now = {
      programme: JSON.stringify([panes, codec]),
      playing: this.#isPlaying && this.#isInSight && !document.hidden,
    };
    if (now.programme !== this.#told.programme) this.#worker.tell({ programme: this.programme });
    if (now.playing !== this.#told.playing) this.#worker.tell({ playing: now.playing });
    this.#told = now;
  }

  #play(isPlaying: boolean): void {
    this.#isPlaying = isPlaying;
    this.requestUpdate();
  }

  #pane(index: number) {
    const pane = this.programme.panes[index];
    return html`<figure ?hidden=${!pane} aria-label=${pane?.name ?? ""}>
      <figcaption><b>${pane?.name}</b> <span class="hint">${pane?.caption}</span>
        <button type="button" class="link" @click=${() => this.#worker?.tell({ glitchIn: index })}>Next glitch</button></figcaption>
      <canvas width="768" height="432" role="img" aria-label="The picture. The table has what it showed."></canvas>
      <canvas width="768" height="64" aria-hidden="true"></canvas>
    </figure>`;
  }

  protected override render() {
    const { app, programme } = this;
    const { error, clip, encoder, seen, skipped, isEncoding, frames = 0, fps = 1 } = this.#worker?.status ?? {};
    const step = async () => {
      this.#play(false);
      await this.updateComplete;
      this.#worker?.tell({ step: true });
    };
    const isPlayed = programme.panes.some(({ feed }) => typeof feed === "object" && "segments" in feed);
    const keys = isPlayed
      ? { video: "A segment, as high as its rate", lost: "Stalled" }
      : {
          video: "Video packets",
          parity: "Parity",
          rebuilt: "Lost and rebuilt",
          lost: "Lost for good; underlined while frozen",
        };
    return html`${error ? html`<p class="notice error" role="alert">${sentence(`Nothing can be played, and your scenario is unchanged: ${error}`)}</p>` : ""}
      <div class="stack" ?hidden=${!!error} data-frames=${frames}>
        <div class="panes">${keyed(this.#starts, [this.#pane(0), this.#pane(1)])}</div>
        <div class="row">
          <button type="button" class="primary" @click=${() => this.#play(!this.#isPlaying)}>${this.#isPlaying ? "Pause" : "Play"}</button>
          <button type="button" @click=${step}>Next frame</button>
          <span class="hint">${seen && !isEncoding ? `${Math.floor(frames / fps).toLocaleString("en")} s` : "Encoding…"}</span>
          ${Object.entries(keys).map(([fate, words]) => html`<span class="hint"><span class="swatch ${fate}"></span>${words}</span>`)}
        </div>
        <p role="status">${skipped}</p>
        ${seen ? tableView(app, "Measured beside the model", seen) : ""}
      </div>
      <p class="hint">${clip && `${clip}, through ${encoder}. ${programme.notes.join(" ")} The model's quality is the curve's, so it matches only a curve of this clip.`}
        <button type="button" class="link" @click=${() => askForVideo((file) => app.choose("clip", file))}>Use your own video</button>
        ${this.file ? html`<button type="button" class="link" @click=${() => app.choose("clip", undefined)}>Use the built-in clip</button>` : ""}</p>`;
  }
}
