// Writes dist/. The worker and the wasm go inside layerplan.js, so that it works as a classic script or a
// module, from any origin, and from file://. The tools (files, reviews, rarer methods) would make that too large,
// so it has a lean module without them, and layerplan-tools.js has the whole one, to be loaded on demand.
import { execFile } from "node:child_process";
import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { build, transform } from "esbuild";
import { call, initSync } from "../generated/wasm/layerplan.js";
import { writeLessons } from "./lessons.js";

const TOOLS_SCRIPT = "layerplan-tools.js";
const FIRST_LOAD_LIMIT = 500_000;
const SINGLE_FILE_LIMIT = 2_000_000;

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const quick = process.argv.includes("--quick");
// xz packs the wasm a quarter smaller than gzip does.
const xzOptions = ["--stdout", "--check=crc32", `--lzma2=preset=${quick ? 0 : "9e"},dict=4MiB,pb=0`];
const xz = async (path) =>
  (await promisify(execFile)("xz", [...xzOptions, path], { maxBuffer: 1e8, encoding: "buffer" })).stdout;

const styles = {
  name: "styles",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.css$/ }, async ({ path }) => {
      const { code } = await transform(await readFile(path, "utf8"), { loader: "css", minify: true });
      return { contents: code, loader: "text" };
    }),
};

const leanBindings = {
  name: "lean bindings",
  setup: (bundler) =>
    bundler.onResolve({ filter: /generated\/wasm\/layerplan$/ }, () => ({
      path: resolve("generated/wasm-lean/layerplan.js"),
    })),
};

async function bundle(entry, isLean, texts = {}) {
  const define = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, JSON.stringify(text)]));
  const { outputFiles } = await build({
    absWorkingDir: process.cwd(),
    entryPoints: [entry],
    bundle: true,
    format: "iife",
    target: "es2022",
    minify: !quick,
    write: false,
    plugins: isLean ? [styles, leanBindings] : [styles],
    // The lean bindings lack the tools on purpose.
    logOverride: isLean ? { "import-is-undefined": "silent" } : {},
    define: { ...define, "import.meta.url": '""' },
  });
  // esbuild leaves Lit's templates unescaped, and a host page may be in any encoding.
  return outputFiles[0].text.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

async function videoWorker() {
  await writeFile("generated/video-worker.js", await bundle("src/video/worker.ts", false));
  return (await xz("generated/video-worker.js")).toString("base64");
}

const engine = async (isLean) => ({
  video: isLean ? "" : await videoWorker(),
  worker: await bundle("src/engine/worker.ts", isLean),
  wasm: (await xz(`generated/wasm${isLean ? "-lean" : ""}/layerplan_bg.wasm`)).toString("base64"),
});
// The answer is smaller than the code that gives it.
initSync({ module: await readFile("generated/wasm/layerplan_bg.wasm") });
const constants = JSON.stringify(call("constants", "null", "", 0, "", new Uint8Array(), () => {}));
const page = await readFile("index.html", "utf8");
// One file has no lessons beside it.
const lonePage = page.replace(/<a slot="links".*?<\/a>/s, "");
const element = ({ worker, wasm, video }, isLean, entry = "src/index.ts") =>
  bundle(entry, isLean, {
    WORKER_SOURCE: worker,
    WASM_XZ_BASE64: wasm,
    VIDEO_XZ_BASE64: video,
    CONSTANTS_JSON: constants,
    TOOLS_SCRIPT: isLean ? TOOLS_SCRIPT : "",
    PAGE_HTML: lonePage,
  });

const [whole, lean] = await Promise.all([engine(false), quick ? undefined : engine(true)]);
const wholeScript = await element(whole, false);
const script = lean ? await element(lean, true) : wholeScript;
// esbuild escapes "</script", but a comment's start would also derail an inline script.
const inline = `<script id="layerplan">${wholeScript.replaceAll("<!--", "\\x3c!--")}</script>`;
const single = lonePage.replace('<script src="layerplan.js"></script>', () => inline);

await rm("dist", { recursive: true, force: true });
await mkdir("dist");
await writeFile("dist/layerplan.js", script);
await writeFile(`dist/${TOOLS_SCRIPT}`, `globalThis.layerplanTools = ${JSON.stringify(whole)};\n`);
await writeFile("dist/index.html", page);
await writeFile("dist/layerplan.html", single);
// For the npm package: a bundler would leave a sibling file behind.
await writeFile("generated/element.js", wholeScript);
await writeLessons(await element(whole, false, "src/lessons/index.ts"), /<link rel="icon".*>/.exec(page)[0]);

// A quick build is not published, so its size does not matter.
if (!quick) {
  for (const [name, bytes, limit] of [
    ["First load, gzipped", gzipSync(script).length + gzipSync(page).length, FIRST_LOAD_LIMIT],
    ["Single file", Buffer.byteLength(single), SINGLE_FILE_LIMIT],
  ]) {
    const over = bytes > limit;
    console.log(`${name}: ${Math.round(bytes / 1000)} kB${over ? ", over the limit" : ""} (limit ${limit / 1000} kB)`);
    if (over) process.exitCode = 1;
  }
}
