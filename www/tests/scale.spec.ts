// The proof that follows a plan, long audiences, and many elements on one page.
import type { Page } from "@playwright/test";
import type { LayerPlan } from "../src/element";
import {
  clients,
  command,
  expect,
  field,
  planned,
  SMALL,
  scenarioOf,
  setScenario,
  settled,
  start,
  test,
} from "./helpers";
import { host } from "./host";
import { arrange, liveWorkers, watchWorkers } from "./workers";

test.beforeEach(({ page }) => watchWorkers(page));

function commandsProof(scenario: object): string {
  const text = command(["plan", "-", "--set", "method.bound=true"], JSON.stringify(scenario));
  return /It is within .*? can pass [\d.]+ dB/s.exec(text)?.[0].replace(/\s+/g, " ") ?? "no proof in the command";
}

test("a settled plan gets the command's proof unasked, and the proof follows edits", async ({ page }) => {
  await start(page, SMALL);
  await expect(page.getByText(commandsProof(SMALL))).toBeVisible();
  await arrange(page, "hang", "^proof$");
  await field(page, "Budget").fill("1500");
  await settled(page);
  await expect(page.getByText("Proving how near the best this is")).toBeVisible();
  await expect.poll(() => page.evaluate(() => watch.mishap?.times)).toBe(0);
  const promised = { ...SMALL, promise: { served_share: 0.9 }, conditions: [{}, { kbps_scale: 0.8 }] };
  await setScenario(page, promised);
  await expect(page.getByText(commandsProof(promised))).toBeVisible();
});

test("a proof that fails leaves the plan, and a plan with no bound says so", async ({ page }) => {
  await start(page);
  await arrange(page, "die", "^proof$", 9);
  await setScenario(page, SMALL);
  await expect(page.getByText("did not finish")).toBeVisible();
  expect(await settled(page)).toEqual(planned(SMALL));
  await setScenario(page, { ...SMALL, method: { name: "clusters" } });
  await expect(page.getByText("There is no bound on what is left to gain for this method")).toBeVisible();
});

async function expectCommandsPlan(page: Page): Promise<void> {
  expect(await settled(page)).toEqual(planned(await scenarioOf(page)));
}

test("edits to a long audience, good and bad, give the command's plan", async ({ page }) => {
  await start(page, { ...SMALL, audience: { clients: clients(12_000) } });
  const speed = page.getByLabel("Link (kbit/s) of client 2", { exact: true });
  await speed.fill("77777");
  await expectCommandsPlan(page);
  await speed.fill("-5");
  await expect(page.getByRole("alert").first()).toContainText("client 2", { ignoreCase: true });
  await speed.fill("120");
  await expectCommandsPlan(page);
  await page.getByRole("button", { name: "Remove client 1", exact: true }).click();
  await expectCommandsPlan(page);
  await setScenario(page, { ...SMALL, audience: { clients: clients(700) } });
  await expectCommandsPlan(page);
});

test("thirty elements each get their own plan from one small pool", async ({ page }) => {
  const budgets = Array.from({ length: 30 }, (_, i) => 1000 + 100 * i);
  await host(page, `<script src="layerplan.js"></script>${"<layer-plan></layer-plan>".repeat(30)}`);
  const { planned, mostWorkers } = await page.locator("layer-plan").evaluateAll(
    async (elements: LayerPlan[], { scenario, budgets }) => {
      let mostWorkers = 0;
      const count = () => {
        mostWorkers = Math.max(mostWorkers, watch.live.size);
      };
      addEventListener("plan", count);
      for (const [i, element] of elements.entries()) element.scenario = { ...scenario, budget_kbps: budgets[i] };
      while (elements.some((element) => !element.result)) await new Promise((resolve) => setTimeout(resolve, 20));
      return { planned: elements.map((element) => element.result?.budget_kbps), mostWorkers };
    },
    { scenario: JSON.parse(JSON.stringify(SMALL)), budgets },
  );
  expect(planned).toEqual(budgets);
  expect(mostWorkers).toBeLessThanOrEqual(6);
  await expect(page.getByText("of the best possible")).toHaveCount(30, { timeout: 60_000 });
  await expect.poll(() => liveWorkers(page), { timeout: 20_000 }).toBe(1);
});
