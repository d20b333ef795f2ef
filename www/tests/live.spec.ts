import type { Page } from "@playwright/test";
import { button, expect, field, figure, SMALL, scenarioOf, settled, start, test } from "./helpers";

declare global {
  /** What befalls the next call to a worker. */
  var mishap: "hang" | "die" | undefined;
  var announced: (number | undefined)[];
}

test.beforeEach(({ page }) =>
  page.addInitScript(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      const fate = message.call && globalThis.mishap;
      if (!fate) return post.call(this, message);
      globalThis.mishap = undefined;
      // The worker throws on this, outside any call.
      if (fate === "die") post.call(this, null);
    };
  }),
);

const arrange = (page: Page, fate: typeof mishap) =>
  page.evaluate((mishap) => void Object.assign(globalThis, { mishap }), fate);

test("of many quick edits, only the last is announced", async ({ page }) => {
  await start(page, SMALL);
  await page.locator("layer-plan").evaluate((element, scenario) => {
    globalThis.announced = [];
    element.addEventListener("plan", (event) => announced.push((event as CustomEvent).detail.budget_kbps));
    for (const budget_kbps of [1000, 1500, 2000, 2500])
      Object.assign(element, { scenario: { ...scenario, budget_kbps } });
  }, SMALL);
  expect((await settled(page)).budget_kbps).toBe(2500);
  expect(await page.evaluate(() => announced)).toEqual([2500]);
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

test("a worker that dies is reported and replaced, and the scenario stays", async ({ page }) => {
  await start(page, SMALL);
  await arrange(page, "die");
  await field(page, "Budget").fill("2000");
  await expect(page.getByRole("alert")).toContainText("The planner stopped");
  expect(await scenarioOf(page)).toEqual({ ...SMALL, budget_kbps: 2000 });
  await button(page, "Try again").click();
  expect((await settled(page)).budget_kbps).toBe(2000);
});
