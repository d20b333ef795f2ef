// The crate and the page each state an order of their parts, in which a part uses only those before it.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { test } from "node:test";
import { read, root } from "./support.js";

/** The text of each file under `folder`, by its path from there. */
function sources(folder, ending) {
  const paths = readdirSync(join(root, folder), { recursive: true }).filter((path) => path.endsWith(ending));
  return Object.fromEntries(paths.map((path) => [path, read(`${folder}/${path}`)]));
}

const partOf = (path) => path.split(/[/.]/)[0];
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

/** A line for each file that has no place in `order`, and for each part that a file uses too early. */
function violations(order, files, partsUsedBy) {
  return Object.entries(files).flatMap(([path, text]) => {
    const place = order.indexOf(partOf(path));
    if (place < 0) return [`${path} has no place in the order`];
    const later = [...new Set(partsUsedBy(path, text))].filter((part) => order.indexOf(part) > place);
    return later.map((part) => `${path} uses ${part}`);
  });
}

function pageViolations({ "assets.d.ts": _, ...files }) {
  const order = /^\/\/ (.* → .*)$/m.exec(files["index.ts"])[1].split(" → ");
  return violations(order, files, (path, text) =>
    captures(text, /\b(?:from|import)\s*\(?"(\.[^"]*)"/g).map((target) => {
      const resolved = posix.join(posix.dirname(path), target);
      return resolved === "." ? "index" : partOf(resolved);
    }),
  );
}

const withoutProse = (rust) =>
  rust.replace(/\/\/.*|\/\*[\s\S]*?\*\/|r(#+)"[\s\S]*?"\1|'\\?.'|"(?:\\[\s\S]|[^"\\])*"/g, "");

/** The paths of the path or `use` tree that `text` starts with: `a::{b, c::d}` gives `[a, b]` and `[a, c, d]`. */
function treePaths(text) {
  const [paths, groups] = [[], []];
  let path = [];
  for (const [, token] of text.matchAll(
    /(?:\s*::)?\s*((?<=^|::|,\s*)\{|[},*]|(?<=^|::|[{,]\s*)\w+(?:\s+as\s+\w+)?)/gy,
  )) {
    if (token === "{") groups.push([...path]);
    else if (token === "," || token === "}") {
      if (groups.length === 0) break;
      if (path.length > groups.at(-1).length) paths.push(path);
      if (token === "}") groups.pop();
      if (groups.length === 0) return paths;
      path = [...groups.at(-1)];
    } else path.push(token);
  }
  return [...paths, path];
}

/** How many inline modules, such as `mod tests { .. }`, are open at the end of `code`. */
function openModules(code) {
  const open = [];
  for (const [brace] of code.matchAll(/\bmod \w+ \{|[{}]/g)) brace === "}" ? open.pop() : open.push(brace);
  return open.filter((brace) => brace !== "{").length;
}

function crateViolations({ "lib.rs": library, ...files }) {
  const lib = withoutProse(library);
  const order = captures(lib, /^(?:pub\S* )?mod (\w+);/gm);
  const reexports = captures(lib, /^(?:pub\S* )?use ([^;]+);/gm).flatMap(treePaths);
  // A name may stand for a module and for a function, as `export` does.
  const partsNamed = ([first, ...rest]) => {
    const name = first?.split(" ")[0];
    if (name === "*") return order;
    const from = reexports.filter((path) => rest.length === 0 && path.at(-1).split(" ").at(-1) === name);
    return [name, ...from.map((path) => path.find((step) => step !== "crate" && step !== "self"))];
  };
  const modules = Object.entries(files).filter(([path]) => partOf(path) !== "bin");
  return violations(order, Object.fromEntries(modules), (path, text) => {
    const code = withoutProse(text);
    const depth = path.replace(/\/mod\.rs$/, "").split("/").length;
    return [...code.matchAll(/(?<!::)\b(?:crate|super)::/g)].flatMap(({ index }) =>
      treePaths(code.slice(index)).flatMap((steps) => {
        const ups = steps.filter((step) => step === "super").length;
        if (steps[0] === "crate") return partsNamed(steps.slice(1));
        return ups >= depth + openModules(code.slice(0, index)) ? partsNamed(steps.slice(ups)) : [];
      }),
    );
  });
}

test("each part of the page imports only from those before it", () => {
  assert.deepEqual(pageViolations(sources("www/src", ".ts")), []);
});

test("each module of the crate uses only those before it", () => {
  assert.deepEqual(crateViolations(sources("src", ".rs")), []);
});

test("an import against the page's order is found, in each of its forms", () => {
  const check = (path, text) => pageViolations({ "index.ts": "// low → app → high → index", [path]: text });
  for (const text of [
    'import { a } from "../high/a";',
    'import type {\n  A,\n} from "../high";',
    'export { a } from "./../high/a";',
    'import "../high/a.css";',
    'type A = import("../high/a").A;',
  ])
    assert.deepEqual(check("low/a.ts", text), ["low/a.ts uses high"], text);
  assert.deepEqual(check("app.ts", 'import { a } from "./high/a";'), ["app.ts uses high"]);
  assert.deepEqual(check("new/a.ts", ""), ["new/a.ts has no place in the order"]);
  assert.deepEqual(check("high/a.ts", 'import "../app"; import "./index"; import "../../generated/types";'), []);
});

test("a use against the crate's order is found, in each of its forms", () => {
  const lib = "mod first;\nmod low;\npub mod high;\npub use first::Early;\npub use high::{a::{Late}, B as Renamed};";
  const check = (path, text) => crateViolations({ "lib.rs": lib, [path]: text });
  for (const [path, text] of [
    ["low.rs", "fn f() { crate::high::a::f(1) }"],
    ["low.rs", "use crate::{\n  first::{A, B},\n  high,\n};"],
    ["low.rs", "use crate::{Early, Late};"],
    ["low.rs", "fn f() -> crate::Renamed { todo!() }"],
    ["low.rs", "use crate::*;"],
    ["low.rs", "use super::high::A;"],
    ["low/mod.rs", "mod tests { fn f() {} }\nuse super::Late;"],
    ["low/a.rs", "use super::{super::high, b};"],
    ["low/a.rs", "mod tests { use super::super::super::high; }"],
    ["low/a.rs", `const A: (char, &str) = ('"', "http://a"); use crate::high;`],
  ])
    assert.deepEqual(check(path, text), [`${path} uses high`], text);
  for (const [path, text] of [
    ["low.rs", 'use crate::{Early, first::{high, Late}}; // crate::high\nconst A: &str = "crate::high";'],
    ["low.rs", "mod tests { use super::*; }"],
    ["low/a.rs", "use super::high;"],
    ["high.rs", "use crate::low;"],
  ])
    assert.deepEqual(check(path, text), [], text);
});
