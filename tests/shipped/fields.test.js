// Writes docs/fields.md from the scenario's schema, and checks that the page is up to date.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fieldsOf, formsOf, objectsIn, schema } from "./schema.js";
import { CHECK_INTERFACES, isRecording, read, root } from "./support.js";

const INTRODUCTION = `# The scenario's fields

<!-- Generated from the doc comments in src/scenario by RECORD=1 ${CHECK_INTERFACES}. -->

Every field of [a scenario](scenario.md), from the JSON Schema that \`layerplan schema\` prints. A name ends in its unit,
and shares are fractions.`;

const heading = (form) =>
  form.tag ? `Method \`${form.tag}\`` : form.name.replace(/(?<=.)[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
const link = (text, title) => `[${text}](#${title.toLowerCase().replaceAll("`", "").replaceAll(" ", "-")})`;
const oneLine = (text) => text.replace(/\s+/g, " ");
const number = (value) =>
  Math.abs(value) >= 1e6 && /^-?10*$/.test(value) ? value.toExponential().replace("+", "") : value;

function shape(form) {
  if ("const" in form) return `\`"${form.const}"\``;
  if (form.type === "object") return link(form.tag ? `\`${form.tag}\`` : heading(form).toLowerCase(), heading(form));
  if (form.prefixItems) return `pairs (${[...new Set(form.prefixItems.map(shapes))].join("; ")})`;
  if (form.type === "array") return `list of ${form.minItems ? `${form.minItems}, each ` : ""}${shapes(form.items)}`;
  if (form.type === "number" || form.type === "integer") {
    const range = form.maximum === undefined ? "" : `${number(form.minimum)} to ${number(form.maximum)}`;
    if (range && form.minimum === form.maximum) return `${form.minimum}`;
    return [form.type === "integer" ? "whole" : !range && "number", range].filter(Boolean).join(", ");
  }
  return { string: "text", boolean: "true or false" }[form.type] ?? "any JSON";
}

const shapes = (node) => formsOf(node).map(shape).join(", ");

function row(form, [field, node]) {
  const described = node.description ?? schema.$defs[node.$ref?.split("/").at(-1)]?.description;
  assert.ok(described, `${form.name ?? form.tag}.${field} has no description; give it a doc comment`);
  const [, meaning, stated, more] = /^(.*?)(?:Default: (.*?)\.(?= |$))?((?<=\.) .*)?$/.exec(oneLine(described));
  const given = node.default === undefined ? "" : `\`${JSON.stringify(node.default.name ?? node.default)}\``;
  const fallback = form.required?.includes(field) ? "needed" : (stated ?? given);
  const choices = formsOf(node).filter((choice) => "const" in choice && choice.description);
  const explained = choices.map((choice) => `<br>\`${choice.const}\`: ${oneLine(choice.description)}`).join("");
  const holds = field === "compare" ? `list of names or of objects, as in \`method\`` : shapes(node);
  return `| \`${field}\` | ${holds} | ${fallback} | ${oneLine(meaning + (more ?? "")).trim()}${explained} |`;
}

function section(form) {
  const fields = fieldsOf(form);
  const table = [
    "| Field | Holds | Default | Meaning |",
    "|---|---|---|---|",
    ...fields.map((field) => row(form, field)),
  ];
  const parts = [
    `## ${heading(form)}`,
    oneLine(form.description ?? ""),
    fields.length > 0 ? table.join("\n") : "It has no options.",
  ];
  return parts.filter(Boolean).join("\n\n");
}

/** Every object under a form, each once, with the methods last. */
function gather(form, found = new Map()) {
  if (found.has(heading(form))) return found;
  found.set(heading(form), form);
  const inner = fieldsOf(form).flatMap(([, node]) => objectsIn(node));
  for (const object of inner.toSorted((a, b) => Boolean(a.tag) - Boolean(b.tag))) gather(object, found);
  return found;
}

test("docs/fields.md says what the schema says", () => {
  const sections = [...gather({ ...schema, name: schema.title }).values()].map(section);
  const page = `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
  if (isRecording) writeFileSync(join(root, "docs/fields.md"), page);
  assert.ok(read("docs/fields.md") === page, `docs/fields.md is stale; run RECORD=1 ${CHECK_INTERFACES}`);
});
