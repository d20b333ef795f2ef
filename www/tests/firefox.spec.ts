// A smoke test in an ordinary Firefox. Playwright drives only its own builds, so Puppeteer drives this one.
import { expect, test } from "@playwright/test";
import { launch, type Page } from "puppeteer-core";
import type { LayerPlan } from "../src/element";
import { planned, SMALL } from "./helpers";
import { inDist } from "./host";

// With no names resolved, nothing of Firefox's own can leave the machine.
const OFFLINE = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "dom.push.connection.enabled": false,
};

async function settled(page: Page) {
  await page.waitForFunction(() => document.querySelector<LayerPlan>("layer-plan")?.result);
  return JSON.parse(await page.$eval("layer-plan", (element) => JSON.stringify((element as LayerPlan).result)));
}

const shows = (page: Page, text: string) =>
  page.waitForFunction(
    (text) => [...document.querySelectorAll("layer-plan")].some((one) => one.shadowRoot?.textContent?.includes(text)),
    {},
    text,
  );

test("Firefox plans as the command does, on the site, in the one file and in a lesson", async ({ baseURL }) => {
  const browser = await launch({ browser: "firefox", executablePath: process.env.FIREFOX, extraPrefsFirefox: OFFLINE });
  try {
    const page = await browser.newPage();
    const faults: unknown[] = [];
    page.on("pageerror", (error) => faults.push(error));
    await page.setViewport({ width: 1440, height: 900 });
    for (const address of [String(baseURL), inDist("layerplan.html").href]) {
      await page.goto(address);
      await settled(page);
      await page.$eval("layer-plan", (element, scenario) => void Object.assign(element, { scenario }), SMALL);
      expect(await settled(page)).toEqual(planned(SMALL));
      await page.locator(">>> [role=tab]::-p-text(FEC calculator)").click();
      await shows(page, "Ideal (Reed-Solomon)");
    }
    const colours = await page.$eval(">>> canvas", (element) => {
      const canvas = element as HTMLCanvasElement;
      return new Set(canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data).size;
    });
    expect(colours).toBeGreaterThan(50);

    await page.goto(`${baseURL}lessons/unicast.html`);
    await shows(page, "Check");
    await page.type("pierce/.exercise input", "1500");
    await page.keyboard.press("Enter");
    await shows(page, "leaves 1,500 unused");
    const background = () => page.$eval(">>> .root", (root) => getComputedStyle(root).backgroundColor);
    expect(await background()).toBe("rgb(255, 255, 255)");
    await page.evaluate(() => document.body.style.setProperty("color", "white"));
    await expect.poll(background).toBe("rgb(26, 30, 36)");
    expect(await page.evaluate(() => navigator.userAgent)).toContain("Firefox");
    expect(faults).toEqual([]);
  } finally {
    await browser.close();
  }
});
