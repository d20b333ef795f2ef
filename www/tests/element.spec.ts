import type { Page } from "@playwright/test";
import { expect, field, figure, SMALL, scenarioOf, settled, start, test } from "./helpers";

declare global {
  var heard: { type: string; id: string; detail: { code?: string; budget_kbps?: number } }[];
  var compiles: number;
}

/** Serves a page of someone else's, which listens to its elements. */
async function host(page: Page, body: string): Promise<void> {
  await page.addInitScript(() => {
    Object.assign(globalThis, { heard: [], compiles: 0 });
    for (const type of ["plan", "plan-error"]) {
      addEventListener(type, (event) =>
        heard.push({ type, id: (event.target as Element).id, detail: (event as CustomEvent).detail }),
      );
    }
    const compile = WebAssembly.compile;
    WebAssembly.compile = (bytes) => {
      // The unpacker is a small module of its own.
      globalThis.compiles += Number(bytes.byteLength > 100_000);
      return compile(bytes);
    };
  });
  await page.route("**/host.html", (route) =>
    route.fulfill({ contentType: "text/html; charset=utf-8", body: `<!doctype html>${body}` }),
  );
  await page.route("**/small.json", (route) => route.fulfill({ json: SMALL }));
  await page.route("**/misspelt.json", (route) => route.fulfill({ json: { budget: 1 } }));
  await page.goto("host.html#chapter");
}

const events = (page: Page) =>
  page.evaluate(() => heard.map(({ type, id, detail }) => [id, type, detail.code ?? detail.budget_kbps]).sort());

test("elements share one module, and leave each other and their host alone", async ({ page }) => {
  await host(
    page,
    `<style>button, label { display: none } body { color: red; letter-spacing: 9px }</style>
    <script type="module" src="layerplan.js"></script>
    <layer-plan id="a" src="small.json" controls="budget" charts="layers"></layer-plan>
    <layer-plan id="b" src="small.json" controls="" charts="quality"></layer-plan>`,
  );
  await expect
    .poll(() => events(page))
    .toEqual([
      ["a", "plan", 4000],
      ["b", "plan", 4000],
    ]);
  await expect(page.getByRole("textbox")).toHaveCount(1);
  await expect(page.locator("#a canvas")).toHaveCount(1);
  await expect(figure(page, "Quality against bandwidth")).toHaveCount(1);
  await expect(page.getByText("Budget", { exact: true })).toHaveCSS("letter-spacing", "normal");
  await field(page, "Budget").fill("2000");
  await expect
    .poll(() => events(page))
    .toEqual([
      ["a", "plan", 2000],
      ["a", "plan", 4000],
      ["b", "plan", 4000],
    ]);
  const traces = () => [
    compiles,
    location.hash,
    history.state,
    document.styleSheets.length + document.adoptedStyleSheets.length,
  ];
  expect(await page.evaluate(traces)).toEqual([1, "#chapter", null, 1]);
  // The full page saves as it unloads.
  await page.reload();
  expect(await page.evaluate(() => localStorage.length + sessionStorage.length)).toBe(0);
});

test("a bare element shows the first example, and an early scenario is not lost", async ({ page }) => {
  const first = await start(page);
  await host(
    page,
    `<layer-plan id="a"></layer-plan><layer-plan id="b"></layer-plan>
    <script>b.scenario = ${JSON.stringify(SMALL)}</script><script src="layerplan.js"></script>`,
  );
  await expect
    .poll(() => events(page))
    .toEqual([
      ["a", "plan", first.budget_kbps],
      ["b", "plan", 4000],
    ]);
});

test("a src that is missing or invalid is explained in the element, and fires plan-error", async ({ page }) => {
  await host(
    page,
    `<script src="layerplan.js"></script>
    <layer-plan id="a" src="missing.json"></layer-plan><layer-plan id="b" src="misspelt.json" charts="layer"></layer-plan>`,
  );
  await expect(page.getByRole("alert")).toHaveText([
    /missing.json could not be loaded .*404/,
    /did you mean "budget_kbps"/,
  ]);
  expect(await events(page)).toEqual([
    ["a", "plan-error", "bad_src"],
    ["b", "plan-error", "unknown_field"],
  ]);
  await page.locator("#b").evaluate((element) => element.setAttribute("src", "small.json"));
  await expect(page.locator("#b").getByRole("alert")).toContainText(
    "The charts attribute has layer; the choices are clusters, layers",
  );
  await expect.poll(() => events(page)).toContainEqual(["b", "plan", 4000]);
});

test("a scenario of the wrong shape fires plan-error, and breaks no editor", async ({ page }) => {
  await host(
    page,
    `<script src="layerplan.js"></script><layer-plan id="a" controls="method audience curve utility group strip"></layer-plan>`,
  );
  await settled(page);
  const wrong = [
    5,
    { titles: 5 },
    { audience: { groups: [null, 7] } },
    { method: [], utility: { values: 3 } },
    { curve: { points: [1] } },
  ];
  for (const [index, scenario] of wrong.entries()) {
    await page.locator("#a").evaluate((element, scenario) => Object.assign(element, { scenario }), scenario);
    await expect
      .poll(async () => (await events(page)).filter(([, type]) => type === "plan-error").length)
      .toBe(index + 1);
    expect(await scenarioOf(page)).toEqual(scenario);
  }
});

test("the single file plans from file:// and in a sandboxed frame", async ({ page }) => {
  const served = await start(page);
  await page.goto(new URL("../dist/layerplan.html", import.meta.url).href);
  expect(await settled(page)).toEqual(served);
  await host(page, `<iframe sandbox="allow-scripts" src="layerplan.html" width="1200" height="800"></iframe>`);
  const frame = page.frameLocator("iframe");
  await frame.getByRole("textbox", { name: "Budget" }).fill("2000");
  await expect(frame.getByRole("heading", { level: 1 })).toContainText("of 2 Mbit/s");
});
