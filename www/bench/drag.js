// Drags a handle of each example with a real pointer, and reports the main thread's frames.
import { launch } from "./launch.js";

const DRAG_MS = 3000;
const MOVE_EVERY_MS = 8;

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
const devtools = await page.context().newCDPSession(page);
await devtools.send("Performance.enable", { timeDomain: "threadTicks" });

const busySeconds = async () =>
  (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;

function watchFrames() {
  globalThis.frameTimes = [];
  const times = frameTimes;
  const note = (time) => times === frameTimes && times.push(time) && requestAnimationFrame(note);
  requestAnimationFrame(note);
}

async function measure(name, selector) {
  await page.waitForFunction(
    () => {
      const element = document.querySelector("layer-plan");
      return element.result && !element.shadowRoot.querySelector(".stale");
    },
    null,
    { timeout: 0 },
  );
  await page.locator(selector).first().scrollIntoViewIfNeeded();
  const box = await page.locator(selector).first().boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.evaluate(watchFrames);
  const [busyBefore, start] = [await busySeconds(), performance.now()];
  for (let elapsed = 0; elapsed < DRAG_MS; elapsed = performance.now() - start) {
    const turn = (elapsed / 1000) * Math.PI * 2;
    const to = { x: x + 30 * Math.sin(turn), y: y + 20 - 20 * Math.cos(turn) };
    // Not awaited: a hand does not wait for the page.
    devtools.send("Input.dispatchMouseEvent", { type: "mouseMoved", button: "left", buttons: 1, ...to });
    await new Promise((resolve) => setTimeout(resolve, MOVE_EVERY_MS));
  }
  const times = await page.evaluate(() => frameTimes);
  const busyMs = ((await busySeconds()) - busyBefore) * 1000;
  await page.mouse.up();
  const gaps = times.slice(1).map((time, i) => time - times[i]);
  const cells = [(gaps.length * 1000) / (times.at(-1) - times[0]), busyMs / times.length, Math.max(...gaps)];
  console.log(`| ${name} | ${cells.map((cell) => cell.toFixed(1)).join(" | ")} |`);
}

await page.goto(new URL("../dist/layerplan.html", import.meta.url).href);
await page.locator("canvas").first().waitFor();
console.log("| Drag | Frames a second | Main thread, ms a frame | Longest frame, ms |\n|---|---|---|---|");
const examples = page.getByLabel("Example");
for (const name of (await examples.locator("option").allInnerTexts()).slice(0, -1)) {
  await examples.selectOption(name);
  // Plans with a rate for each client have no handles on their charts.
  const isByClient = /unicast|relays/.test(name);
  await measure(
    `${name}: ${isByClient ? "the speed slider" : "a group"}`,
    isByClient ? '[aria-label="Speed of all links slider"]' : ".handle.group",
  );
}
await examples.selectOption("Stadium Wi-Fi");
await measure("Stadium Wi-Fi: a layer", ".handle.source");
await page.locator("layer-plan").evaluate((element) => {
  const client = (_, i) => ({ kbps: 400 + ((i * 7919) % 8000), loss: ((i * 104_729) % 500) / 20_000 });
  element.scenario = { ...element.scenario, audience: { clients: Array.from({ length: 40_000 }, client) } };
});
await measure("40,000 rows: a layer", ".handle.source");
await browser.close();
