import { LayerplanError } from "./error.js";

/** JSON would write NaN and Infinity as null, which means "not given". As text they are refused at their path. */
const keepingNonNumbers = (_: string, value: unknown) =>
  typeof value === "number" && !Number.isFinite(value) ? String(value) : value;

export function json(value: unknown): string {
  try {
    return JSON.stringify(value, keepingNonNumbers) ?? "null";
  } catch (cause) {
    throw new LayerplanError("bad_json", "", `this cannot be written as JSON (${cause}); give plain data`);
  }
}

export const scenarioText = (scenario: unknown): string => (typeof scenario === "string" ? scenario : json(scenario));

export async function bytesOf(file: unknown): Promise<Uint8Array> {
  if (typeof file === "string") return new TextEncoder().encode(file);
  if (ArrayBuffer.isView(file)) return new Uint8Array(file.buffer, file.byteOffset, file.byteLength);
  if (file instanceof ArrayBuffer) return new Uint8Array(file);
  if (file instanceof Blob) return new Uint8Array(await file.arrayBuffer());
  throw new LayerplanError("invalid_value", "file", "give the file's contents: text, bytes or a Blob");
}
