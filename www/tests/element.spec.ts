import { fileURLToPath } from "node:url";
import type { Locator } from "@playwright/test";
import { button, expect, field, SMALL, scenarioOf, settled, start, test } from "./helpers";
import { events, host, inDist, serveHost } from "./host";

const THREE = `<div style="width: 700px">
  <layer-plan id="a" src="small.json" controls="budget" charts="layers"></layer-plan>
  <layer-plan id="b" src="small.json" controls="" charts="quality"></layer-plan>
  <layer-plan id="c" src="small.json" controls="layers strip" charts="summary clusters table"></layer-plan></div>`;

const HOSTILE_CSS = `<style>
  html { font-size: 40px; direction: rtl; --accent: lime; --surface: black; --layer: pink }
  body { text-transform: uppercase; text-indent: 3em; text-shadow: 1px 1px red; white-space: pre; cursor: wait }
  * { font: italic 900 3rem/4 fantasy !important; color: maroon !important; letter-spacing: 9px !important;
      word-spacing: 2em !important; text-align: center !important; box-sizing: content-box !important }
  button, label, input, canvas, table, .root, .card { display: none !important }
</style>`;

/** The place and the look of everything in an element, and the pixels of its charts. */
const looks = (element: Locator) =>
  element.evaluate(({ shadowRoot }) => {
    const origin = shadowRoot?.querySelector(".root")?.getBoundingClientRect() ?? new DOMRect();
    return [...(shadowRoot?.querySelectorAll(".root *") ?? [])]
      .filter((part) => part.getClientRects().length)
      .map((part) => {
        const { x, y, width, height } = part.getBoundingClientRect();
        const { font, color, background, textShadow, cursor } = getComputedStyle(part);
        const box = [x - origin.x, y - origin.y, width, height].map(Math.round);
        return [
          part.tagName,
          ...box,
          font,
          color,
          background,
          textShadow,
          cursor,
          (part as HTMLCanvasElement).toDataURL?.(),
        ].join();
      });
  });

test("three elements ignore hostile CSS, share one module, and leave each other and their host alone", async ({
  page,
}) => {
  await host(page, `<script type="module" src="layerplan.js"></script>${THREE}`);
  const planned = ["a", "b", "c"].map((id) => [id, "plan", 4000]);
  await expect.poll(() => events(page)).toEqual(planned);
  await expect(page.locator("canvas[width]")).toHaveCount(3);
  const all = () => Promise.all(["#a", "#b", "#c"].map((id) => looks(page.locator(id))));
  const plain = await all();
  await serveHost(page, `${HOSTILE_CSS}<script src="layerplan.js"></script>${THREE}`);
  await page.reload();
  await expect.poll(all).toEqual(plain);

  await field(page, "Budget").fill("2000");
  await expect.poll(() => events(page)).toEqual([["a", "plan", 2000], ...planned]);
  expect((await all()).slice(1)).toEqual(plain.slice(1));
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

test("one slider and one chart are all that shows, in the host's colours and not the system's", async ({ page }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  await host(
    page,
    `<script src="layerplan.js"></script>
    <div style="display: flex; width: 700px"><layer-plan src="small.json" controls="budget" charts="layers"></layer-plan></div>`,
  );
  const first = await settled(page);
  await expect(page.getByRole("slider")).toHaveCount(1);
  await expect(page.getByRole("heading")).toHaveText(["Layers and parity"]);
  await expect(page.getByRole("table")).toHaveCount(0);
  const box = await page.locator("layer-plan").boundingBox();
  expect(box?.width).toBe(700);
  expect(box?.height).toBeLessThan(460);

  const corner = () =>
    page
      .locator("canvas")
      .evaluate(
        (canvas: HTMLCanvasElement) => canvas.getContext("2d")?.getImageData(canvas.width - 1, 0, 1, 1).data[0],
      );
  await expect(page.locator(".root")).toHaveCSS("background-color", "rgb(255, 255, 255)");
  await expect.poll(corner).toBe(255);
  await page.evaluate(() => document.body.style.setProperty("color", "oklch(0.9 0 0)"));
  await expect(page.locator(".root")).toHaveCSS("background-color", "rgb(26, 30, 36)");
  await expect.poll(corner).toBe(26);

  await page.getByRole("slider").press("PageDown");
  expect((await settled(page)).budget_kbps).toBeLessThan(4000);
  await button(page, "Reset").click();
  expect(await settled(page)).toEqual(first);
});

test("the tools are found beside a script that is imported from another folder, under another name", async ({
  page,
}) => {
  await page.route("**/vendor/planner.js*", (route) => route.fulfill({ path: fileURLToPath(inDist("layerplan.js")) }));
  await page.route("**/vendor/layerplan-tools.js", (route) =>
    route.fulfill({ path: fileURLToPath(inDist("layerplan-tools.js")) }),
  );
  await page.route(/:\d+\/layerplan-tools.js/, (route) => route.abort());
  await host(
    page,
    `<script type="module">import "./vendor/planner.js?v=2"</script><layer-plan src="small.json" controls="" charts="fec"></layer-plan>`,
  );
  await expect(page.getByText("Ideal (Reed-Solomon)").first()).toBeVisible();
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
    <layer-plan id="a" src="missing.json"></layer-plan><layer-plan id="b" src="misspelt.json" charts="layer"></layer-plan>
    <layer-plan id="c" scenario='{"budget_kbps": '></layer-plan><layer-plan id="d" src="index.html"></layer-plan>
    <layer-plan id="e" src="small.json" controls="" charts="layers"></layer-plan>`,
  );
  await expect(page.getByRole("alert")).toHaveText([
    /missing.json could not be loaded .*404/,
    /did you mean "budget_kbps"/,
    /ends early.*in the scenario attribute/,
    /not valid JSON.*in index.html/,
  ]);
  await expect
    .poll(() => events(page))
    .toEqual([
      ["a", "plan-error", "bad_src"],
      ["b", "plan-error", "unknown_field"],
      ["c", "plan-error", "bad_json"],
      ["d", "plan-error", "bad_json"],
      ["e", "plan", 4000],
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
