import { chromium } from "@playwright/test";
import {
  button,
  clients,
  expect,
  field,
  figure,
  openFile,
  SMALL,
  scenarioOf,
  setScenario,
  settled,
  start,
  test,
} from "./helpers";
import { arrange, watchWorkers } from "./workers";

test.beforeEach(({ page }) => watchWorkers(page));

for (const [fate, how] of [
  ["die", "with an error"],
  ["vanish", "silently"],
] as const) {
  test(`a worker that dies ${how} is reported and replaced, and the scenario stays`, async ({ page }) => {
    await start(page, SMALL);
    await arrange(page, fate);
    await field(page, "Budget").fill("2000");
    await expect(page.getByRole("alert")).toContainText("The planner stopped");
    expect(await scenarioOf(page)).toEqual({ ...SMALL, budget_kbps: 2000 });
    await button(page, "Try again").click();
    expect((await settled(page)).budget_kbps).toBe(2000);
  });
}

test("a worker that never starts is reported", async ({ page }) => {
  await page.clock.install();
  await page.addInitScript(() => Object.assign(watch, { mishap: { fate: "vanish", call: "^$", times: 1 } }));
  await page.goto("./");
  await expect(page.getByRole("progressbar", { name: "Planning" })).toBeVisible();
  await page.clock.fastForward(30_000);
  await expect(page.getByRole("alert")).toContainText("its worker did not start");
  await button(page, "Try again").click();
  await settled(page);
});

test("an import whose worker dies keeps its answers, and can be tried again", async ({ page }) => {
  await start(page, SMALL);
  await openFile(page, "links.csv", "kbps,site\n500,a\n900,b\n");
  await button(page, "Add a filter").click();
  await expect(button(page, "Use this audience")).toBeEnabled();
  await arrange(page, "die", "read_file");
  await page.getByLabel("Filter 1 text").fill("500");
  await button(page, "Try again").click();
  await button(page, "Use this audience").click();
  expect((await scenarioOf(page)).audience).toEqual({ clients: [{ id: "a", kbps: 500 }] });
});

test("a tab that crashed while planning comes back with its scenario, and waits to be asked", async ({
  page,
  context,
}) => {
  await start(page, SMALL);
  await arrange(page, "hang");
  await field(page, "Budget").fill("2000");
  await expect(page.getByRole("progressbar", { name: "Planning" })).toBeVisible();
  // What a crash leaves: the tab's storage, with no word of leaving.
  const left = await page.evaluate(() => ({ ...sessionStorage }));
  const revived = await context.newPage();
  await revived.addInitScript((items) => Object.assign(sessionStorage, items), left);
  await revived.goto("./");
  await expect(revived.getByRole("alert")).toContainText("This tab stopped while planning");
  await button(revived, "Try again").click();
  expect((await settled(revived)).budget_kbps).toBe(2000);
  await page.reload();
  expect((await settled(page)).budget_kbps).toBe(2000);
});

test("when wasm memory runs out, in a worker or while drawing, the page says so and goes on", async ({
  baseURL,
  launchOptions,
}) => {
  const MOST_PAGES = 256;
  const args = [...(launchOptions.args ?? []), `--js-flags=--wasm-max-mem-pages=${MOST_PAGES}`];
  const browser = await chromium.launch({ ...launchOptions, args });
  const page = await browser.newPage({ baseURL });
  const thrown: Error[] = [];
  page.on("pageerror", (error) => thrown.push(error));
  await watchWorkers(page);
  const report = await start(page, SMALL);

  await setScenario(page, { ...SMALL, audience: { clients: clients(150_000) } });
  await expect(page.getByRole("alert")).toContainText("out of memory");
  await expect(page.getByRole("button", { name: "Clients" }).first()).toContainText("150,000");
  await button(page, "Undo").click();
  expect(await settled(page)).toEqual(report);

  const hoard = await page.evaluate(() => {
    const addresses: number[] = [];
    try {
      for (;;) addresses.push(watch.drawing?.__wbindgen_malloc(4096, 1) ?? 0);
    } catch {
      return addresses;
    }
  });
  await setScenario(page, { ...SMALL, audience: { clients: clients(450) } });
  await expect(page.getByRole("alert").first()).toContainText("This chart could not be drawn");
  await page.evaluate((addresses) => {
    for (const address of addresses) watch.drawing?.__wbindgen_free(address, 4096, 1);
  }, hoard);
  await button(page, "Undo").click();
  expect(await settled(page)).toEqual(report);
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(figure(page, "Layers and parity").getByRole("img")).toBeVisible();
  expect(thrown).toEqual([]);
  await browser.close();
});
