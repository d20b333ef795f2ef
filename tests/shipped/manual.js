import assert from "node:assert/strict";
import { listed, read } from "./support.js";

export const pages = ["README.md", "npm/README.md", ...listed("docs", ".md")];

/** A page's fenced blocks. A word after the language names the file that a block is saved as, or the field that it fills. */
export function blocksOf(page) {
  const fences = read(page).matchAll(/^ *(```+|~~~+)(\S*) ?(.*)\n([\s\S]*?)^ *\1$/gm);
  return [...fences].map(([, , language, name, text]) => ({ page, language, name, text }));
}

export const blocks = pages.flatMap(blocksOf);

/** A block's commands, each on one line and without its comment. */
export const commandsOf = ({ text }) =>
  text
    .replaceAll("\\\n", "")
    .split("\n")
    .map((line) => line.replace(/(^|\s+)#( .*)?$/, ""))
    .filter(Boolean);

/** The commands that are too slow to run with the rest, and the file that runs each. */
export const RUN_ELSEWHERE = {
  "scripts/test": ".ci/run",
  "scripts/build": "scripts/test",
  "cargo install --locked --path .": "tests/shipped/packages/crate.test.js",
  'cargo install --locked --git "file://$PWD" layerplan': "tests/shipped/packages/crate.test.js",
  "cargo package --allow-dirty --no-verify": "tests/shipped/packages/crate.test.js",
  "scripts/build-npm": "tests/shipped/packages/npm.test.js",
  "npm install ./layerplan.tgz": "tests/shipped/packages/npm.test.js",
  "npx esbuild main.js --bundle --format=esm --outfile=bundle.js": "tests/shipped/packages/npm.test.js",
};

/** A command as the manual gives it. */
export function documented(command) {
  const known = blocks.filter(({ language }) => language === "sh").flatMap(commandsOf);
  assert.ok(known.includes(command), `the manual no longer gives: ${command}`);
  return command;
}
