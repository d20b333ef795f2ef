// "Your plan", "the best plan" and "your ladder" mean the same in every tab, and changing them loses nothing.
import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import {
  button,
  command,
  expect,
  field,
  figure,
  handle,
  openFile,
  planned,
  SMALL,
  scenarioOf,
  settled,
  start,
  test,
  unfold,
} from "./helpers";
import { Random, SEED } from "./random";

const tab = (page: Page, name: string) => page.getByRole("tab", { name, exact: true }).click();
const method = (page: Page, name: string) => page.getByLabel("Method", { exact: true }).selectOption(name);
const panel = (page: Page) => page.getByRole("tabpanel");
const isCurrent = (page: Page) => expect(panel(page).locator(".stale")).toHaveCount(0);

const POOR = { ...SMALL, method: { name: "fixed" }, titles: [{ layers: [{ source_kbps: 192, k: 5, n: 10 }] }] };
const LADDER = { ...SMALL, transport: "reliable", method: { name: "ladder", rates_kbps: [150, 400] } };

test("what-if and drift measure layers and ladders against the best plan, not against themselves", async ({ page }) => {
  await start(page, POOR);
  await tab(page, "What if");
  await expect(panel(page)).toContainText("Re-planning gains up to");

  const own = await start(page, { ...LADDER, view: { baseline: LADDER } });
  const best = planned({ ...LADDER, method: { name: "layering" } });
  await tab(page, "Drift");
  const keeping = figure(page, "Keeping the baseline's plan");
  await expect(keeping).toContainText(`it gives ${own.mean_quality.toFixed(2)}`);
  await expect(keeping).toContainText(`(Layering) ${best.mean_quality.toFixed(2)}`);
});

test("the comparison has the chosen method and the user's ladder, and comparing all keeps the list", async ({
  page,
}) => {
  const compare = ["joint", { name: "ladder", rates_kbps: [300, 700], parity_share: 0.3 }];
  await start(page, { ...SMALL, compare, method: { name: "uep" } });
  await tab(page, "Compare methods");
  await expect(panel(page).getByRole("rowheader")).toHaveCount(3);
  await expect(panel(page).getByRole("rowheader", { name: "UEP" })).toBeVisible();
  await button(page, "Compare every method").click();
  await expect(panel(page).getByRole("rowheader", { name: "Separate steps" })).toBeVisible();
  await expect(panel(page).getByRole("rowheader", { name: "Ladder, 30% parity" })).toBeVisible();
  expect((await scenarioOf(page)).compare).toEqual(compare);
});

test("a button gives the plan that its finding showed", async ({ page }) => {
  await start(page, { ...SMALL, max_layers: 1, view: { tab: "budget", target: { quality: 39, share: 0.7 } } });
  const shown = JSON.parse(
    command(["target", "-", "--quality", "39", "--share", "0.7", "--json"], JSON.stringify(await scenarioOf(page))),
  );
  await figure(page, "Least budget for the target").getByRole("button").click();
  await expect.poll(async () => (await settled(page)).titles).toEqual(shown.result.titles);

  const rates_kbps = [60, 300, 3000];
  await start(page, { ...LADDER, budget_kbps: 3100, method: { name: "ladder", rates_kbps }, view: { tab: "review" } });
  await expect(panel(page)).toContainText("The curve does not reach down to 60 kbit/s");
  await expect(panel(page)).not.toContainText("Nobody uses 60");
  const finding = figure(page, "Best quality for the same budget");
  const detail = await finding.innerText();
  await finding.getByRole("button").click();
  await expect.poll(async () => detail.includes((await settled(page)).mean_quality.toFixed(2))).toBe(true);
  expect((await scenarioOf(page)).method).toMatchObject({ rates_kbps: expect.arrayContaining([60]) });
});

test("a pin and layers set by hand keep their rates when the block time changes, as what-if does", async ({ page }) => {
  const scenario = { ...SMALL, block_ms: 500, budget_kbps: 9000, max_block_failure: 0.2 };
  await start(page, scenario);
  const sweep = ["sweep", "-", "--vary", "block_ms", "--values", "100", "--hold", "--json"];
  const held = JSON.parse(command(sweep, JSON.stringify(scenario))).points[0];
  await button(page, "Pin plan").click();
  await method(page, "fixed");
  await settled(page);
  await unfold(page, "Channel");
  await field(page, "Block time").fill("100");
  await expect.poll(async () => (await scenarioOf(page)).titles?.[0]?.layers?.[0]?.k).toBeUndefined();
  const own = await settled(page);
  expect(own.titles[0]?.layers.map((layer) => layer.block_ms)).toEqual(own.titles[0]?.layers.map(() => 100));
  expect(own.mean_quality).toBe(held.result.mean_quality);
  await expect(page.getByText("Left as it was")).toContainText(own.mean_quality.toFixed(2));
});

test("a title added to layers set by hand has a plan, and is compared with two titles", async ({ page }) => {
  await start(page, POOR);
  await unfold(page, "Titles");
  await button(page, "Add a title").click();
  await expect.poll(async () => (await settled(page)).titles.length).toBe(2);
  const best = planned({ ...SMALL, titles: [{}, {}] });
  const gap = Number((best.mean_quality - (await settled(page)).mean_quality).toPrecision(3));
  await expect(page.getByText("Your layers score")).toContainText(`${gap} dB under`);
});

