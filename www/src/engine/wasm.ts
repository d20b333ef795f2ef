import { XzReadableStream } from "xz-decompress";
import init from "../../generated/wasm/layerplan";

let loading: Promise<WebAssembly.Module> | undefined;

/** Compiles the one module that every element and worker shares, and starts it on this thread for drawing. */
export function loadWasm(): Promise<WebAssembly.Module> {
  loading ??= (async () => {
    const packed = atob(WASM_XZ_BASE64);
    const bytes = new Uint8Array(packed.length).map((_, i) => packed.charCodeAt(i));
    const stream = new XzReadableStream(new Blob([bytes]).stream());
    const module = await WebAssembly.compile(await new Response(stream).arrayBuffer());
    await init({ module_or_path: module });
    return module;
  })();
  return loading;
}
