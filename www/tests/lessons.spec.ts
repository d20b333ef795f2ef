import { AxeBuilder } from "@axe-core/playwright";
import type { Locator, Page } from "@playwright/test";
import { CLAIMS, first, hedged, plan, scenario } from "./claims";
import { button, command, expect, figure, scenarioOf, settled, test } from "./helpers";
import { host, inDist } from "./host";

/** The value from `from` to `to` with the highest score. */
function best(from: number, to: number, score: (value: number) => number): number {
  const scores = Array.from({ length: to - from + 1 }, (_, i) => score(from + i));
  return from + scores.indexOf(Math.max(...scores));
}

const failure = (loss: number, source: number, parity: number): number =>
  JSON.parse(command(`fec --loss ${loss} --source ${source} --parity ${parity} --json`.split(" "))).block_failure;
const numbersIn = (text: string) =>
  text.match(/\d+(,\d{3})*(\.\d+)?/g)?.map((number) => number.replaceAll(",", "")) ?? [];
const caption = (walk: Locator) => walk.locator(".caption");

interface Lesson {
  /** The exercise's answer, by the command. */
  answer(): number[];
  /** Other answers, each with its feedback. */
  wrong(answer: number): [number[], RegExp][];
  /** Holds the walk to the command, at its last step. */
  walked(walk: Locator): Promise<void>;
}

/** Every filled cell of a walk's table, with its row and its column's heading. */
async function cells(walk: Locator) {
  const rows = await walk
    .locator(".sheet tr")
    .evaluateAll((rows) => rows.map((row) => [...row.children].slice(1).map((cell) => cell.textContent ?? "")));
  const columns = rows[0]?.flatMap(numbersIn).map(Number) ?? [];
  return rows
    .slice(1)
    .flatMap((cells, row) => cells.flatMap((text, i) => (text ? { row, kbps: columns[i] ?? 0, text } : [])));
}

