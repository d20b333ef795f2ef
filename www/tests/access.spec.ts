import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import {
  button,
  expect,
  field,
  figure,
  handle,
  middleOf,
  SMALL,
  saved,
  scenarioOf,
  settled,
  start,
  test,
  unfold,
} from "./helpers";

/** In the whole page, or only in the part that `selector` finds. */
async function expectNothingSerious(page: Page, selector?: string): Promise<void> {
  // The page has no frames, and this mode spares a second page for each check.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
  const { violations } = await (selector ? axe.include({ fromShadowDom: ["layer-plan", selector] }) : axe).analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`))).toEqual([]);
}

async function visitEveryTab(page: Page, check: () => Promise<void>): Promise<void> {
  for (const tab of await page.getByRole("tab").all()) {
    await tab.click();
    await expect(page.locator(".stale")).toHaveCount(0);
    await check();
  }
}

async function unfoldAll(page: Page): Promise<void> {
  await unfold(page, "Channel", "Video and utility", "Delivery and limits");
  await page.getByLabel("Maximise").selectOption("Your own table");
  await settled(page);
}

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe finds nothing serious in ${colorScheme}`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await start(page, SMALL);
    await button(page, "Pin plan").click();
    await expectNothingSerious(page);
    await visitEveryTab(page, () => expectNothingSerious(page, "[role=tabpanel]"));
    await page.getByRole("tab").first().click();
    await unfoldAll(page);
    await field(page, "Budget").fill("lots");
    await expect(page.getByRole("alert")).toBeVisible();
    await expectNothingSerious(page);
    await button(page, "Share").click();
    await expect(page.getByRole("dialog")).toBeVisible();
    await expectNothingSerious(page);
  });
}

test("the keyboard alone moves a group and a layer, changes tab and saves a table", async ({ page }) => {
  const tabTo = async (target: ReturnType<typeof handle>) => {
    for (let presses = 0; presses < 80 && !(await target.evaluate((node) => node.matches(":focus"))); presses++) {
      await page.keyboard.press("Tab");
    }
    await expect(target).toBeFocused();
  };
  await start(page, SMALL);
  await tabTo(handle(page, "Slow"));
  for (const key of ["ArrowRight", "ArrowRight", "ArrowDown"]) await page.keyboard.press(key);
  const slow = (await scenarioOf(page)).audience?.groups?.[0];
  expect(slow?.kbps).toBeGreaterThan(900);
  expect(slow?.loss).toBeLessThan(0.04);

  const before = (await settled(page)).titles[0]?.layers[0];
  await tabTo(figure(page, "Layers and parity").getByLabel("Save"));
  for (const key of ["Enter", "Tab", "Tab", "Tab"]) await page.keyboard.press(key);
  expect(String(await saved(page, () => page.keyboard.press("Enter")))).toContain(`Layer 1,${before?.source_kbps},`);
  await tabTo(handle(page, "Layer 1 video rate"));
  await page.keyboard.press("ArrowLeft");
  expect((await settled(page)).titles[0]?.layers[0]?.k).toBeLessThan(before?.k ?? 0);

  await tabTo(page.getByRole("tab", { name: "Layers" }));
  for (const key of ["ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await expect(figure(page, "Methods compared")).toBeVisible();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("nothing is wider than the screen", async ({ page }) => {
    await start(page, SMALL);
    await unfoldAll(page);
    await visitEveryTab(page, async () =>
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360),
    );
  });

  test("a finger drags a group, and a tap gives numbers", async ({ page, context }) => {
    await start(page, SMALL);
    const { x, y } = await middleOf(handle(page, "Fast"));
    const screen = await context.newCDPSession(page);
    await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x, y }] });
    for (const step of [20, 40]) {
      await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [{ x: x - step, y: y - step }] });
    }
    await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await expect.poll(async () => (await scenarioOf(page)).audience?.groups?.[1]?.loss).toBeGreaterThan(0.006);
    await settled(page);
    const bar = await middleOf(handle(page, "Layer 2 video rate"));
    await page.touchscreen.tap(bar.x - 70, bar.y);
    await expect(figure(page, "Layers and parity").getByText("packets decode")).toBeVisible();
  });
});

test("the Rates field shows the whole of a long ladder, and takes one as it is typed", async ({ page }) => {
  const rates_kbps = [145, 365, 730, 1100, 2000, 3000, 4500, 6000, 7800, 12_000];
  await start(page, { ...SMALL, method: { name: "ladder", rates_kbps: [500] } });
  const rates = field(page, "Rates");
  await rates.clear();
  await rates.pressSequentially(rates_kbps.join(" "));
  expect((await scenarioOf(page)).method).toEqual({ name: "ladder", rates_kbps });
  const hidden = (box: Element) => [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight];
  expect(await rates.evaluate(hidden)).toEqual([0, 0]);
  await button(page, "Undo").click();
  await expect(rates).toHaveValue("500");
});
