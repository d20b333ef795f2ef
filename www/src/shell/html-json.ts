import { toJson } from "../state/json";

/** Writes a character as a JSON escape. */
const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** JSON that is safe inside a script element or single quotes, in a page of any encoding. */
export function jsonForHtml(value: unknown): string {
  return toJson(value).replace(/[<>&']|[^ -~]/g, escaped);
}
