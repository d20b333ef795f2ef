// Runs the planner's benchmark in a browser: planner.js FOLDER, where wasm-pack built it with no modules.
import { readFileSync } from "node:fs";
import { launch } from "./launch.js";

const folder = process.argv[2];
const browser = await launch();
const page = await browser.newPage();
const table = await page.evaluate(
  async ([script, wasm]) => {
    // As a script element it would look for its own address, which a blank page does not have.
    const bindings = new Function(`${script}; return wasm_bindgen;`)();
    await bindings({ module_or_path: Uint8Array.from(atob(wasm), (byte) => byte.charCodeAt(0)) });
    return bindings.benchmark();
  },
  [readFileSync(`${folder}/layerplan.js`, "utf8"), readFileSync(`${folder}/layerplan_bg.wasm`, "base64")],
);
console.log(table);
await browser.close();
