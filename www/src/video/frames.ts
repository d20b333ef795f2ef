// Frames as the wasm takes them: 8-bit YUV 4:2:0, with even sides.
import { compare_frames, frame_of_rgba } from "../../generated/wasm/layerplan";

export interface Size {
  width: number;
  height: number;
}

export const COLOURS = { primaries: "bt709", transfer: "bt709", matrix: "bt709", fullRange: false } as const;
/** SSIM needs a whole window in each plane. */
const LEAST_SIDE = 16;

export function shrunk({ width, height }: Size, scale: number): Size {
  const side = (pixels: number) => Math.max(2 * Math.round((pixels * Math.min(scale, 1)) / 2), LEAST_SIDE);
  return { width: side(width), height: side(height) };
}

export function surface({ width, height }: Size): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("the browser has no memory left for a picture; close some tabs");
  return context;
}

export function frameOn(context: OffscreenCanvasRenderingContext2D): Uint8Array {
  const { data, width } = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  return frame_of_rgba(new Uint8Array(data.buffer), width);
}

async function samplesOf(decoded: VideoFrame, size: Size): Promise<Uint8Array> {
  // Some decoders give their own layout, which only a canvas can read in every browser.
  if (decoded.format !== "I420") {
    const context = surface(size);
    context.drawImage(decoded, 0, 0, size.width, size.height);
    return frameOn(context);
  }
  const rect = { x: 0, y: 0, ...size };
  const samples = new Uint8Array(decoded.allocationSize({ rect }));
  await decoded.copyTo(samples, { rect });
  return samples;
}

/** `decoded` has `size`, and is scaled to that of `original`. */
export async function compare(original: Uint8Array, width: number, decoded: VideoFrame, size: Size) {
  const [squared_error = 0, ssim = 0] = compare_frames(original, width, await samplesOf(decoded, size), size.width);
  return { squared_error, ssim };
}
