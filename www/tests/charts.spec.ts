import { readdirSync, readFileSync } from "node:fs";
import type { Locator } from "@playwright/test";
import {
  button,
  command,
  expect,
  figure,
  handle,
  middleOf,
  SMALL,
  saved,
  scenarioOf,
  settled,
  start,
  test,
} from "./helpers";

/** How many of a canvas's pixels have exactly this colour. */
function pixelsOf(chart: Locator, colour: number[]): Promise<number> {
  return chart.locator("canvas").evaluate((canvas: HTMLCanvasElement, [red, green, blue]) => {
    const data =
      canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? new Uint8ClampedArray();
    return data.filter((value, i) => i % 4 === 0 && value === red && data[i + 1] === green && data[i + 2] === blue)
      .length;
  }, colour);
}

const FIRST_LAYER = [0x2b, 0x7f, 0xc4];

test("every example is in the page, says what is made up, and plans as the command does", async ({ page }) => {
  await start(page);
  const folder = new URL("../../examples/", import.meta.url);
  const files = readdirSync(folder).filter((name) => name.endsWith(".json"));
  const shown = [];
  for (const name of (await page.getByLabel("Example").locator("option").allInnerTexts()).slice(0, -1)) {
    await page.getByLabel("Example").selectOption(name);
    const scenario = await scenarioOf(page);
    expect(scenario.notes).toContain("made up");
    expect(await settled(page)).toEqual(JSON.parse(command(["plan", "-", "--json"], JSON.stringify(scenario))));
    shown.push(scenario);
  }
  expect(shown).toEqual(
    expect.arrayContaining(files.map((name) => JSON.parse(readFileSync(new URL(name, folder), "utf8")))),
  );
});

test("hovering gives numbers, and lights the layer everywhere", async ({ page }) => {
  const top = (await start(page, SMALL)).titles[0]?.layers[1];
  const [layers, clusters] = [figure(page, "Layers and parity"), figure(page, "Audience and clusters")];
  await expect.poll(() => pixelsOf(clusters, FIRST_LAYER)).toBeGreaterThan(0);
  const { x, y } = await middleOf(handle(page, "Layer 2 video rate"));
  await page.mouse.move(x - 60, y);
  await expect(layers.getByText(`any ${top?.k} of ${top?.n} packets decode`)).toBeVisible();
  await expect.poll(() => pixelsOf(clusters, FIRST_LAYER)).toBe(0);
  await expect(page.locator("tr.lit")).toContainText("Layer 2");
});

test("charts save as PNG and SVG", async ({ page }) => {
  await start(page, SMALL);
  const layers = figure(page, "Layers and parity");
  await layers.getByLabel("Save").click();
  const png = await saved(page, () => button(layers, "Chart as PNG").click());
  expect([png.toString("ascii", 1, 4), png.readUInt32BE(16)]).toEqual(["PNG", 1440]);
  await layers.getByLabel("Save").click();
  expect(String(await saved(page, () => button(layers, "Chart as SVG").click()))).toMatch(/^<svg.*Layer 2.*<\/svg>/s);
});

test.describe("on a dense screen", () => {
  test.use({ deviceScaleFactor: 2 });

  test("a chart has a pixel for each of the screen's, and follows the colour scheme", async ({ page }) => {
    await start(page, SMALL);
    const layers = figure(page, "Layers and parity");
    await expect.poll(() => pixelsOf(layers, [255, 255, 255])).toBeGreaterThan(100_000);
    expect(
      await layers.locator("canvas").evaluate((canvas: HTMLCanvasElement) => canvas.width / canvas.clientWidth),
    ).toBe(2);
    await page.emulateMedia({ colorScheme: "dark" });
    await expect.poll(() => pixelsOf(layers, [0x1a, 0x1e, 0x24])).toBeGreaterThan(100_000);
  });
});
