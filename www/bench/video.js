// Times the page's measuring of a curve, and Watch. Each function takes a Playwright browser.
import { megabytes, open, timed } from "./page.js";

const frames = async (page) => Number(await page.locator("[data-frames]").getAttribute("data-frames"));

/** From choosing a video to its finished curve. */
export async function measureCurve(browser, { path }) {
  const page = await open(browser);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByText("Open file").click()]);
  const time = await timed(page, async () => {
    await chooser.setFiles(path);
    await page.getByRole("button", { name: "Use this curve", disabled: false }).waitFor();
  });
  return { ...time, summary: await page.getByText(/\d+ encodes/).innerText() };
}

/** The first picture, and then the frame rate and the memory over `seconds` of two panes. */
export async function watch(browser, { scenario, seconds }) {
  const page = await open(browser);
  await page.evaluate((scenario) => void Object.assign(document.querySelector("layer-plan"), { scenario }), scenario);
  await page.waitForFunction(() => document.querySelector("layer-plan").result);
  const first = await timed(page, async () => {
    await page.getByRole("tab", { name: "Watch" }).click();
    await page.locator("layer-plan-watch").scrollIntoViewIfNeeded();
    await page.getByRole("row", { name: "This plan" }).waitFor();
  });
  await page.waitForTimeout(15_000);
  const [before, start, from] = [await megabytes(browser), performance.now(), await frames(page)];
  const { longestTaskMs } = await timed(page, () => page.waitForTimeout(1000 * seconds));
  const fps = (1000 * ((await frames(page)) - from)) / (performance.now() - start);
  return { ms: first.ms, longestTaskMs, fps, megabytes: [before, await megabytes(browser)] };
}
