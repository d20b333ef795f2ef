import { explain } from "./messages";
import { loadToolsScript } from "./tools-script";
import type { Command, Screen, Status } from "./video-messages";
import { loadWasm, unpack } from "./wasm";

let loading: Promise<string> | undefined;

async function videoEngine() {
  if (!("VideoEncoder" in window))
    throw new Error(
      `this needs WebCodecs, which ${isSecureContext ? "this browser lacks; try a newer one" : "browsers give only to pages on https, localhost or a file"}`,
    );
  const { video, module } = TOOLS_SCRIPT
    ? await loadToolsScript()
    : { video: VIDEO_XZ_BASE64, module: await loadWasm() };
  loading ??= unpack(video).then((source) => URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  return { url: await loading, module };
}

/** A worker that holds a clip, and measures or plays it. Stopping it frees every frame. */
export class VideoWorker {
  status: Status = {};
  readonly #started: Promise<Worker | undefined>;

  constructor(
    file: File | undefined,
    screens: Screen[],
    private changed?: () => void,
  ) {
    this.#started = videoEngine().then(
      ({ url, module }) => {
        const worker = new Worker(url);
        worker.onmessage = ({ data }: MessageEvent<Status>) => this.#note(data);
        worker.onerror = (event) => this.#note({ error: `its worker stopped (${event.message})` });
        worker.postMessage({ module, file, screens } satisfies Command, screens.flat());
        return worker;
      },
      (thrown) => void this.#note({ error: explain(thrown) }),
    );
  }

  tell(command: Command): void {
    this.#started.then((worker) => worker?.postMessage(command));
  }

  stop(): void {
    this.changed = undefined;
    this.#started.then((worker) => worker?.terminate());
  }

  #note(status: Status): void {
    this.status = { ...this.status, ...status };
    this.changed?.();
    if (status.error) this.stop();
  }
}
