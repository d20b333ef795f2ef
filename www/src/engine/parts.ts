import { Pieces } from "../state/json";
import type { Answer, Arguments, Call } from "./calls";
import { CORES, Pooled, type Runner } from "./pool";

/** The calls that workers share. Each has a twin that ends in `_part`, and is given the parts' answers as its scenario. */
export const SHARED: Call[] = ["compare", "sweep"];

/** Each worker holds the scenario several times over, so together they are given at most this much of its text. */
const MOST_TEXT_BYTES = 100e6;
/** Small parts keep every worker busy to the end, but each reads the scenario again. */
const SMALL_PARTS = 16;
const QUICK_TO_READ_BYTES = 1e6;

/** A worker for each core, for the calls in `SHARED`. */
export class InParts implements Runner {
  /** It gathers the parts, and is ready for the next call. Its helpers end with each. */
  readonly #first = new Pooled();
  #helpers?: Runner[];

  async run<C extends Call>(call: C, args: Arguments, onProgress?: (share: number) => void): Promise<Answer<C>> {
    if (this.#helpers) this.stop();
    const [request, scenario] = args;
    const bytes = scenario instanceof Pieces ? scenario.size : scenario.length;
    const workers = Math.floor(Math.min(CORES, MOST_TEXT_BYTES / bytes)) || 1;
    const parts = workers > 1 && bytes < QUICK_TO_READ_BYTES ? SMALL_PARTS : workers;
    const helpers = Array.from({ length: workers - 1 }, () => new Pooled());
    this.#helpers = helpers;

    const answers: unknown[] = [];
    const shares: number[] = [];
    const work = async (runner: Runner) => {
      while (shares.length < parts && this.#helpers === helpers) {
        const index = shares.push(0) - 1;
        const note = (share: number) => {
          shares[index] = share;
          onProgress?.(shares.reduce((sum, share) => sum + share) / parts);
        };
        const part = `{"index":${index},"of":${parts},"request":${request}}`;
        answers[index] = await runner.run(`${call}_part` as Call, [part, scenario, 0, ""], note);
        note(1);
      }
    };
    try {
      await Promise.all([this.#first, ...helpers].map(work));
    } catch (error) {
      if (this.#helpers === helpers) this.stop();
      throw error;
    }
    this.#dismissHelpers();
    return this.#first.run(call, [request, `[${answers.join()}]`, 0, ""]);
  }

  stop(): void {
    this.#first.stop();
    this.#dismissHelpers();
  }

  #dismissHelpers(): void {
    for (const helper of this.#helpers ?? []) helper.stop();
    this.#helpers = undefined;
  }
}
