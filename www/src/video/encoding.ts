// A clip encoded at one rate and size. Its chunks can be read while later ones are still being made.
import type { Codec } from "../../generated/types";
import { scale_frame } from "../../generated/wasm/layerplan";
import type { Clip } from "./clip";
import { COLOURS, type Size } from "./frames";
import { Signal, sleep } from "./signal";

/** The most wanted first: VP9 comes nearest to the rate that it is asked for. Each level holds 1080p at 60 frames a second. */
const CODECS: Record<Codec, [name: string, profile: string]> = {
  vp9: ["VP9", "vp09.00.51.08"],
  h264: ["H.264", "avc1.42e033"],
  av1: ["AV1", "av01.0.13M.08"],
  hevc: ["HEVC", "hvc1.1.6.L153.B0"],
};
const MOST_QUEUED = 3;
const MOST_KBPS = 100_000;

export interface Settings {
  codec: Codec;
  kbps: number;
  size: Size;
  /** How many of the clip's frames to encode, and how many there are from one key frame to the next. */
  length: number;
  keyFrames: number;
}

/** `wanted` if this browser can encode the clip with it, and else the first that it can. */
export async function encoderFor(clip: Clip, wanted?: Codec | null) {
  const codecs: Codec[] = [];
  for (const [codec, [, profile]] of Object.entries(CODECS))
    if ((await VideoEncoder.isConfigSupported({ codec: profile, ...clip.size })).supported) codecs.push(codec as Codec);
  const codec = codecs.find((own) => own === wanted) ?? codecs[0];
  if (!codec) throw new Error("this browser encodes none of VP9, H.264, AV1 and HEVC; try a newer one");
  const lacking = wanted && wanted !== codec ? ` (it has none for ${CODECS[wanted][0]})` : "";
  return { codec, codecs, encoder: `this browser's ${CODECS[codec][0]} encoder${lacking}` };
}

export class Encoding {
  readonly chunks: EncodedVideoChunk[] = [];
  decoderConfig?: VideoDecoderConfig;
  isDone = false;
  readonly #signal = new Signal();
  #isAbandoned = false;

  constructor(
    readonly clip: Clip,
    readonly settings: Settings,
  ) {
    // A failure is thrown to whoever reads next.
    this.#encode()
      .catch(this.#signal.fail)
      .then(() => {
        this.isDone = true;
        this.#signal.raise();
      });
  }

  /** By the bytes that have come out. */
  get kbps(): number {
    const bytes = this.chunks.reduce((sum, chunk) => sum + chunk.byteLength, 0);
    return (bytes * 8 * this.clip.fps) / (this.isDone ? this.settings.length : this.chunks.length) / 1000;
  }

  /** The frame that has this time. */
  indexOf({ timestamp }: { timestamp: number }): number {
    return Math.round((timestamp * this.clip.fps) / 1e6);
  }

  /** Undefined past the end. */
  async chunk(place: number): Promise<EncodedVideoChunk | undefined> {
    await this.#signal.until(() => this.isDone || place < this.chunks.length);
    return this.chunks[place];
  }

  abandon(): void {
    this.#isAbandoned = true;
  }

  async #encode(): Promise<void> {
    const [{ clip }, { codec, kbps, size, length, keyFrames }] = [this, this.settings];
    const output = (chunk: EncodedVideoChunk, metadata?: EncodedVideoChunkMetadata) => {
      this.decoderConfig ??= metadata?.decoderConfig;
      this.chunks.push(chunk);
      this.#signal.raise();
    };
    const encoder = new VideoEncoder({ output, error: this.#signal.fail });
    encoder.ondequeue = this.#signal.raise;
    const bitrate = Math.ceil(Math.min(kbps, MOST_KBPS) * 1000);
    encoder.configure({ codec: CODECS[codec][1], ...size, bitrate, bitrateMode: "constant", framerate: clip.fps });
    const layout = { format: "I420", codedWidth: size.width, codedHeight: size.height, colorSpace: COLOURS } as const;
    for (let index = 0; index < length && !this.#isAbandoned; index++) {
      const whole = await clip.frame(index);
      const isWhole = size.width === clip.size.width && size.height === clip.size.height;
      const samples = isWhole ? whole : scale_frame(whole, clip.size.width, size.width, size.height);
      await this.#signal.until(() => encoder.encodeQueueSize < MOST_QUEUED);
      const frame = new VideoFrame(samples, {
        ...layout,
        timestamp: (index * 1e6) / clip.fps,
        duration: 1e6 / clip.fps,
      });
      encoder.encode(frame, { keyFrame: index % keyFrames === 0 });
      frame.close();
      // Frames that are drawn, not read, would otherwise keep the worker from its messages.
      await sleep(0);
    }
    await encoder.flush();
    encoder.close();
  }
}
