import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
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

/** The result of the command for a scenario. */
export function planned(scenario: object): Report {
  return JSON.parse(command(["plan", "-", "--json"], JSON.stringify(scenario)));
}

/** Links that all differ. */
export function clients(count: number) {
  return Array.from({ length: count }, (_, i) => ({ id: `home ${i}`, kbps: 300 + ((i * i * 7919) % 100_003) / 10 }));
}

/** Two groups on lossy links. It plans quickly. */
export const SMALL = {
  budget_kbps: 4000,
  max_layers: 3,
  max_block_failure: 0.001,
  curve: {
    metric: "psnr",
    points: [
      [100, 27],
      [800, 36.5],
      [3200, 41.5],
    ],
  },
  audience: {
    groups: [
      { name: "Slow", count: 100, kbps: 900, loss: 0.04 },
      { name: "Fast", count: 300, kbps: 3000, loss: 0.004 },
    ],
  },
};

export function field(page: Page, name: string): Locator {
  return page.getByRole("textbox", { name, exact: true });
}

export function button(page: Page | Locator, name: string): Locator {
  return page.getByRole("button", { name, exact: true });
}

/** The handle on a chart whose name is `name`. */
export function handle(page: Page, name: string): Locator {
  return page.getByRole("button", { name: `${name}: ` });
}

export function figure(page: Page, title: string): Locator {
  return page.getByRole("group", { name: title, exact: true });
}

export async function unfold(page: Page, ...sections: string[]): Promise<void> {
  for (const section of sections) await page.getByText(section, { exact: true }).click();
}

export async function middleOf(target: Locator): Promise<{ x: number; y: number }> {
  await target.scrollIntoViewIfNeeded();
  const box = await target.boundingBox();
  if (!box) throw new Error("it is not on screen");
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

export async function drag(page: Page, target: Locator, right: number, down: number): Promise<void> {
  const { x, y } = await middleOf(target);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 6 });
  await page.mouse.up();
}

/** Pastes through the real clipboard. */
export async function paste(page: Page, target: Locator, text: string): Promise<void> {
  await page.context().grantPermissions(["clipboard-write"]);
  await target.focus();
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("ControlOrMeta+v");
}
