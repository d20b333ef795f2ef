import { LitElement, unsafeCSS } from "lit";
import type { Report, Scenario } from "../generated/types";
import { App } from "./app";
import { page } from "./shell/page";
import base from "./styles/base.css";
import fields from "./styles/fields.css";
import figures from "./styles/figures.css";

export class LayerPlan extends LitElement {
  static override styles = [base, fields, figures].map(unsafeCSS);

  readonly #app = new App(() => this.requestUpdate());

  get scenario(): Scenario {
    return structuredClone(this.#app.store.now.scenario) as Scenario;
  }

  set scenario(scenario: Scenario) {
    this.#app.store.open(structuredClone(scenario), "Scenario");
  }

  get result(): Report | null {
    return (this.#app.settled && this.#app.plan.value?.report) || null;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#app.setActive(true);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#app.setActive(false);
  }

  protected override render() {
    return this.#app.plan.value && page(this.#app);
  }
}
