import { compile } from "./wasm";

/** What `layerplan-files.js` leaves on the global object: a worker, and a wasm module with the file tools in it. */
interface Loaded {
  layerplanFiles?: { worker: string; wasm: string };
}

// It lies beside this script, whose own address is known only while it first runs, and never in a module.
const own = document.currentScript ?? document.querySelector('script[src*="layerplan.js"]');
const base = (own instanceof HTMLScriptElement && own.src) || document.baseURI;

let loading: Promise<{ source: string; module: WebAssembly.Module }> | undefined;

/** Loads the importers, exports and calculator, which the site leaves out of its first load. A failure is tried again. */
export function loadFilesScript() {
  loading ??= new Promise((resolve, reject) => {
    // A script element, unlike fetch, works from any origin and from file://.
    const script = Object.assign(document.createElement("script"), { src: new URL(FILES_SCRIPT, base).href });
    script.onload = script.onerror = () => {
      script.remove();
      const files = (globalThis as Loaded).layerplanFiles;
      delete (globalThis as Loaded).layerplanFiles;
      if (files) return resolve(compile(files.wasm).then((module) => ({ source: files.worker, module })));
      loading = undefined;
      reject(new Error(`${FILES_SCRIPT} did not load; it belongs beside layerplan.js`));
    };
    document.head.append(script);
  });
  return loading;
}
