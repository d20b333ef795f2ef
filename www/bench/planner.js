// Runs the planner's benchmark in a browser: planner.js FOLDER, where wasm-pack built it with no modules.
import { readFileSync } from "node:fs";
import { launch } from "./launch.js";

const folder = process.argv[2];
const browser = await launch();
const page = await browser.newPage();
await page.addScriptTag({ path: `${folder}/layerplan.js` });
const table = await page.evaluate(
  async (wasm) => {
    await wasm_bindgen({ module_or_path: Uint8Array.from(atob(wasm), (byte) => byte.charCodeAt(0)) });
    return wasm_bindgen.benchmark();
  },
  readFileSync(`${folder}/layerplan_bg.wasm`, "base64"),
);
console.log(table);
await browser.close();
