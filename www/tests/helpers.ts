import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { test as base, expect, type Page } from "@playwright/test";
import type { Report, Scenario } from "../generated/types";
import type { LayerPlan } from "../src/element";

export { expect };

/** Fails any test in which the page throws, opens an alert or asks another host for anything. */
export const test = base.extend<{ guard: undefined }>({
  guard: [
    async ({ context, baseURL }, use) => {
      const faults: string[] = [];
      context.on("weberror", (error) => faults.push(String(error.error())));
      context.on("dialog", (dialog) => {
        if (dialog.type() !== "beforeunload") faults.push(`dialog: ${dialog.message()}`);
        dialog.accept();
      });
      context.on("request", (request) => {
        if (/^http/.test(request.url()) && !request.url().startsWith(baseURL ?? "")) faults.push(request.url());
      });
      await use(undefined);
      expect(faults).toEqual([]);
    },
    { auto: true },
  ],
});

/** Waits for the plan of the scenario as it stands. */
export async function settled(page: Page): Promise<Report> {
  const result = await page.waitForFunction(() => document.querySelector<LayerPlan>("layer-plan")?.result);
  return (await result.jsonValue()) as Report;
}

export async function start(page: Page, scenario?: object): Promise<Report> {
  await page.goto("./");
  await settled(page);
  if (scenario) await setScenario(page, scenario);
  return settled(page);
}

export function scenarioOf(page: Page): Promise<Scenario> {
  return page.locator("layer-plan").evaluate((element: LayerPlan) => element.scenario);
}

export function setScenario(page: Page, scenario: object): Promise<void> {
  return page.locator("layer-plan").evaluate((element: LayerPlan, json) => {
    element.scenario = JSON.parse(json);
  }, JSON.stringify(scenario));
}

export async function openFile(page: Page, name: string, content: string | Buffer): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Open file" }).click();
  await (await chooser).setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
}

/** The file that `action` saves. */
export async function saved(page: Page, action: () => Promise<unknown>): Promise<Buffer> {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return readFile(await download.path());
}

/** Runs the command that `cargo test` built. */
export function command(args: string[], input?: string): string {
  const target = process.env.CARGO_TARGET_DIR ?? fileURLToPath(new URL("../../target", import.meta.url));
  return execFileSync(`${target}/debug/layerplan`, args, { input, encoding: "utf8", maxBuffer: 1e8 });
}
