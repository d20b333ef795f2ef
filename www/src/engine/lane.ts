import type { Answer, Arguments, Call } from "./calls";
import { explain, problem, type Reply, type Request } from "./messages";
import { loadToolsScript } from "./tools-script";
import { loadWasm } from "./wasm";

/** What the first load can answer; the rest needs the tools. */
const LEAN_CALLS: Call[] = ["check", "plan", "pin", "compare", "sweep", "simulate"];
const workerUrls = new Map<string, string>();

/** The worker's script and the wasm module that can answer a call. */
async function engineFor(call: Call) {
  return TOOLS_SCRIPT && !LEAN_CALLS.includes(call)
    ? loadToolsScript()
    : { source: WORKER_SOURCE, module: await loadWasm() };
}

interface Running {
  resolve(value: never): void;
  reject(error: unknown): void;
  onProgress?(share: number): void;
}

/** One worker, which runs one call at a time. It is started when needed, and so replaced after it stops. */
export class Lane {
  #worker?: Worker;
  #running?: Running;

  /** Cancels the call that is running. Rejects with a `Problem`. */
  run<C extends Call>(call: C, args: Arguments<C>, onProgress?: (share: number) => void): Promise<Answer<C>> {
    if (this.#running) this.stop();
    return new Promise((resolve, reject) => {
      const running = { resolve, reject, onProgress };
      this.#running = running;
      engineFor(call)
        .then(({ source, module }) => {
          if (this.#running !== running) return;
          this.#worker ??= this.#start(source, module);
          this.#worker.postMessage({ call, args } satisfies Request);
        })
        .catch((thrown) => this.#crashed(explain(thrown)));
    });
  }

  /** Wasm cannot be interrupted, so the worker goes too. */
  stop(reason = problem("cancelled", "cancelled")): void {
    this.#worker?.terminate();
    this.#running?.reject(reason);
    this.#worker = this.#running = undefined;
  }

  #start(source: string, module: WebAssembly.Module): Worker {
    // A classic worker from a blob is the kind that starts from file:// and in a sandboxed frame.
    const url = workerUrls.get(source) ?? URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    workerUrls.set(source, url);
    const worker = new Worker(url);
    worker.onmessage = ({ data }) => worker === this.#worker && this.#receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.#worker) this.#crashed(event.message ?? "its worker could not start");
    };
    worker.onmessageerror = () => this.#crashed("its answer could not be read");
    worker.postMessage({ module } satisfies Request);
    return worker;
  }

  #receive(reply: Reply): void {
    const running = this.#running;
    if ("progress" in reply) running?.onProgress?.(reply.progress);
    else if ("crash" in reply) this.#crashed(reply.crash);
    else {
      this.#running = undefined;
      if ("error" in reply) running?.reject(reply.error);
      else running?.resolve(reply.value as never);
    }
  }

  #crashed(cause: string): void {
    const remedy = "Your scenario is kept; try again, or with fewer rows if memory ran out";
    this.stop(problem("crashed", `the planner stopped (${cause}). ${remedy}`));
  }
}

/** Runs one call in a worker of its own. Rejects with a `Problem`. */
export function callOnce<C extends Call>(call: C, ...args: Arguments<C>): Promise<Answer<C>> {
  const lane = new Lane();
  return lane.run(call, args).finally(() => lane.stop());
}
