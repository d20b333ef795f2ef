import { shell } from "./support.js";

export const schema = JSON.parse(shell("layerplan schema"));

/** What a node may be, with references followed and without null. Each form keeps the name of its definition. */
export function formsOf(node, name) {
  if (node.$ref) {
    const target = node.$ref.split("/").at(-1);
    return formsOf(
      {
        ...schema.$defs[target],
        ...(node.properties && { tag: node.properties.name.const, description: node.description }),
      },
      target,
    );
  }
  const choices = node.oneOf ?? node.anyOf;
  if (choices) return choices.flatMap((choice) => formsOf(choice, name));
  if (node.enum) return node.enum.map((word) => ({ const: word }));
  const [type] = [node.type].flat().filter((type) => type !== "null");
  return node.type === "null" ? [] : [{ ...node, type, name, tag: node.tag ?? node.properties?.name?.const }];
}

/** A form's own fields. A method's name is its tag. */
export const fieldsOf = (form) =>
  Object.entries(form.properties ?? {}).filter(([field]) => !(form.tag && field === "name"));

/** The objects that a node may hold, in lists or not. */
export const objectsIn = (node) =>
  formsOf(node).flatMap((form) => (form.type === "object" ? form : form.items ? objectsIn(form.items) : []));
