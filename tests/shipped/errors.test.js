// Scripts branch on an error's code, so each is provoked here, and held to the manual and to a snapshot.
import assert from "node:assert/strict";
import { test } from "node:test";
import { attempt, CHECK_INTERFACES, desk, holdsToSnapshot, read } from "./support.js";

const MISTAKES = [
  "echo '{' | layerplan plan -",
  "echo '{\"version\": 99}' | layerplan plan -",
  "layerplan plan scenario.json --set budget_kbs=1",
  "layerplan plan scenario.json --set curve=null",
  "layerplan plan scenario.json --set budget_kbps=-1",
  "layerplan plan scenario.json --method layering --set step_kbps=0.01",
  "layerplan plan scenario.json --set audience={}",
  "layerplan plan scenario.json --method layering --set budget_kbps=1",
  "layerplan plan scenario.json --method uep --set audience.clients[0].kbps=1 --set method.base_coverage=1",
  "layerplan target scenario.json --quality 99",
  "layerplan export libvpx scenario.json --set delivery=simulcast",
  "layerplan plan scenario.json --set budget_kbps",
  "layerplan plan scenario.json --absent",
  "layerplan plan absent.json",
  "echo | layerplan import audience -",
  "layerplan import audience master.m3u8",
  "head -c 300 links.xlsx | layerplan import audience -",
  "echo '<MPD><Period>' | layerplan import ladder -",
  "echo '<MPD></MPD>' | layerplan import ladder -",
  "printf 'speed\\n12\\n' | layerplan import audience -",
  "layerplan import audience homes.csv --column kbps=absent",
  "printf 'kbps\\n' | layerplan import audience -",
  "layerplan measure-curve video.mp4 --ffmpeg ./absent",
  "layerplan measure-curve scenario.json",
  "layerplan measure-curve video.mp4 --metric vmaf --ffmpeg true",
  "ffmpeg -v error -i video.mp4 -frames:v 1 still.mp4; layerplan measure-curve still.mp4",
];

const folder = desk();
const refusals = MISTAKES.map((command) => {
  const { status, stderr } = attempt(`${command} --json`, folder);
  assert.equal(status, 2, `${command}\n${stderr}`);
  return { command, ...JSON.parse(stderr.trim().split("\n").at(-1)) };
});

test("each mistake keeps its error's code", () => {
  const facts = refusals.map(({ command, code }) => `${code}: ${command}`);
  holdsToSnapshot("errors", facts, CHECK_INTERFACES);
});

test("the manual lists each of those codes", () => {
  const [table] = /^\| Error \|.*?\n\n/ms.exec(read("docs/scenario.md"));
  const listed = [...table.matchAll(/^\|(.*?)\|/gm)].flatMap(([, codes]) => codes.match(/[a-z_]+(?=`)/g) ?? []);
  assert.deepEqual(new Set(listed), new Set(refusals.map(({ code }) => code)));
});
