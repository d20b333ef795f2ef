// The tarball, installed outside the checkout, held to the command's results.
import assert from "node:assert/strict";
import { copyFileSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "../../../www/bench/launch.js";
import { blocks, documented } from "../manual.js";
import { attempt, desk, holdsToSnapshot, read, root, shell } from "../support.js";
import { factsOf } from "./typescript.js";

const project = desk();
const own = (name) => readFileSync(join(project, name));
const write = (name, text) => writeFileSync(join(project, name), text);
const command = (call) => JSON.parse(shell(`layerplan ${call} --json`, project));

shell(`${documented("scripts/build-npm")} --built`);
copyFileSync(join(root, "target/layerplan.tgz"), join(project, "layerplan.tgz"));
write("package.json", '{ "type": "module" }');
shell(documented("npm install ./layerplan.tgz"), project, { npm_config_offline: "true" });
write("entry.js", 'export * from "layerplan";');
const layerplan = await import(pathToFileURL(join(project, "entry.js")));
const scenario = JSON.parse(own("scenario.json"));
const snippets = blocks.filter(({ page, language }) => /^[jt]s$/.test(language) && page !== "docs/embedding.md");

test("the package has the crate's version, and depends on nothing", () => {
  const { version, dependencies } = JSON.parse(own("node_modules/layerplan/package.json"));
  assert.deepEqual([`layerplan ${version}\n`, dependencies], [shell("layerplan --version"), undefined]);
});

test("in Node, each call gives what the command gives", async () => {
  const { plan, compare, simulate, sweep, fec, chart, exportPlan } = layerplan;
  const matrix = { columns: 10, rows: 5, row_parity: false };
  const calls = [
    [plan(scenario), "plan scenario.json"],
    [plan(own("scenario.json").toString()), "plan scenario.json"],
    [compare(scenario), "compare scenario.json"],
    [simulate(scenario, { blocks: 500 }), "simulate scenario.json --blocks 500"],
    [
      sweep(scenario, { vary: "budget_kbps", values: [10, 900] }),
      "sweep scenario.json --vary budget_kbps --values 10,900",
    ],
    [
      sweep(scenario, { vary: "all_links.loss", values: [0.1], hold: true }),
      "sweep scenario.json --vary all_links.loss --values 0.1 --hold",
    ],
    [
      fec({ loss: 0.1, burst: 4, source: 20, parity: 10, interleave: 2 }),
      "fec --loss 0.1 --burst 4 --source 20 --parity 10 --interleave 2",
    ],
    [fec({ loss: 0.1, source: 20, max_block_failure: 1e-4 }), "fec --loss 0.1 --source 20 --max-block-failure 1e-4"],
    [
      fec({ loss: 0.01, kbps: 3840, max_delay_ms: 100, max_overhead: 0.05 }),
      "fec --loss 0.01 --kbps 3840 --max-delay-ms 100 --max-overhead 0.05",
    ],
    [fec({ loss: 0.01, code: "srt", matrix }), "fec --loss 0.01 --code srt --columns 10 --rows 5 --columns-only"],
    [
      sweep(scenario, { vary: "max_layers", values: [1], compare: true }),
      "sweep scenario.json --vary max_layers --values 1 --compare",
    ],
    [
      chart(scenario, "sweep", { sweep: { vary: "max_layers", values: [1, 2] } }),
      "chart sweep scenario.json --vary max_layers --values 1,2",
    ],
    [chart(scenario, "layers", { width: 400, dark: true }), "chart layers scenario.json --width 400 --dark"],
  ];
  for (const [result, call] of calls) assert.deepEqual(await result, command(call), call);
  assert.equal(
    (await exportPlan(scenario, "csv")).text.trim(),
    shell("layerplan export csv scenario.json", project).trim(),
  );
});

test("each starter is the command's, and an unknown use is refused", async () => {
  for (const use of ["broadcast", "ladder", "call", "link", "server"]) {
    const started = await layerplan.starter(use);
    assert.deepEqual([started.use, started], [use, command(`new ${use}`)]);
    assert.ok((await layerplan.plan(started)).sent_kbps > 0, use);
  }
  await assert.rejects(layerplan.starter("lader"), { code: "invalid_value", path: "use", message: /mean "ladder"/ });
});

test("a sample is checked as in the command, and one that is too small is refused", async () => {
  const { checkSample, importAudience } = layerplan;
  const panel = (await importAudience(own("panel.csv"), { into: scenario })).scenario;
  write("panel.json", JSON.stringify(panel));
  assert.deepEqual(await checkSample(panel), command("sample panel.json"));
  await assert.rejects(checkSample(scenario), { path: "audience", message: /8 rows or more/ });
});

test("files go into a scenario as they do in the command, from text, bytes or a Blob", async () => {
  const { importAudience, importCurve, importTrace, importLadder, plan } = layerplan;
  const audience = await importAudience(own("links.xlsx"));
  const curve = await importCurve(own("clips.csv").toString(), { into: audience.scenario, where: ["clip=news"] });
  const trace = await importTrace(new Blob([own("ping.txt")]), { into: curve.scenario });
  const ladder = await importLadder(new Uint8Array(own("master.m3u8")).buffer, { into: trace.scenario });
  const tables = "plan --audience links.xlsx --curve clips.csv --where curve.clip=news";
  assert.deepEqual(await plan(curve.scenario), command(tables));
  assert.deepEqual(await plan(ladder.scenario), command(`${tables} --trace ping.txt --ladder master.m3u8`));
  assert.deepEqual(
    [trace.trace, ladder.ladder],
    [command("import trace ping.txt"), command("import ladder master.m3u8")],
  );
  assert.deepEqual(
    [audience.summary.viewers, audience.notes[0].code, audience.scenario.curve],
    [1820, "read", undefined],
  );
});

test("several files of throughput make one audience of sessions", async () => {
  const table = (kbps) => `duration_ms,kbps\n1000,${kbps}\n500,${kbps / 2}\n`;
  const { scenario: read } = await layerplan.importSessions([table(800), table(3000)], { into: scenario });
  assert.deepEqual(
    read.audience.clients.map(({ trace }) => trace.flat()),
    [
      [1, 800, 0.5, 400],
      [1, 3000, 0.5, 1500],
    ],
  );
  assert.deepEqual(read.curve, scenario.curve);
});

test("bad input rejects with an Error that has a code, a path and a remedy", async () => {
  const { plan, simulate, fec, chart, exportPlan, importAudience, LayerplanError } = layerplan;
  const circular = {};
  circular.view = circular;
  const refusals = [
    [() => plan({ ...scenario, budget_kpbs: 1 }), "unknown_field", "budget_kpbs", /did you mean "budget_kbps"/],
    [() => plan({ ...scenario, budget_kbps: Number.NaN }), "invalid_value", "budget_kbps", /NaN/],
    [() => plan({ ...scenario, version: 2 }), "unsupported_version", "version", /newer layerplan/],
    [() => plan(), "invalid_value", "", /JSON object/],
    [() => plan("{"), "bad_json", "", /cut off/],
    [() => plan(circular), "bad_json", "", /plain data/],
    [() => simulate(scenario, { blocks: -1 }), "invalid_value", "blocks", /whole number/],
    [() => fec({ loss: 0.1, source: 20 }), "invalid_value", "", /one of parity/],
    [() => fec({ loss: 0.1, parity: 2 }), "invalid_value", "", /one of source/],
    [() => chart(scenario, "pie"), "invalid_value", "chart", /layers/],
    [() => exportPlan(scenario, "hsl"), "invalid_value", "format", /"hls"/],
    [() => importAudience(own("homes.csv")), "ambiguous", "unit.kbps", /give the unit [^-]*$/],
    [() => importAudience(own("homes.csv"), { unit: { kbps: 1 } }), "invalid_value", "unit.kbps", /give text/],
    [() => importAudience(7), "invalid_value", "file", /contents/],
  ];
  for (const [call, code, path, message] of refusals) {
    await assert.rejects(call, { code, path, message });
    await assert.rejects(call, (error) => error instanceof LayerplanError && error instanceof Error);
  }
});

test("after memory runs out, the next call works", () => {
  write(
    "memory.js",
    `import { plan, importAudience } from "layerplan";
    const calls = [importAudience("kbps\\n" + "900\\n".repeat(1e6)), plan(${JSON.stringify(scenario)})];
    const [{ reason }, { value }] = [...(await Promise.allSettled([calls[0]])), ...(await Promise.allSettled([calls[1]]))];
    console.log(reason.code, value.viewers, (await plan(${JSON.stringify(scenario)})).viewers);`,
  );
  assert.equal(shell("node --wasm-max-mem-pages=500 memory.js", project), "crashed 52 52\n");
});

const tsc = (files) =>
  attempt(`tsc --strict --module nodenext --target es2022 --types '' --lib es2022,dom ${files}`, project);

test("the manual's snippets run in Node, and those in TypeScript pass the type checker", () => {
  // Those with a name are for a page, below.
  const forNode = snippets.filter(({ name }) => !name);
  assert.ok(forNode.length > 2);
  forNode.forEach(({ language, text }, index) => {
    write(`snippet-${index}.${language}`, text);
    if (language === "ts") assert.equal(tsc(`snippet-${index}.ts`).stdout, "");
    assert.doesNotMatch(shell(`node snippet-${index}.js`, project), /^$|undefined|NaN/, text);
  });
});

test("the types refuse what the planner would, and know the element", () => {
  write(
    "types.ts",
    `import { exportPlan, importTrace, plan } from "layerplan";
    import "layerplan/element";
    // @ts-expect-error
    plan({ budget_kbps: "4000" });
    // @ts-expect-error
    plan({ method: { name: "joint", split: "equal" } });
    // @ts-expect-error
    exportPlan({}, "hsl");
    // @ts-expect-error
    (await plan({})).mean_qualty;
    const lost: number = (await importTrace("0 1")).trace.lost;
    document.createElement("layer-plan").addEventListener("plan", (event) => event.detail.sent_kbps + lost);
    // @ts-expect-error
    document.createElement("layer-plan").result = null;`,
  );
  const { status, stdout } = tsc("--noEmit types.ts");
  assert.deepEqual([status, stdout], [0, ""]);
});

test("the types are those that were promised", () => {
  const files = ["index", "element", "error", "generated/types"];
  const facts = files.flatMap((file) => factsOf(read(`npm/dist/${file}.d.ts`)).map((fact) => `${file}: ${fact}`));
  const exported = Object.keys(layerplan).map((name) => `at run time: ${name}`);
  holdsToSnapshot("typescript", [...facts, ...exported], "scripts/check-packages npm");
});

test("a page built with a bundler plans in Chromium, by itself and in the element", async (context) => {
  const forPage = snippets.filter(({ name }) => name);
  assert.deepEqual(
    forPage.map(({ name }) => name),
    ["main.js"],
  );
  write("main.js", forPage[0].text);
  // The user's own bundler.
  shell("mkdir -p node_modules/.bin", project);
  symlinkSync(join(root, "www/node_modules/.bin/esbuild"), join(project, "node_modules/.bin/esbuild"));
  shell(documented("npx esbuild main.js --bundle --format=esm --outfile=bundle.js"), project, {
    npm_config_offline: "true",
  });
  const files = {
    "/": ["text/html", '<!doctype html><body><script type="module" src="bundle.js"></script>'],
    "/bundle.js": ["text/javascript", own("bundle.js")],
    "/scenario.json": ["application/json", own("scenario.json")],
  };
  const server = createServer(({ url }, response) => {
    const [type, body] = files[url] ?? ["text/plain", ""];
    response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  context.after(() => server.close());
  const browser = await launch();
  context.after(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const result = await page.waitForFunction(() => document.querySelector("layer-plan")?.result);
  const expected = command("plan scenario.json");
  assert.deepEqual(await result.jsonValue(), expected);
  assert.deepEqual([await page.title(), errors], [`${expected.sent_kbps} kbit/s`, []]);
});
