import { XzReadableStream } from "xz-decompress";
import init from "../../generated/wasm/layerplan";

let loading: Promise<WebAssembly.Module> | undefined;

export function unpack(xzBase64: string): Promise<ArrayBuffer> {
  const packed = atob(xzBase64);
  const bytes = new Uint8Array(packed.length).map((_, i) => packed.charCodeAt(i));
  const stream = new XzReadableStream(new Blob([bytes]).stream());
  return new Response(stream).arrayBuffer();
}

export const compile = async (xzBase64: string) => WebAssembly.compile(await unpack(xzBase64));

/** Compiles the one module that every element and worker shares, and starts it on this thread for drawing. */
export function loadWasm(): Promise<WebAssembly.Module> {
  loading ??= (async () => {
    const module = await compile(WASM_XZ_BASE64);
    await init({ module_or_path: module });
    return module;
  })();
  return loading;
}
