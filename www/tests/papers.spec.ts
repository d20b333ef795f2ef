import type { Page } from "@playwright/test";
import type { Report } from "../generated/types";
import { command, expect, figure, scenarioOf, settled, start, test } from "./helpers";

type Sweep = { points: { results: Report[] }[] };
type Comparison = { groups: { mean_quality: number[] }[] };
type Handoff = { under_20_percent_share: number };

/** Opens an example, and gives what the command says of it. */
async function open<Answer>(page: Page, example: string, call: string): Promise<Answer> {
  await start(page);
  await page.getByLabel("Example").selectOption(example);
  await settled(page);
  return JSON.parse(command([...call.split(" "), "--json"], JSON.stringify(await scenarioOf(page))));
}

test("the ten titles open on a line for each pairing, and the box goes back to one plan", async ({ page }) => {
  const sweep = await open<Sweep>(page, "Paper: ten titles", "sweep - --vary zipf_skew --values 1.2 --compare");
  const scores = (sweep.points[0]?.results ?? []).map((result) => result.mean_utility.toFixed(3));
  expect(scores).toHaveLength(4);
  await expect(figure(page, "Methods along one number").getByRole("row").last().getByRole("cell")).toHaveText(scores);
  await page.getByLabel("A line for each compared method").uncheck();
  await expect(figure(page, "Viewers served")).toBeVisible();
});

test("the IPTV example shows its loss boundaries, and each scheme's quality by cluster", async ({ page }) => {
  const { groups } = await open<Comparison>(page, "Paper: IPTV", "compare -");
  await expect(figure(page, "Clusters by loss")).toContainText(`${groups.length} clusters at 2 serving rates`);
  const byGroup = figure(page, "Quality by group");
  await byGroup.getByLabel("Show the table").click();
  const qualities = groups.flatMap(({ mean_quality }) => mean_quality.map((quality) => quality.toFixed(2)));
  await expect(byGroup.getByRole("cell")).toHaveText(qualities);
});

test("the handoff example gives the share who see a small change", async ({ page }) => {
  const first = new URL("../../examples/studies/one-title.json", import.meta.url).pathname;
  const handoff = await open<Handoff>(page, "Paper: handoff", `handoff ${first} -`);
  const share = Math.round(1000 * handoff.under_20_percent_share) / 10;
  await expect(figure(page, "How much the rate changes")).toContainText(`${share}% see their rate change by under 20%`);
});

test("the replay follows the scheme", async ({ page }) => {
  await open(page, "Paper: three relay clients", "plan -");
  await expect(figure(page, "Rates over time")).toContainText("At 0 s the classes get 1,300, 300 and 50");
  await page.locator('[id="method.scheme"]').selectOption("equal_share");
  await expect(figure(page, "Rates over time")).toContainText("At 0 s the classes get 667, 500 and 128");
  await expect(figure(page, "Quality over time")).toBeVisible();
});
