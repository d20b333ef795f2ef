// Other people's pages, with the element in them.
import { writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import type { Page } from "@playwright/test";
import { SMALL, test } from "./helpers";

declare global {
  var heard: { type: string; id: string; detail: { code?: string; budget_kbps?: number } }[];
  var compiles: number;
}

/** Text that would end a script, an attribute or a comment, in more than ASCII. */
export const HOSTILE_TEXT = `</script><!--<script>'"><img src=x onerror=alert(1)> &amp; $& naïve 😀\u2028`;

export const inDist = (name: string) => new URL(`../dist/${name}`, import.meta.url);

/** It names no encoding, as a careless page would not. */
export function serveHost(page: Page, body: string) {
  return page.route("**/host.html", (route) =>
    route.fulfill({ contentType: "text/html", body: `<!doctype html>${body}` }),
  );
}

/** Opens a page that listens to its elements. */
export async function host(page: Page, body: string): Promise<void> {
  await page.addInitScript(() => {
    Object.assign(globalThis, { heard: [], compiles: 0 });
    for (const type of ["plan", "plan-error"]) {
      addEventListener(type, (event) =>
        heard.push({ type, id: (event.target as Element).id, detail: (event as CustomEvent).detail }),
      );
    }
    const compile = WebAssembly.compile;
    WebAssembly.compile = (bytes) => {
      // The unpacker is a small module of its own.
      globalThis.compiles += Number(bytes.byteLength > 100_000);
      return compile(bytes);
    };
  });
  await serveHost(page, body);
  await page.route("**/small.json", (route) => route.fulfill({ json: SMALL }));
  await page.route("**/misspelt.json", (route) => route.fulfill({ json: { budget: 1 } }));
  await page.goto("host.html#chapter");
}

/** Each event so far: its element, its type, and its error's code or its plan's budget. */
export const events = (page: Page) =>
  page.evaluate(() => heard.map(({ type, id, detail }) => [id, type, detail.code ?? detail.budget_kbps]).sort());

/** Writes a file into the test's own folder, and gives its address. */
export async function onDisk(name: string, content: string | Buffer): Promise<string> {
  const path = test.info().outputPath(name);
  await writeFile(path, content);
  return pathToFileURL(path).href;
}
