import { html, LitElement, type PropertyValues } from "lit";
import { keyed } from "lit/directives/keyed.js";
import type { Figure, Handle, Tip } from "../../generated/types";
import { Chart } from "../../generated/wasm/layerplan";
import type { App } from "../app";
import { Drag } from "./drag";
import { layerStyle } from "./table";

/** A figure's canvas. Its handles are real buttons on top, so that keys, touch and screen readers reach them. */
export class ChartElement extends LitElement {
  static override properties = Object.fromEntries(
    ["figure", "lit", "dark", "pending", "locked", "width"].map((name) => [name, { attribute: false }]),
  );

  declare app: App;
  declare figure: Figure;
  declare lit?: number;
  declare dark: boolean;
  /** Whether a newer figure is on its way. */
  declare pending: boolean;
  /** Whether its handles are out of date. */
  declare locked: boolean;
  declare width?: number;
  chart?: Chart;

  #tip?: Tip & { x: number; y: number };
  #drawn = "";
  #axesHeld = false;
  /** The plot that the wasm on this thread gave up on. */
  #failedOn?: string;
  readonly #drag = new Drag(this);
  readonly #resizes = new ResizeObserver(() => {
    this.width = this.clientWidth;
  });

  protected override createRenderRoot() {
    return this;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#resizes.observe(this);
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#resizes.disconnect();
    this.#drag.end();
    this.#replaceChart();
  }

  protected override willUpdate(changed: PropertyValues): void {
    const dragging = this.#drag.held;
    if (!dragging && !this.pending) this.#drag.forget();
    const isNewPlot = changed.has("figure") && changed.get("figure")?.plot !== this.figure.plot;
    const isOutdated = !this.chart || isNewPlot || changed.has("width") || (this.#axesHeld && !dragging);
    if (!this.width || !this.isConnected || !isOutdated || this.#failedOn === this.figure.plot) return;
    this.#failedOn = undefined;
    const chart = new Chart(this.figure.plot, this.width, this.figure.height);
    if (dragging && this.chart) chart.hold_axes_of(this.chart);
    this.#replaceChart(chart);
    this.#axesHeld = dragging;
  }

  /** If memory runs out in the wasm, this chart gives back what it holds and says so. The rest of the page goes on. */
  protected override performUpdate(): void {
    try {
      super.performUpdate();
    } catch (thrown) {
      if (!(thrown instanceof WebAssembly.RuntimeError)) throw thrown;
      this.#failedOn = this.figure.plot;
      this.#replaceChart();
      this.requestUpdate();
    }
  }

  #replaceChart(chart?: Chart): void {
    const old = this.chart;
    this.chart = chart;
    this.#tip = undefined;
    this.#drawn = "";
    try {
      old?.free();
    } catch {
      // One that stopped while drawing is still borrowed, and cannot be freed.
    }
  }

  #failure() {
    const retry = () => {
      this.#failedOn = undefined;
      this.requestUpdate();
    };
    return html`<div class="notice error" role="alert">
      <p>This chart could not be drawn, perhaps for lack of memory. Your scenario is kept, and the table has the numbers.</p>
      <button type="button" @click=${retry}>Draw again</button></div>`;
  }

  protected override render() {
    if (this.#failedOn) return this.#failure();
    const tip = this.#tip;
    const side =
      tip && tip.x > (this.width ?? 0) / 2
        ? `right: ${(this.width ?? 0) - tip.x + 12}px`
        : `left: ${(tip?.x ?? 0) + 12}px`;
    // Lit's `repeat` would leave a marker node behind for each handle that goes.
    const handles = this.figure.handles.map((handle) => keyed(handle.name, this.#handle(handle)));
    return html`<canvas role="img" aria-label=${`${this.figure.summary} ${this.figure.legend}`.trim()} .style=${`height: ${this.figure.height}px`}
        @pointermove=${this.#hover} @pointerdown=${this.#hover} @pointerleave=${this.#leave}></canvas>
      ${handles}
      ${tip ? html`<div class="tip" .style=${`${side}; top: ${tip.y}px`}>${tip.text}</div>` : ""}`;
  }

  protected override updated(): void {
    this.#drag.endIfGone();
    const canvas = this.querySelector("canvas");
    const look = [this.lit, this.dark, devicePixelRatio].join();
    if (!canvas || !this.chart || !this.width || look === this.#drawn) return;
    this.#drawn = look;
    const [width, height] = [
      Math.round(this.width * devicePixelRatio),
      Math.round(this.figure.height * devicePixelRatio),
    ];
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.chart.draw(canvas, devicePixelRatio, this.dark, this.lit);
  }

  #handle(handle: Handle) {
    if (!this.chart) return;
    const [x, y] = this.#drag.pixelOf(handle);
    const light = () => this.app.light(handle.layer ?? undefined);
    return html`<button type="button" class="handle ${handle.kind}" aria-label="${handle.name}: ${handle.reading}"
      aria-description="Arrow keys move it" aria-disabled=${this.locked} data-reading=${handle.reading}
      .style=${`translate: ${x}px ${y}px; ${layerStyle(handle.layer)}`}
      @pointerdown=${(event: PointerEvent) => this.#drag.start(event, handle)}
      @pointermove=${(event: PointerEvent) => this.#drag.move(event)}
      @lostpointercapture=${() => this.#drag.end()}
      @keydown=${(event: KeyboardEvent) => this.#drag.press(event, handle)}
      @pointerenter=${light} @focus=${light} @pointerleave=${() => this.app.light()}
      @blur=${() => {
        this.app.light();
        this.app.store.endGesture();
      }}></button>`;
  }

  #hover({ offsetX: x, offsetY: y }: PointerEvent): void {
    const tip: Tip | null = this.chart?.tip_at(x, y);
    this.#tip = tip ? { ...tip, x, y } : undefined;
    this.app.light(tip?.layer ?? undefined);
    this.requestUpdate();
  }

  #leave(event: PointerEvent): void {
    // A finger leaves as it lifts, and the tip should stay to be read.
    if (event.pointerType === "touch") return;
    this.#tip = undefined;
    this.app.light();
    this.requestUpdate();
  }
}
