import type { Report } from "../generated/types";
import {
  button,
  command,
  drag,
  expect,
  field,
  figure,
  handle,
  planned,
  SMALL,
  saved,
  scenarioOf,
  settled,
  start,
  test,
} from "./helpers";

const rowsOf = (csv: Buffer) =>
  String(csv)
    .trim()
    .split("\r\n")
    .slice(1)
    .map((line) => line.split(","));

test("after pinning, each change shows as a difference", async ({ page }) => {
  const pinned = await start(page, SMALL);
  await button(page, "Pin plan").click();
  await expect(page.getByText("no change")).toHaveCount(5);
  await field(page, "Budget").fill("2000");
  const loss = pinned.mean_quality - (await settled(page)).mean_quality;
  await expect(page.getByRole("definition").first()).toContainText(`−${Number(loss.toPrecision(3))} dB`);
  await expect(page.getByText(/the pinned plan would give .* over budget/)).toBeVisible();
  await button(page, "Pinned").click();
  await expect(page.getByRole("definition").first()).not.toContainText("−");
});

test("dragging a layer's rate shows what it costs, and the best plan comes back", async ({ page }) => {
  const best = await start(page, SMALL);
  await drag(page, handle(page, "Layer 2 video rate"), -60, 0);
  const own = await settled(page);
  expect(own.method).toBe("fixed");
  expect(own.titles[0]?.layers[0]).toEqual(best.titles[0]?.layers[0]);
  const cost = Number((best.mean_quality - own.mean_quality).toPrecision(3));
  await expect(page.getByText(`Your layers score ${cost} dB under the best plan (Joint)`)).toBeVisible();
  expect(own).toEqual(planned(await scenarioOf(page)));
  await button(page, "Back to the best plan").click();
  expect(await settled(page)).toEqual(best);
});

test("parity dragged past the budget is no result until the budget is raised", async ({ page }) => {
  const best = await start(page, { ...SMALL, budget_kbps: 2000 });
  await drag(page, handle(page, "Layer 1 parity"), 60, 0);
  await expect(page.getByRole("alert")).toContainText("more than the budget");
  await expect(page.locator("layer-plan")).toHaveJSProperty("result", null);
  await page.getByRole("button", { name: "Raise it to" }).click();
  const [before, after] = [best, await settled(page)].map((report) => report.titles[0]?.layers[0]);
  expect(after?.k).toBe(before?.k);
  expect(after?.n).toBeGreaterThan(before?.n ?? Number.NaN);
});

test("a sweep re-plans as the command does, and shows where the held plan breaks", async ({ page }) => {
  const now = await start(page, SMALL);
  await page.getByRole("tab", { name: "What if" }).click();
  await page.getByLabel("Vary").selectOption("Speed of all links");
  await field(page, "From").fill("40");
  await field(page, "To").fill("100");
  const quality = figure(page, "Quality");
  await expect(quality).toHaveAttribute("aria-busy", "false");
  await quality.getByLabel("Save").click();
  const rows = rowsOf(await saved(page, () => button(quality, "Table as CSV").click())).map((row) => row.map(Number));
  const [speed, replanned, held] = rows[0] ?? [];
  expect([speed, replanned]).toEqual([40, planned({ ...SMALL, all_links: { kbps_scale: 0.4 } }).mean_quality]);
  expect(held).toBeLessThan((replanned ?? 0) - 5);
  expect(rows.at(-1)).toEqual([100, now.mean_quality, now.mean_quality]);
});

test("the comparison has the command's scores, and says why a method did not run", async ({ page }) => {
  const scenario = { ...SMALL, compare: ["joint", "uep", "clusters", "ladder"] };
  await start(page, scenario);
  await page.getByRole("tab", { name: "Compare methods" }).click();
  const { results }: { results: (Report | { error: unknown })[] } = JSON.parse(
    command(["compare", "-", "--json"], JSON.stringify(scenario)),
  );
  const reports = results.filter((result) => "mean_quality" in result);
  expect(reports).toHaveLength(3);
  for (const { label, mean_quality } of reports) {
    await expect(figure(page, "Methods compared").getByRole("row", { name: label })).toContainText(
      mean_quality.toFixed(2),
    );
  }
  await expect(page.getByText("Ladder was not run:")).toBeVisible();
});

test("the simulation agrees with the plan's score", async ({ page }) => {
  const report = await start(page, SMALL);
  await page.getByRole("tab", { name: "Simulation" }).click();
  await expect(page.getByText(`The formulas give ${report.mean_quality.toFixed(2)} dB, which agrees`)).toBeVisible();
  await expect(figure(page, "A bad block").getByRole("rowheader")).toHaveText(["Layer 1", "Layer 2"]);
});

test("each method plans, and shows what is its own", async ({ page }) => {
  await start(page, SMALL);
  const method = page.getByRole("combobox", { name: "Method" });
  await page.getByLabel("Keep the proof in exports").check();
  const bound = (await settled(page)).utility_upper_bound;
  await expect(page.getByText(`no plan of whole packets can pass ${bound?.toFixed(2)} dB`)).toBeVisible();
  for (const name of ["ladder", "fixed", "layering", "separate", "exponential", "uep"]) {
    await method.selectOption(name);
    expect((await settled(page)).method).toBe(name);
  }
  const { base } = (await settled(page)).titles[0] ?? {};
  await page.getByRole("tab", { name: "Priority block" }).click();
  await expect(page.getByText(`The base has ${base?.n} packets of its own`)).toBeVisible();
  await method.selectOption("clusters");
  await page.getByLabel("Solver").selectOption("descent");
  const rounds = (await settled(page)).titles[0]?.iterations?.length ?? Number.NaN;
  await page.getByRole("tab", { name: "Descent" }).click();
  await expect(figure(page, "The descent, round by round").getByRole("rowheader")).toHaveCount(rounds);
});
