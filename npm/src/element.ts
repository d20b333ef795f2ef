// Only the types: the build puts the page's own script in the place of this module.
import type { Report, Scenario } from "./generated/types.js";

/** The events of `<layer-plan>`. */
export interface LayerPlanEventMap extends HTMLElementEventMap {
  /** A settled result, never a preview. */
  plan: CustomEvent<Report>;
  /** The scenario could not be loaded or planned. */
  "plan-error": CustomEvent<{ code: string; path: string; message: string }>;
}

/** `<layer-plan>`, which importing `layerplan/element` defines. */
export interface LayerPlanElement extends HTMLElement {
  /** The URL of a scenario. */
  src?: string;
  /** The controls to show, with spaces between. */
  controls?: string;
  /** The figures to show, with spaces between. */
  charts?: string;
  /** A copy; set it to plan another. */
  scenario: Scenario;
  /** Null while it is being made, and while the scenario has none. */
  readonly result: Report | null;

  addEventListener<K extends keyof LayerPlanEventMap>(
    type: K,
    listener: (this: LayerPlanElement, event: LayerPlanEventMap[K]) => unknown,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(...args: Parameters<HTMLElement["addEventListener"]>): void;
  removeEventListener<K extends keyof LayerPlanEventMap>(
    type: K,
    listener: (this: LayerPlanElement, event: LayerPlanEventMap[K]) => unknown,
    options?: boolean | EventListenerOptions,
  ): void;
  removeEventListener(...args: Parameters<HTMLElement["removeEventListener"]>): void;
}

declare global {
  interface HTMLElementTagNameMap {
    "layer-plan": LayerPlanElement;
  }
}
