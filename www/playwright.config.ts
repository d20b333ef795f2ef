import { readFileSync } from "node:fs";
import { defineConfig } from "@playwright/test";

const webdriver = JSON.parse(readFileSync(new URL("../webdriver.json", import.meta.url), "utf8"));
// Differs between checkouts, and stays the same in Playwright's workers, which inherit the environment.
process.env.PORT ??= String(20_000 + (process.pid % 10_000));
const baseURL = `http://127.0.0.1:${process.env.PORT}/`;

export default defineConfig({
  testDir: "tests",
  workers: 2,
  forbidOnly: true,
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  webServer: { command: "node tools/serve.js", url: baseURL },
  use: {
    baseURL,
    actionTimeout: 30_000,
    viewport: { width: 1440, height: 900 },
    launchOptions: { executablePath: process.env.CHROME, args: webdriver["goog:chromeOptions"].args },
  },
});
