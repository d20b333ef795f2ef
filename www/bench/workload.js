// Times the calls of src/bench.rs, from the module that scripts/bench builds.
import { readFileSync } from "node:fs";

const built = (name, encoding) => readFileSync(new URL(`../../target/bench/module/${name}`, import.meta.url), encoding);

/** In the page. */
async function time({ script, wasm, scenario, call, args, repeatMs, cells }) {
  // As a script element it would look for its own address, which a blank page does not have.
  const bindings = new Function(`${script}; return wasm_bindgen;`)();
  await bindings({ module_or_path: Uint8Array.from(atob(wasm), (byte) => byte.charCodeAt(0)) });
  const work = new bindings.Workload(scenario);
  const times = [];
  let answer;
  // The first run also compiles.
  for (const end = performance.now() + repeatMs; times.length < 3 || performance.now() < end; ) {
    const start = performance.now();
    answer = work[call](...args);
    times.push(performance.now() - start);
  }
  if (cells) answer = cells.map(([link, n, parity]) => work.chance(link, n - parity, parity));
  return { answer: ArrayBuffer.isView(answer) ? [...answer] : answer, ms: Math.min(...times) };
}

export async function workload(browser, request) {
  const module = { script: built("layerplan.js", "utf8"), wasm: built("layerplan_bg.wasm", "base64") };
  return (await browser.newPage()).evaluate(time, { ...module, ...request });
}

/** The answer is the chance in each of `cells`: a link, a block's packets, and its parity. */
export const lossTable = (browser, request) => workload(browser, { ...request, call: "fill_table" });
