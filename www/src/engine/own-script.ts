// Where this script came from, which can be known only while it first runs.
const element = document.currentScript instanceof HTMLScriptElement ? document.currentScript : undefined;

/** Undefined where it is inline. A module has no element, but a stack trace names it. */
export const scriptUrl = element
  ? element.src || undefined
  : /((?:https?|file):\/\/\S+?):\d+:\d+/.exec(new Error().stack ?? "")?.[1];

/** Its source, in the page that is one file. */
export const inlineScript = () => element?.text || undefined;

export function besideScript(name: string): string {
  return new URL(name, scriptUrl ?? document.baseURI).href;
}
