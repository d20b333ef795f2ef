import { expect, settled, start, test } from "./helpers";

test("a smaller budget re-plans within it", async ({ page }) => {
  expect((await start(page)).sent_kbps).toBeGreaterThan(2000);
  await page.getByRole("textbox", { name: "Budget" }).fill("2000");
  expect((await settled(page)).sent_kbps).toBeLessThanOrEqual(2000);
  await expect(page.getByRole("heading", { level: 1 })).toContainText("of 2 Mbit/s");
});
