import { html, LitElement, unsafeCSS } from "lit";
import type { Report, Scenario } from "../generated/types";
import { App } from "./app";
import { explain, isProblem, type Problem, problem } from "./engine/messages";
import { loadWasm } from "./engine/wasm";
import files from "./files/files.css";
import { ownScenario } from "./files/one-file";
import { parseScenario } from "./files/open";
import { Keeper } from "./keep/keeper";
import { undoKeys } from "./shell/keys";
import { page } from "./shell/page";
import { isAmidLightText, themeProbe } from "./shell/theme";
import { toJson } from "./state/json";
import { pagedCopy } from "./state/long-list";
import base from "./styles/base.css";
import compact from "./styles/compact.css";
import fields from "./styles/fields.css";
import figures from "./styles/figures.css";
import layout from "./styles/layout.css";
import promise from "./styles/promise.css";
import uses from "./styles/uses.css";
import watch from "./styles/watch.css";
import { WatchElement } from "./tabs/watch";
import { ChartElement } from "./ui/chart";

async function fetchText(url: string): Promise<string> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.text();
}

/** A `data:` address can be very long. */
const shortened = (url: string) => (url.length > 200 ? `${url.slice(0, 200)}…` : url);

/** `<layer-plan>`. docs/embedding.md describes its attributes, properties and events. */
export class LayerPlan extends LitElement {
  static override styles = [base, layout, fields, figures, files, uses, promise, watch, compact].map(unsafeCSS);
  static override properties = { src: {}, controls: {}, charts: {}, scenarioText: { attribute: "scenario" } };

  declare src?: string;
  declare controls?: string;
  declare charts?: string;
  /** The `scenario` attribute. */
  declare protected scenarioText?: string;

  readonly #app = new App(() => this.requestUpdate());
  #keeper?: Keeper;
  #listeners?: AbortController;
  #wasmReady = false;
  /** The scenario that is on its way from `src`, a link or storage. */
  #arriving?: Promise<unknown>;
  /** Why there is nothing to show. */
  #failure?: Problem;
  #announced?: object;
  /** The `src` or `scenario` attribute that was last acted on. */
  #source?: string;

  constructor() {
    super();
    loadWasm().then(
      () => {
        this.#wasmReady = true;
        this.requestUpdate();
      },
      (thrown) =>
        this.#fail(problem("no_wasm", `this browser cannot start the planner (${explain(thrown)}); try a newer one`)),
    );
  }

  /** A copy; set it to plan another. */
  get scenario(): Scenario {
    return JSON.parse(toJson(this.#app.store.now.scenario));
  }

  set scenario(scenario: Scenario) {
    this.#arriving = this.#failure = undefined;
    this.#source = this.#givenSource;
    this.#app.store.open(pagedCopy(scenario), "Scenario");
    this.#activate();
    // A host that waits for `plan` gets it even if the scenario is the same as before.
    if (this.#app.plan.status !== "working") this.#announced = undefined;
  }

  /** Null while it is being made, and while the scenario has none. */
  get result(): Report | null {
    return (!this.#changingSource && structuredClone(this.#app.result)) || null;
  }

  get #givenSource(): string | undefined {
    return this.src || this.scenarioText || undefined;
  }

  get #changingSource(): boolean {
    return this.#givenSource !== this.#source;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    const app = this.#app;
    this.#listeners = new AbortController();
    const { signal } = this.#listeners;
    app.standalone = this.hasAttribute("standalone");
    (app.standalone ? window : this).addEventListener("keydown", (event) => undoKeys(app, event as KeyboardEvent), {
      signal,
    });
    this.#followHost();
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", this.#followHost, { signal });
    if (app.standalone) {
      if (!this.#keeper) {
        this.#keeper = new Keeper(app, ownScenario(app));
        this.#await(this.#keeper.restore());
      }
      this.#keeper.listen(signal);
    }
    this.#takeEarlyScenario();
    this.#activate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#listeners?.abort();
    this.#activate();
  }

  protected override willUpdate(): void {
    if (!this.#changingSource) return;
    this.#source = this.#givenSource;
    this.#failure = this.#arriving = undefined;
    if (this.#source) this.#await(this.#load());
    else this.#activate();
  }

  protected override render() {
    return html`${themeProbe(this.#followHost)}<div class="frame ${this.#app.dark ? "dark" : ""}">${this.#content()}</div>`;
  }

  protected override firstUpdated(): void {
    this.#followHost();
  }

  protected override updated(): void {
    const { plan, error, result } = this.#app;
    if (!this.#arriving) this.#keeper?.noteChange();
    const outcome = plan.status === "done" || plan.status === "failed" ? (error ?? result) : undefined;
    if (!outcome || outcome === this.#announced) return;
    this.#announced = outcome;
    this.#announce(error ? "plan-error" : "plan", outcome);
  }

  #content() {
    if (this.#failure)
      return html`<div class="root bare"><p class="notice error" role="alert">layerplan: ${explain(this.#failure)}</p></div>`;
    if (!this.#wasmReady || this.#arriving)
      return html`<div class="root bare"><p class="starting" role="status">Starting…</p></div>`;
    return page(this.#app, { controls: this.controls, charts: this.charts });
  }

  readonly #followHost = (): void => {
    this.#app.dark = isAmidLightText(this.renderRoot);
    this.requestUpdate();
  };

  /** A host may set `scenario` before this script has run, which hides the setter. */
  #takeEarlyScenario(): void {
    const early = Object.getOwnPropertyDescriptor(this, "scenario");
    if (!early) return;
    Reflect.deleteProperty(this, "scenario");
    this.scenario = early.value;
  }

  #activate(): void {
    this.#app.setActive(this.isConnected && !this.#arriving && !this.#failure && !this.#changingSource);
  }

  /** Plans nothing until `arrival` has put its scenario in the store, or another has taken its place. */
  async #await(arrival: Promise<(() => void) | undefined>): Promise<void> {
    this.#arriving = arrival;
    this.#activate();
    const finish = await arrival;
    if (this.#arriving !== arrival) return;
    this.#arriving = undefined;
    finish?.();
    this.#activate();
  }

  async #load(): Promise<() => void> {
    const { src, scenarioText = "" } = this;
    try {
      const scenario = await parseScenario(src ? await fetchText(src) : scenarioText);
      return () => this.#app.store.start(scenario, "Scenario");
    } catch (thrown) {
      const place = src ? shortened(src) : "the scenario attribute";
      const remedy =
        location.protocol === "file:"
          ? "a page opened from a file cannot read another, so use the scenario attribute"
          : "check the src attribute";
      const error = isProblem(thrown)
        ? { ...thrown, message: `${thrown.message} (in ${place})` }
        : problem("bad_src", `${place} could not be loaded (${explain(thrown)}); ${remedy}`);
      return () => this.#fail(error);
    }
  }

  #fail(failure: Problem): void {
    this.#failure = failure;
    this.#activate();
    this.#announce("plan-error", failure);
  }

  #announce(type: string, detail: object): void {
    this.dispatchEvent(new CustomEvent(type, { detail: structuredClone(detail), bubbles: true }));
  }
}

/** A host page may load the script more than once. */
export function define(element: typeof LayerPlan): void {
  if (customElements.get("layer-plan")) return;
  customElements.define("layer-plan-chart", ChartElement);
  customElements.define("layer-plan-watch", WatchElement);
  customElements.define("layer-plan", element);
}
