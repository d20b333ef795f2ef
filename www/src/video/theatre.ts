// Plays a programme's panes in step. Commands are taken between two frames, so none ever meets a frame half drawn.
import type { Programme } from "../../generated/types";
import { callNow } from "../engine/calls";
import type { Command, Screen, Status } from "../engine/video-messages";
import type { Clip } from "./clip";
import { Encoding, encoderFor, type Settings } from "./encoding";
import { Pane } from "./pane";
import { Reader } from "./reader";
import { Signal, sleep } from "./signal";

const REPORT_MS = 500;
/** Frames are never dropped. A machine that falls further behind than this plays more slowly. */
const MOST_LAG_MS = 200;
/** A skip lands this long before its glitch, so that the eye is ready. */
const LEAD_S = 1;

export class Theatre {
  readonly #commands: Command[] = [];
  readonly #signal = new Signal();
  readonly #encodings = new Map<string, Encoding>();
  #panes: Pane[] = [];
  #isPlaying = false;
  /** The next frame to show, and the last glitch that was skipped to. */
  #frame = 0;
  #glitch = 0;

  constructor(
    private readonly screens: Screen[],
    private readonly report: (status: Status) => void,
  ) {}

  tell(command: Command): void {
    // Of several programmes that wait, only the last is wanted.
    if ("programme" in command && "programme" in (this.#commands.at(-1) ?? {})) this.#commands.pop();
    this.#commands.push(command);
    this.#signal.raise();
  }

  async run(clip: Clip): Promise<never> {
    const readers = this.screens.map(() => new Reader());
    for (let due = 0, reported = 0; ; ) {
      await this.#signal.until(() => this.#commands.length > 0 || (this.#isPlaying && this.#panes.length > 0));
      const command = this.#commands.shift();
      // Playing beside an encoder would stutter, and that would look like the plan's doing.
      const isEncoding = [...this.#encodings.values()].some(({ isDone }) => !isDone);
      if (!command && isEncoding) {
        await sleep(50);
        due = performance.now();
      } else if (!command) {
        due = Math.max(due + 1000 / clip.fps, performance.now() - MOST_LAG_MS);
        await sleep(due - performance.now());
        await this.#show();
      } else if ("programme" in command) await this.#load(clip, command.programme, readers);
      else if ("playing" in command) this.#isPlaying = command.playing;
      else if ("glitchIn" in command) await this.#skip(clip.fps, command.glitchIn);
      else await this.#show();
      if (command) due = performance.now();
      if (this.#panes.length && (command || performance.now() > reported + REPORT_MS)) {
        reported = performance.now();
        const seen = callNow(
          "seen",
          this.#panes.map(({ plan, seen }) => ({ pane: plan, seen })),
        );
        this.report({ seen, frames: this.#frame, fps: clip.fps, isEncoding: isEncoding && !command });
      }
    }
  }

  async #load(clip: Clip, programme: Programme, readers: Reader[]): Promise<void> {
    const { codec, encoder } = await encoderFor(clip, programme.codec);
    const rates = programme.panes.flatMap(({ streams }) => streams.map(({ kbps }) => kbps));
    for (const [key, encoding] of this.#encodings)
      if (!rates.includes(encoding.settings.kbps) || this.#encodings.size > 2 * rates.length) {
        encoding.abandon();
        this.#encodings.delete(key);
      }
    const encode = (settings: Omit<Settings, "codec">) => {
      const key = JSON.stringify([codec, settings]);
      const encoding = this.#encodings.get(key) ?? new Encoding(clip, { codec, ...settings });
      this.#encodings.set(key, encoding);
      return encoding;
    };
    this.#panes = programme.panes.map(
      (plan, i) => new Pane(plan, clip, this.screens[i] as Screen, readers[i] as Reader, encode),
    );
    this.#frame = this.#glitch = 0;
    this.report({ clip: clip.description, encoder, skipped: "" });
    await this.#show();
    for (const pane of this.#panes) pane.prepare();
  }

  async #show(): Promise<void> {
    await Promise.all(this.#panes.map((pane) => pane.show(this.#frame)));
    this.#frame++;
  }

  async #skip(fps: number, pane: number): Promise<void> {
    if (pane >= this.#panes.length) return;
    const [panes, lead] = [this.#panes.map(({ plan }) => plan), this.#isPlaying ? Math.ceil(LEAD_S * fps) : 1];
    const from = this.#frame;
    const { glitch, to, frozen, sentence } = callNow("next_glitch", {
      panes,
      pane,
      fps,
      from,
      last: this.#glitch,
      lead,
    });
    for (const [i, own] of this.#panes.entries()) own.skip(to - from, frozen[i] ?? 0);
    [this.#frame, this.#glitch] = [to, glitch ?? this.#glitch];
    // While paused, it stops on the glitch itself.
    while (!this.#isPlaying && glitch != null && this.#frame <= glitch) await this.#show();
    this.report({ skipped: sentence });
  }
}