const LESSONS: Record<string, Lesson> = {
  layers: {
    answer: () => first(plan("layers-exercise")).layers.map(({ source_kbps }) => source_kbps),
    wrong: () => [
      [[600, 2000], /No link is exactly 600/],
      [[300, 2000], /under the best. Layer 1 holds many viewers back/],
      [[700, 4000], /Layer 2 is beyond too many viewers/],
      [[2000, 700], /lower rate first/],
      [[700, 700], /a rate of its own/],
      [[750, 9000], /multiple of 100 from 200 to 4000/],
    ],
    async walked(walk) {
      const all = await cells(walk);
      expect(all).toHaveLength(7 + 6 + 5);
      // Every set of rates that ends at the cell's, scored as a ladder.
      const sets = (layers: number, top: number): number[][] =>
        layers === 1
          ? [[top]]
          : all
              .filter(({ row, kbps }) => row === layers - 2 && kbps < top)
              .flatMap(({ kbps }) => sets(layers - 1, kbps).map((set) => [...set, top]));
      for (const { row, kbps, text } of all) {
        const means = sets(row + 1, kbps).map(
          (rates_kbps) => plan("layers-walk", { method: { name: "ladder", rates_kbps } }).mean_quality,
        );
        expect(Math.max(...means).toFixed(2)).toBe(text);
      }
      const { mean_quality, titles } = plan("layers-walk");
      const rates = titles[0]?.layers.map(({ source_kbps }) => String(source_kbps)) ?? [];
      expect(numbersIn(await caption(walk).innerText())).toEqual([mean_quality.toFixed(2), ...rates]);
    },
  },
  bursts: {
    answer: () => [
      JSON.parse(command("fec --loss 0.02 --burst 3 --source 20 --max-block-failure 0.001 --json".split(" "))).parity,
    ],
    wrong: (parity) => [
      [[1], /too few even if losses were independent/],
      [[parity - 1], /one long burst still sinks the block/],
      [[parity + 1], /fewer would too/],
      [[2.5], /whole number/],
    ],
    async walked(walk) {
      const tally = async (name: string) => {
        const blocks = await walk.getByRole("group", { name }).locator(".block").all();
        const lost = await Promise.all(blocks.map((block) => block.locator(".lost, .rebuilt").count()));
        expect(await Promise.all(blocks.map((block) => block.innerText()))).toEqual(
          lost.map((count) => (count > 4 ? "Fails" : "Plays")),
        );
        return { lost: lost.reduce((a, b) => a + b), failed: lost.filter((count) => count > 4).length };
      };
      // The passage marked `sample`.
      const [independent, bursty] = [await tally("Independent loss"), await tally("Loss in bursts")];
      expect(bursty.lost).toBeLessThanOrEqual(independent.lost);
      expect([independent.failed, bursty.failed > 1]).toEqual([0, true]);
    },
  },
  clusters: {
    answer() {
      const [strong, light] = first(plan("clusters-exercise")).layers.map(
        ({ n, k, quality }) =>
          (loss: number) =>
            quality * (1 - failure(loss, k, n - k)),
      );
      return [
        best(50, 90, (permille) => -Math.abs(Number(light?.(permille / 1000)) - Number(strong?.(permille / 1000)))) /
          10,
      ];
    },
    wrong: (loss) => [
      [[loss - 0.5], /\(64, 56\) gives .* go higher/],
      [[loss + 0.5], /go lower/],
      [[-1], /percentage from 0/],
    ],
    async walked(walk) {
      const rounds = first(plan("clusters-walk")).iterations ?? [];
      await walk.getByRole("slider", { name: "Step" }).press("Home");
      for (const { mean_utility } of rounds) {
        await expect(caption(walk)).toContainText(`The mean is ${mean_utility.toFixed(2)} dB`);
        await button(walk, "Next").click();
      }
      await expect(caption(walk)).toContainText("the descent stops");
    },
  },
  protection: {
    answer: () => [best(1, 19, (k) => plan("protection-exercise", { "titles[0].block.layers[0].k": k }).mean_quality)],
    wrong: (k) => [
      [[k - 1], /raise k/],
      [[k + 1], /lower k/],
      [[20], /from 1 to 19/],
    ],
    async walked(walk) {
      const { layers } = first(plan("protection-walk"));
      for (const { quality, k } of layers.slice(1)) {
        await walk.getByRole("slider", { name: "Step" }).fill(String(20 - k));
        await expect(caption(walk)).toContainText(`unequal VMAF ${quality.toFixed(2)}`);
      }
    },
  },
  budget: {
    answer: () => [first(plan("budget-exercise")).sent_kbps],
    wrong: (kbps) => [
      [[kbps - 250], /Another 250 kbit\/s for Football would add/],
      [[kbps + 250], /Another 250 kbit\/s for News would add/],
      [[3000], /from 250 to 2750/],
    ],
    async walked(walk) {
      const lastRow = (await cells(walk)).filter(({ row }) => row === 2);
      expect(lastRow).toHaveLength(6);
      for (const { kbps, text } of lastRow)
        expect(plan("budget-walk", { budget_kbps: kbps }).mean_quality.toFixed(2)).toBe(text);
      await expect(walk.locator("td.chosen")).toHaveCount(3);
    },
  },
  unicast: {
    answer: () => [Number(plan("unicast-exercise").water_level_kbps)],
    wrong: (level) => [
      [[1500], /leaves 1,500 unused/],
      [[level + 100], /300 over the budget/],
    ],
    async walked(walk) {
      await expect(walk.getByRole("img").last()).toHaveAccessibleName(/\w/);
      await button(walk.getByRole("group", { name: "Forwarding at this time" }), "Show the table").click();
      const names = first(plan("relays")).clients?.map(({ name }) => name ?? "") ?? [];
      await expect(walk.getByRole("rowheader")).toHaveText(names);
    },
  },
  margin: {
    answer: () => first(plan("margin-exercise")).layers.map(({ source_kbps }) => source_kbps),
    wrong: () => [
      [[1000, 2400], /Layer 1 is beyond too many viewers/],
      [[800, 3000], /Layer 2 is beyond too many viewers/],
    ],
    async walked(walk) {
      await walk.getByRole("slider", { name: "Step" }).press("Home");
      for (const mean of [hedged(0), hedged(0.25)].flatMap(({ good, bad }) => [good, bad])) {
        await expect(caption(walk)).toContainText(`the mean is VMAF ${mean.toFixed(2)}`);
        await walk.getByRole("slider", { name: "Step" }).press("ArrowRight");
      }
    },
  },
};

