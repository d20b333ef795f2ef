// Turns the JSON Schemas on standard input into generated/types.ts.
import { mkdir, writeFile } from "node:fs/promises";
import { json } from "node:stream/consumers";
import { compile } from "json-schema-to-typescript";

const folder = new URL("../generated/", import.meta.url);
const options = { additionalProperties: false, bannerComment: "// Written by scripts/types. Do not edit." };
// A description beside a reference would make a numbered copy of the type that it refers to.
const bare = (_, node) =>
  node?.$ref && Object.keys(node).every((key) => key !== "properties") ? { $ref: node.$ref } : node;
const schema = JSON.parse(JSON.stringify(await json(process.stdin), bare));

await mkdir(folder, { recursive: true });
await writeFile(new URL("types.ts", folder), await compile(schema, "PageTypes", options));
