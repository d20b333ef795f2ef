// Runs in Node, without a browser. `FUZZ_SECONDS` runs each test for that long in place of its fixed number of cases.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import * as drafts from "../src/keep/drafts";
import { isLink, packLink, unpackLink } from "../src/keep/link";
import { toJson, toPieces } from "../src/state/json";
import { packed, paged, pagedCopy, spliced } from "../src/state/long-list";
import { withValue } from "../src/state/paths";
import { Random, SEED } from "./random";

const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const fixture = (name: string) => readFileSync(new URL(`fixtures/v1/${name}`, import.meta.url), "utf8");
const WORDS = [
  ...'{ } [ ] , : " \\ null true -0 1e999 = % - _ + / # v 0 1 2 \0 \n \ufeff \ud800 é 😀'.split(" "),
  ...["version", "id", "name", "saved_at", "scenario", "blob", "toString", "__proto__"].map((name) => `"${name}":`),
];

/** Tries cases until their number or the time is up, and counts how each ended. */
async function fuzz(cases: number, tryOne: (random: Random) => Promise<string> | string) {
  test.setTimeout((SECONDS + 120) * 1000);
  const [random, end] = [new Random(SEED), Date.now() + SECONDS * 1000];
  const counts: Record<string, number> = {};
  for (let done = 0; SECONDS ? Date.now() < end : done < cases; done++) {
    const outcome = await tryOne(random);
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  }
  if (SECONDS) console.log(counts);
  return Object.keys(counts).sort();
}

function mutated(random: Random, text: string): string {
  const at = random.below(random.next() < 0.2 ? 8 : text.length + 1);
  const [before, after] = [text.slice(0, at), text.slice(at)];
  const once = random.pick([
    () => before,
    () => before + after.slice(1 + random.below(20)),
    () => before + random.pick(WORDS) + after.slice(random.below(2)),
    () => before + String.fromCharCode(random.below(256)) + after.slice(1),
    () => before + after.slice(0, random.below(40)) + after,
    () => text + random.pick(WORDS),
  ])();
  return random.next() < 0.4 ? mutated(random, once) : once;
}

function anyLink(random: Random): string {
  const json = fixture("scenario.json");
  const link = (bytes: Buffer) => `#v1=${bytes.toString("base64url")}`;
  const damaged = (bytes: Buffer) => Buffer.from(mutated(random, bytes.toString("latin1")), "latin1");
  const options = { level: random.below(10), strategy: random.below(5) };
  if (random.next() < 0.004) return link(deflateSync(Buffer.alloc(16e6 - 2 + random.below(5), " ")));
  return random.pick([
    () => mutated(random, fixture("link.txt").trim()),
    () => link(damaged(deflateSync(json, options))),
    () => link(deflateSync(damaged(Buffer.from(json)), options)),
    () => fixture("link.txt").replace("1", String(random.below(3)).repeat(1 + random.below(400) ** random.below(2))),
  ])();
}

test("any link gives exactly the text that was packed, or a refusal with a remedy", async () => {
  const outcomes = await fuzz(1500, async (random) => {
    const link = anyLink(random);
    if (!isLink(link)) return "no link";
    const text = await unpackLink(link).catch((error: Error) => error);
    if (text instanceof Error) {
      const reason =
        /^it (is cut off or damaged|is a version [2-9]|is a version [1-9]\d|unpacks to over).{0,60}; (ask|open)/;
      assert.match(text.message, reason, link);
      return /damaged|version|unpacks/.exec(text.message)?.[0] ?? "";
    }
    const bytes = inflateSync(Buffer.from(link.slice(4), "base64url"));
    assert.ok(bytes.length <= 16e6 && [text, `\ufeff${text}`].some((text) => bytes.equals(Buffer.from(text))), link);
    const again = await packLink(text);
    if (again) assert.equal(await unpackLink(again), text);
    return "opened";
  });
  expect(outcomes).toEqual(["damaged", "no link", "opened", "unpacks", "version"]);
});

/** Enough of `Storage` for the reader. */
function storage(items: Record<string, string>) {
  return Object.assign(Object.create({ getItem: (key: string) => items[key] ?? null }), items);
}