async function holdClaims(page: Page, name: string): Promise<void> {
  const passages = await page
    .locator("main > :not(layer-plan, noscript, details), details > p")
    .evaluateAll((all) =>
      all.map((one) => ({ claim: one.getAttribute("data-claim"), text: one.innerHTML.replace(/<.*?>/g, " ") })),
    );
  const claims = CLAIMS[name] ?? {};
  expect(passages.map(({ claim }) => claim)).toEqual(expect.arrayContaining(Object.keys(claims)));
  for (const { claim, text } of passages) {
    const printed = numbersIn(text);
    const found = claims[claim ?? ""]?.() ?? [];
    expect(
      found.map((number, i) => number?.toFixed(printed[i]?.split(".")[1]?.length ?? 0)),
      text,
    ).toEqual(printed);
  }
}

async function answer(exercise: Locator, numbers: unknown[]): Promise<void> {
  for (const [i, number] of numbers.entries()) await exercise.getByRole("textbox").nth(i).fill(String(number));
  await exercise.getByRole("textbox").first().press("Enter");
}

for (const [index, [name, lesson]] of Object.entries(LESSONS).entries()) {
  test(`lesson ${index + 1}, ${name}: its claims are true, its steps are the planner's, and its exercise is marked`, async ({
    page,
  }) => {
    const isDark = index % 2 === 1;
    await page.emulateMedia({ colorScheme: isDark ? "dark" : "light", reducedMotion: "reduce" });
    await page.goto("lessons/index.html");
    await page.getByRole("listitem").nth(index).click();
    expect(await settled(page)).toEqual(plan(name));
    await holdClaims(page, name);

    await page.getByText("What happens", { exact: true }).click();
    await page.locator(".predict input:not([value])").first().check();
    await expect(page.getByText("That is not what happens.")).toBeVisible();
    await page.locator(".predict [value=right]").check();
    await expect(page.getByText("That is right.")).toBeVisible();

    const parts = page.locator('layer-plan:not([charts="watch"])');
    const [walk, exercise] = [parts.nth(1), parts.nth(2)];
    const slider = walk.locator(".player input");
    await expect(walk.locator(".caption, canvas").first()).toBeVisible();
    await button(walk, "Next").press("Enter");
    await expect(slider).toHaveValue("1");
    await slider.press("End");
    await lesson.walked(walk);

    const right = lesson.answer();
    for (const [numbers, feedback] of lesson.wrong(right[0] ?? 0)) {
      await answer(exercise, numbers);
      await expect(exercise.locator(".notice")).toContainText(feedback);
      await expect(exercise.getByText("Right.")).toHaveCount(0);
    }
    await answer(exercise, ["many"]);
    await expect(exercise.getByText("Give a number in each box")).toBeVisible();
    await answer(exercise, right);
    await expect(exercise.getByText("Right.")).toBeVisible();

    await expect(page.locator(".stale")).toHaveCount(0);
    const { violations } = await new AxeBuilder({ page }).analyze();
    expect(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`))).toEqual([]);
    await page.setViewportSize({ width: 360, height: 740 });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
}

test("the page leads to the lessons and back, from another folder and from file://", async ({ page }) => {
  await page.goto(inDist("index.html").href);
  await page.getByRole("link", { name: "Lessons" }).click();
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
  await page.getByRole("link", { name: "Why layers?" }).click();
  await page.getByRole("link", { name: "Next: What bursts" }).click();
  await expect(figure(page, "Loss in bursts")).toBeVisible();
  await page.getByRole("link", { name: "scenario in the planner" }).click();
  await settled(page);
  expect(await scenarioOf(page)).toEqual(scenario("bursts"));
});

test("in a sandboxed frame, a walk plays to its end and an exercise gives up its answer", async ({ page }) => {
  await page.clock.install();
  await host(page, `<iframe sandbox="allow-scripts" src="lessons/layers.html" width="900" height="800"></iframe>`);
  const frame = page.frameLocator("iframe");
  await frame.locator("td.entry").nth(15).click();
  await expect(frame.getByText("Step 16 of 19")).toBeVisible();
  await frame.getByRole("button", { name: "Play" }).click();
  for (let ticks = 0; ticks < 3; ticks++) await page.clock.runFor(1300);
  await expect(frame.getByText("Step 19 of 19")).toBeVisible();
  await expect(frame.getByRole("button", { name: "Play" })).toBeVisible();

  await answer(frame.locator("layer-plan").last(), [300, 1200]);
  await frame.getByText("Show the answer").click();
  const solution = numbersIn(await frame.getByText("The best rates are").innerText());
  expect(solution.slice(0, 2).map(Number)).toEqual(LESSONS.layers?.answer());
});
