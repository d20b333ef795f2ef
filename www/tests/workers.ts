// Watches and upsets the page's workers and its wasm, from outside the page's own code.
import type { Page } from "@playwright/test";

/** `die` makes the worker throw outside any call. `vanish` ends it with no event, as a browser short of memory may. */
type Fate = "hang" | "die" | "vanish";

interface Watch {
  /** Each with its last call. */
  live: Map<Worker, string>;
  /** How many were given a part of shared work. */
  sharers: number;
  /** What befalls the next calls with a name that matches. */
  mishap?: { fate: Fate; call: string; times: number };
  /** Added to each settled plan, so that it is worth a preview on any machine. */
  planDelayMs: number;
  /** The wasm memory of the worker that last planned. */
  workerBytes?: number;
  /** The wasm of the main thread, which draws. */
  drawing?: {
    memory: WebAssembly.Memory;
    __wbindgen_malloc(bytes: number, alignment: number): number;
    __wbindgen_free(address: number, bytes: number, alignment: number): void;
  };
}

declare global {
  var watch: Watch;
}

export function watchWorkers(page: Page) {
  return page.addInitScript(() => {
    globalThis.watch = { live: new Map(), sharers: 0, planDelayMs: 0 };
    // Weak, or ended workers would count as a leak of the page's.
    const sharing = new WeakSet<Worker>();
    const instantiate = WebAssembly.instantiate as (...args: unknown[]) => Promise<WebAssembly.Instance>;
    const keepMemory = async (...args: unknown[]) => {
      const instance = await instantiate(...args);
      if (instance.exports?.chart_new) Object.assign(watch, { drawing: instance.exports });
      return instance;
    };
    Object.assign(WebAssembly, { instantiate: keepMemory });
    const { postMessage, terminate } = Worker.prototype;
    Worker.prototype.terminate = function () {
      watch.live.delete(this);
      terminate.call(this);
    };
    Worker.prototype.postMessage = function (message, transfer) {
      const { call = "", args } = message;
      if (call === "plan") {
        const note = ({ data }: MessageEvent) => Object.assign(watch, { workerBytes: data.memoryBytes });
        this.addEventListener("message", note, { once: true });
      }
      watch.live.set(this, call);
      if (call.endsWith("_part") && !sharing.has(this)) {
        sharing.add(this);
        watch.sharers++;
      }
      const { mishap } = watch;
      if (mishap && call.match(mishap.call) && mishap.times-- > 0) {
        if (mishap.fate === "die") postMessage.call(this, null);
        if (mishap.fate === "vanish") this.terminate();
      } else if (call === "plan" && !JSON.parse(String(args[0])).may_preview && watch.planDelayMs) {
        setTimeout(() => postMessage.call(this, message), watch.planDelayMs);
      } else postMessage.call(this, message, transfer as StructuredSerializeOptions);
    };
  });
}

export function arrange(page: Page, fate: Fate, call = "^plan$", times = 1) {
  return page.evaluate((mishap) => void Object.assign(watch, { mishap }), { fate, call, times });
}

/** All, or those whose last call matches. */
export function liveWorkers(page: Page, call = ""): Promise<number> {
  return page.evaluate((call) => [...watch.live.values()].filter((own) => own.match(call)).length, call);
}
