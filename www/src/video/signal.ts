export const sleep = (ms: number) => new Promise((resume) => setTimeout(resume, ms));

/** Lets a loop wait for a codec's callbacks, and hands it their errors. */
export class Signal {
  #waiting: (() => void)[] = [];
  #failure?: { error: unknown };

  readonly raise = (): void => {
    for (const resume of this.#waiting.splice(0)) resume();
  };

  readonly fail = (error: unknown): void => {
    this.#failure ??= { error };
    this.raise();
  };

  async until(holds: () => boolean): Promise<void> {
    while (!this.#failure && !holds()) await new Promise<void>((resume) => this.#waiting.push(resume));
    if (this.#failure) throw this.#failure.error;
  }
}
