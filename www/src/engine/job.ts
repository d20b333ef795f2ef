import { Pieces } from "../state/json";
import { type Answer, type Arguments, argumentsOf, type Call, type Question } from "./calls";
import { type Problem, problem } from "./messages";
import { InParts, SHARED } from "./parts";
import { Pooled, type Runner } from "./pool";

/** An outdated call may finish within this time, so that a drag shows plans along its way. */
export const PATIENCE_MS = 600;
/** A new worker must read the whole scenario again, so the old one is also given about as long as that takes. */
const READ_BYTES_PER_MS = 40_000;

export function isSame(question: readonly unknown[], other?: readonly unknown[]): boolean {
  return !!other && question.every((arg, i) => (arg instanceof Pieces ? arg.equals(other[i]) : arg === other[i]));
}

/** The answer to the latest of a run of questions. */
export class Job<C extends Call> {
  /** The last good answer. It belongs to the latest question only when `status` is `done`. */
  value?: Answer<C>;
  error?: Problem;
  status: "idle" | "working" | "done" | "failed" = "idle";
  /** The share that is done, where the call reports it. */
  progress?: number;
  /** Whether it has been working for long enough to say so. */
  slow = false;
  /** How long `value` took. */
  tookMs = 0;

  readonly #runner: Runner;
  #refusal?: Problem;
  #wanted?: Arguments;
  #running?: { args: Arguments; overdue: boolean };

  constructor(
    readonly call: C,
    private readonly changed: () => void,
  ) {
    this.#runner = SHARED.includes(call) ? new InParts() : new Pooled();
  }

  /** Does nothing if the question is the same as the last, so a view may call it at every render. */
  want(question: Question<C>): this {
    const args = argumentsOf(question);
    if (!isSame(args, this.#wanted)) this.#ask(args);
    return this;
  }

  retry(): void {
    if (this.#wanted) this.#ask([...this.#wanted]);
  }

  /** The next question fails with `reason`, and is put to a worker only if it is tried again. */
  refuseNext(reason: Problem): void {
    this.#refusal = reason;
  }

  cancel(): void {
    if (this.status !== "working") return;
    this.#halt();
    this.#settle(problem("cancelled", "cancelled before it finished"));
  }

  /** Ends its worker, unless another job has taken that. The next `want` asks afresh. */
  release(): void {
    this.#halt();
    this.#wanted = undefined;
    this.status = "idle";
    this.slow = false;
  }

  #halt(): void {
    this.#running = undefined;
    this.#runner.stop();
  }

  #ask(args: Arguments): void {
    this.#wanted = args;
    if (this.#refusal) {
      this.#settle(this.#refusal);
      this.#refusal = undefined;
      return;
    }
    this.status = "working";
    this.progress = undefined;
    if (!this.#running || this.#running.overdue) this.#start(args);
    this.changed();
  }

  async #start(args: Arguments): Promise<void> {
    const running = { args, overdue: false };
    this.#running = running;
    const after = (ms: number, act: () => void) => setTimeout(() => this.#running === running && act(), ms);
    const [, scenario] = args;
    const timers = [
      after(PATIENCE_MS, () => {
        this.slow = true;
        this.changed();
      }),
      after(PATIENCE_MS + (scenario instanceof Pieces ? scenario.size / READ_BYTES_PER_MS : 0), () => {
        running.overdue = true;
        if (this.#wanted && this.#wanted !== args) this.#start(this.#wanted);
      }),
    ];
    const onProgress = (share: number) => {
      if (this.#wanted === args) this.progress = share;
      this.changed();
    };
    const started = performance.now();
    const outcome = await this.#runner.run(this.call, args, onProgress).then(
      (value) => ({ value, error: undefined }),
      (error: Problem) => ({ value: this.value, error }),
    );
    timers.forEach(clearTimeout);
    if (this.#running !== running) return;
    this.#running = undefined;
    this.value = outcome.value;
    if (!outcome.error) this.tookMs = performance.now() - started;
    if (this.#wanted === args) return this.#settle(outcome.error);
    if (this.#wanted) this.#start(this.#wanted);
    this.changed();
  }

  #settle(error?: Problem): void {
    this.error = error;
    this.status = error ? "failed" : "done";
    this.slow = false;
    this.changed();
  }
}
