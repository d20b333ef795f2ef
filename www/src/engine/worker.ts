import { initSync } from "../../generated/wasm/layerplan";
import type { Pieces } from "../state/json";
import type { Arguments, Call } from "./calls";
import { hold } from "./held-rows";
import { explain, isProblem, type Reply, type Request } from "./messages";
import { answerTo, readText } from "./reading";

let memory: WebAssembly.Memory;

/** `Pieces` arrives without its class. */
function whole(arg: unknown): unknown {
  const pieces = (arg as { pieces?: (string | Blob)[] } | undefined)?.pieces;
  return pieces?.map((piece) => (typeof piece === "string" ? piece : readText(piece))).join("") ?? arg;
}

/** The same question for a plan, with a long audience left to the rows that the wasm holds. */
function lightened([request, scenario, ...others]: unknown[]): unknown[] {
  const { apart } = scenario as Pieces;
  if (!apart || !hold(apart)) return [request, scenario, ...others];
  return [JSON.stringify({ ...JSON.parse(request as string), has_held_rows: true }), apart.rest, ...others];
}

function answer(call: string, args: unknown[]): Reply {
  try {
    const value = answerTo(call as Call, (call === "plan" ? lightened(args) : args).map(whole) as Arguments<string>);
    return { value, memoryBytes: memory.buffer.byteLength };
  } catch (thrown) {
    if (isProblem(thrown)) return { error: thrown, memoryBytes: memory.buffer.byteLength };
    // Rust meets a failed allocation with the same trap as a bug.
    return {
      crash: thrown instanceof WebAssembly.RuntimeError ? "out of memory, or a fault of its own" : explain(thrown),
    };
  }
}

/** Holds a lock for life, so that the page can tell when this worker is gone. Not every page may have locks. */
async function signIn(lock: string): Promise<void> {
  const ready = (holdsLock: boolean) => postMessage({ holdsLock } satisfies Reply);
  try {
    await navigator.locks.request(lock, () => new Promise(() => ready(true)));
  } catch {
    ready(false);
  }
}

self.onmessage = ({ data }: MessageEvent<Request>) => {
  if ("call" in data) return postMessage(answer(data.call, data.args));
  memory = initSync({ module: data.module }).memory;
  signIn(data.lock);
};
