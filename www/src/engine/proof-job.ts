import type { PlanView } from "../../generated/types";
import type { Pieces } from "../state/json";
import { Job } from "./job";

/** A proof takes longer than its plan, so it waits to see whether another edit follows. */
const REST_MS = 300;

/** How near the best a settled plan is. */
export class ProofJob extends Job<"proof"> {
  #view?: PlanView;
  #rest?: number;
  #isAsked = false;

  constructor(changed: () => void) {
    super("proof", changed);
  }

  /** The proof of `view`, which is the plan of `scenario`, once there is one. A view may call it at every render. */
  of(view: PlanView | undefined, scenario: Pieces): string | undefined {
    if (view !== this.#view) {
      this.#follow(view);
      const provable = view?.provable;
      const ask = () => {
        this.#isAsked = true;
        if (provable) this.want({ scenario, request: [provable, view.scores] });
      };
      if (provable) this.#rest = window.setTimeout(ask, REST_MS);
    }
    return this.#isAsked && this.status === "done" ? this.value : undefined;
  }

  /** Whether the proof of the last view is still to come. */
  get isPending(): boolean {
    return !!this.#view?.provable && (!this.#isAsked || this.status === "working");
  }

  override release(): void {
    this.#follow(undefined);
    super.release();
  }

  #follow(view?: PlanView): void {
    clearTimeout(this.#rest);
    this.#view = view;
    this.#isAsked = false;
    // The next plan needs the core more.
    if (this.status === "working") super.release();
  }
}
