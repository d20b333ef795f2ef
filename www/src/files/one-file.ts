// The page as one file, with a scenario inside. Saved files live for ever, as links do: a new form takes a new
// version, and this one stays readable.
import type { App } from "../app";
import { explain } from "../engine/messages";
import { besideScript, inlineScript } from "../engine/own-script";
import { toJson } from "../state/json";
import { isTree } from "../state/paths";
import { download, fileName } from "../ui/download";

const VERSION = 1;
const DATA_ID = "layerplan-saved";
const DATA_TAG = `<script type="application/json" id="${DATA_ID}">`;

export interface Saved {
  name: string;
  scenario: unknown;
}

/** Writes a character as a JSON escape. */
const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** JSON that is safe inside a script element or single quotes, in a page of any encoding. */
export function jsonForHtml(value: unknown): string {
  return toJson(value).replace(/[<>&']|[^ -~]/g, escaped);
}

const parseHtml = (text: string) => new DOMParser().parseFromString(text, "text/html");

function savedIn(page: Document): Saved | undefined {
  const text = page.getElementById(DATA_ID)?.textContent;
  if (text == null) return;
  let saved: unknown;
  try {
    saved = JSON.parse(text);
  } catch {
    // It is refused below.
  }
  if (isTree(saved) && Number(saved.version) > VERSION)
    throw new Error(`it is a version ${saved.version} page; open it in a newer layerplan`);
  if (!isTree(saved) || saved.version !== VERSION || typeof saved.name !== "string" || !isTree(saved.scenario))
    throw new Error("the scenario in it is cut off or damaged; save the page again");
  return { name: saved.name, scenario: saved.scenario };
}

/** The scenario that this page was saved with, if any. */
export function ownScenario(app: App): Saved | undefined {
  try {
    return savedIn(document);
  } catch (thrown) {
    app.notify(`This page's own scenario was not opened: ${explain(thrown)}.`, "error");
  }
}

export async function isSavedPage(file: File): Promise<boolean> {
  const start = await file.slice(0, 65_536).text();
  return /^\s*<!doctype html/i.test(start) && start.includes(`id="${DATA_ID}"`);
}

/** Nothing in the page is run. */
export function readSavedPage(text: string): Saved {
  const saved = savedIn(parseHtml(text));
  if (!saved) throw new Error("it holds no scenario; save the page again from Export");
  return saved;
}

/** The script that needs no other file. The site keeps it in layerplan.html. */
export async function wholeScript(): Promise<string> {
  const script =
    inlineScript() ??
    (await fetch(besideScript("layerplan.html")).then(
      async (response) => parseHtml(await response.text()).querySelector<HTMLScriptElement>("script#layerplan")?.text,
      () => undefined,
    ));
  if (script) return script;
  throw new Error(
    location.protocol === "file:"
      ? "a page opened from a file cannot read another; open layerplan.html, and save from there"
      : "layerplan.html did not load; it belongs beside layerplan.js",
  );
}

export async function savePage(app: App): Promise<void> {
  const { name, scenario } = app.store.now;
  const data = `${DATA_TAG}${jsonForHtml({ version: VERSION, name, scenario })}</script>`;
  try {
    const script = `<script id="layerplan">${await wholeScript()}</script>`;
    const page = PAGE_HTML.replace('<script src="layerplan.js"></script>', () => `${data}\n    ${script}`);
    download(fileName(name.replace(/\.html$/i, ""), "html"), page, "text/html");
  } catch (thrown) {
    app.notify(`The page was not saved: ${explain(thrown)}.`, "error");
  }
}
