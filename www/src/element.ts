import { html, LitElement, unsafeCSS } from "lit";
import type { Report, Scenario } from "../generated/types";
import { App } from "./app";
import { explain, isProblem, type Problem, problem } from "./engine/messages";
import { loadWasm } from "./engine/wasm";
import files from "./files/files.css";
import { Keeper } from "./keep/keeper";
import { undoKeys } from "./shell/keys";
import { parseScenario } from "./shell/open";
import { page } from "./shell/page";
import base from "./styles/base.css";
import fields from "./styles/fields.css";
import figures from "./styles/figures.css";
import layout from "./styles/layout.css";

/** `<layer-plan>`. docs/page.md describes its attributes, properties and events. */
export class LayerPlan extends LitElement {
  static override styles = [base, layout, fields, figures, files].map(unsafeCSS);
  static override properties = { src: {}, controls: {}, charts: {} };

  declare src?: string;
  declare controls?: string;
  declare charts?: string;

  readonly #app = new App(() => this.requestUpdate());
  readonly #darkScheme = matchMedia("(prefers-color-scheme: dark)");
  #keeper?: Keeper;
  #listeners?: AbortController;
  #wasmReady = false;
  /** The scenario that is on its way from `src`, a link or storage. */
  #arriving?: Promise<unknown>;
  /** Why there is nothing to show. */
  #failure?: Problem;
  #announced?: object;
  /** The `src` that was last acted on. */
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
    return JSON.parse(JSON.stringify(this.#app.store.now.scenario));
  }

  set scenario(scenario: Scenario) {
    this.#arriving = this.#failure = undefined;
    this.#source = this.src || undefined;
    this.#app.store.open(JSON.parse(JSON.stringify(scenario ?? null)), "Scenario");
    this.#activate();
    // A host that waits for `plan` gets it even if the scenario is the same as before.
    if (this.#app.plan.status !== "working") this.#announced = undefined;
  }

  /** Null while it is being made, and while the scenario has none. */
  get result(): Report | null {
    return (!this.#changingSource && structuredClone(this.#app.result)) || null;
  }

  get #changingSource(): boolean {
    return (this.src || undefined) !== this.#source;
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
    this.#darkScheme.addEventListener("change", () => this.requestUpdate(), { signal });
    if (app.standalone) {
      if (!this.#keeper) {
        this.#keeper = new Keeper(app);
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
    this.#app.dark = this.#darkScheme.matches;
    if (!this.#changingSource) return;
    this.#source = this.src || undefined;
    this.#failure = this.#arriving = undefined;
    if (this.#source) this.#await(this.#fetch(this.#source));
    else this.#activate();
  }

  protected override render() {
    if (this.#failure) {
      return html`<div class="root"><p class="notice error" role="alert">layerplan: ${explain(this.#failure)}</p></div>`;
    }
    if (!this.#wasmReady || this.#arriving)
      return html`<div class="root"><p class="starting" role="status">Starting…</p></div>`;
    return page(this.#app, { controls: this.controls, charts: this.charts });
  }

  protected override updated(): void {
    const { plan, error, result } = this.#app;
    if (!this.#arriving) this.#keeper?.noteChange();
    const outcome = plan.status === "done" || plan.status === "failed" ? (error ?? result) : undefined;
    if (!outcome || outcome === this.#announced) return;
    this.#announced = outcome;
    this.#announce(error ? "plan-error" : "plan", outcome);
  }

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

  async #fetch(src: string): Promise<() => void> {
    try {
      const response = await fetch(src);
      if (!response.ok) throw new Error(`the server answered ${response.status}`);
      const scenario = await parseScenario(await response.text());
      return () => this.#app.store.start(scenario, "Scenario");
    } catch (thrown) {
      const error = isProblem(thrown)
        ? { ...thrown, message: `${thrown.message} (in ${src})` }
        : problem("bad_src", `${src} could not be loaded (${explain(thrown)}); check the src attribute`);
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
