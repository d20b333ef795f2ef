// The HLS export in hls.js, from a loopback server that throttles to a trace.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "@playwright/test";
import type Hls from "hls.js";
import { command, planned } from "./helpers";

const SECONDS = 32;
const RATES = [300, 700, 1500];
const TRACE = [
  [6, 2600],
  [16, 250],
  [60, 1400],
] as const;
const SCENARIO = {
  delivery: "simulcast",
  transport: "reliable",
  player: { segment_s: 2, buffer_s: 8, duration_s: SECONDS },
  method: { name: "ladder", rates_kbps: RATES },
  curve: { points: RATES.map((kbps, i) => [kbps, 50 + 15 * i]) },
  audience: { clients: [{ trace: TRACE }] },
};

function kbpsAt(seconds: number): number {
  let end = 0;
  for (const [length, kbps] of TRACE) {
    end += length;
    if (seconds < end) return kbps;
  }
  return TRACE[2][1];
}

/** Segments share one link, whose clock starts with the first of them. */
function throttledServer(folder: string) {
  const PIECE_BYTES = 2000;
  let [start, freeAt] = [0, 0];
  async function trickle(bytes: Buffer, response: ServerResponse) {
    start ||= performance.now();
    freeAt = Math.max(freeAt, performance.now());
    for (let at = 0; at < bytes.length && !response.destroyed; at += PIECE_BYTES) {
      freeAt += (8 * PIECE_BYTES) / kbpsAt((freeAt - start) / 1000);
      if (freeAt > performance.now()) await sleep(freeAt - performance.now());
      response.write(bytes.subarray(at, at + PIECE_BYTES));
    }
    response.end();
  }
  return createServer((request, response) => {
    const name = basename(request.url ?? "");
    if (!name.includes(".") || name === "favicon.ico") return response.end("<!doctype html><video muted></video>");
    const bytes = readFileSync(join(folder, name));
    response.setHeader("content-length", bytes.length);
    return name.endsWith(".ts") ? trickle(bytes, response) : response.end(bytes);
  });
}

/** In the page: the rung of each segment, and the time stalled after the start. */
async function play() {
  const video = document.querySelector("video") as HTMLVideoElement;
  const Player = (globalThis as unknown as { Hls: typeof Hls }).Hls;
  const hls = new Player({ maxBufferLength: 8, maxMaxBufferLength: 8, startLevel: 0, testBandwidth: false });
  const rungs: number[] = [];
  const next = (name: string) => new Promise((resolve) => video.addEventListener(name, resolve, { once: true }));
  const failed = new Promise((_, reject) =>
    hls.on(Player.Events.ERROR, (_, { fatal, details }) => fatal && reject(new Error(details))),
  );
  hls.on(Player.Events.FRAG_BUFFERED, (_, { frag }) => {
    rungs[Number(frag.sn)] = frag.level;
  });
  hls.loadSource("master.m3u8");
  hls.attachMedia(video);
  await Promise.race([video.play(), failed]);
  const start = performance.now();
  await Promise.race([next("ended"), failed]);
  const frames = video.getVideoPlaybackQuality().totalVideoFrames;
  return { rungs, frames, stalled_s: (performance.now() - start) / 1000 - video.duration };
}

test("the exported ladder plays in hls.js at about the rate that our player gives", async ({ page }, info) => {
  const folder = info.outputPath("ladder");
  mkdirSync(folder);
  const sources = [
    `testsrc2=size=320x180:rate=25:duration=${SECONDS},noise=alls=25:allf=t`,
    `sine=duration=${SECONDS}`,
  ];
  const inputs = sources.flatMap((source) => ["-f", "lavfi", "-i", source]);
  const quiet = { cwd: folder, stdio: "pipe" } as const;
  execFileSync("ffmpeg", [...inputs, "-preset", "ultrafast", "input.mp4"], quiet);
  execFileSync(
    "sh",
    ["-c", command(["export", "hls", "-"], JSON.stringify(SCENARIO)), "script", "input.mp4", "."],
    quiet,
  );

  const server = throttledServer(folder);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    await page.addScriptTag({ path: "node_modules/hls.js/dist/hls.min.js" });
    const { rungs, frames, stalled_s } = await page.evaluate(play);
    const kbps = rungs.reduce((sum, rung) => sum + (RATES[rung] ?? Number.NaN), 0) / rungs.length;
    const ours = planned(SCENARIO);
    console.log(`hls.js: ${kbps} kbit/s, ${stalled_s.toFixed(1)} s stalled, rungs ${rungs.join("")}`);
    console.log(`ours: ${ours.mean_delivered_kbps} kbit/s, ${ours.playback?.stall_s.toFixed(1)} s stalled`);
    expect(rungs).toHaveLength(SECONDS / 2);
    expect(new Set(rungs).size).toBeGreaterThan(1);
    expect(frames).toBeGreaterThan(20 * SECONDS);
    expect(Math.abs(Math.log2(kbps / ours.mean_delivered_kbps))).toBeLessThan(1);
  } finally {
    server.closeAllConnections();
    server.close();
  }
});
