// Turns the JSON Schemas on standard input into types: in the file that is named, or else in generated/types.ts.
import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { json } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { compile } from "json-schema-to-typescript";

const file = process.argv[2] ?? fileURLToPath(new URL("../generated/types.ts", import.meta.url));
const options = { additionalProperties: false, bannerComment: "// Generated from the Rust types. Do not edit." };
// A description beside a reference would make a numbered copy of the type that it refers to.
const bare = (_, node) =>
  node?.$ref && Object.keys(node).every((key) => key !== "properties") ? { $ref: node.$ref } : node;
const schema = JSON.parse(JSON.stringify(await json(process.stdin), bare));

await mkdir(dirname(file), { recursive: true });
await writeFile(file, await compile(schema, "PageTypes", options));
