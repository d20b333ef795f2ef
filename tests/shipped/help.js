import { shell } from "./support.js";

/** The help of a command and of all under it, as pairs of its words and the text. */
export function helps(command = "layerplan") {
  const text = shell(`${command} --help`);
  const names = /^Commands:\n((?: .*\n)+)/m.exec(text)?.[1].match(/(?<=^ {2})\S+/gm) ?? [];
  return [[command, text], ...names.filter((name) => name !== "help").flatMap((name) => helps(`${command} ${name}`))];
}

export const examplesIn = (help) => help.split(/^Examples:$/m)[1]?.match(/(?<=^ {2})layerplan .*/gm) ?? [];
