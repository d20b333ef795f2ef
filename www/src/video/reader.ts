// Decodes an encoding's frames, and holds only a few at a time.
import type { Encoding } from "./encoding";
import { Signal } from "./signal";

export class Reader {
  readonly #signal = new Signal();
  readonly #decoded: VideoFrame[] = [];
  readonly #decoder = new VideoDecoder({
    output: (frame) => {
      this.#decoded.push(frame);
      this.#signal.raise();
    },
    error: this.#signal.fail,
  });
  #encoding?: Encoding;
  #current?: VideoFrame;
  #lastAsked = 0;
  /** The next chunk to decode. */
  #next = 0;

  constructor() {
    this.#decoder.ondequeue = this.#signal.raise;
  }

  /** It is good until the next call. Where the encoder left a frame out, it is the one before. */
  async frame(encoding: Encoding, index: number): Promise<VideoFrame> {
    // A decoder cannot go on past a gap, so it starts again from a key frame.
    const key = index - (index % encoding.settings.keyFrames);
    if (encoding !== this.#encoding || index < this.#lastAsked || key > this.#lastAsked + 1)
      await this.#seek(encoding, key);
    this.#lastAsked = index;
    while (!this.#current || encoding.indexOf(this.#current) < index) {
      const [first] = this.#decoded;
      if (first && this.#current && encoding.indexOf(first) > index) break;
      if (first) {
        this.#current?.close();
        this.#current = this.#decoded.shift();
      } else if (!(await this.#feed(encoding))) break;
    }
    if (!this.#current) throw new Error("the browser's decoder gave no picture; choose another codec");
    return this.#current;
  }

  /** Says whether more may come. */
  async #feed(encoding: Encoding): Promise<boolean> {
    const chunk = await encoding.chunk(this.#next++);
    if (chunk) this.#decoder.decode(chunk);
    else await this.#decoder.flush();
    await this.#signal.until(() => this.#decoded.length > 0 || this.#decoder.decodeQueueSize === 0);
    return !!chunk || this.#decoded.length > 0;
  }

  async #seek(encoding: Encoding, key: number): Promise<void> {
    this.#decoder.reset();
    for (const frame of [this.#current, ...this.#decoded.splice(0)]) frame?.close();
    [this.#encoding, this.#current, this.#next] = [encoding, undefined, 0];
    for (let place = 0; place <= key; place++) {
      const chunk = await encoding.chunk(place);
      if (chunk?.type === "key" && encoding.indexOf(chunk) <= key) this.#next = place;
    }
    if (encoding.decoderConfig) this.#decoder.configure({ ...encoding.decoderConfig, optimizeForLatency: true });
  }
}
