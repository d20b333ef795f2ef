import type { Pieces } from "../state/json";
import { isSame, Job } from "./job";

/** A plan that settles within this time keeps up with a hand by itself. */
const QUICK_ENOUGH_MS = 25;
/** A plan cannot be interrupted, so the longer it takes, the longer a hand must rest before it starts. */
const SHORTEST_REST_MS = 120;
const LONGEST_REST_MS = 1000;

type PlanQuestion = [scenario: Pieces, title: number, pinned: unknown];

/** The plan. While a hand moves it may be a preview, which settles once the hand rests or lets go. */
export class PlanJob extends Job<"plan"> {
  #question?: PlanQuestion;
  #moving = false;
  #settlesInMs = 0;
  #rest?: number;

  constructor(changed: () => void) {
    super("plan", () => {
      this.#followUp();
      changed();
    });
  }

  get isPreview(): boolean {
    return this.value?.is_preview === true;
  }

  ask(question: PlanQuestion, moving: boolean): void {
    if (this.status !== "idle" && isSame(question, this.#question)) return;
    this.#question = question;
    this.#moving = moving;
    this.#want(question, moving && this.#settlesInMs > QUICK_ENOUGH_MS);
  }

  letGo(): void {
    this.#moving = false;
    this.#followUp();
  }

  #want([scenario, title, pinned]: PlanQuestion, may_preview: boolean): void {
    this.want({ scenario, title, request: { pinned: pinned ?? null, may_preview } });
  }

  #followUp(): void {
    clearTimeout(this.#rest);
    if (!this.isPreview) this.#settlesInMs = this.tookMs;
    else if (this.status === "done") {
      const settle = () => this.status === "done" && this.#question && this.#want(this.#question, false);
      const rest = Math.min(Math.max(this.#settlesInMs, SHORTEST_REST_MS), LONGEST_REST_MS);
      this.#rest = window.setTimeout(settle, this.#moving ? rest : 0);
    }
  }
}
