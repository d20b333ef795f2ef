// The promise, conditions and limits: their controls, and how the result card answers them.
import { readFileSync } from "node:fs";
import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import {
  button,
  clients,
  command,
  expect,
  field,
  figure,
  handle,
  middleOf,
  openFile,
  planned,
  SMALL,
  scenarioOf,
  setScenario,
  settled,
  start,
  test,
  unfold,
} from "./helpers";

const starter = (use: string) =>
  JSON.parse(readFileSync(new URL(`../../src/scenario/starters/${use}.json`, import.meta.url), "utf8"));
const notes = (page: Page) => page.locator(".controls .field-note");
const LADDER = { ...SMALL, use: "ladder", delivery: "simulcast", transport: "reliable" };

async function expectTheCommandsPlan(page: Page) {
  const report = await settled(page);
  expect(report).toEqual(planned(await scenarioOf(page)));
  return report;
}

test("a promise is typed as a sentence, is kept or says what is in the way, and goes when it is emptied", async ({
  page,
}) => {
  await start(page, { ...SMALL, budget_kbps: 600, titles: [{ name: "News" }, { name: "Sport" }] });
  const typed = { "Viewers promised": "95", "Quality promised": "33", "Time between glitches": "1 h" };
  for (const [name, text] of Object.entries(typed)) await field(page, name).fill(text);
  expect((await scenarioOf(page)).promise).toEqual({ served_share: 0.95, min_quality: 33, glitch_every_s: 3600 });
  const least = (await expectTheCommandsPlan(page)).promise?.least_budget_kbps;
  await expect(figure(page, "Promise")).toContainText(/Not kept.*the budget is in the way/s);
  await expect(page.getByText("the budget is in the way")).toHaveCount(1);

  await button(page, "Use the budget that keeps it").click();
  await expect(field(page, "Budget")).toHaveValue(String(least));
  const { titles } = await expectTheCommandsPlan(page);
  await expect(figure(page, "Promise")).toContainText(/Kept.*95% of each title's viewers get 33.* or better/s);
  await page.getByText("Each title", { exact: true }).click();
  const sport = figure(page, "Each title, table").getByRole("row", { name: "Sport" });
  await expect(sport).toContainText(Number(titles[1]?.mean_quality).toFixed(2));
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  await field(page, "Quality promised").fill("50");
  await expect(field(page, "Quality promised")).toHaveAccessibleDescription(/curve of "News" ends at 41.5/);
  for (const name of Object.keys(typed)) await field(page, name).fill("");
  expect(await scenarioOf(page)).not.toHaveProperty("promise");
  await expect(figure(page, "Promise")).toHaveCount(0);
});

test("of the two limits on failed blocks, the one that does nothing says so", async ({ page }) => {
  await start(page, { ...SMALL, block_ms: 200, promise: { glitch_every_s: 2000 } });
  await unfold(page, "Delivery and limits");
  await expect(notes(page)).toHaveText([/the promise about glitches is stricter.* 0\.01%/]);
  await expect(field(page, "Most block failure")).toHaveCSS("text-decoration-line", "line-through");
  await field(page, "Time between glitches").fill("20");
  await expect(notes(page)).toHaveText([/“Most block failure” is stricter/]);

  await setScenario(page, { ...LADDER, promise: { glitch_every_s: 20 } });
  await expect(figure(page, "The promise")).toContainText("This is not used while “Lost packets” is “Are resent”");
  await setScenario(page, LADDER);
  await expect(field(page, "Time between glitches")).toHaveCount(0);
});

test("a fragile plan gets a margin in one press and one step to undo, or is told that there is none", async ({
  page,
}) => {
  const { promise, conditions, ...edge } = starter("link");
  await start(page, edge);
  await expect(figure(page, "Under stress")).toContainText("Fragile");
  await expect(page.getByText("links 5% slower")).toHaveCount(1);
  await button(page, "Plan with a margin").click();
  await expect(figure(page, "With a margin")).toContainText(/costs [\d.]+ VMAF on an ordinary/);
  await expect(figure(page, "Under stress")).toContainText("Holds");
  expect((await expectTheCommandsPlan(page)).conditions).toHaveLength(2);
  await button(page, "Undo").click();
  expect(await scenarioOf(page)).toEqual(edge);
  await expect(figure(page, "With a margin")).toHaveCount(0);

  // The link carries the curve's lowest point, and nothing less will do.
  const cornered = { ...LADDER, step_kbps: 10, rungs: { min_step: 2 }, audience: { clients: [{ kbps: 100 }] } };
  await setScenario(page, cornered);
  await button(page, "Plan with a margin").click();
  await expect(figure(page, "With a margin")).toContainText("No margin that was tried");
  expect(await scenarioOf(page)).toEqual(cornered);
});

test("conditions are added, edited and removed, and one takes an audience file", async ({ page }) => {
  await start(page, LADDER);
  await unfold(page, "Conditions");
  await button(page, "Add a bad day").click();
  await field(page, "Speed (%) of condition 2").fill("60");
  await expect(field(page, "Loss (×) of condition 2")).toHaveCount(0);
  await openFile(page, "peak.csv", "kbps\n400\n700\n1500\n");
  await page.getByLabel("Use it for").selectOption("A new condition");
  await button(page, "Use this audience").click();
  await expect(page.getByText("“peak” has its own audience, of 3 rows")).toBeVisible();
  expect(await scenarioOf(page)).toMatchObject({
    audience: SMALL.audience,
    conditions: [
      { name: "As measured" },
      { name: "Bad day", kbps_scale: 0.6 },
      { audience: { clients: { length: 3 } } },
    ],
  });
  const { conditions = [] } = await expectTheCommandsPlan(page);
  await page.getByText("Each condition", { exact: true }).click();
  await expect(figure(page, "Each condition, table").locator("td:last-child")).toHaveText(
    conditions.map(({ mean_quality }) => mean_quality.toFixed(2)),
  );

  for (const name of ["Remove condition 1", "Remove condition 1"]) await button(page, name).click();
  await expect(notes(page).first()).toHaveText(/audience is not used, since every condition has its own/);
  await page.getByRole("button", { name: "Remove it" }).click();
  expect((await scenarioOf(page)).conditions).toEqual([{ name: "peak" }]);
  await button(page, "Remove condition 1").click();
  expect(await scenarioOf(page)).toEqual(LADDER);
});

test("limits bind the plan, can be swept, and go when they are emptied", async ({ page }) => {
  const free = await start(page, LADDER);
  await unfold(page, "Delivery and limits", "More settings");
  const typed = { "Most egress": "1500", "Lowest rate at most": "300", "Most step": "2.5" };
  for (const [name, text] of Object.entries(typed)) await field(page, name).fill(text);
  await page.getByLabel("Count headers").check();
  const limits = {
    max_mean_delivered_kbps: 1500,
    count_headers: true,
    rungs: { first_at_most_kbps: 300, max_step: 2.5 },
  };
  expect(await scenarioOf(page)).toEqual({ ...LADDER, ...limits });
  expect((await expectTheCommandsPlan(page)).mean_delivered_kbps).toBeLessThan(
    Math.min(1500.1, free.mean_delivered_kbps),
  );

  for (const name of Object.keys(typed)) await field(page, name).fill("");
  await page.getByLabel("Count headers").uncheck();
  expect(await scenarioOf(page)).toEqual(LADDER);

  await page.getByRole("tab", { name: "What if" }).click();
  await page.getByLabel("Vary").selectOption("Most egress");
  await field(page, "From").fill("900");
  await button(figure(page, "Quality"), "Show the table").click();
  const capped = planned({ ...LADDER, max_mean_delivered_kbps: 900 });
  await expect(figure(page, "Quality, table").getByRole("row").nth(1)).toContainText(capped.seen_quality.toFixed(2));
});

test("the sample's tab leads only where there are measured clients, and gives the command's figures", async ({
  page,
}) => {
  const name = "Is my sample enough?";
  await start(page, LADDER);
  await expect(page.getByRole("tab", { name })).toHaveCount(0);
  await page.getByLabel("More", { exact: true }).click();
  await button(page, name).click();
  await expect(page.getByRole("tabpanel")).toContainText("It needs 8 or more measured clients");

  const measured = { ...LADDER, audience: { clients: clients(8) } };
  await setScenario(page, measured);
  await page.getByRole("tab", { name }).click();
  await expect(page.getByRole("tab")).toHaveCount(6);
  const check = JSON.parse(command(["sample", "-", "--json"], JSON.stringify(measured)));
  await expect(figure(page, "Quality to expect on new viewers")).toContainText(check.expected_quality.toFixed(2));
  await expect(figure(page, "How far each rung wanders")).toBeVisible();
});

test("the charts stay still under a drag, whatever the result card comes to say", async ({ page }) => {
  await start(page, starter("broadcast"));
  const top = async () => (await figure(page, "Layers and parity").boundingBox())?.y;
  const { x, y } = await middleOf(handle(page, "Layer 1 video rate"));
  const before = await top();
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 30, y, { steps: 3 });
  await expect(figure(page, "Promise")).toContainText("Not kept");
  expect(await top()).toBe(before);
  await page.mouse.up();
});
