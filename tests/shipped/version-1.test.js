// The files in version-1/ stand for what users have stored. Add to them; never change one to make a test pass.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { fieldsOf as declaredIn, formsOf, schema } from "./schema.js";
import { attempt, CHECK_INTERFACES, fieldsOf, holdsToSnapshot, listed, read, scratch, shell } from "./support.js";

const files = listed("tests/shipped/version-1", ".json");

test("every stored scenario plans, and its result has the fields that it had", () => {
  const facts = files.flatMap((file) => {
    const result = JSON.parse(shell(`layerplan plan ${file} --json`));
    assert.equal(result.method, JSON.parse(read(file)).method?.name ?? "joint");
    assert.ok(result.sent_kbps > 0 && result.unserved_share < 1, file);
    // A search may come to do better, but a plan that is given must keep its score.
    const scores = /fixed|ladder|exponential/.test(result.method) ? ["sent_kbps", "mean_utility", "mean_quality"] : [];
    return [
      ...fieldsOf(result).map((field) => `${result.method}: ${field}`),
      ...scores.map((score) => `${basename(file)}: ${score} is ${result[score].toPrecision(8)}`),
    ];
  });
  holdsToSnapshot("results", facts, CHECK_INTERFACES);
});

/** Each field and choice under `node`: all of them, or with `values`, those that they use. */
function uses(node, values, owner = "") {
  return formsOf(node).flatMap((form) => {
    if ("const" in form) return !values || values.includes(form.const) ? `${owner} is ${form.const}` : [];
    if (form.items) return uses(form.items, values?.filter(Array.isArray).flat(), owner);
    const own = values?.filter((value) => typeof value === "object" && (!form.tag || value.name === form.tag));
    const name = form.tag ?? form.name ?? "Scenario";
    const fields = declaredIn(form).flatMap(([field, inner]) => {
      const given = own?.filter((value) => field in value).map((value) => value[field]);
      return given?.length === 0 ? [] : [`${name}.${field}`, ...uses(inner, given, `${name}.${field}`)];
    });
    return form.tag && own?.length !== 0 ? [`method ${name}`, ...fields] : fields;
  });
}

test("the stored scenarios use every field, choice and method", () => {
  const used = new Set(
    uses(
      schema,
      files.map((file) => JSON.parse(read(file))),
    ),
  );
  const all = [...new Set(uses(schema))];
  assert.ok(all.length > 100);
  assert.deepEqual(
    all.filter((use) => !used.has(use)),
    [],
    "add a scenario to version-1/ that uses these",
  );
});

test("a file from a newer version is refused by name, before its new fields are, and left untouched", () => {
  const folder = scratch();
  const text = '{ "holograms": true, "method": { "name": "quantum" }, "version": 2 }\n';
  writeFileSync(join(folder, "next.json"), text);
  for (const call of ["plan next.json", "plan next.json --set version=1", "export csv next.json", "drift next.json"]) {
    const { status, stdout, stderr } = attempt(`layerplan ${call} --json`, folder);
    const { code, path, message } = JSON.parse(stderr);
    assert.deepEqual([status, stdout, code, path], [2, "", "unsupported_version", "version"]);
    assert.match(message, /found 2, but layerplan \S+ reads version 1.*next\.json/);
  }
  assert.equal(readFileSync(join(folder, "next.json"), "utf8"), text);
});
