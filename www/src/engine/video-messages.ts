// What the page and the video worker say to each other. The worker's own code is in ../video/, and loads on demand.
import type { Codec, Measured, Programme, Table } from "../../generated/types";

/** A pane's picture, and its strip. */
export type Screen = [picture: OffscreenCanvas, strip: OffscreenCanvas];

/** A worker has one clip: the user's file, or else the built-in one. It either measures or plays. */
export type Command =
  | { module: WebAssembly.Module; file?: File; screens: Screen[] }
  | { measure: Codec | null }
  | { programme: Programme }
  | { playing: boolean }
  | { step: true }
  | { glitchIn: number };

/** Each message has the parts that changed. */
export interface Status {
  /** Why it has stopped. */
  error?: string;
  /** The clip and the encoder, in words. */
  clip?: string;
  encoder?: string;
  codec?: Codec;
  /** Those that this browser encodes. */
  codecs?: Codec[];
  encodes?: Measured[];
  /** The share of the measuring that is done. */
  progress?: number;
  /** Frames on the clock, with those that were skipped. */
  frames?: number;
  fps?: number;
  /** Whether playing waits for an encoder. */
  isEncoding?: boolean;
  seen?: Table;
  /** What the last skip found. */
  skipped?: string;
}
