import type { Page } from "@playwright/test";
import { button, expect, planned, SMALL, setScenario, settled, start, test } from "./helpers";
import { inDist } from "./host";

/** A block lasts a frame, and a key frame comes with every third. */
const LOSSY = {
  block_ms: 100 / 3,
  keyframe_ms: 100,
  packet_bytes: 100,
  curve: SMALL.curve,
  audience: { clients: [{ kbps: 900, loss: 0.06, burst: 2 }] },
  method: { name: "fixed" },
  titles: [{ layers: [{ k: 8, n: 10 }] }],
};

const pane = (page: Page, name: string) => page.getByRole("figure", { name });
const frames = async (page: Page) => Number(await page.locator("[data-frames]").getAttribute("data-frames"));

async function watch(page: Page): Promise<void> {
  await page.getByRole("tab", { name: "Watch" }).click();
  await page.locator("layer-plan-watch").scrollIntoViewIfNeeded();
  await expect.poll(() => frames(page)).toBeGreaterThan(0);
}

async function seen(page: Page, name: string) {
  const cells = await page.getByRole("row", { name }).getByRole("cell").allInnerTexts();
  const [frozen = 0, model = 0, kbps = 0, plannedKbps = 0, psnr = 0] = cells.map((text) =>
    Number(text.replace(",", "")),
  );
  return { frozen: frozen / 100, model: model / 100, kbps, plannedKbps, psnr };
}

/** The pixels of a pane's picture, under its label. */
const pixels = (page: Page, name: string) =>
  pane(page, name)
    .getByRole("img")
    .evaluate((picture: HTMLCanvasElement) => {
      const context = new OffscreenCanvas(64, 32).getContext("2d");
      context?.drawImage(picture, 0, 100, 768, 300, 0, 0, 64, 32);
      return String(context?.getImageData(0, 0, 64, 32).data);
    });

test("the frames that are shown freeze as often as the model says", async ({ page }) => {
  await start(page, LOSSY);
  await watch(page);
  await expect.poll(() => frames(page), { timeout: 90_000 }).toBeGreaterThan(450);
  await button(page, "Pause").click();
  const bare = { ...LOSSY, titles: [{ layers: [{ k: 8, n: 8 }] }] };
  for (const [name, scenario] of [
    ["This plan", LOSSY],
    ["No parity", bare],
  ] as const) {
    const [own, model] = [await seen(page, name), (planned(scenario).frozen_s_per_hour ?? 0) / 3600];
    expect(own.model).toBeCloseTo(model, 3);
    expect(own.frozen).toBeGreaterThan(0);
    // The frames between two key frames are one trial, at worst.
    expect(Math.abs(own.frozen - model)).toBeLessThan(4 * Math.sqrt((model * (1 - model)) / (450 / 3)));
    expect(own.psnr).toBeGreaterThan(18);
  }
});

test("under reduced motion it starts paused, and by keyboard each frame moves unless it counts as frozen", async ({
  page,
}) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await start(page, LOSSY);
  await watch(page);
  await button(page, "Play").focus();
  await page.keyboard.press("Tab");
  expect(await frames(page)).toBe(1);
  const frozenFrames = async (of: number) => Math.round((await seen(page, "No parity")).frozen * of);
  await expect.poll(() => pixels(page, "No parity")).toMatch(/[1-9]/);
  const kinds = new Set<boolean>();
  for (let shown = 1; shown < 16; shown++) {
    const [before, frozen] = [await pixels(page, "No parity"), await frozenFrames(shown)];
    await page.keyboard.press("Enter");
    await expect.poll(() => frames(page)).toBe(shown + 1);
    const isFrozen = (await frozenFrames(shown + 1)) > frozen;
    await expect.poll(async () => (await pixels(page, "No parity")) === before).toBe(isFrozen);
    kinds.add(isFrozen);
  }
  expect(kinds.size).toBe(2);
});

test("a skip says how long the wait for a glitch was, from the one file too", async ({ page }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.goto(inDist("layerplan.html").href);
  await settled(page);
  await setScenario(page, SMALL);
  await settled(page);
  await watch(page);
  await button(pane(page, "This plan"), "Next glitch").click();
  await expect(page.getByText(/This plan glitches after a wait of \d/)).toBeVisible();
  await expect.poll(() => frames(page)).toBeGreaterThan(30);
  expect((await seen(page, "This plan")).frozen).toBeGreaterThan(0);

  await button(page, "Pin plan").click();
  await expect(pane(page, "The pinned plan")).toBeVisible();
  await page.getByLabel("Beside", { exact: true }).selectOption("One layer for all");
  await page.getByLabel("Cluster", { exact: true }).selectOption("Layer 2");
  await expect(page.getByText('This viewer, of "Fast", has 3 Mbit/s and loses 0.4%.')).toBeVisible();
});

test("a ladder plays its session's stalls beside the best plan", async ({ page }) => {
  const scenario = {
    transport: "reliable",
    delivery: "simulcast",
    curve: SMALL.curve,
    max_layers: 2,
    player: { segment_s: 1, buffer_s: 3, duration_s: 20 },
    audience: {
      clients: [
        {
          trace: [
            [3, 1200],
            [9, 150],
          ],
        },
      ],
    },
    method: { name: "ladder", rates_kbps: [300, 600] },
  };
  await start(page, scenario);
  await watch(page);
  await expect(pane(page, "The best plan")).toContainText("on average");
  await button(pane(page, "Your ladder"), "Next glitch").click();
  await expect.poll(async () => (await seen(page, "Your ladder")).frozen).toBeGreaterThan(0);
  const own = await seen(page, "Your ladder");
  expect(own.model).toBeCloseTo(planned(scenario).playback?.stall_share ?? 0, 2);
  expect(Math.abs(Math.log2(own.kbps / own.plannedKbps))).toBeLessThan(1);
});
