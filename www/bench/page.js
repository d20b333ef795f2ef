// Times the whole page on its largest inputs. Each function takes a Playwright browser, and needs `scripts/build`.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";

const PAGE = new URL("../dist/layerplan.html", import.meta.url).href;

/** In the page: resolves at the next settled plan. */
function nextPlan() {
  const element = document.querySelector("layer-plan");
  globalThis.planned = new Promise((resolve, reject) => {
    element.addEventListener("plan", ({ detail }) => resolve(detail.viewers), { once: true });
    element.addEventListener("plan-error", ({ detail }) => reject(new Error(detail.message)), { once: true });
  });
}

/** In the page: notes each task of the main thread that takes over 50 ms, which is the least that browsers report. */
function watchTasks() {
  globalThis.longTasks = [];
  const note = (list) => longTasks.push(...list.getEntries().map(({ duration }) => duration));
  new PerformanceObserver(note).observe({ type: "longtask" });
}

export async function open(browser) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  page.setDefaultTimeout(300_000);
  await page.addInitScript(watchTasks);
  await page.goto(PAGE);
  await page.waitForFunction(() => document.querySelector("layer-plan").result);
  return page;
}

/** The time that `action` takes, and the longest task until the page has also saved. 0 is none over 50 ms. */
export async function timed(page, action) {
  await page.evaluate(() => longTasks.splice(0));
  const start = performance.now();
  await action();
  const ms = performance.now() - start;
  await page.waitForTimeout(1000);
  return { ms, longestTaskMs: await page.evaluate(() => Math.max(0, ...longTasks)) };
}

/** The memory of all the browser's processes, with shared pages counted once. It needs Linux. */
export async function megabytes(browser) {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const kilobytes = ({ id }) => Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${id}/smaps_rollup`, "utf8"))[1]);
  return processInfo.reduce((sum, own) => sum + kilobytes(own), 0) / 1000;
}

/** The least time from setting the element's scenario to its plan. Another is planned in between, so nothing is reused. */
export async function planEvent(browser, request) {
  const page = await open(browser);
  return page.evaluate(async (text) => {
    const { scenario, between, repeatMs } = JSON.parse(text);
    const element = document.querySelector("layer-plan");
    const plan = async (scenario) => {
      await new Promise((resolve) => setTimeout(resolve, 150));
      const start = performance.now();
      element.scenario = scenario;
      return new Promise((resolve) => {
        const note = ({ detail }) => resolve({ ms: performance.now() - start, answer: detail.mean_utility });
        element.addEventListener("plan", note, { once: true });
      });
    };
    const runs = [];
    for (const end = performance.now() + 3 * repeatMs; performance.now() < end; ) {
      await plan(between);
      runs.push(await plan(scenario));
    }
    return runs.sort((a, b) => a.ms - b.ms)[0];
  }, JSON.stringify(request));
}

/** An element for each scenario: the time until all have a plan, and the most workers and memory until all have a proof. */
export async function manyElements(browser, { scenarios }) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const blank = await megabytes(browser);
  await page.addScriptTag({ path: fileURLToPath(new URL("../dist/layerplan.js", import.meta.url)) });
  const planned = page.evaluate(async (scenarios) => {
    const start = performance.now();
    const plan = (scenario) => {
      const element = document.body.appendChild(Object.assign(document.createElement("layer-plan"), { scenario }));
      return new Promise((resolve) => element.addEventListener("plan", resolve));
    };
    await Promise.all(scenarios.map(plan));
    return performance.now() - start;
  }, scenarios);
  const most = { workers: 0, megabytes: 0 };
  // A locator's search of every node's text would itself take tens of megabytes.
  const proven = () =>
    [...document.querySelectorAll("layer-plan")].filter(({ shadowRoot }) =>
      shadowRoot.querySelector(".figures-note")?.textContent.includes("the best possible"),
    ).length;
  while ((await page.evaluate(proven)) < scenarios.length) {
    most.workers = Math.max(most.workers, page.workers().length);
    most.megabytes = Math.max(most.megabytes, (await megabytes(browser)) - blank);
    await page.waitForTimeout(250);
  }
  return { ms: await planned, ...most };
}

/** From choosing a CSV file to its plan; then editing a row, and reloading, each up to its plan. */
export async function csvToPlan(browser, { path, viewers }) {
  const page = await open(browser);
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const planAfter = async (action) => {
    await page.evaluate(nextPlan);
    await action();
    const found = await page.evaluate(() => planned);
    if (found !== viewers) throw new Error(`planned for ${found} viewers, not ${viewers}`);
  };
  const choose = async () => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press("Open file")]);
    await chooser.setFiles(path);
    await press("Use this audience");
  };
  // Timed in the page, since finding the field takes the driver a tenth of a second.
  const edit = async () => {
    await page.evaluate(() => {
      addEventListener("input", () => performance.mark("edit"), { capture: true });
      addEventListener("plan", () => performance.measure("edited", "edit"), { once: true });
    });
    const field = page.getByLabel("Link (kbit/s) of client 2");
    const { longestTaskMs } = await timed(page, () => planAfter(() => field.fill("777")));
    return { ms: await page.evaluate(() => performance.getEntriesByName("edited")[0].duration), longestTaskMs };
  };
  const reload = async () => {
    await page.reload();
    await page.waitForFunction((all) => document.querySelector("layer-plan").result?.viewers === all, viewers);
  };
  return {
    import: await timed(page, () => planAfter(choose)),
    edit: await edit(),
    reload: await timed(page, reload),
  };
}

/** From following a link that would unpack to a gigabyte, to the refusal on screen. */
export async function inflatingLink(browser) {
  const hash = `#v1=${deflateSync(Buffer.alloc(1e9, " ")).toString("base64url")}`;
  const page = await open(browser);
  const follow = async () => {
    await page.evaluate((hash) => void Object.assign(location, { hash }), hash);
    await page.waitForFunction(() =>
      document.querySelector("layer-plan").shadowRoot.textContent.includes("unpacks to"),
    );
  };
  return timed(page, follow);
}