test("a method's options, and a utility table, are still there when they are chosen again", async ({ page }) => {
  for (const name of ["relay", "unicast"]) {
    const example = JSON.parse(readFileSync(new URL(`../../examples/paper-${name}.json`, import.meta.url), "utf8"));
    await start(page, example);
    if (name === "relay") await method(page, "unicast");
    else await method(page, "more").then(() => method(page, "layering"));
    await method(page, name);
    expect((await scenarioOf(page)).method).toEqual(example.method);
  }
  const utility = { client_kbps: [0], rates_kbps: [100, 900], values: [[1, 7]] };
  await start(page, { ...SMALL, utility });
  await unfold(page, "Video and utility");
  for (const name of ["throughput", "table"]) await page.getByLabel("Maximise").selectOption(name);
  expect((await scenarioOf(page)).utility).toEqual(utility);
});

test("a new audience offers a comparison with the one that it replaced", async ({ page }) => {
  await start(page, SMALL);
  await openFile(page, "later.csv", "kbps\n400\n700\n1500\n");
  await button(page, "Use this audience").click();
  await button(page, "Compare the two").click();
  await expect(figure(page, "Has the audience drifted?")).toBeInViewport();
  expect((await scenarioOf(page)).view).toMatchObject({ baseline: { audience: SMALL.audience } });
});

test("after random edits, every tab's figures for the current plan are the headline's", async ({ page }) => {
  const random = new Random(SEED);
  const pick = <T>(items: readonly T[]) => random.pick(items);
  const edits = [
    () => field(page, "Budget").fill(pick(["3200", "4500", "6000"])),
    () => field(page, "Most layers").fill(pick(["2", "3", "4"])),
    () => field(page, "Block time").fill(pick(["200", "250", "400"])),
    () => field(page, "Link (kbit/s) of group 1").fill(pick(["700", "1100", "1600"])),
    () => field(page, "Loss (%) of group 2").fill(pick(["0", "0.5", "2"])),
    () => method(page, pick(["joint", "separate", "clusters", "ladder", "fixed"])),
    () => page.getByLabel("Lost packets").selectOption(pick(["datagram", "reliable"])),
    () => field(page, "Viewers promised").fill(pick(["", "70", "100"])),
    () => field(page, "Quality promised").fill(pick(["", "30"])),
    () => field(page, "Most egress").fill(pick(["", "1800"])),
    () => field(page, "Least step").fill(pick(["", "1.5"])),
    () => field(page, "Speed (%) of condition 2").fill(pick(["80", "95"])),
    () => page.getByLabel("Count headers").click(),
    () => handle(page, "Layer 1 video rate").press("ArrowLeft"),
  ];
  await start(page, {
    ...SMALL,
    compare: ["layering"],
    conditions: [{}, { weight: 0.1 }],
    view: { sweep: { path: "all_links.kbps_scale", from: 1, to: 1.12 } },
  });
  await unfold(page, "Conditions", "Channel", "Delivery and limits");
  for (let round = 0; round < 4; round++) {
    for (let i = 0; i < 3; i++) {
      await tab(page, "Layers");
      await pick(edits)();
      await expect(page.locator(".result")).not.toHaveClass(/stale/);
      const raise = page.getByRole("button", { name: "Raise it to" });
      if (await raise.isVisible()) await raise.click();
    }
    const plan = await settled(page);
    const [mean = "", seen = ""] = [plan.mean_quality, plan.seen_quality].map((dB) => (dB === 0 ? "0" : dB.toFixed(2)));
    await expect(page.locator(".headline")).toContainText(`${mean} dB`);
    await expect(panel(page).getByRole("rowheader")).toHaveCount(plan.titles[0]?.layers.length ?? 0);

    await tab(page, "Compare methods");
    const row = panel(page)
      .getByRole("row")
      .filter({
        has: page.getByRole("rowheader", {
          name: plan.label + (plan.promise?.kept === false ? " †" : ""),
          exact: true,
        }),
      });
    await expect(row.getByRole("cell").first()).toHaveText(mean);

    await tab(page, "Simulation");
    await expect(panel(page)).toContainText(new RegExp(`formulas (give )?${mean} dB`));

    await tab(page, "What if");
    await isCurrent(page);
    const toggle = figure(page, "Quality").getByRole("button", { name: "Show the table" });
    if ((await toggle.getAttribute("aria-pressed")) !== "true") await toggle.click();
    await expect(figure(page, "Quality, table").getByRole("row").nth(1).getByRole("cell").last()).toHaveText(seen);

    await tab(page, "Drift");
    await button(page, "Keep as the baseline").click();
    await expect(figure(page, "Keeping the baseline's plan")).toContainText(`it gives ${seen} dB`);
    await button(page, "Forget it").click();

    if (plan.method !== "ladder" || plan.warnings.some(({ code }) => code === "rung_over_budget")) continue;
    await tab(page, "Ladder review");
    await expect(panel(page)).toContainText(`gives ${mean} dB`);
  }
});
