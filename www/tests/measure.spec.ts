import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { compare_frames, initSync } from "../generated/wasm/layerplan.js";
import { button, expect, planned, SMALL, scenarioOf, settled, start, test } from "./helpers";
import { choose, ffmpeg } from "./video";
import { liveWorkers, watchWorkers } from "./workers";

const pattern = (size: string, seconds = 1) => `-f lavfi -i testsrc2=size=${size}:rate=15:duration=${seconds}`;

test("PSNR and SSIM are FFmpeg's on the same frames", () => {
  initSync({ module: readFileSync("generated/wasm/layerplan_bg.wasm") });
  // The second has rows and columns that fill no whole window.
  for (const [width, height] of [
    [320, 180],
    [202, 118],
  ] as const) {
    const raw = `-f rawvideo -pix_fmt yuv420p -s ${width}x${height}`;
    const original = ffmpeg(`${pattern(`${width}x${height}`)} ${raw}`, `${width}.yuv`);
    const copy = ffmpeg(`${raw} -i ${width}.yuv -vf boxblur=1,noise=alls=14:allf=t ${raw}`, `${width}-copy.yuv`);
    const [a, b, bytes] = [readFileSync(original), readFileSync(copy), 1.5 * width * height];
    const frames = Array.from({ length: a.length / bytes }, (_, i) =>
      compare_frames(a.subarray(i * bytes, (i + 1) * bytes), width, b.subarray(i * bytes, (i + 1) * bytes), width),
    );
    const mean = (part: number) => frames.reduce((sum, own) => sum + (own[part] ?? 0), 0) / frames.length;
    const theirs = (filter: string, label: RegExp) => {
      const inputs = [copy, original].flatMap((path) => [...raw.split(" "), "-i", path]);
      // Its assembly for SSIM has differed from its C at some widths.
      const { stderr } = spawnSync("ffmpeg", ["-cpuflags", "0", ...inputs, "-lavfi", filter, "-f", "null", "-"], {
        encoding: "utf8",
      });
      return Number(label.exec(stderr)?.[1]);
    };
    expect(10 * Math.log10(255 ** 2 / mean(0))).toBeCloseTo(theirs("psnr", / average:([\d.]+)/), 4);
    expect(mean(1)).toBeCloseTo(theirs("ssim", / All:([\d.]+)/), 5);
  }
});

for (const [name, options, codec, metric, heights] of [
  ["clip.mp4", `${pattern("640x360")} -preset ultrafast`, "vp9", "psnr", [180, 360]],
  ["upright.webm", `${pattern("320x568")} -deadline realtime -b:v 2M`, "h264", "ssim", [284, 568]],
] as const)
  test(`${name} gives a curve for each size, which the plan then uses`, async ({ page }) => {
    await start(page, SMALL);
    await choose(page, "Open file", ffmpeg(options, name));
    const dialog = page.getByRole("dialog");
    await dialog.getByLabel("Codec").selectOption(codec);
    await dialog.getByLabel("Measure", { exact: true }).selectOption(metric);
    await expect(dialog).toContainText(/encoded with this browser's (VP9|H.264) encoder/);
    await expect(dialog).toContainText("10 encodes");
    await button(page, "Use this curve").click();

    const scenario = await scenarioOf(page);
    expect(scenario.curve).toMatchObject({ codec, metric });
    expect(scenario.curve?.by_height?.map(({ height }) => height)).toEqual(heights);
    const [small = [], large = []] =
      scenario.curve?.by_height?.map(({ points }) => points.map(([, own]) => Number(own))) ?? [];
    expect(Math.max(...large)).toBeGreaterThan(metric === "psnr" ? 40 : 0.98);
    expect(Math.max(...small)).toBeLessThan(Math.max(...large));
    expect(Math.min(...small)).toBeGreaterThan(metric === "psnr" ? 20 : 0.7);
    expect((await settled(page)).mean_quality).toBe(planned(scenario).mean_quality);
    await expect(page.getByText(/your own encoder will differ/)).toBeVisible();
    expect(JSON.stringify([scenario, await page.evaluate(() => ({ ...localStorage }))])).not.toContain(name);

    await page.getByRole("tab", { name: "Watch" }).click();
    await page.locator("layer-plan-watch").scrollIntoViewIfNeeded();
    await expect(page.locator("layer-plan-watch")).toContainText(`${name}: 1 s from 0 s on`);
  });

test("what cannot be measured says why, an hour of 4K is cut down, and the scenario stays", async ({ page }) => {
  await watchWorkers(page);
  await start(page, SMALL);
  const dialog = page.getByRole("dialog");
  writeFileSync(test.info().outputPath("notes.mp4"), "kbps,vmaf\n300,40\n");
  const whole = readFileSync(ffmpeg(`${pattern("320x180", 4)} -movflags faststart`, "whole.mp4"));
  writeFileSync(test.info().outputPath("cut.mp4"), whole.subarray(0, whole.length / 3));
  ffmpeg("-f lavfi -i color=size=3840x2160:rate=2:duration=2 -preset ultrafast", "short.mp4");
  for (const [path, words] of [
    [test.info().outputPath("notes.mp4"), /no video was found in it/],
    [ffmpeg("-f lavfi -i sine=duration=1", "sound.mp4"), /no video was found in it/],
    [ffmpeg(`${pattern("320x180")} -c:v mpeg4`, "old.mp4"), /cannot decode its .* video; convert it/],
    [ffmpeg(`${pattern("320x180")} -frames:v 1`, "still.mp4"), /only one picture/],
    [test.info().outputPath("cut.mp4"), /damaged or cut off/],
    [
      ffmpeg("-stream_loop 1799 -i short.mp4 -c copy", "hour.mp4"),
      /3 s from 1798 s on, at 1920×1080, scaled down from 3840×2160/,
    ],
  ] as const) {
    await choose(page, "Open file", path);
    await expect(dialog).toContainText(words);
    await button(dialog, "Cancel").click();
  }
  await expect.poll(() => liveWorkers(page)).toBeLessThanOrEqual(1);

  await page.evaluate(() => Reflect.deleteProperty(window, "VideoEncoder"));
  await choose(page, "Open file", test.info().outputPath("whole.mp4"));
  await expect(dialog).toContainText("needs WebCodecs");
  await button(dialog, "Cancel").click();
  await page.getByRole("tab", { name: "Watch" }).click();
  await page.locator("layer-plan-watch").scrollIntoViewIfNeeded();
  await expect(page.getByRole("alert")).toContainText("needs WebCodecs");
  expect(await scenarioOf(page)).toEqual(SMALL);
});
