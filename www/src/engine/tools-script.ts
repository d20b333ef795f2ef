import { besideScript } from "./own-script";
import { compile } from "./wasm";

/** What `layerplan-tools.js` leaves on the global object: a worker, a wasm module with the tools in it, and the video worker. */
interface Loaded {
  layerplanTools?: { worker: string; wasm: string; video: string };
}

let loading: Promise<{ source: string; module: WebAssembly.Module; video: string }> | undefined;

/** Loads the importers, exports, calculators and reviews, which the site leaves out of its first load. A failure is tried again. */
export function loadToolsScript() {
  loading ??= new Promise((resolve, reject) => {
    // A script element, unlike fetch, works from any origin and from file://.
    const script = Object.assign(document.createElement("script"), { src: besideScript(TOOLS_SCRIPT) });
    script.onload = script.onerror = () => {
      script.remove();
      const tools = (globalThis as Loaded).layerplanTools;
      delete (globalThis as Loaded).layerplanTools;
      if (tools)
        return resolve(compile(tools.wasm).then((module) => ({ source: tools.worker, module, video: tools.video })));
      loading = undefined;
      reject(new Error(`${TOOLS_SCRIPT} did not load; it belongs beside layerplan.js`));
    };
    document.head.append(script);
  });
  return loading;
}
