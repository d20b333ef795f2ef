import type { Error as Problem } from "../../generated/types";

export type { Problem };

export type Request = { module: WebAssembly.Module; lock: string } | { call: string; args: unknown[] };
export type Reply =
  /** The worker has started. */
  | { holdsLock: boolean }
  | { progress: number }
  | (({ value: unknown } | { error: Problem }) & { memoryBytes: number })
  | { crash: string };

export function isProblem(thrown: unknown): thrown is Problem {
  return typeof thrown === "object" && thrown !== null && "code" in thrown && "path" in thrown;
}

export function problem(code: string, message: string): Problem {
  return { code, path: "", message };
}

/** Anything thrown, as words for people. */
export function explain(thrown: unknown): string {
  if (isProblem(thrown)) return thrown.path ? `${thrown.path}: ${thrown.message}` : thrown.message;
  return thrown instanceof Error ? thrown.message : String(thrown);
}
