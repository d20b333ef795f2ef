import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";

/** The browser that the tests use, with their flags. */
export function launch() {
  const webdriver = JSON.parse(readFileSync(new URL("../../webdriver.json", import.meta.url)));
  return chromium.launch({ executablePath: process.env.CHROME, args: webdriver["goog:chromeOptions"].args });
}
