import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import {
  button,
  command,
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
  unfold,
} from "./helpers";

const tab = (page: Page, name: string) => page.getByRole("tab", { name, exact: true }).click();
const sample = (name: string) => readFileSync(new URL(`../../tests/files/samples/${name}`, import.meta.url));

async function fromCommand(page: Page, ...args: string[]) {
  return JSON.parse(command([...args, "-", "--json"], JSON.stringify(await scenarioOf(page))));
}

async function openExample(page: Page, name: string) {
  await start(page);
  await page.getByLabel("Example").selectOption(name);
  return settled(page);
}

test("a manifest and an audience give the three answers, and one can be taken", async ({ page }) => {
  await start(page);
  await openFile(page, "ladder.m3u8", sample("ladder.m3u8"));
  await button(page, "Score this ladder").click();
  await openFile(page, "links.csv", sample("links.csv"));
  await button(page, "Use this audience").click();
  await settled(page);
  await expect(page.getByRole("listitem").filter({ hasText: "the example's" })).toContainText(["Video"]);
  const review = await fromCommand(page, "review");
  const sameBudget = figure(page, "Best quality for the same budget");
  await expect(sameBudget).toContainText(review.same_budget.mean_quality.toFixed(2));
  await expect(figure(page, "Least budget for the same quality")).toContainText(
    review.same_quality.mean_quality.toFixed(2),
  );
  await expect(figure(page, "The one change that gains most")).toContainText(
    review.best_change.result.mean_quality.toFixed(2),
  );
  await expect(figure(page, "Rungs and their viewers")).toContainText("Left out");

  await field(page, "Budget").fill("");
  await button(sameBudget, "Use these rates").click();
  expect((await settled(page)).mean_quality).toBeCloseTo(review.same_budget.mean_quality, 9);
});

test("pasted rates and a preset become the ladder", async ({ page }) => {
  await start(page, SMALL);
  await tab(page, "Ladder review");
  await field(page, "Your ladder").fill("300 1200, 2500");
  await page.keyboard.press("Enter");
  expect((await settled(page)).options).toMatchObject({ rates_kbps: [300, 1200, 2500] });
  await button(page, "Jitsi").click();
  expect(await scenarioOf(page)).toMatchObject({ method: { rates_kbps: [200, 500, 1500] }, delivery: "simulcast" });
});

test("the video call shows by how much planned rates beat the ones found by trial", async ({ page }) => {
  const planned = await openExample(page, "Video call");
  const { results } = await fromCommand(page, "compare");
  expect(results[1].options.rates_kbps).toEqual([50, 1000, 3800]);
  const gain = planned.mean_quality - results[1].mean_quality;
  expect(gain).toBeGreaterThan(0);
  await expect(figure(page, "Methods compared")).toContainText(`${Number(gain.toPrecision(3))} VMAF above the ladder`);
});

test("titles are added, copied, skewed and removed, and the split is shown", async ({ page }) => {
  await start(page, { ...SMALL, method: { name: "layering" }, transport: "reliable" });
  await unfold(page, "Titles");
  await button(page, "Add a title").click();
  await button(page, "Copy this title").click();
  await field(page, "Skew of popularity").fill("1");
  await field(page, "Least top (kbit/s) of title 3").fill("1500");
  const { titles } = await settled(page);
  expect(titles.map(({ viewers }) => Math.round(viewers))).toEqual([218, 109, 73]);
  expect(titles[2]?.sent_kbps).toBeGreaterThanOrEqual(1500);

  await tab(page, "Budget");
  await expect(figure(page, "The split among titles")).toContainText("title 2 copy");
  await expect(figure(page, "1 Mbit/s more buys")).toContainText(
    (await fromCommand(page, "more")).with_extra.mean_quality.toFixed(2),
  );
  await page.getByLabel("This title's audience").selectOption("Its own");
  expect((await settled(page)).titles[2]?.viewers).toBe(400);
  await button(page, "Remove title 3").click();
  expect((await settled(page)).titles).toHaveLength(2);
});

test("a target gives the least budget, and an unreachable one says so", async ({ page }) => {
  await start(page, SMALL);
  await tab(page, "Budget");
  await expect(figure(page, "Layered delivery, against simulcast")).toContainText("Saves");
  await field(page, "Target quality").fill("90");
  await expect(page.getByRole("alert")).toContainText("ask for less");
  await field(page, "Target quality").fill("37");
  await button(page, "Use this budget").click();
  expect((await scenarioOf(page)).budget_kbps).toBe(
    Math.ceil((await fromCommand(page, "target", "--quality", "37")).budget_kbps),
  );
  expect((await settled(page)).mean_quality).toBeGreaterThanOrEqual(37);
});

test("a kept baseline shows drift and handoff once the audience changes", async ({ page }) => {
  await start(page, SMALL);
  await tab(page, "Drift");
  await button(page, "Keep as the baseline").click();
  await expect(figure(page, "Has the audience drifted?")).toContainText("Not measurably");
  await field(page, "Speed of all links").fill("60");
  await expect(figure(page, "Has the audience drifted?")).toContainText("Yes");
  await expect(figure(page, "Mean change of rate in a handoff")).toContainText("100% down");
});

test("unicast shows its level, and the schedulers as the command simulates them", async ({ page }) => {
  await openExample(page, "Paper: unicast");
  await expect(figure(page, "Needs and allocations")).toContainText("100% of the budget is used");
  for (const schedule of (await fromCommand(page, "schedule")).schedules) {
    await expect(figure(page, "Quality by frame, table")).toContainText(schedule.mean_quality.toFixed(2));
  }
  await tab(page, "Compare methods");
  await expect(figure(page, "Quality by group")).toContainText("Unicast, round robin");
  await button(page, "Compare every method").click();
  await expect(page.getByRole("tabpanel")).toContainText("clients forward the rest");
});

test("the relay's slider and play button move the tree, and its moves can be edited", async ({ page }) => {
  await openExample(page, "Paper: relays");
  const [rates, tree] = [figure(page, "Rates over time"), figure(page, "Forwarding at this time")];
  await expect(rates).toContainText("At 0 s the classes get 1,300, 300 and 50");
  await page.getByLabel("Time", { exact: true }).fill("16");
  await expect(tree).toContainText("Forwarded: 4");
  await button(page, "Play").click();
  await expect(tree).toContainText("Fed by the server: 2. Forwarded: 3");

  await field(page, "Leaves of move 9").fill("Z");
  await expect(page.getByRole("alert").first()).toContainText('"Z" leaves at 35 s, but is not there');
  await field(page, "Leaves of move 9").fill("D");
  expect((await settled(page)).titles[0]?.clients?.map(({ name }) => name)).toEqual(["B", "C", "E", "F", "G"]);
  await setScenario(page, { ...SMALL, method: { name: "relay" } });
  expect((await settled(page)).titles[0]?.clients).toHaveLength(400);
});

test("a long round trip turns resending into FEC", async ({ page }) => {
  await start(page, SMALL);
  await tab(page, "FEC or resend");
  await field(page, "Packet loss").fill("2");
  const choice = page.getByRole("group", { name: "way to meet the target" }).locator(".answer");
  await expect(choice).toHaveText("Resend");
  await expect(figure(page, "Where they cross")).toContainText("100 ms");
  await field(page, "Round trip").fill("101");
  await expect(choice).toHaveText("FEC");
});
