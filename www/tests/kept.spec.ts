// Nothing that the user did is lost, and nothing that they undid comes back.
import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { button, clients, expect, field, SMALL, saved, scenarioOf, setScenario, settled, start, test } from "./helpers";
import { host, inDist, onDisk } from "./host";

const draftCount = (page: Page) => page.evaluate(() => localStorage.length);
const showRecent = (page: Page) => page.getByLabel("Example").selectOption("Recent scenarios…");

test("a new tab does not open an edit that was undone, and redo keeps it again", async ({ page, context }) => {
  const { budget_kbps } = await start(page);
  await field(page, "Budget").fill("1234");
  await expect.poll(() => draftCount(page)).toBe(1);
  await button(page, "Undo").click();
  await expect.poll(() => draftCount(page)).toBe(0);
  expect((await start(await context.newPage())).budget_kbps).toBe(budget_kbps);
  await button(page, "Redo").click();
  await expect.poll(() => draftCount(page)).toBe(1);
});

test("a new tab does not open a scenario whose opening was undone", async ({ page, context }) => {
  await start(page, SMALL);
  await setScenario(page, { ...SMALL, budget_kbps: 1234 });
  await expect.poll(() => draftCount(page)).toBe(2);
  const stored = () => page.evaluate(() => JSON.stringify(localStorage));
  const before = await stored();
  await button(page, "Undo").click();
  await expect.poll(stored).not.toBe(before);
  expect((await start(await context.newPage())).budget_kbps).toBe(4000);
});

const LARGE = { ...SMALL, method: { name: "layering" }, audience: { clients: clients(30_000) } };

for (const [size, scenario] of Object.entries({ small: SMALL, large: LARGE })) {
  test(`a ${size} recent scenario that was deleted can be brought back`, async ({ page }) => {
    await start(page, scenario);
    await expect.poll(() => draftCount(page)).toBe(1);
    await page.getByLabel("Example").selectOption("Video call");
    await showRecent(page);
    await button(page, "Delete").click();
    expect(await draftCount(page)).toBe(0);
    await button(page, "Close").click();
    await showRecent(page);
    await button(page, "Bring back").click();
    await button(page, "Open").click();
    await expect(field(page, "Budget")).toHaveValue("4000");
    expect(JSON.stringify(await scenarioOf(page))).toBe(JSON.stringify(scenario));
  });
}

test("a saved page still offers its own scenario after an example and a reload", async ({ page }) => {
  await start(page, SMALL);
  await page.getByLabel("Export", { exact: true }).click();
  await page.goto(await onDisk("week.html", await saved(page, () => button(page, "This page as one file").click())));
  await page.getByLabel("Example").selectOption("Video call");
  await page.reload();
  await page.getByLabel("Example").selectOption("Scenario, as saved");
  await settled(page);
  expect(await scenarioOf(page)).toEqual(SMALL);
});

test("the browser is asked to keep its storage once there is work in it", async ({ page }) => {
  await page.addInitScript(() => {
    navigator.storage.persist = async () => {
      document.title = "asked";
      return true;
    };
  });
  await start(page);
  await expect(page).not.toHaveTitle("asked");
  await field(page, "Budget").fill("1234");
  await expect(page).toHaveTitle("asked");
});

test("a sandboxed frame raises no error for the storage that it lacks", async ({ page }) => {
  const body = await readFile(inDist("layerplan.html"), "utf8");
  await page.route("**/framed.html", (route) => route.fulfill({ contentType: "text/html", body }));
  await host(page, `<iframe sandbox="allow-scripts" src="framed.html" width="1200" height="800"></iframe>`);
  const frame = page.frameLocator("iframe");
  await frame.getByRole("textbox", { name: "Budget" }).fill("2000");
  // The tab's own copy is written at the attempt to store it.
  await expect.poll(() => frame.locator("body").evaluate(() => JSON.stringify(history.state))).toContain("2000");
  await frame.getByLabel("Example").selectOption("Recent scenarios…");
  await expect(frame.getByText("This frame has no storage")).toBeVisible();
  await expect(frame.locator(".notice.error")).toHaveCount(0);
});
