import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import type { Page } from "@playwright/test";
import {
  button,
  expect,
  field,
  openFile,
  SMALL,
  saved,
  scenarioOf,
  setScenario,
  settled,
  start,
  test,
} from "./helpers";

// These files stand for what users hold. They are never regenerated.
const fixture = (name: string) => readFileSync(new URL(`fixtures/v1/${name}`, import.meta.url), "utf8");
const VERSION_1 = JSON.parse(fixture("scenario.json"));

const linkTo = (json: string) => `./#v1=${deflateSync(json).toString("base64url")}`;
const storedBudgets = (page: Page) =>
  page.evaluate(() =>
    Object.values(localStorage)
      .map((text) => JSON.parse(text).scenario.budget_kbps)
      .sort(),
  );

test("the scenario survives a reload, bad value and all", async ({ page }) => {
  await start(page, SMALL);
  await field(page, "Budget").fill("2500");
  await field(page, "Most layers").fill("few");
  await page.reload();
  await expect(field(page, "Most layers")).toHaveAccessibleDescription(/Found "few"/);
  expect(await scenarioOf(page)).toEqual({ ...SMALL, budget_kbps: 2500, max_layers: "few" });
});

test("a link opens in another browser, where later edits survive a reload", async ({ page, browser }) => {
  const report = await start(page, SMALL);
  await button(page, "Share").click();
  const other = await (await browser.newContext()).newPage();
  await other.goto(await field(page, "Link").inputValue());
  expect(await settled(other)).toEqual(report);
  await field(other, "Budget").fill("1500");
  await other.reload();
  expect((await settled(other)).budget_kbps).toBe(1500);
  await other.context().close();
});

test("a scenario too long for a link is offered as a file, which opens again", async ({ page }) => {
  const clients = Array.from({ length: 4000 }, (_, i) => ({ kbps: 300 + ((i * i * 7919) % 100_003) / 10 }));
  const report = await start(page, { ...SMALL, method: { name: "layering" }, audience: { clients } });
  await button(page, "Share").click();
  await expect(page.getByRole("dialog")).toContainText("too large for a link");
  const file = await saved(page, () => button(page, "Save as a file").click());
  await page.keyboard.press("Escape");
  await setScenario(page, SMALL);
  await openFile(page, "big.json", file);
  await expect(page.getByLabel("Example")).toContainText("big.json");
  expect(await settled(page)).toEqual(report);
});

test("version 1 links, stored state and files open, with their pin and sweep", async ({ page }) => {
  const expectOpened = async () => {
    await expect(page.getByRole("definition").last()).toContainText("−1.2 Mbit/s");
    await expect(field(page, "To")).toHaveValue("4000");
    expect(await scenarioOf(page)).toEqual(VERSION_1);
    await page.getByLabel("Example").selectOption("Video call");
    await expect(page.getByRole("definition").last()).not.toContainText("−");
  };
  await page.addInitScript((items) => Object.assign(localStorage, JSON.parse(items)), fixture("storage.json"));
  await page.goto("./");
  await expectOpened();
  await page.goto(`./${fixture("link.txt").trim()}`);
  await expectOpened();
  await openFile(page, "scenario.json", fixture("scenario.json"));
  await expectOpened();
});

test("a link that is cut off, newer or huge is refused, and the work stays", async ({ page }) => {
  await start(page, SMALL);
  const links = [
    [linkTo(JSON.stringify(VERSION_1)).slice(0, -30), "cut off or damaged"],
    ["./#v2=abc", "version 2 link"],
    [linkTo('{"version": 2}'), "reads version 1"],
    [linkTo(" ".repeat(200e6)), "unpacks to over 16 MB"],
  ] as const;
  for (const [link, reason] of links) {
    await page.goto(link);
    await expect(page.getByText(reason)).toBeVisible();
    expect(await scenarioOf(page)).toEqual(SMALL);
  }
});

test("a file that is cut off, misspelt or newer is refused, and the plan stays", async ({ page }) => {
  const report = await start(page, SMALL);
  const files = [
    [JSON.stringify(SMALL).slice(0, 90), "may be cut off"],
    [JSON.stringify({ ...SMALL, max_layer: 2 }), 'did you mean "max_layers"'],
    [JSON.stringify({ version: 2, new_field: 1 }), "open a newer file with a newer layerplan"],
  ] as const;
  for (const [text, remedy] of files) {
    await openFile(page, "plan.json", text);
    await expect(page.getByText(remedy)).toBeVisible();
    expect(await settled(page)).toEqual(report);
  }
});

test("two tabs that edit one scenario both keep their work", async ({ page, context }) => {
  await start(page, SMALL);
  await expect.poll(() => storedBudgets(page)).toEqual([4000]);
  const second = await context.newPage();
  expect((await start(second)).budget_kbps).toBe(4000);
  await field(second, "Budget").fill("2000");
  await expect.poll(() => storedBudgets(page)).toEqual([2000]);
  await field(page, "Budget").fill("3000");
  await expect(page.getByText("Both versions are kept")).toBeVisible();
  expect(await storedBudgets(page)).toEqual([2000, 3000]);
  await second.reload();
  expect((await settled(second)).budget_kbps).toBe(2000);
});

test("work that an example replaced is under Recent scenarios", async ({ page }) => {
  await start(page, SMALL);
  await page.getByLabel("Example").selectOption("Video call");
  await page.reload();
  await expect(page.getByLabel("Example")).toHaveValue("Video call");
  await page.getByLabel("Example").selectOption("Recent scenarios…");
  await button(page, "Open").click();
  expect(await scenarioOf(page)).toEqual(SMALL);
});

const BROKEN_STORAGE = {
  full: () => {
    for (let size = 2 ** 22; size >= 1; size /= 2) {
      try {
        localStorage[`filler ${size}`] = "x".repeat(size);
      } catch {}
    }
  },
  blocked: () => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    Object.defineProperties(window, { localStorage: { get }, sessionStorage: { get } });
  },
};

for (const [state, breakStorage] of Object.entries(BROKEN_STORAGE)) {
  test(`${state} storage is reported, and the tab still keeps its scenario`, async ({ page }) => {
    await page.addInitScript(breakStorage);
    await start(page, SMALL);
    await expect(page.getByText("storage is full or blocked")).toBeVisible();
    await page.reload();
    await settled(page);
    expect(await scenarioOf(page)).toEqual(SMALL);
  });
}

test("stored work from a newer version is reported and left alone", async ({ page }) => {
  await start(page);
  await page.evaluate(() => localStorage.setItem("layerplan/v2/draft/1", "future"));
  await page.reload();
  await expect(page.getByText("perhaps from a newer one")).toBeVisible();
  await setScenario(page, SMALL);
  await page.reload();
  expect(await page.evaluate(() => localStorage["layerplan/v2/draft/1"])).toBe("future");
});
