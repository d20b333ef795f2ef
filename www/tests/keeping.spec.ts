import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import type { Page } from "@playwright/test";
import {
  button,
  clients,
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
/** Those of the drafts, whether their scenarios lie in `localStorage` or in IndexedDB. */
const storedBudgets = (page: Page) =>
  page.evaluate(async () => {
    const done = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const budget = async (text: string) => {
      const { scenario, blob } = JSON.parse(text);
      if (!blob) return scenario.budget_kbps;
      const store = (await done(indexedDB.open("layerplan/v1"))).transaction("scenarios").objectStore("scenarios");
      return JSON.parse((await (await done(store.get(blob)))?.text()) ?? "{}").budget_kbps;
    };
    return (await Promise.all(Object.values(localStorage).map(budget))).sort();
  });

/** Whether the tab would close without asking. */
const mayClose = (page: Page) => page.evaluate(() => dispatchEvent(new Event("beforeunload", { cancelable: true })));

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
  const report = await start(page, { ...SMALL, method: { name: "layering" }, audience: { clients: clients(4000) } });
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
    await expect(page.getByRole("definition").nth(3)).toContainText("−1.2 Mbit/s");
    await expect(field(page, "To")).toHaveValue("4000");
    expect(await scenarioOf(page)).toEqual(VERSION_1);
    await page.getByLabel("Example").selectOption("Video call");
    await expect(page.getByRole("definition").nth(3)).not.toContainText("−");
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
    [linkTo(`{"view": ${"[".repeat(50_000)}${"]".repeat(50_000)}}`), "nests over 100 levels"],
    [linkTo('{"titles": [{"name": {"toString": 1}}]}'), 'a field named "toString"'],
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
    Object.defineProperties(window, { localStorage: { get }, sessionStorage: { get }, indexedDB: { get } });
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

test("work that could not be stored is asked about on closing, and is stored once there is room", async ({ page }) => {
  await page.addInitScript(BROKEN_STORAGE.full);
  await start(page, SMALL);
  await expect(page.getByText("storage is full or blocked")).toBeVisible();
  await page.getByLabel("Example").selectOption("Video call");
  expect(await mayClose(page)).toBe(false);
  await page.evaluate(() => localStorage.clear());
  await field(page, "Uplink").fill("1500");
  await expect.poll(() => storedBudgets(page)).toEqual([1500, 4000]);
  expect(await mayClose(page)).toBe(true);
});

test("closing a tab that fell behind does not hide the other tab's later work", async ({ page, context }) => {
  await start(page, SMALL);
  await expect.poll(() => storedBudgets(page)).toEqual([4000]);
  const second = await context.newPage();
  await start(second);
  await field(second, "Budget").fill("2000");
  await expect.poll(() => storedBudgets(page)).toEqual([2000]);
  await page.goto("about:blank");
  await expect.poll(() => storedBudgets(second)).toEqual([2000, 4000]);
  expect((await start(await context.newPage())).budget_kbps).toBe(2000);
});

const blobCount = (page: Page) =>
  page.evaluate(
    () =>
      new Promise((resolve) => {
        const opening = indexedDB.open("layerplan/v1");
        opening.onsuccess = () => {
          const count = opening.result.transaction("scenarios").objectStore("scenarios").count();
          count.onsuccess = () => resolve(count.result);
        };
      }),
  );

test("a scenario too large for localStorage survives a reload and a second tab", async ({ page, context }) => {
  const large = { ...SMALL, method: { name: "layering" }, audience: { clients: clients(30_000) } };
  const editAndStore = async (tab: Page, budget: string) => {
    await field(tab, "Budget").fill(budget);
    await expect.poll(() => mayClose(tab)).toBe(true);
  };
  await start(page, large);
  await editAndStore(page, "3500");
  expect(await page.evaluate(() => JSON.stringify(localStorage).length)).toBeLessThan(1000);
  const second = await context.newPage();
  expect((await start(second)).budget_kbps).toBe(3500);
  await editAndStore(second, "2000");
  await editAndStore(page, "3000");
  await expect(page.getByText("Both versions are kept")).toBeVisible();
  await second.reload();
  expect((await settled(second)).budget_kbps).toBe(2000);
  await page.reload();
  await settled(page);
  expect(await scenarioOf(page)).toEqual({ ...large, budget_kbps: 3000 });
  expect(await blobCount(page)).toBe(2);

  await page.getByLabel("Example").selectOption("Recent scenarios…");
  await button(page, "Delete").first().click();
  await button(page, "Open").click();
  await expect(field(page, "Budget")).toHaveValue("2000");
  await expect.poll(() => mayClose(page)).toBe(true);
});

test("a large scenario that version 1 stored in IndexedDB opens whole", async ({ page }) => {
  await page.route("**/empty", (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto("./empty");
  // Written as version 1 wrote it, and old enough to be deleted if its draft were not found.
  await page.evaluate((json) => {
    const draft = { id: "1-2", name: "Kept", saved_at: "2026-01-02T03:04:05.000Z", blob: "1767323045000-7" };
    localStorage.setItem("layerplan/v1/draft/1-2", JSON.stringify(draft));
    const opening = indexedDB.open("layerplan/v1", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("scenarios").add(new Blob([json]), draft.blob);
    return new Promise((resolve) => opening.addEventListener("success", () => resolve(opening.result.close())));
  }, fixture("scenario.json"));
  await start(page);
  expect(await scenarioOf(page)).toEqual(VERSION_1);
  expect(await blobCount(page)).toBe(1);
});

const NEWER_DRAFT = JSON.stringify({ id: "1", name: "New", saved_at: "2030-01-01", scenario: { version: 3 } });

for (const [area, key, text, words] of [
  ["localStorage", "layerplan/v2/draft/1", "future", "version 2 work"],
  ["localStorage", "layerplan/v1/draft/1", NEWER_DRAFT, "version 3 work"],
  ["sessionStorage", "layerplan/v1/tab", NEWER_DRAFT, "version 3 work"],
  ["localStorage", "layerplan/v1/draft/2", NEWER_DRAFT.slice(0, 30), "work that is damaged"],
] as const) {
  test(`${words} under ${key} is reported and left alone`, async ({ page }) => {
    await page.route("**/empty", (route) => route.fulfill({ contentType: "text/html", body: "" }));
    await page.goto("./empty");
    await page.evaluate(([area, key, text]) => window[area].setItem(key, text), [area, key, text] as const);
    await start(page, SMALL);
    await expect(page.getByText(words)).toBeVisible();
    await page.reload();
    expect((await settled(page)).budget_kbps).toBe(4000);
    expect(await page.evaluate(([area, key]) => window[area][key], [area, key] as const)).toBe(text);
  });
}