function anyItem(random: Random): [string, string] {
  const [key, text] = Object.entries(JSON.parse(fixture("storage.json")))[0] as [string, string];
  const path = random.pick(["id", "name", "saved_at", "blob", "scenario", "scenario.version", "scenario.view.tab"]);
  const deep = `${"[".repeat(20_000)}${"]".repeat(20_000)}`;
  const value = random.pick(["null", "2", "1.5", '""', '"1-2"', "[]", "{}", '{"toString":0}', '{"__proto__":1}', deep]);
  return random.pick<() => [string, string]>([
    () => [key, mutated(random, text)],
    () => [mutated(random, key.replace("v1", `v${random.below(3)}`)), text],
    () => [key, JSON.stringify(withValue(JSON.parse(text), `.${path}`, "?")).replace('"?"', value)],
    () => [key, JSON.stringify(withValue(JSON.parse(text), `.${path}`, undefined))],
  ])();
}

test("any stored text is a draft that can be shown and saved again, or is reported", async () => {
  const outcomes = await fuzz(1500, (random) => {
    const [key, text] = anyItem(random);
    const sessionStorage = storage({ "layerplan/v1/tab": text });
    Object.assign(globalThis, { localStorage: storage({ [key]: text }), sessionStorage, history: {} });
    const [listed, report] = [drafts.allDrafts()[0], drafts.unreadableWork()];
    for (const draft of [listed, drafts.tabDraft()].flatMap((draft) => draft ?? [])) {
      assert.doesNotMatch(new Date(draft.saved_at).toString(), /Invalid/, text);
      assert.ok(typeof draft.name === "string" && !(JSON.parse(text).scenario?.version >= 2), text);
      assert.equal(toJson({ ...draft, scenario: paged(draft.scenario) }), JSON.stringify(JSON.parse(text)));
    }
    if (!/^layerplan\/v\d+\//.test(key)) return listed ? assert.fail(key) : "not ours";
    assert.ok(!listed !== !report, `${key} ${text}`);
    if (listed) assert.equal(key, `layerplan/v1/draft/${listed.id}`);
    return listed ? "opened" : (/damaged|newer/.exec(report ?? "")?.[0] ?? "");
  });
  expect(outcomes).toEqual(["damaged", "newer", "not ours", "opened"]);
});

test("a list kept in pages behaves as an array under any edits, and leaves its old versions alone", async () => {
  const random = new Random(SEED);
  const rows = (count: number) =>
    Array.from({ length: count }, () => ({ id: random.pick(WORDS), kbps: random.next() }));
  const plain = rows(9000);
  const [first, firstText] = [paged(structuredClone(packed(plain))) as unknown[], JSON.stringify(plain)];
  let list: readonly unknown[] = first;
  for (let edit = 0; edit < 30; edit++) {
    const start = random.pick([0, plain.length, random.below(plain.length)]);
    const [removed, added] = [random.pick([0, 1, 1, 5000]), rows(random.pick([0, 1, 1, 5000]))];
    plain.splice(start, removed, ...added);
    list = spliced(list, start, removed, added);
    assert.deepEqual([list.length, list[start], list.at(-1)], [plain.length, plain[start], plain.at(-1)]);
    assert.equal(await toPieces({ list }).blob.text(), JSON.stringify({ list: plain }));
  }
  expect([JSON.stringify(first), toJson(first)]).toEqual([firstText, firstText]);
});

test("a host's scenario is copied as JSON would copy it, and later changes to it are not seen", () => {
  const clients = Array.from({ length: 600 }, (_, kbps) => ({ kbps, id: undefined }));
  const odd = { gone: undefined, run() {}, none: null, nan: Number.NaN, date: new Date(0), list: [undefined, () => 1] };
  const given = { ...odd, own: { toJSON: () => 3 }, audience: new Proxy({ clients }, {}) };
  const [copy, text] = [pagedCopy(given), JSON.stringify(given)];
  clients.push({ kbps: 1, id: undefined });
  odd.list.pop();
  expect([toJson(copy), pagedCopy(undefined)]).toEqual([text, null]);
});
