// What a worker does around the wasm's calls. It reads files and parses JSON itself, so that the page never stalls.
import type { FileView } from "../../generated/types";
import { call } from "../../generated/wasm/layerplan";
import { packed } from "../state/long-list";
import { misshapen } from "../state/shape";
import type { Arguments, Call } from "./calls";
import { isProblem, problem, type Reply } from "./messages";

/** Only workers have it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const readBytes = (blob?: Blob) => new Uint8Array(blob ? new FileReaderSync().readAsArrayBuffer(blob) : []);
export const readText = (blob: Blob) => new TextDecoder().decode(readBytes(blob));

export function callWasm(name: Call, ...[request, scenario, title, other, file]: Arguments<string>) {
  const report = (progress: number) => postMessage({ progress } satisfies Reply);
  return call(name, request, scenario, title, other, readBytes(file), report);
}

/** Refuses what no editor could mend. A bad value is let through, to be flagged at its field. */
function readScenario(text: string): unknown {
  try {
    callWasm("check", "null", text, 0, "");
  } catch (error) {
    if (!isProblem(error) || !error.path || !["invalid_value", "missing_field"].includes(error.code)) throw error;
  }
  const scenario = JSON.parse(text.trim());
  const fault = misshapen(scenario);
  if (fault) throw problem("invalid_value", fault);
  return packed(scenario);
}

export function answerTo(name: Call, args: Arguments<string>): unknown {
  const [, text, , , file] = args;
  if (name === "read_scenario") return readScenario(file ? callWasm("read_text", ...args) : text);
  if (name === "read_json") return packed(JSON.parse(text));
  if (name !== "read_file") return callWasm(name, ...args);
  const { reading, ...view }: FileView = callWasm(name, ...args);
  if (!reading) return view;
  // The list itself must stay a plain one, however many titles it is for.
  return { ...view, reading: { ...reading, edits: "" }, edits: JSON.parse(reading.edits).map(packed) };
}
