// One plan's picture and strip, and the count of what they showed.
import type { Patch, PatchFate, Pane as Plan, Reel, Seen, Shot } from "../../generated/types";
import { callNow } from "../engine/calls";
import type { Screen } from "../engine/video-messages";
import type { Clip } from "./clip";
import type { Encoding, Settings } from "./encoding";
import { compare, shrunk } from "./frames";
import type { Reader } from "./reader";

/** www/src/styles/watch.css has the same, for the legend. The strip is dark in both themes. */
const INKS: Record<PatchFate, string> = { video: "#46526a", parity: "#8b93a3", rebuilt: "#56b4e9", lost: "#ff7043" };
const FROZEN_BAR = 6;
/** Where the plan gives no size, a stream is as large as leaves this many bits for each pixel of a frame. */
const BITS_A_PIXEL = 0.1;

type Context = OffscreenCanvasRenderingContext2D;
type Drawn = { encoding: Encoding; index: number; decoded: VideoFrame };

export class Pane {
  readonly seen: Seen;
  readonly #picture: Context;
  readonly #strip: Context;
  /** Each picture is scored once, since the clip loops. */
  readonly #scores = new Map<number, { squared_error: number; ssim: number }>();
  #reel?: Reel & { from: number };
  #patches: Patch[] = [];
  #frozen: number[] = [];
  #lastShot?: Shot | null;

  constructor(
    readonly plan: Plan,
    private readonly clip: Clip,
    [picture, strip]: Screen,
    private readonly reader: Reader,
    private readonly encode: (settings: Omit<Settings, "codec">) => Encoding,
  ) {
    const zeros = () => plan.streams.map(() => 0);
    this.seen = { frames: 0, frozen: 0, drawn: zeros(), kbps: zeros(), squared_error: 0, ssim: 0 };
    [this.#picture, this.#strip] = [picture, strip].map((canvas) => canvas.getContext("2d")) as [Context, Context];
    this.#picture.reset();
  }

  async show(frame: number): Promise<void> {
    const reel = this.#reelAt(frame);
    const shot = reel.shots[frame - reel.from];
    if (shot) await this.#count(shot.stream, await this.#draw(shot));
    else {
      const { feed } = this.plan;
      // One that starts frozen is shown as if it had played until now.
      if (this.#lastShot === undefined && typeof feed === "object" && "blocks" in feed)
        await this.#draw({ stream: feed.blocks.first_stream, frame: 0 });
      if (this.#lastShot !== null) this.#label(feed === "nothing" ? "No video" : "Frozen", INKS.lost);
      this.#frozen.push(frame);
      this.seen.frozen++;
    }
    this.#lastShot = shot ?? null;
    this.seen.frames++;
    this.#drawStrip(frame + 1, reel.span);
  }

  skip(frames: number, frozen: number): void {
    this.seen.frames += frames;
    this.seen.frozen += frozen;
  }

  #reelAt(frame: number): Reel & { from: number } {
    const [{ fps }, { span = 0, from: start = 0, shots = [] } = {}] = [this.clip, this.#reel];
    if (this.#reel && frame < start + shots.length) return this.#reel;
    // After a skip, the strip shows what led up to it.
    const from = Math.max(start + shots.length, Math.floor(frame - span));
    const reel = { from, ...callNow("reel", { pane: this.plan, fps, from, count: Math.ceil(frame - from + fps) }) };
    const skipped = reel.shots.slice(0, frame - from).flatMap((shot, i) => (shot ? [] : from + i));
    this.#patches = [...this.#patches.filter(({ frames }) => frames[1] > frame - span), ...reel.patches];
    this.#frozen = [...this.#frozen.filter((own) => own > frame - span), ...skipped];
    this.#reel = reel;
    return reel;
  }

  /** Starts the encodes that are yet to be needed, so that none holds up the play. */
  prepare(): void {
    const { feed } = this.plan;
    if (typeof feed === "object" && "segments" in feed)
      for (const stream of new Set(feed.segments.segments.map((own) => own.stream))) this.#encoding(stream);
  }

  get #keyFrames(): number {
    return this.#reel?.key_frames ?? this.clip.length;
  }

  #encoding(stream: number): Encoding {
    const [{ size: whole, fps, length: all }, { kbps = 0, height } = {}] = [this.clip, this.plan.streams[stream]];
    const affordable = Math.sqrt((kbps * 1000) / (BITS_A_PIXEL * fps * whole.width * whole.height));
    const size = shrunk(whole, height ? height / Math.min(whole.width, whole.height) : affordable);
    // The encode loops after a whole number of key frames, or within one where they are further apart than it is long.
    const keyFrames = Math.min(this.#keyFrames, all);
    return this.encode({ kbps, size, length: all - (all % keyFrames), keyFrames });
  }

  async #draw({ stream, frame }: Shot): Promise<Drawn> {
    const [encoding, { width: wide, height: tall }] = [this.#encoding(stream), this.clip.size];
    const { kbps, length, size } = encoding.settings;
    const index = (frame % Math.max(this.#keyFrames, length)) % length;
    const decoded = await this.reader.frame(encoding, index);

    const { width: across, height: down } = this.#picture.canvas;
    const scale = Math.min(across / wide, down / tall);
    this.#picture.clearRect(0, 0, across, down);
    this.#picture.drawImage(
      decoded,
      (across - scale * wide) / 2,
      (down - scale * tall) / 2,
      scale * wide,
      scale * tall,
    );
    if (typeof this.plan.feed === "object" && "segments" in this.plan.feed)
      this.#label(`${Math.round(kbps)} kbit/s, ${size.width}×${size.height}`, "#fff");
    return { encoding, index, decoded };
  }

  async #count(stream: number, { encoding, index, decoded }: Drawn): Promise<void> {
    const [{ clip, seen }, { size, length }] = [this, encoding.settings];
    const key = stream * length + index;
    const score = this.#scores.get(key) ?? (await compare(await clip.frame(index), clip.size.width, decoded, size));
    this.#scores.set(key, score);
    seen.drawn[stream] = (seen.drawn[stream] ?? 0) + 1;
    seen.squared_error += score.squared_error;
    seen.ssim += score.ssim;
    seen.kbps[stream] = encoding.kbps;
  }

  #label(text: string, ground: string): void {
    const context = Object.assign(this.#picture, { font: "600 22px sans-serif", fillStyle: ground });
    context.fillRect(12, 12, 250, 36);
    Object.assign(context, { fillStyle: "#111", textAlign: "center" }).fillText(text, 137, 38, 240);
  }

  /** The present is at the right edge. */
  #drawStrip(now: number, span: number): void {
    const { width, height } = this.#strip.canvas;
    const [x, tall] = [(frame: number) => width * (1 + (frame - now) / span), height - FROZEN_BAR - 2];
    this.#strip.clearRect(0, 0, width, height);
    for (const { frames, heights, fate } of this.#patches) {
      const across = x(frames[1]) - x(frames[0]);
      this.#strip.fillStyle = INKS[fate];
      this.#strip.fillRect(
        x(frames[0]),
        tall * (1 - heights[1]),
        across - Math.min(across / 5, 2),
        Math.max(tall * (heights[1] - heights[0]), 2),
      );
    }
    this.#strip.fillStyle = INKS.lost;
    for (const frame of this.#frozen)
      this.#strip.fillRect(x(frame), height - FROZEN_BAR, width / span + 0.5, FROZEN_BAR);
  }
}
