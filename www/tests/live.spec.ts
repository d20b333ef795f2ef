import type { Page } from "@playwright/test";
import type { Report } from "../generated/types";
import type { LayerPlan } from "../src/element";
import {
  button,
  command,
  expect,
  field,
  figure,
  handle,
  middleOf,
  planned,
  SMALL,
  saved,
  scenarioOf,
  setScenario,
  settled,
  start,
  test,
} from "./helpers";
import { arrange, liveWorkers, watchWorkers } from "./workers";

declare global {
  var announced: Report[];
  /** `result` at each moment when a preview came on show. */
  var underPreviews: (Report | null)[];
}

test.beforeEach(({ page }) => watchWorkers(page));

test("of many quick edits, only the last is announced", async ({ page }) => {
  await start(page, SMALL);
  await page.locator("layer-plan").evaluate((element, scenario) => {
    globalThis.announced = [];
    element.addEventListener("plan", (event) => announced.push((event as CustomEvent).detail));
    for (const budget_kbps of [1000, 1500, 2000, 2500])
      Object.assign(element, { scenario: { ...scenario, budget_kbps } });
  }, SMALL);
  expect((await settled(page)).budget_kbps).toBe(2500);
  expect(await page.evaluate(() => announced.map((report) => report.budget_kbps))).toEqual([2500]);
});

test("long work shows as such, can be cancelled, and gives way to a later edit", async ({ page }) => {
  await start(page, SMALL);
  await arrange(page, "hang");
  await field(page, "Budget").fill("2000");
  await expect(page.getByRole("progressbar", { name: "Planning" })).toBeVisible();
  await expect(figure(page, "Layers and parity")).toHaveAttribute("aria-busy", "true");
  await expect(page.locator("layer-plan")).toHaveJSProperty("result", null);
  await button(page, "Cancel").click();
  await expect(page.getByRole("alert")).toContainText("Planning was cancelled");
  await arrange(page, "hang");
  await button(page, "Try again").click();
  await field(page, "Budget").fill("3000");
  expect((await settled(page)).budget_kbps).toBe(3000);
});

async function startWithPreviews(page: Page): Promise<void> {
  await start(page);
  await page.evaluate(() => Object.assign(watch, { planDelayMs: 150 }));
  await setScenario(page, SMALL);
  await settled(page);
  await page.locator("layer-plan").evaluate((element: LayerPlan) => {
    Object.assign(globalThis, { announced: [], underPreviews: [] });
    element.addEventListener("plan", (event) => announced.push((event as CustomEvent).detail));
    const root = element.shadowRoot as ShadowRoot;
    const note = () => root.querySelector(".quick")?.textContent === "Preview" && underPreviews.push(element.result);
    new MutationObserver(note).observe(root, { subtree: true, childList: true, characterData: true });
  });
}

const previewsSeen = (page: Page) => page.evaluate(() => underPreviews.splice(0));

test("a slider shows previews that are never results, and any path settles on the command's plan", async ({ page }) => {
  await startWithPreviews(page);
  const slider = page.getByLabel("Loss of all links slider");
  const expected = planned({ ...SMALL, all_links: { loss_scale: 2 } });
  for (const path of [
    [40, 33, 26, 20],
    [1, 8, 15, 20],
  ]) {
    for (const stop of path) {
      await slider.evaluate((input: HTMLInputElement, stop) => {
        input.valueAsNumber = stop;
        input.dispatchEvent(new Event("input"));
      }, stop);
      await page.waitForFunction(() => underPreviews.length > 0, null, { polling: 10 });
      expect(new Set(await previewsSeen(page))).toEqual(new Set([null]));
    }
    expect(await settled(page)).toEqual(expected);
    await expect(page.getByText("Preview", { exact: true })).toBeHidden();
    await previewsSeen(page);
  }
  const settledPlans = [4, 3.3, 2.6, 0.1, 0.8, 1.5, 2].map((loss_scale) =>
    planned({ ...SMALL, all_links: { loss_scale } }),
  );
  for (const report of await page.evaluate(() => announced)) expect(settledPlans).toContainEqual(report);
});

test("a dragged group shows previews, and settles while it is still held", async ({ page }) => {
  await startWithPreviews(page);
  const { x, y } = await middleOf(handle(page, "Fast"));
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x - 40, y - 30, { steps: 5 });
  expect(await settled(page)).toEqual(planned(await scenarioOf(page)));
  expect(new Set(await previewsSeen(page))).toEqual(new Set([null]));
});

async function tableOf(page: Page, title: string): Promise<string[][]> {
  const chart = figure(page, title);
  await expect(chart).toHaveAttribute("aria-busy", "false");
  await chart.getByLabel("Save").click();
  const csv = await saved(page, () => button(chart, "Table as CSV").click());
  const lines = String(csv).trim().split("\r\n").slice(1);
  return lines.map((line) => line.match(/"[^"]*"|[^,]+/g)?.map((cell) => cell.replaceAll('"', "")) ?? []);
}

const withCores = (page: Page, value: number) =>
  page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), value);

for (const cores of [1, 3]) {
  test(`on ${cores} cores, a comparison and a sweep have the command's numbers`, async ({ page }) => {
    await withCores(page, cores);
    const scenario = { ...SMALL, view: { sweep: { path: "budget_kbps", from: 1000, to: 4000 } } };
    const run = (...args: string[]) => JSON.parse(command([...args, "--json"], JSON.stringify(scenario)));
    await start(page, scenario);
    await page.getByRole("tab", { name: "Compare methods" }).click();
    const reports: Report[] = run("compare", "-").results.filter((result: object) => "mean_quality" in result);
    reports.sort((a, b) => b.mean_utility - a.mean_utility);
    const rows = await tableOf(page, "Methods compared");
    expect(rows.map(([label, quality]) => [label?.replace(" *", ""), Number(quality)])).toEqual(
      reports.map(({ label, mean_quality }) => [label, mean_quality]),
    );
    expect(await page.evaluate(() => watch.sharers)).toBe(cores);
    expect(await liveWorkers(page, "_part")).toBe(0);

    await page.getByRole("tab", { name: "What if" }).click();
    const swept = await tableOf(page, "Quality");
    const [replanned, held] = [[], ["--hold"]].map((flags) =>
      run("sweep", "-", "--vary", "budget_kbps", "--values", swept.map(([value]) => value).join(), ...flags).points.map(
        ({ result }: { result?: Report }) => String(result?.mean_quality ?? "no plan"),
      ),
    );
    expect(swept).toEqual(Array.from({ length: 13 }, (_, i) => [String(1000 + 250 * i), replanned[i], held[i]]));
  });
}

test("shared work shows its progress, and ends every worker when one dies or it is cancelled", async ({ page }) => {
  await withCores(page, 3);
  await start(page, SMALL);
  await arrange(page, "hang", "_part");
  await page.getByRole("tab", { name: "What if" }).click();
  await expect(page.getByRole("progressbar", { name: "Sweeping" })).toHaveJSProperty("value", 15 / 16);
  await button(page, "Cancel").click();
  expect(await liveWorkers(page, "_part")).toBe(0);
  await arrange(page, "die", "_part");
  await button(page, "Try again").click();
  await expect(page.getByRole("alert")).toContainText("The planner stopped");
  expect(await liveWorkers(page, "_part")).toBe(0);
  await button(page, "Try again").click();
  await expect(figure(page, "Quality")).toHaveAttribute("aria-busy", "false");
});
