import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const read = (path) => readFileSync(join(root, path), "utf8");
export const listed = (folder, ending) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);

/** `cargo test` builds the command here. */
const built = join(root, "target/debug");

/** Runs shell commands, with the built command first on the path, and gives their status and output. */
export function attempt(commands, cwd = root, env = {}) {
  const PATH = built + delimiter + process.env.PATH;
  const options = { cwd, env: { ...process.env, PATH, ...env }, encoding: "utf8", maxBuffer: 1e8 };
  return spawnSync("bash", ["-euo", "pipefail", "-c", commands], options);
}

/** The standard output of commands that must succeed. */
export function shell(commands, cwd, env) {
  const { status, stdout, stderr } = attempt(commands, cwd, env);
  assert.equal(status, 0, `${commands}\n${stdout.slice(-2000)}${stderr}`);
  return stdout;
}

const scratches = mkdtempSync(join(tmpdir(), "layerplan-"));
process.on("exit", () => rmSync(scratches, { recursive: true, force: true }));

/** An empty folder outside the checkout. */
export const scratch = () => mkdtempSync(join(scratches, "test-"));

let video;

/** A folder with the user's files that the help and the manual speak of. */
export function desk() {
  const folder = scratch();
  const files = readdirSync(join(root, "tests/shipped/desk"));
  for (const name of files) copyFileSync(join(root, "tests/shipped/desk", name), join(folder, name));
  const samples = {
    "links.csv": "links.csv",
    "links.xlsx": "links.xlsx",
    "ping.txt": "ping-linux.txt",
    "master.m3u8": "ladder.m3u8",
    "clips.csv": "encodes.csv",
  };
  for (const [name, sample] of Object.entries(samples)) {
    copyFileSync(join(root, "tests/files/samples", sample), join(folder, name));
  }
  if (!video) {
    video = join(scratch(), "video.mp4");
    shell(`ffmpeg -f lavfi -i testsrc2=size=160x90:duration=0.4,noise=alls=20:allf=t -preset ultrafast "${video}"`);
  }
  copyFileSync(video, join(folder, "video.mp4"));
  return folder;
}

export const isRecording = process.env.RECORD === "1";

/** Holds an interface, given as a fact a line, to its snapshot. Recording adds to one, and never removes. */
export function holdsToSnapshot(name, facts, recordWith) {
  const path = `tests/shipped/snapshots/${name}.txt`;
  const promised = new Set(existsSync(join(root, path)) ? read(path).split("\n").filter(Boolean) : []);
  const found = new Set(facts);
  const broken = [...promised].filter((fact) => !found.has(fact));
  const added = [...found].filter((fact) => !promised.has(fact));
  assert.ok(
    broken.length === 0,
    `${path} promises these, which are gone or changed. Users rely on them, so bring them back:\n${broken.join("\n")}`,
  );
  if (isRecording) return writeFileSync(join(root, path), `${[...found].sort().join("\n")}\n`);
  assert.ok(
    added.length === 0,
    `${path} lacks these. To promise them for good, run RECORD=1 ${recordWith}\n${added.join("\n")}`,
  );
}

export const CHECK_INTERFACES = "scripts/check-interfaces";

/** The path of every field in a result, such as `titles[].layers[].k`. */
export function fieldsOf(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [];
  // The fields of a result inside another are those of `plan`.
  if (path && "product_version" in value) return [`${path} is a plan's result`];
  return Object.entries(value).flatMap(([key, inner]) => {
    const own = path ? `${path}.${key}` : key;
    return [own, ...fieldsOf(inner, own)];
  });
}
