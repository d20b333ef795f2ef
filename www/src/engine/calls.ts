// The calls into the wasm. `Calls` is generated from the lists in src/wasm/, so a new call needs nothing here.
import type { Calls, Edit } from "../../generated/types";
import { call } from "../../generated/wasm/layerplan";
import { type Pieces, toJson } from "../state/json";

/** The worker adds these to the wasm's own, or finishes the wasm's answer. See reading.ts. */
interface Readers {
  read_scenario: { request: null; answer: unknown };
  read_json: { request: null; answer: unknown };
  read_file: { answer: { edits?: Edit[] } };
}

export type Call = keyof (Calls & Readers);
export type Answer<C extends Call> = (Calls & Readers)[C]["answer"];

/** `Input` in src/wasm/calls.rs describes the fields. */
export interface Question<C extends Call> {
  request?: (Calls & Readers)[C]["request"];
  scenario?: string | Pieces;
  title?: number;
  other?: string | Pieces;
  file?: Blob;
}

/** A question as it is compared with the last, and posted to a worker. */
export type Arguments<Text = string | Pieces> = [
  request: string,
  scenario: Text,
  title: number,
  other: Text,
  file?: Blob,
];

export function argumentsOf<C extends Call>({
  request,
  scenario = "",
  title = 0,
  other = "",
  file,
}: Question<C>): Arguments {
  return [toJson(request), scenario, title, other, file];
}

/** Answers on this thread, so only for calls that take no time, or in a worker. */
export function callNow<C extends "cost" | "after_setting" | "reel" | "next_glitch" | "seen">(
  name: C,
  request: Calls[C]["request"],
): Calls[C]["answer"] {
  return call(name, toJson(request), "", 0, "", new Uint8Array(), () => {});
}
