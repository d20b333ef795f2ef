// The embed dialog, and every snippet in docs/embedding.md.
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import type { Page } from "@playwright/test";
import {
  button,
  command,
  expect,
  field,
  figure,
  SMALL,
  saved,
  scenarioOf,
  setScenario,
  settled,
  start,
  test,
} from "./helpers";
import { HOSTILE_TEXT, host, inDist, onDisk } from "./host";

async function openDialog(page: Page) {
  await page.getByLabel("Export", { exact: true }).click();
  await button(page, "Copy embed code…").click();
  return page.getByRole("dialog");
}

test("embed code works as pasted into a blank page of another origin", async ({ page, context }) => {
  const scenario = { ...SMALL, notes: HOSTILE_TEXT };
  const result = await start(page, scenario);
  const dialog = await openDialog(page);
  for (const name of ["Most layers", "The result in words", "FEC calculator"])
    await dialog.getByRole("checkbox", { name }).check();
  await dialog.getByRole("checkbox", { name: "Budget" }).first().uncheck();
  await expect(figure(page, "Preview").getByRole("slider")).toHaveAccessibleName("Most layers slider");
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await button(dialog, "Copy embed code").click();
  await expect(dialog.getByText("Copied.")).toBeVisible();
  const code = await page.evaluate(() => navigator.clipboard.readText());
  expect(code.split("\n")).toHaveLength(2);

  await page.goto(await onDisk("blank.html", code));
  expect(await settled(page)).toEqual(result);
  expect(await scenarioOf(page)).toEqual(scenario);
  await expect(page.getByRole("slider")).toHaveAccessibleName("Most layers slider");
  await expect(figure(page, "Audience and clusters")).toBeVisible();
  await expect(page.getByText("onerror=alert(1)> &amp; $& naïve 😀")).toBeVisible();
  await expect(page.getByText("Ideal (Reed-Solomon)").first()).toBeVisible();
});

test("from file://, embed code comes with a script to put beside it", async ({ page }) => {
  await page.goto(inDist("layerplan.html").href);
  await setScenario(page, SMALL);
  const result = await settled(page);
  const dialog = await openDialog(page);
  await onDisk("layerplan.js", await saved(page, () => button(dialog, "Save layerplan.js").click()));
  await page.goto(await onDisk("blank.html", await dialog.getByLabel("Embed code").inputValue()));
  expect(await settled(page)).toEqual(result);
});

test("a scenario too large for embed code goes in a file beside it", async ({ page }) => {
  const result = await start(page, { ...SMALL, notes: "long ".repeat(21_000) });
  const dialog = await openDialog(page);
  const body = await saved(page, () => button(dialog, "Save the scenario").click());
  const code = await dialog.getByLabel("Embed code").inputValue();
  expect(code.length).toBeLessThan(200);
  await page.route("**/scenario.json", (route) => route.fulfill({ body }));
  await host(page, code);
  expect(await settled(page)).toEqual(result);
});

const MANUAL = await readFile(new URL("../../docs/embedding.md", import.meta.url), "utf8");
const STADIUM = fileURLToPath(new URL("../../examples/stadium.json", import.meta.url));

/** What the snippet under each heading must do. */
const SNIPPETS: Record<string, (page: Page) => Promise<void>> = {
  async "A live figure in two lines"(page) {
    expect(await settled(page)).toEqual(JSON.parse(command(["plan", STADIUM, "--json"])));
    await expect(field(page, "Budget")).toHaveValue("5000");
    await expect(figure(page, "Layers and parity")).toBeVisible();
  },
  async "From a script"(page) {
    const both = await settled(page);
    await expect(page.locator("output")).toHaveText(`Mean: ${both.mean_quality.toFixed(1)} dB`);
    await button(page, "Allow one layer").click();
    const one = await settled(page);
    expect([both, one].map(({ titles }) => titles[0]?.layers.length)).toEqual([2, 1]);
    await expect(page.locator("output")).toHaveText(`Mean: ${one.mean_quality.toFixed(1)} dB`);
    await setScenario(page, { budget: 1 });
    await expect(page.locator("output")).toContainText("did you mean");
  },
  async "Content security policy"(page) {
    await settled(page);
    await expect(page.getByText("Ideal (Reed-Solomon)").first()).toBeVisible();
    await expect(page.locator(".root")).toHaveCSS("border-radius", "12px");
  },
  async "Learning platforms"(page) {
    const frame = page.frameLocator("iframe");
    await frame.getByLabel("Export", { exact: true }).click();
    const file = await saved(page, () => frame.getByRole("button", { name: "Scenario as JSON" }).click());
    expect(JSON.parse(String(file))).toEqual(JSON.parse(await readFile(STADIUM, "utf8")));
  },
};

for (const section of MANUAL.split("\n## ")) {
  const heading = section.split("\n")[0] ?? "";
  for (const [, snippet = ""] of section.matchAll(/^```\w+\n(.*?)^```/gms)) {
    test(`the manual's snippet runs: ${heading}`, async ({ page }) => {
      const refusals: string[] = [];
      page.on("console", (message) => /Content Security Policy/.test(message.text()) && refusals.push(message.text()));
      await page.route("**/stadium.json", (route) => route.fulfill({ path: STADIUM }));
      await host(page, snippet);
      expect(SNIPPETS).toHaveProperty([heading]);
      await SNIPPETS[heading]?.(page);
      expect(refusals).toEqual([]);
    });
  }
}

test("the manual lists the names that the element takes", async ({ page }) => {
  await host(
    page,
    `<script src="layerplan.js"></script><layer-plan src="small.json" controls="x" charts="x"></layer-plan>`,
  );
  for (const attribute of ["controls", "charts"]) {
    const refusal = await page.getByText(`The ${attribute} attribute has x`).innerText();
    const table = MANUAL.split(`| \`${attribute}\` | Shows |`)[1]?.split("\n\n")[0] ?? "";
    const listed = [...table.matchAll(/^\| (`.*?) \|/gm)].flatMap(([, names]) => names?.match(/\w+/g) ?? []);
    expect(listed.sort()).toEqual(refusal.split("the choices are ")[1]?.match(/\w+/g)?.sort());
  }
});
