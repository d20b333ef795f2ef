// Fades, presets, traces, and the one answer for one link.
import {
  button,
  command,
  expect,
  field,
  figure,
  openFile,
  planned,
  SMALL,
  scenarioOf,
  settled,
  start,
  test,
  unfold,
} from "./helpers";

const link = () => JSON.parse(command(["new", "link"]));

/** Two minutes of pings, five a second, with a fade of up to three of them every few seconds. */
const PINGS = Array.from({ length: 600 }, (_, seq) => seq)
  .filter((seq) => seq % 17 < 5 || seq % 17 > 5 + (seq % 51) / 17)
  .map((seq) => `[${(1.7e9 + seq / 5).toFixed(3)}] 64 bytes from h: icmp_seq=${seq + 1} ttl=5 time=30 ms`)
  .join("\n");

test("a preset, a fade in time, a code and key frames each reach the plan", async ({ page }) => {
  await start(page, SMALL);
  await unfold(page, "Channel");
  await page.getByLabel("Preset", { exact: true }).selectOption("3GPP, walking, 5% loss");
  await expect(field(page, "Loss in a burst")).toHaveValue("70.54");
  expect(await settled(page)).toEqual(
    JSON.parse(command(["plan", "-", "--channel", "3gpp-5", "--json"], JSON.stringify(SMALL))),
  );

  await page.getByLabel("Bursts last").selectOption("Some time");
  await expect(page.getByLabel("Preset", { exact: true })).toHaveValue("");
  const bursts = async (ms: string) => {
    await field(page, "Burst time").fill(ms);
    await settled(page);
    return Number(/in (\d+) burst/.exec(await page.locator(".strip").innerText())?.[1]);
  };
  expect(await bursts("1")).toBeGreaterThan(await bursts("20"));
  await page.getByLabel("Code", { exact: true }).selectOption("Reed-Solomon (255 packets)");
  await field(page, "Key frames every").fill("2000");
  const scenario = await scenarioOf(page);
  expect(scenario).toMatchObject({ all_links: { burst_ms: 20 }, code: "reed_solomon", keyframe_ms: 2000 });
  expect(await settled(page)).toEqual(planned(scenario));
  await expect(figure(page, "Frozen picture")).toContainText("s an hour");

  await field(page, "Loss in a burst").fill("2");
  await expect(page.locator(".field-error")).toContainText(/“Loss in a burst”, which is 2%/);
});

test("one link gets one answer, with a setting to copy", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const { best } = (await start(page, link())).link ?? {};
  await expect(page.locator(".headline")).toContainText("is best");
  await button(page, `Copy ${best?.setting}`).click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(best?.setting);
  await field(page, "Round trip (ms) of client 1").fill("600");
  await expect(figure(page, "What to use").locator(".badge")).toHaveText(/^FEC \(\d+ \+ \d+\)$/);
});

test("a ping log gives fades, which the plan and both calculators replay", async ({ page }) => {
  await start(page, link());
  await openFile(page, "pings.txt", PINGS);
  await expect(page.getByRole("dialog")).toContainText(/95% interval.*Burst \(ms\)/s);
  await button(page, "Use this loss").click();
  expect(await settled(page)).toEqual(planned(await scenarioOf(page)));
  await expect(figure(page, "What to use")).toContainText(/Nothing within this delay.*A replay has \d+ failures in/s);

  await page.getByRole("tab", { name: "FEC or resend" }).click();
  const panel = page.getByRole("tabpanel");
  await expect(panel).toContainText("With resending, counting packets, a replay has");
  await panel.getByRole("textbox", { name: "Link", exact: true }).fill("6000");
  await expect(panel.getByRole("columnheader", { name: "Failures in the replay" })).toBeVisible();
  await page.getByRole("tab", { name: "FEC calculator" }).click();
  await panel.getByLabel("Find").selectOption("How a code fares");
  await expect(panel).toContainText("A replay has");
  await expect(panel.getByRole("button", { name: /^Copy packetfilter=fec,cols:/ })).toBeVisible();
});
