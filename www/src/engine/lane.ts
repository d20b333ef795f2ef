import type { Answer, Arguments, Call } from "./calls";
import { explain, problem, type Reply, type Request } from "./messages";
import { loadToolsScript } from "./tools-script";
import { loadWasm } from "./wasm";

/** What the first load can answer, unless it finds that it lacks the method. The rest needs the tools. */
const LEAN_CALLS: Call[] = ["read_scenario", "read_json", "plan", "proof", "best"];
const START_WITHIN_MS = 30_000;
const workerUrls = new Map<string, string>();

/** The worker's script and the wasm module, with the tools or without. */
async function engine(hasTools: boolean) {
  return TOOLS_SCRIPT && hasTools ? loadToolsScript() : { source: WORKER_SOURCE, module: await loadWasm() };
}

interface Running {
  call: Call;
  args: Arguments;
  resolve(value: never): void;
  reject(error: unknown): void;
  onProgress?(share: number): void;
}

/** One worker, for one call at a time. It is started when needed, and so replaced after it stops. */
export class Lane {
  /** Its wasm memory at the last answer. */
  memoryBytes = 0;
  #hasTools = false;
  #worker?: Worker;
  #started?: Promise<void>;
  #isReady = false;
  #running?: Running;
  #timer?: number;

  /** Rejects with a `Problem`. */
  run<C extends Call>(call: C, args: Arguments, onProgress?: (share: number) => void): Promise<Answer<C>> {
    const [, , , , file] = args;
    if (file || !LEAN_CALLS.includes(call)) this.#takeTools();
    return new Promise((resolve, reject) => {
      this.#begin({ call, args, resolve, reject, onProgress });
    });
  }

  /** Wasm cannot be interrupted, so the worker goes too. */
  stop(reason = problem("cancelled", "cancelled")): void {
    clearTimeout(this.#timer);
    this.#worker?.terminate();
    this.#running?.reject(reason);
    this.#worker = this.#started = this.#running = undefined;
    this.#hasTools = this.#isReady = false;
  }

  /** The worker that takes this one's place answers the later calls too. */
  #takeTools(): void {
    if (TOOLS_SCRIPT && !this.#hasTools) this.stop();
    this.#hasTools = true;
  }

  #begin(running: Running): void {
    this.#running = running;
    this.#send(running).catch((thrown) => this.#running === running && this.#crashed(explain(thrown)));
  }

  async #send(running: Running): Promise<void> {
    const { call, args } = running;
    // With no await, the call leaves before the page renders, and both go on at once.
    if (!this.#isReady) {
      const { source, module } = await engine(this.#hasTools);
      if (this.#running !== running) return;
      this.#started ??= this.#start(source, module);
      await this.#started;
    }
    if (this.#running === running) this.#worker?.postMessage({ call, args } satisfies Request);
  }

  #start(source: string, module: WebAssembly.Module): Promise<void> {
    // A classic worker from a blob is the kind that starts from file:// and in a sandboxed frame.
    const url = workerUrls.get(source) ?? URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    workerUrls.set(source, url);
    const worker = new Worker(url);
    this.#worker = worker;
    const lost = (cause: string) => worker === this.#worker && this.#crashed(cause);
    const lock = `layerplan worker ${crypto.getRandomValues(new Uint32Array(2))}`;
    this.#timer = window.setTimeout(() => lost("its worker did not start"), START_WITHIN_MS);
    worker.onerror = (event) => {
      event.preventDefault();
      lost(event.message ?? "its worker could not start");
    };
    worker.onmessageerror = () => lost("its answer could not be read");
    worker.postMessage({ module, lock } satisfies Request);
    return new Promise((resolve) => {
      worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
        if (worker !== this.#worker) return;
        if (!("holdsLock" in reply)) return this.#receive(reply);
        clearTimeout(this.#timer);
        // A worker that the browser ends fires no event, but it does give up its lock.
        if (reply.holdsLock) navigator.locks.request(lock, () => lost("the browser ended its worker")).catch(() => {});
        this.#isReady = true;
        resolve();
      };
    });
  }

  #receive(reply: Exclude<Reply, { holdsLock: boolean }>): void {
    const running = this.#running;
    if ("progress" in reply) running?.onProgress?.(reply.progress);
    else if ("crash" in reply) this.#crashed(reply.crash);
    else if (running && "error" in reply && reply.error.code === "needs_tools") {
      this.#running = undefined;
      this.#takeTools();
      this.#begin(running);
    } else {
      this.#running = undefined;
      this.memoryBytes = reply.memoryBytes;
      if ("error" in reply) running?.reject(reply.error);
      else running?.resolve(reply.value as never);
    }
  }

  #crashed(cause: string): void {
    const remedy = "Your scenario is kept; try again, or with fewer rows if memory ran out";
    this.stop(problem("crashed", `the planner stopped (${cause}). ${remedy}`));
  }
}
