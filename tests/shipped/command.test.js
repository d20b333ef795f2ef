import assert from "node:assert/strict";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { examplesIn, helps } from "./help.js";
import { CHECK_INTERFACES, desk, fieldsOf, holdsToSnapshot, root, shell } from "./support.js";

const [commands, folder] = [helps(), desk()];
const examples = new Set(commands.flatMap(([, help]) => examplesIn(help)));

test("every command's help has examples of that command", () => {
  assert.ok(commands.length > 20);
  for (const [command, help] of commands) {
    const own = examplesIn(help);
    assert.ok(own.length > 0 && own.every((example) => example.startsWith(`${command} `)), command);
  }
});

test("every example runs, and with --json gives the fields that it always gave", () => {
  const fields = [...examples].flatMap((example) => {
    const [call, file] = example.split(" > ");
    const output = shell(example, folder);
    assert.ok(file ? statSync(join(folder, file)).size > 0 : output, `${example} wrote nothing`);
    const [command] = commands.findLast(([command]) => call.startsWith(`${command} `) || call === command);
    if (/export|completions|schema/.test(command)) return [];
    const written = () => (file ? readFileSync(join(folder, file), "utf8") : output);
    const result = JSON.parse(call.includes("--json") ? written() : shell(`${call} --json`, folder));
    return fieldsOf(result).map((field) => `${command}: ${field}`);
  });
  holdsToSnapshot("json", fields, CHECK_INTERFACES);
});

/** An option or an argument, its default and its choices. */
function factsOf(entry) {
  const [name] = entry.trim().split(/ {2}|\n/);
  const choices =
    /\[possible values: (.*?)\]/.exec(entry)?.[1].split(", ") ?? entry.match(/(?<=^ +- )[\w-]+(?=:)/gm) ?? [];
  const defaults = entry.match(/(?<=\[)default: \S+(?=\])/g) ?? [];
  return [name, ...defaults.map((value) => `${name} ${value}`), ...choices.map((choice) => `${name} takes ${choice}`)];
}

test("the commands, flags, defaults and choices are those that were promised", () => {
  const facts = commands.flatMap(([command, help]) => {
    const entries = help
      .split(/^Examples:$/m)[0]
      .split(/^(?= {2}[<[]| {2}-\w, | {6}--)/m)
      .slice(1);
    return [/^Usage: (.*)/m.exec(help)[1], ...entries.flatMap(factsOf).map((fact) => `${command}: ${fact}`)];
  });
  holdsToSnapshot("command", facts, CHECK_INTERFACES);
});

test("bash completes commands, flags and choices", () => {
  const completed = (...words) =>
    shell(
      `set +eu; source <(layerplan completions bash); COMP_WORDS=(layerplan ${words.join(" ")}); COMP_CWORD=${words.length}
      _layerplan layerplan ${words.at(-1)} ${words.at(-2) ?? "layerplan"}; echo "\${COMPREPLY[*]}"`,
    ).trim();
  assert.deepEqual(
    [completed("sim"), completed("plan", "--aud"), completed("fec", "--code", "r")],
    ["simulate", "--audience", "raptorq"],
  );
});

test("a long command shows that it is at work on a terminal, and nowhere else", () => {
  // The scenario is held back until the line has shown, so the machine's speed does not matter.
  const feed = "for i in $(seq 600); do grep -q Working screen && break; sleep 0.1; done; cat stadium.json";
  const terminal = "import pty, sys; pty.spawn(['bash', '-c', sys.argv[1]])";
  shell(`cp "${root}/examples/stadium.json" .`, folder);
  shell(`python3 -uc "${terminal}" '(${feed}) | layerplan plan - --json > plan.json' > screen`, folder, {
    TERM: "xterm",
  });
  assert.match(readFileSync(join(folder, "screen"), "utf8"), /Working for \d+s/);
  assert.ok(JSON.parse(readFileSync(join(folder, "plan.json"), "utf8")).mean_quality > 0);
  assert.doesNotMatch(shell("(sleep 1.5; cat stadium.json) | layerplan plan - 2>&1", folder), /Working/);
});
