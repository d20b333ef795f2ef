// Takes declaration files apart into a fact a line, so that an addition leaves the other lines as they were.

/** Splits at each `mark` that is in no brackets. */
function split(text, mark) {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    depth += "([{".includes(character) - ")]}".includes(character);
    if (character === mark && depth === 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

const inside = (text) => text.slice(text.indexOf("{") + 1, text.lastIndexOf("}"));

function members(owner, body) {
  return split(inside(body), ";").flatMap((member) => {
    const [, name, type] = /^(\w+\??): (.*)/.exec(member) ?? [];
    return name ? split(type, "|").map((choice) => `${owner}: ${name}: ${choice}`) : `${owner}: ${member}`;
  });
}

function factsOfStatement(statement) {
  if (/^import |^export \{\}/.test(statement)) return [];
  if (/^export (type )?\{/.test(statement)) return split(inside(statement), ",").map((name) => `export ${name}`);
  const [, alias, type] = /^(export type .*?(?:>|\w)) = (?![^<]*> =)(.*);$/.exec(statement) ?? [];
  if (alias) {
    return split(type, "|").flatMap((choice) => {
      const tag = /\bname: ("\w+")/.exec(choice)?.[1] ?? "";
      return choice.startsWith("{") ? members(`${alias} ${tag}`.trim(), choice) : `${alias} = ${choice}`;
    });
  }
  const head = /^(export interface|export declare class|declare global).*?(?= \{)/.exec(statement)?.[0];
  return head ? [head, ...members(head, statement)] : statement;
}

export function factsOf(declarations) {
  const statements = declarations.replace(/\/\*.*?\*\/|^\/\/.*?$/gms, "").split(/^(?=export |import |declare )/m);
  return statements
    .map((text) => text.replace(/\s+/g, " ").trim())
    .filter(Boolean)
    .flatMap(factsOfStatement);
}
