// Writes dist/wasm.js: the page's whole wasm module, and its bindings as a function that makes a fresh copy.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

const built = "www/generated/wasm/layerplan";
const options = ["--bundle", "--format=iife", "--global-name=bindings", '--define:import.meta.url=""'];
const bindings = execFileSync("esbuild", [`${built}.js`, ...options], { encoding: "utf8" });
const wasm = gzipSync(readFileSync(`${built}_bg.wasm`), { level: 9 }).toString("base64");

writeFileSync(
  "npm/dist/wasm.js",
  `export function newBindings() {\n${bindings}return bindings;\n}\n\nexport const WASM_GZIP_BASE64 = "${wasm}";\n`,
);
