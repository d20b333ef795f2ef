import { execFileSync } from "node:child_process";
import { type Page, test } from "@playwright/test";

/** Makes a file with FFmpeg, and gives its path. */
export function ffmpeg(options: string, name: string): string {
  const path = test.info().outputPath(name);
  execFileSync("ffmpeg", ["-v", "error", ...options.split(" "), path], { cwd: test.info().outputPath() });
  return path;
}

export async function choose(page: Page, buttonName: string, path: string): Promise<void> {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: buttonName }).click();
  await (await chooser).setFiles(path);
}
