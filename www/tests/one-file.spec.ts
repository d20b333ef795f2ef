import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { button, expect, field, openFile, SMALL, saved, scenarioOf, settled, start, test } from "./helpers";
import { HOSTILE_TEXT, host, inDist, onDisk } from "./host";

const FIXTURE = await readFile(new URL("fixtures/v1/saved-page.html", import.meta.url), "utf8");

async function savePage(page: Page): Promise<Buffer> {
  await page.getByLabel("Export", { exact: true }).click();
  return saved(page, () => button(page, "This page as one file").click());
}

test("the one file plans offline from file://, tools and all", async ({ page, context }) => {
  const served = await start(page);
  await context.setOffline(true);
  await page.goto(await onDisk("alone.html", await readFile(inDist("layerplan.html"))));
  expect(await settled(page)).toEqual(served);
  await expect(page.getByRole("link")).toHaveCount(0);
  await page.getByLabel("More", { exact: true }).click();
  await page.getByRole("button", { name: "FEC calculator" }).click();
  await expect(page.getByText("Ideal (Reed-Solomon)").first()).toBeVisible();
});

test("a saved page opens on its scenario, keeps edits over a reload, and saves again", async ({ page }) => {
  const scenario = { ...SMALL, notes: HOSTILE_TEXT };
  await start(page, scenario);
  const first = await savePage(page);
  const firstUrl = await onDisk("first.html", first);
  await page.goto(firstUrl);
  await settled(page);
  expect(await scenarioOf(page)).toEqual(scenario);
  await expect(page.getByText("onerror=alert(1)> &amp; $& naïve 😀")).toBeVisible();
  expect((await savePage(page)).equals(first)).toBe(true);

  await field(page, "Budget").fill("2000");
  await settled(page);
  const second = await savePage(page);
  await page.reload();
  expect((await settled(page)).budget_kbps).toBe(2000);
  await field(page, "Budget").fill("3000");
  // The browser now holds later work, which must not take the place of a file's own scenario.
  await page.goto(await onDisk("second.html", second));
  expect((await settled(page)).budget_kbps).toBe(2000);
  await page.goto(firstUrl);
  expect((await settled(page)).budget_kbps).toBe(4000);
});

test("a version 1 page runs in a sandboxed frame, with today's script in it", async ({ page }) => {
  const script =
    /<script id="layerplan">.*<\/script>/s.exec(await readFile(inDist("layerplan.html"), "utf8"))?.[0] ?? "";
  const body = FIXTURE.replace(/<script id="layerplan">.*<\/script>/s, () => script);
  await page.route("**/saved.html", (route) => route.fulfill({ contentType: "text/html", body }));
  await host(page, `<iframe sandbox="allow-scripts" src="saved.html" width="1200" height="800"></iframe>`);
  const frame = page.frameLocator("iframe");
  await expect(frame.getByRole("heading", { level: 1 })).toContainText("of 2.5 Mbit/s");
  await expect(frame.getByText("storage")).toHaveCount(0);
  await frame.getByRole("textbox", { name: "Budget" }).fill("2000");
  await expect(frame.getByRole("heading", { level: 1 })).toContainText("of 2 Mbit/s");
});

test("Open file reads a saved page, and refuses a newer or a damaged one", async ({ page }) => {
  await start(page, SMALL);
  await openFile(page, "newer.html", FIXTURE.replace('{"version":1,"name"', '{"version":2,"name"'));
  await expect(page.getByText("it is a version 2 page; open it in a newer layerplan")).toBeVisible();
  await openFile(page, "cut.html", FIXTURE.slice(0, FIXTURE.indexOf('"curve"')));
  await expect(page.getByText("cut off or damaged")).toBeVisible();
  expect(await scenarioOf(page)).toEqual(SMALL);
  await openFile(page, "week-3.html", FIXTURE);
  await expect.poll(async () => (await scenarioOf(page)).notes).toBe("Week 3: </script> & <b>naïve</b> plans");
  expect((await settled(page)).budget_kbps).toBe(2500);
});

test("a site without layerplan.html says why it cannot save the page", async ({ page }) => {
  await page.route("**/layerplan.html", (route) => route.fulfill({ status: 404, body: "Not found" }));
  await start(page, SMALL);
  await page.getByLabel("Export", { exact: true }).click();
  await button(page, "This page as one file").click();
  await expect(page.getByText("layerplan.html did not load")).toBeVisible();
});
