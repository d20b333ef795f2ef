import { readFileSync } from "node:fs";
import type { CDPSession, Page } from "@playwright/test";
import type { LayerPlan } from "../src/element";
import type { ChartElement } from "../src/ui/chart";
import { expect, SMALL, scenarioOf, setScenario, settled, start, test } from "./helpers";
import { Random, SEED } from "./random";
import { liveWorkers, watchWorkers } from "./workers";

const STEPS = 1000;
/** As often as each is listed. */
const ACTIONS = Object.entries({
  type: 6,
  mistype: 2,
  slide: 4,
  choose: 3,
  press: 2,
  drag: 2,
  nudge: 1,
  undo: 3,
  redo: 1,
}).flatMap(([action, times]) => Array<string>(times).fill(action));
const FACTORS = [0.1, 0.5, 0.8, 1.25, 2, 3];
const ODD_TEXTS = [
  "",
  " ",
  "0",
  "-1",
  "-0",
  "0.5",
  "100",
  "1e-320",
  "1e-9",
  "1e9",
  "1e308",
  "1e999",
  "1,5",
  "few",
  "<b>",
];

interface Step {
  action: string;
  /** Picks the control, and then its value. Each is from 0 up to 1. */
  which: number;
  value: number;
  factor: number;
  oddText: string;
  /** Controls whose label matches are picked first. */
  favoured?: RegExp;
}

/** In the page: works one of the controls on show. A drag needs a real pointer, so for that it gives the place. */
function act({ action, which, value, factor, oddText, favoured }: Step) {
  const root = document.querySelector("layer-plan")?.shadowRoot as ShadowRoot;
  const any = <T extends HTMLElement>(selector: string) => {
    const all = [...root.querySelectorAll<T>(selector)].filter((control) => control.checkVisibility());
    const first = all.filter((control) => favoured?.test(control.ariaLabel ?? ""));
    return first[Math.floor(which * first.length)] ?? all[Math.floor(which * all.length)];
  };
  const enter = (control: HTMLInputElement | HTMLSelectElement | undefined, text: string) => {
    if (!control) return;
    control.value = text;
    // Half of the hands have not let go yet.
    const isHeld = control.type === "range" && factor < 1;
    for (const type of isHeld ? ["input"] : ["input", "change"]) control.dispatchEvent(new Event(type));
    return { did: `${control.ariaLabel} = ${text}` };
  };
  if (action === "type" || action === "mistype") {
    const input = any<HTMLInputElement>("input:not([type], .paste)");
    const scaled = (Number(input?.value || input?.placeholder) || 4) * factor;
    // An odd text may overflow. A typed "Infinity" would be shown back, and taken for the page's own.
    const number = Number.isFinite(scaled) ? scaled : 4;
    return enter(input, action === "type" ? String(number > 2 ? Math.round(number) : number) : oddText);
  }
  if (action === "slide") {
    const slider = any<HTMLInputElement>("input[type=range]");
    return enter(slider, String(Math.round(value * Number(slider?.max))));
  }
  if (action === "choose") {
    const select = any<HTMLSelectElement>(factor < 0.5 ? "#example" : factor < 1 ? '[id="method.name"]' : "select");
    const options = [...(select?.options ?? [])].filter((option) => option.value !== "recent");
    return enter(select, options[Math.floor(value * options.length)]?.value ?? "");
  }
  if (action === "drag" || action === "nudge") {
    const handle = any(".handle");
    const key = `Arrow${["Left", "Right", "Up", "Down"][Math.floor(value * 4)]}`;
    if (action === "nudge") handle?.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey: factor > 1 }));
    else handle?.scrollIntoView({ block: "center", behavior: "instant" });
    return handle && { did: `${action} ${handle.ariaLabel}`, box: handle.getBoundingClientRect().toJSON() as DOMRect };
  }
  // These edit the scenario or change what is shown. The others save files or open dialogs.
  const editing =
    "[role=tab], [aria-pressed], [type=checkbox], .controls button, .remarks button, .finding button, .standing button";
  const pressed = any(
    action === "press"
      ? `:is(${editing}):not(:disabled, [aria-label^=Save])`
      : `[aria-label=${action === "undo" ? "Undo" : "Redo"}]:enabled`,
  );
  if (!pressed || /CSV/.test(pressed.textContent)) return;
  pressed.click();
  return { did: `press ${pressed.ariaLabel ?? pressed.textContent.trim()}` };
}

