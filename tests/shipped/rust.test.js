// Reads the crate's interface from rustdoc's pages, since stable Rust gives it in no other form.
import assert from "node:assert/strict";
import { test } from "node:test";
import { CHECK_INTERFACES, holdsToSnapshot, read, shell } from "./support.js";

const DOCS = "target/doc/layerplan";
const ENTITIES = { lt: "<", gt: ">", amp: "&", quot: '"', "#39": "'", nbsp: " " };

/** A declaration on one line, however rustdoc wrapped it. */
const plain = (html) =>
  html
    .replace(/<\/?div[^>]*>/g, " ")
    .replace(/<[^>]*>/g, "")
    .replace(/&(#?\w+);/g, (_, name) => ENTITIES[name])
    .replace(/\s+/g, " ")
    .replace(/\( /g, "(")
    .replace(/,? \)/g, ")")
    .trim();

const all = (html, pattern) => [...html.matchAll(pattern)].map((match) => plain(match[1]));
/** A parameter's name is no part of the interface. */
const unnamed = (signature) => signature.replace(/(?<=\(|, )\w+: /g, "");
/** What a type does by itself is promised too, but the compiler's list of such traits changes. */
const isPromised = (header) =>
  !/\b(Freeze|Unpin|UnsafeUnpin|UnwindSafe|RefUnwindSafe|StructuralPartialEq) for/.test(header);

function factsOf(page) {
  const [own] = read(`${DOCS}/${page}`).split('<h2 id="blanket-implementations"');
  const [declaration] = all(own, /<pre class="rust item-decl">(.*?)<\/pre>/gs);
  const isData = /pub (struct|enum) /.test(declaration);
  const isOpen = /non_exhaustive|private fields/.test(declaration);
  assert.ok(!isData || isOpen, `${page} could never gain a field or a variant; make it non_exhaustive`);
  const [inherent] = page.includes("type.") ? [""] : own.split('<h2 id="trait-implementations"');
  const facts = [
    isData ? declaration.match(/pub \w+ [^ ({]+/)[0] : unnamed(declaration),
    ...all(inherent, /id="(?:structfield|variant\.\w+\.field)\.\w+".*?<code>(.*?)<\/code>/gs),
    ...all(inherent, /<h4 class="code-header">(.*?)<\/h4>/gs).map(unnamed),
    ...all(isData ? own : "", /<h3 class="code-header">(.*?)<\/h3>/gs).filter(isPromised),
  ];
  const path = page.replace(/\w+\.(\w+)\.html/, "$1").replaceAll("/", "::");
  return facts.map((fact) => `${path}: ${fact}`);
}

test("the crate's documentation builds without warnings, and its interface is the one that was promised", () => {
  shell("cargo doc --quiet --no-deps --lib", undefined, { RUSTDOCFLAGS: "-D warnings" });
  const pages = read(`${DOCS}/all.html`).match(/(?<=href=")(\w+\/)*[a-z]+\.\w+\.html(?=")/g);
  const features = JSON.parse(shell("cargo metadata --no-deps --format-version 1")).packages[0].features.default;
  holdsToSnapshot(
    "rust",
    [...pages.flatMap(factsOf), ...features.map((name) => `default feature ${name}`)],
    CHECK_INTERFACES,
  );
});
