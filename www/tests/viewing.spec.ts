// Screens, sessions and playback in the page.
import {
  button,
  command,
  expect,
  field,
  figure,
  openFile,
  planned,
  scenarioOf,
  settled,
  start,
  test,
  unfold,
} from "./helpers";

const starter = (use: string) => JSON.parse(command(["new", use]));

test("screens and the curves by height are edited, and a starter's shares are marked as assumed", async ({ page }) => {
  const before = await start(page, starter("call"));
  await unfold(page, "Screens and player", "Video and utility");
  await expect(page.getByText("These shares are assumed")).toBeVisible();
  await expect(page.getByRole("tabpanel").getByRole("cell", { name: "320 × 180" }).first()).toBeVisible();
  await field(page, "Share of screen 1").fill("5");
  await expect(page.getByText("These shares are assumed")).toHaveCount(0);
  expect((await settled(page)).mean_delivered_kbps).toBeLessThan(before.mean_delivered_kbps);

  await page.getByLabel("Points of").selectOption("360p");
  await field(page, "Quality of point 1").fill("99");
  await expect(page.locator(".field-error")).toContainText("must not fall");
  await field(page, "Quality of point 1").fill("25");
  const scenario = await scenarioOf(page);
  expect(scenario.curve?.by_height?.[1]?.points[0]).toEqual([100, 25]);
  expect(await settled(page)).toEqual(planned(scenario));
  await expect(figure(page, "Quality curve")).toContainText("Each line is a height");
});

test("files of sessions make one audience, which is played, and the chart opens on the worst", async ({ page }) => {
  await start(page, { ...starter("ladder"), max_layers: 3, conditions: undefined });
  const file = (name: string, mbps: number[]) => ({
    name,
    mimeType: "text/plain",
    buffer: Buffer.from(Array.from({ length: 24 }, (_, i) => `${i * 10} ${mbps[i % mbps.length]}`).join("\n")),
  });
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, "Open file").click()]);
  await chooser.setFiles([file("home", [8.5, 9.5]), file("tunnel", [2.5, 0, 0, 0, 0, 1.5]), file("park", [1.2, 3.4])]);
  await button(page, "Play these sessions").click();
  await expect
    .poll(async () => (await scenarioOf(page)).audience?.clients?.map(({ id }) => id))
    .toEqual(["home", "tunnel", "park"]);
  await field(page, "Time stalled").fill("15");
  const report = await settled(page);
  expect(report).toEqual(planned(await scenarioOf(page)));
  await expect(figure(page, "Playback").first()).toContainText(/stalled.*starts in/s);
  await expect(figure(page, "Bandwidth and rungs")).toContainText('"tunnel"');
  await expect(figure(page, "Buffer")).toContainText(/It has \d+ stalls/);
  await page.getByLabel("Session, from the worst").press("End");
  await expect(figure(page, "Bandwidth and rungs")).toContainText('"home"');

  await openFile(page, "more.csv", "session,duration_ms,bandwidth_kbps\nbus,1000,900\nbus,4000,300\n");
  await button(page, "Play these sessions").click();
  await button(page, "Keep both").click();
  expect((await scenarioOf(page)).audience?.clients).toHaveLength(4);
});
