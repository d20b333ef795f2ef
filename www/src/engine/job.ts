import type { Answer, Arguments, Call } from "./calls";
import { Lane } from "./lane";
import { type Problem, problem } from "./messages";

/** An outdated call may finish within this time, so that a drag shows plans along its way. */
const PATIENCE_MS = 600;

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

  readonly #lane = new Lane();
  #wanted?: Arguments<C>;
  #running?: { args: Arguments<C>; overdue: boolean };

  constructor(
    readonly call: C,
    private readonly changed: () => void,
  ) {}

  /** Does nothing if the question is the same as the last, so a view may call it at every render. */
  want(...args: Arguments<C>): this {
    if (!this.#wanted || args.some((arg, i) => arg !== this.#wanted?.[i])) this.#ask(args);
    return this;
  }

  retry(): void {
    if (this.#wanted) this.#ask([...this.#wanted]);
  }

  cancel(): void {
    if (this.status !== "working") return;
    this.#halt();
    this.#settle(problem("cancelled", "cancelled before it finished"));
  }

  /** Ends the worker. The next `want` asks afresh. */
  release(): void {
    this.#halt();
    this.#wanted = undefined;
    this.status = "idle";
  }

  #halt(): void {
    this.#running = undefined;
    this.#lane.stop();
  }

  #ask(args: Arguments<C>): void {
    this.#wanted = args;
    this.status = "working";
    this.progress = undefined;
    if (!this.#running || this.#running.overdue) this.#start(args);
    this.changed();
  }

  async #start(args: Arguments<C>): Promise<void> {
    const running = { args, overdue: false };
    this.#running = running;
    const timer = setTimeout(() => {
      if (this.#running !== running) return;
      running.overdue = this.slow = true;
      if (this.#wanted && this.#wanted !== args) this.#start(this.#wanted);
      this.changed();
    }, PATIENCE_MS);
    const onProgress = (share: number) => {
      if (this.#wanted === args) this.progress = share;
      this.changed();
    };
    const outcome = await this.#lane.run(this.call, args, onProgress).then(
      (value) => ({ value, error: undefined }),
      (error: Problem) => ({ value: this.value, error }),
    );
    clearTimeout(timer);
    if (this.#running !== running) return;
    this.#running = undefined;
    this.value = outcome.value;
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