/** In the page: what is wrong on screen, and whether the scenario has an error. It may first wait for the plan. */
async function inspect(waitMs: number) {
  const element = document.querySelector("layer-plan") as LayerPlan;
  const root = element.shadowRoot as ShadowRoot;
  const isRefused = () => root.querySelector(".remarks [role=alert]") !== null;
  await element.updateComplete;
  for (const end = performance.now() + waitMs; !element.result && !isRefused() && performance.now() < end; )
    await new Promise((resolve) => setTimeout(resolve, 2));
  const figures = [...root.querySelectorAll<ChartElement>("layer-plan-chart")].map(({ figure }) => figure);
  const data = JSON.stringify([figures, element.result], (_, value) =>
    typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
  );
  const shown = [root.innerHTML, data, ...[...root.querySelectorAll("input")].map(({ value }) => value)].join("\n");
  const fault = /\b(NaN|undefined|Infinity|inf)\b|\[object |planner stopped|could not be drawn/.exec(shown);
  return { fault: fault && shown.slice(Math.max(fault.index - 150, 0), fault.index + 100), isRefused: isRefused() };
}

async function wander(page: Page, random: Random, steps: number, done: string[], favoured?: RegExp): Promise<void> {
  let isRefused = false;
  for (const end = done.length + steps; done.length < end; ) {
    // Left alone, one bad value would spare the planner every later step.
    const action: string = isRefused && random.next() < 0.6 ? "undo" : random.pick(ACTIONS);
    const [which, value] = [random.next(), random.next()];
    const step = { action, which, value, factor: random.pick(FACTORS), oddText: random.pick(ODD_TEXTS) };
    const acted: { did: string; box?: DOMRect } | undefined = await page.evaluate(act, { ...step, favoured });
    if (!acted) continue;
    done.push(acted.did);
    if (action === "drag" && acted.box) {
      const [x, y] = [acted.box.x + acted.box.width / 2, acted.box.y + acted.box.height / 2];
      const reach = () => (random.next() - 0.5) * 200 * step.factor;
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(x + reach(), y + reach(), { steps: 2 });
      await page.mouse.up();
    }
    // The other steps come while work is under way.
    const found = await page.evaluate(inspect, random.next() < 0.5 ? 300 : 0);
    if (found.fault)
      throw new Error(`${found.fault}\nafter ${done.slice(-5)}\nin ${JSON.stringify(await scenarioOf(page))}`);
    isRefused = found.isRefused;
  }
}

async function undoAll(page: Page): Promise<void> {
  await page.evaluate(() => {
    for (let step = 0; step < 2000; step++) dispatchEvent(new KeyboardEvent("keydown", { key: "z", ctrlKey: true }));
  });
  await expect(page.getByRole("button", { name: "Undo", exact: true })).toBeDisabled();
}

/** In the page: the nodes of the planner's own panels. */
function nodesOnShow(): number {
  const walker = document.createTreeWalker(document.querySelector("layer-plan")?.shadowRoot as ShadowRoot);
  let nodes = 0;
  while (walker.nextNode()) nodes++;
  return nodes;
}

async function listenersOnShow(devtools: CDPSession): Promise<number> {
  const expression = 'document.querySelector("layer-plan").shadowRoot';
  const { objectId = "" } = (await devtools.send("Runtime.evaluate", { expression })).result;
  const { listeners } = await devtools.send("DOMDebugger.getEventListeners", { objectId, depth: -1, pierce: true });
  return listeners.length;
}

/**
 * What the page holds at rest, once an edit has dropped all that could be redone. Which panels are open differs
 * from one rest to the next, so their nodes and listeners are not counted.
 */
async function held(page: Page) {
  await page.getByRole("textbox", { name: "Budget", exact: true }).fill("1234");
  await undoAll(page);
  await page.getByRole("tab", { name: "Layers" }).click();
  await settled(page);
  await expect.poll(() => liveWorkers(page), { intervals: [100] }).toBe(1);
  const devtools = await page.context().newCDPSession(page);
  for (let pass = 0; pass < 2; pass++) await devtools.send("HeapProfiler.collectGarbage");
  const { nodes, jsEventListeners } = await devtools.send("Memory.getDOMCounters");
  const { usedSize } = await devtools.send("Runtime.getHeapUsage");
  const drawingBytes = await page.evaluate(() => watch.drawing?.memory.buffer.byteLength ?? Number.NaN);
  const [shown, listening] = [await page.evaluate(nodesOnShow), await listenersOnShow(devtools)];
  await devtools.detach();
  return { nodes: nodes - shown, jsEventListeners: jsEventListeners - listening, heapBytes: usedSize, drawingBytes };
}

test.beforeEach(({ page }) => watchWorkers(page));

test("a thousand random edits, drags and undos show no fault, hold no memory, and can all be undone", async ({
  page,
}) => {
  test.setTimeout(900_000);
  const first = await start(page);
  const scenario = await scenarioOf(page);
  for (const folded of await page.locator(".section:not([open]) > summary").elementHandles()) {
    await folded.click();
    // A handle would keep its section alive after the page has dropped it.
    await folded.dispose();
  }
  const [random, done] = [new Random(SEED), [] as string[]];
  const half = async () => {
    await wander(page, random, STEPS / 2, done);
    await undoAll(page);
    expect(await scenarioOf(page)).toEqual(scenario);
    expect(await settled(page)).toEqual(first);
    return held(page);
  };
  // The first half warms up caches and compiles code. The margins allow for views that only the second opens.
  const [before, after] = [await half(), await half()];
  expect(after.nodes - before.nodes).toBeLessThan(500);
  expect(after.jsEventListeners - before.jsEventListeners).toBeLessThan(100);
  expect(after.heapBytes - before.heapBytes).toBeLessThan(1e6);
  expect(after.drawingBytes - before.drawingBytes).toBeLessThan(1e6);
  // The walk varies with timing. The rarest kind comes about 20 times.
  for (const kind of [/^drag/, /slider =/, /^Method =/, /^Example =/, /Undo$/])
    expect(done.filter((did) => kind.test(did)).length).toBeGreaterThan(4);
});

for (const [name, label] of [
  ["promise", /condition|served|glitch|quality/i],
  ["channels", /burst/i],
  ["traced", /delay|burst/i],
  ["screens", /screen|segment|buffer/i],
] as const) {
  test(`random edits of the stored scenario "${name}" show no fault`, async ({ page }) => {
    const stored = readFileSync(new URL(`../../tests/shipped/version-1/${name}.json`, import.meta.url), "utf8");
    const [random, done] = [new Random(SEED), [] as string[]];
    await start(page);
    // A walk soon chooses an example, so each is short.
    for (let walk = 0; walk < 5; walk++) {
      await setScenario(page, JSON.parse(stored));
      await settled(page);
      await page.locator(".section").evaluateAll((all) => all.map((section) => section.setAttribute("open", "")));
      await wander(page, random, 16, done, walk % 2 ? undefined : label);
    }
    expect(done.filter((did) => label.test(did))).not.toEqual([]);
  });
}

test("handles that come and go leave no nodes behind", async ({ page }) => {
  await start(page, SMALL);
  const nodesAfterFewerLayers = async () => {
    for (const max_layers of [1, 3]) {
      await setScenario(page, { ...SMALL, max_layers });
      await settled(page);
    }
    return page.evaluate(nodesOnShow);
  };
  const first = await nodesAfterFewerLayers();
  expect(await nodesAfterFewerLayers()).toBe(first);
});

test("the plan's worker needs no more memory for its 200th plan than for its 50th", async ({ page }) => {
  await start(page, SMALL);
  const bytesAfter = (plans: number) =>
    page.locator("layer-plan").evaluate(async (element: LayerPlan, plans) => {
      for (let plan = 0; plan < plans; plan++) {
        element.scenario = { ...element.scenario, budget_kbps: 1000 + (plan % 10) * 300 };
        await new Promise((resolve) => element.addEventListener("plan", resolve, { once: true }));
      }
      return watch.workerBytes ?? Number.NaN;
    }, plans);
  const early = await bytesAfter(50);
  expect(await bytesAfter(150)).toBeLessThanOrEqual(early);
});
