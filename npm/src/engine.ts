import { bytesOf, json, scenarioText } from "./arguments.js";
import { LayerplanError } from "./error.js";
import { type Bindings, newBindings, WASM_GZIP_BASE64 } from "./wasm.js";

let compiled: Promise<WebAssembly.Module> | undefined;
let running: Promise<Bindings> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(WASM_GZIP_BASE64);
  const packed = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

async function start(): Promise<Bindings> {
  try {
    compiled ??= compile();
    const bindings = newBindings();
    await bindings.default({ module_or_path: await compiled });
    return bindings;
  } catch (cause) {
    const message = `the planner cannot start (${cause}); it needs WebAssembly with SIMD, and 'wasm-unsafe-eval' in a Content Security Policy`;
    throw new LayerplanError("no_wasm", "", message);
  }
}

function isRefusal(thrown: unknown): thrown is { code: string; path: string; message: string } {
  return typeof thrown === "object" && thrown !== null && "code" in thrown && "path" in thrown;
}

/** Runs a call on the module, which starts on first use. */
async function run<T>(call: (wasm: Bindings) => T): Promise<T> {
  running ??= start();
  const instance = running;
  const wasm = await instance;
  // A call that was waiting beside this one may have stopped the instance.
  if (instance !== running) return run(call);
  try {
    return call(wasm);
  } catch (thrown) {
    if (isRefusal(thrown)) throw new LayerplanError(thrown.code, thrown.path, thrown.message);
    // Its memory is in an unknown state, so the next call gets a new one.
    running = undefined;
    throw new LayerplanError("crashed", "", `the planner stopped (${thrown}), perhaps out of memory; try less input`);
  }
}

/** Makes one of the calls that src/wasm/tools.rs lists for this package. */
export async function ask<T>(
  name: string,
  request: unknown,
  scenario: unknown,
  other = "",
  ...file: unknown[]
): Promise<T> {
  const [asked, text] = [json(request), scenarioText(scenario)];
  const bytes = file.length ? await bytesOf(file[0]) : new Uint8Array();
  return run((wasm) => wasm.call(`package_${name}`, asked, text, 0, other, bytes, () => {}));
}
