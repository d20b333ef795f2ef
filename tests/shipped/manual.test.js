// Runs what the README and the manual show. docs/code.md gives the rules for a block.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, existsSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { blocksOf, commandsOf, pages, RUN_ELSEWHERE } from "./manual.js";
import { desk, listed, read, root, scratch, shell } from "./support.js";

/** The real script, but for the build, which scripts/test has just made. */
async function servesThePage() {
  const checkout = scratch();
  cpSync(join(root, "scripts"), join(checkout, "scripts"), { recursive: true });
  symlinkSync(join(root, "www"), join(checkout, "www"));
  writeFileSync(join(checkout, "scripts/build"), "#!/bin/sh\n");
  const server = spawn("scripts/serve", { cwd: checkout, stdio: ["ignore", "pipe", "inherit"] });
  try {
    const [said] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(said);
    assert.ok(address, `scripts/serve gave no address: ${said}`);
    assert.match(await (await fetch(address[0])).text(), /<layer-plan/);
  } finally {
    server.kill();
  }
}

/** The real script, with tools that only say how they were called, since scripts/test has just run them. */
function runsTheQuickChecks(command) {
  const checkout = scratch();
  cpSync(join(root, "scripts"), join(checkout, "scripts"), { recursive: true });
  const tools = ["cargo", "biome", "need_rust", "need_linters", "need_npm_packages", "need_ffmpeg"];
  appendFileSync(
    join(checkout, "scripts/lib/tools.sh"),
    tools.map((tool) => `${tool}() { echo ${tool} "$@"; }\n`).join(""),
  );
  const called = shell(command, checkout).match(/^(cargo|biome) \w+/gm);
  assert.deepEqual(new Set(called), new Set(["cargo fmt", "biome ci", "cargo clippy", "cargo test"]));
}

async function runCommand(command, folder) {
  if (command === "scripts/test --quick") return runsTheQuickChecks(command);
  if (command === "scripts/serve") return servesThePage();
  const runner = RUN_ELSEWHERE[command];
  if (runner) return assert.ok(read(runner).includes(command), `${runner} no longer runs ${command}`);
  assert.match(command, /^(layerplan|sh|source) /, "no test runs this; add one, and name it in RUN_ELSEWHERE");
  const output = shell(command, folder);
  assert.ok(output || / > |^(sh|source) /.test(command), `${command} printed nothing`);
  return output;
}

async function runPage(page) {
  const folder = desk();
  symlinkSync(join(root, "examples"), join(folder, "examples"));
  let printed = "";
  for (const block of blocksOf(page)) {
    const { language, name, text } = block;
    if (name.includes(".")) writeFileSync(join(folder, name), text);
    if (language === "sh") {
      printed = "";
      for (const command of commandsOf(block)) printed += (await runCommand(command, folder)) ?? "";
    } else if (language === "text") {
      assert.ok(printed.includes(text), `the commands above this block print:\n${printed}`);
    } else if (language === "json") {
      const isField = name && !name.includes(".");
      shell(isField ? `layerplan plan scenario.json --set "${name}=$TEXT"` : 'layerplan plan - <<<"$TEXT"', folder, {
        TEXT: text,
      });
    } else if (language === "csv") {
      assert.ok(name && read(page).split(name).length > 2, "name this table's file, and use it in a command");
    } else if (language === "rust") {
      assert.ok(
        !name && read("src/lib.rs").includes(`include_str!("../${page}")`),
        "make this page a doctest in src/lib.rs",
      );
    } else {
      // packages/npm.test.js runs every block in these.
      assert.ok(language === "js" || language === "ts", `no test runs a block of "${language}":\n${text}`);
    }
  }
}

const browserTests = listed("www/tests", ".ts").map(read).join();
for (const page of pages) {
  // A page of HTML snippets needs a browser.
  if (page === "docs/embedding.md") test(`a browser test reads ${page}`, () => assert.ok(browserTests.includes(page)));
  else if (blocksOf(page).length > 0) test(`the blocks of ${page} run`, () => runPage(page));
}

test("the calculator's table gives its own answers", () => {
  const rows = [...read("docs/fec.md").matchAll(/`(--loss .*?)` \| (\d+) \+ (\d+)/g)];
  assert.ok(rows.length > 0 && rows.length === read("docs/fec.md").split("`--loss ").length - 1);
  for (const [, flags, source, parity] of rows) {
    const answer = JSON.parse(shell(`layerplan fec ${flags} --json`));
    assert.deepEqual([answer.source, answer.parity], [Number(source), Number(parity)], flags);
  }
});

test("every link leads to a file, and to a heading in it", () => {
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-");
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, heading]) => {
      const target = file ? join(dirname(page), file) : page;
      const headings = () =>
        read(target)
          .match(/^#+ .*/gm)
          .map(anchor);
      return existsSync(join(root, target)) && (!heading || headings().includes(heading)) ? [] : `${page}: ${link}`;
    }),
  );
  assert.deepEqual(broken, []);
});

test("the example of joint gives its table's scores", () => {
  const TEXT = blocksOf("docs/joint.md")[0].text;
  const rows = [
    ...read("docs/joint.md")
      .replaceAll("*", "")
      .matchAll(/^\| (\d+) \+ (\d+) \| (\d+) \+ (\d+) .* ([\d.]+) \|$/gm),
  ];
  assert.equal(rows.length, 5);
  for (const [row, ...numbers] of rows) {
    const [k1, parity1, k2, parity2, score] = numbers.map(Number);
    const titles = JSON.stringify([
      {
        layers: [
          { k: k1, n: k1 + parity1 },
          { k: k2, n: k2 + parity2 },
        ],
      },
    ]);
    const plan = shell(`layerplan plan - --method fixed --set 'titles=${titles}' --json <<<"$TEXT"`, desk(), { TEXT });
    assert.equal(JSON.parse(plan).mean_quality.toFixed(2), score.toFixed(2), row);
  }
});
