import type { Handle, Moved } from "../../generated/types";
import { changesOf } from "../state/store";
import { takeOver } from "./by-hand";
import type { ChartElement } from "./chart";

type Pixel = [number, number];

const KEY_STEP_PX = 6;
const DIRECTIONS: Record<string, Pixel> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Moves a chart's handles by pointer and by key. A handle moves at once, and the plan follows. */
export class Drag {
  /** `offset` leads from the pointer to the handle's place on the chart. */
  #grip?: { handle: Handle; button: Element; offset: Pixel; revision: number };
  #fixed: HTMLElement[] = [];
  #ahead?: { name: string; moved: Moved };

  constructor(private readonly host: ChartElement) {}

  get held(): boolean {
    return this.#grip !== undefined;
  }

  /** The figure has caught up. */
  forget(): void {
    this.#ahead = undefined;
  }

  pixelOf(handle: Handle): Pixel {
    const moved = this.#ahead?.name === handle.name ? this.#ahead.moved : undefined;
    const [x = 0, y = 0] = this.host.chart?.pixel(moved?.x ?? handle.x, moved?.y ?? handle.y) ?? [];
    return [x, y];
  }

  start(event: PointerEvent, handle: Handle): void {
    if (event.button !== 0 || !this.host.app.canDrag) return;
    const button = event.target as Element;
    button.setPointerCapture(event.pointerId);
    const [x, y] = this.pixelOf(handle);
    const { revision } = this.host.app.store;
    this.#grip = { handle, button, offset: [x - event.clientX, y - event.clientY], revision };
    this.#holdLayout();
    this.host.app.dragging = true;
    this.host.app.store.endGesture();
  }

  move(event: PointerEvent): void {
    if (this.#grip?.revision !== this.host.app.store.revision) return;
    const { handle, offset } = this.#grip;
    this.#moveTo(handle, event.clientX + offset[0], event.clientY + offset[1]);
  }

  end(): void {
    if (!this.#grip) return;
    this.#grip = undefined;
    this.#releaseLayout();
    this.host.app.dragging = false;
    this.host.app.letGo();
    this.host.app.changed();
    this.host.requestUpdate();
  }

  /** A button that leaves the page is never told that the pointer let go. */
  endIfGone(): void {
    if (!this.#grip?.button.isConnected) this.end();
  }

  press(event: KeyboardEvent, handle: Handle): void {
    const direction = DIRECTIONS[event.key];
    if (!direction || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (!this.host.app.canDrag) return;
    const [x, y] = this.pixelOf(handle);
    const here = JSON.stringify(this.host.chart?.move_to(handle.target, x, y));
    // Values snap, so go on until the step is long enough to reach another.
    for (let step = KEY_STEP_PX * (event.shiftKey ? 5 : 1); step < 400; step += KEY_STEP_PX) {
      const to: Pixel = [x + direction[0] * step, y + direction[1] * step];
      if (JSON.stringify(this.host.chart?.move_to(handle.target, ...to)) === here) continue;
      this.#moveTo(handle, ...to);
      return;
    }
  }

  /** Text that grows or shrinks above a chart would move it from under the pointer. */
  #holdLayout(): void {
    const root = this.host.getRootNode() as ParentNode;
    const parts = [...root.querySelectorAll<HTMLElement>(".result, .remarks, .summary")];
    this.#fixed = parts.filter((part) => part.compareDocumentPosition(this.host) & Node.DOCUMENT_POSITION_FOLLOWING);
    const heights = this.#fixed.map((part) => part.getBoundingClientRect().height);
    this.#fixed.forEach((part, i) => {
      part.style.cssText = `height: ${heights[i]}px; overflow: hidden; ${heights[i] ? "" : "display: none"}`;
    });
  }

  #releaseLayout(): void {
    for (const part of this.#fixed) part.style.cssText = "";
    this.#fixed = [];
  }

  #moveTo(handle: Handle, x: number, y: number): void {
    const moved: Moved | undefined = this.host.chart?.move_to(handle.target, x, y);
    if (!moved?.edits.length || JSON.stringify(moved) === JSON.stringify(this.#ahead?.moved)) return;
    this.#ahead = { name: handle.name, moved };
    const { app } = this.host;
    const isLayer = handle.kind === "source" || handle.kind === "parity";
    app.move([...(isLayer ? takeOver(app) : []), ...changesOf(moved.edits)], handle.name);
    this.host.pending = app.plan.status === "working";
    this.host.requestUpdate();
  }
}
