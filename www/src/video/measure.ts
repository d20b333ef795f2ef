// Encodes a clip at several rates and sizes, and scores each against the clip.
import type { Codec, Measured } from "../../generated/types";
import type { Status } from "../engine/video-messages";
import type { Clip } from "./clip";
import { Encoding } from "./encoding";
import { compare, shrunk } from "./frames";
import { Reader } from "./reader";

/** For 1080p. The rate that a picture needs grows slower than its pixels. */
const RATES_KBPS = [400, 900, 2000, 4500, 10_000];
const SCALES = [0.25, 0.5, 1];
const LEAST_USEFUL_SIDE = 144;
const KEY_FRAME_S = 2;

export async function measure(clip: Clip, codec: Codec, report: (status: Status) => void): Promise<void> {
  const { size: whole, length } = clip;
  const scales = SCALES.filter(
    (scale) => scale === 1 || scale * Math.min(whole.width, whole.height) >= LEAST_USEFUL_SIDE,
  );
  const [reader, encodes] = [new Reader(), [] as Measured[]];
  for (const size of scales.map((scale) => shrunk(whole, scale)))
    for (const rate of RATES_KBPS) {
      const kbps = rate * ((size.width * size.height) / (1920 * 1080)) ** 0.75;
      const encoding = new Encoding(clip, { codec, kbps, size, length, keyFrames: Math.round(KEY_FRAME_S * clip.fps) });
      const means = { squared_error: 0, ssim: 0 };
      for (let index = 0; index < length; index++) {
        const own = await compare(await clip.frame(index), whole.width, await reader.frame(encoding, index), size);
        means.squared_error += own.squared_error / length;
        means.ssim += own.ssim / length;
        if (index % 30 === 0)
          report({ progress: (encodes.length + index / length) / (scales.length * RATES_KBPS.length) });
      }
      await encoding.chunk(length);
      encodes.push({ kbps: encoding.kbps, ...size, ...means });
      report({ encodes });
    }
  report({ progress: 1 });
}
