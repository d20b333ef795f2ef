// A few seconds of video, which are read or drawn as they are first needed, and then kept.
import { BlobSource, Input, MATROSKA, MP4, QTFF, VideoSampleSink, WEBM } from "mediabunny";
import { FAIRGROUND, fairground } from "./fairground";
import { frameOn, type Size, shrunk, surface } from "./frames";

const LONGEST_S = 3;
const MOST_FPS = 60;
const MOST_PIXELS = 1920 * 1080;
const MOST_BYTES = 200e6;

export class Clip {
  readonly #frames: Promise<Uint8Array>[] = [];

  constructor(
    readonly size: Size,
    readonly fps: number,
    readonly length: number,
    readonly description: string,
    /** Gives the frames in turn. Each call waits for the one before. */
    private readonly next: (index: number) => Promise<Uint8Array>,
  ) {}

  frame(index: number): Promise<Uint8Array> {
    for (let i = this.#frames.length; i <= index; i++)
      this.#frames.push(Promise.resolve(this.#frames[i - 1]).then(() => this.next(i)));
    return this.#frames[index] as Promise<Uint8Array>;
  }
}

export function builtInClip(): Clip {
  const [{ size, fps, length }, context] = [FAIRGROUND, surface(FAIRGROUND.size)];
  const draw = fairground(context);
  const description = `The built-in clip: ${length / fps} s of ${size.width}×${size.height}`;
  return new Clip(size, fps, length, description, async (index) => {
    draw(index / length);
    return frameOn(context);
  });
}

/** An excerpt from the middle, since a video often starts on black or a title. */
export async function clipOf(file: File): Promise<Clip> {
  const input = new Input({ source: new BlobSource(file), formats: [MP4, QTFF, MATROSKA, WEBM] });
  const track = await input.getPrimaryVideoTrack().catch(() => null);
  if (!track) throw new Error("no video was found in it; give an MP4, MOV, WebM or MKV file that plays");
  if (!(await track.canDecode())) {
    const codec = track.codec?.toUpperCase() ?? track.internalCodecId;
    throw new Error(
      `this browser cannot decode its ${codec} video; convert it to H.264 or VP9, or use layerplan measure-curve`,
    );
  }
  const whole = { width: track.displayWidth, height: track.displayHeight };
  const size = shrunk(whole, Math.sqrt(MOST_PIXELS / (whole.width * whole.height)));
  const [first, end] = [Math.max(await track.getFirstTimestamp(), 0), await track.computeDuration()];
  const fps = Math.min(Math.max((await track.computePacketStats(120)).averagePacketRate, 1), MOST_FPS);
  const held = MOST_BYTES / (1.5 * size.width * size.height);
  const length = Math.round(Math.min((end - first) * fps, LONGEST_S * fps, held));
  if (!(length > 1))
    throw new Error("only one picture can be read, so it is a still, or it is damaged or cut off; give a whole video");

  const start = first + Math.floor((end - first - length / fps) / 2 + 0.01);
  const from = Math.max(start, first);
  // Even steps of time, so that a frame rate that varies becomes a steady one.
  const samples = new VideoSampleSink(track).samplesAtTimestamps(
    Array.from({ length }, (_, i) => from + (i + 0.5) / fps),
  );
  const context = surface(size);
  context.imageSmoothingQuality = "high";
  const excerpt = `${Number((length / fps).toFixed(1))} s from ${Math.round(from - first)} s on`;
  const smaller = size.height < whole.height - 2 ? `, scaled down from ${whole.width}×${whole.height}` : "";
  return new Clip(
    size,
    fps,
    length,
    `${file.name}: ${excerpt}, at ${size.width}×${size.height}${smaller}`,
    async () => {
      const sample = await samples.next().then(
        ({ value }) => value,
        () => undefined,
      );
      if (!sample) throw new Error("its video is damaged or cut off; export it again");
      sample.draw(context, 0, 0, size.width, size.height);
      sample.close();
      return frameOn(context);
    },
  );
}
