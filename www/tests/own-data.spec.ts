// The user's own data never mixes with an example's, and each use starts clean.
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import {
  button,
  command,
  expect,
  field,
  openFile,
  paste,
  planned,
  SMALL,
  saved,
  scenarioOf,
  settled,
  start,
  test,
  unfold,
} from "./helpers";

const FILES = {
  "links.csv": "kbps,loss\n900,0.02\n1700,0.01\n2600,0.004\n5200,0\n",
  "one-link.csv": "kbps,loss\n7400,0.01\n",
  "encodes.csv": "kbps,vmaf\n250,35\n800,66\n2200,86\n5000,95\n",
  "ping.txt": readFileSync(new URL("../../tests/files/samples/ping-linux.txt", import.meta.url), "utf8"),
};
const folder = mkdtempSync(join(tmpdir(), "layerplan-own-"));
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);

const marks = (page: Page) => page.getByRole("list", { name: "What this plan is made from" }).locator(".badge");
const tabs = (page: Page) => page.getByRole("tab");

async function openAll(page: Page, ...names: string[]) {
  const chooser = page.waitForEvent("filechooser");
  await button(page, "Open file").click();
  await (await chooser).setFiles(names.map((name) => join(folder, name)));
}

const USES = [
  ["broadcast", "Broadcast", "links.csv", "Layers"],
  ["ladder", "Streaming ladder", "links.csv", "Rungs"],
  ["call", "Video call", "links.csv", "Encodings"],
  ["link", "One link", "one-link.csv", "Streams"],
  ["server", "Server", "links.csv", "Schedulers"],
] as const;

for (const [use, label, links, firstTab] of USES) {
  test(`a new ${use} with the user's files alone gives what the command gives`, async ({ page }) => {
    await start(page);
    await button(page, "New").click();
    await page.getByRole("dialog").getByRole("button", { name: label }).click();
    expect(await scenarioOf(page)).toEqual(JSON.parse(command(["new", use])));
    await expect(marks(page)).toHaveText(["the example's", "the example's", "the example's"]);

    await openAll(page, links, "encodes.csv");
    await button(page, "Use this audience").click();
    await button(page, "Use this curve").click();
    await expect(marks(page)).toHaveText(["yours", "yours", "the example's"]);
    const files = ["--audience", join(folder, links), "--curve", join(folder, "encodes.csv")];
    expect(await settled(page)).toEqual(JSON.parse(command(["plan", "--use", use, ...files, "--json"])));

    await expect(tabs(page).first()).toHaveText(firstTab);
    expect(await tabs(page).count()).toBeLessThanOrEqual(6);
    const shown = await page.locator(".body").innerText();
    if (use === "ladder" || use === "call") expect(shown).not.toMatch(/\(n, k\)|parity|cluster/i);
    if (use === "link") expect(shown).not.toMatch(/cluster/i);
  });
}

test("the switch changes words and views, not the user's plan, and the other tabs are in a menu", async ({ page }) => {
  const before = await start(page, SMALL);
  expect(await tabs(page).count()).toBeGreaterThan(6);
  await page.getByLabel("Use", { exact: true }).selectOption("call");
  await expect(field(page, "Uplink")).toHaveValue("4000");
  expect(await settled(page)).toEqual(before);
  await expect(tabs(page)).toHaveCount(6);
  await page.getByLabel("More", { exact: true }).click();
  await button(page, "FEC calculator").click();
  await expect(tabs(page).last()).toHaveText("FEC calculator");
  await expect(tabs(page)).toHaveCount(6);
  await button(page, "Plan it that way").click();
  expect(await scenarioOf(page)).toMatchObject({ delivery: "simulcast", transport: "reliable" });
});

test("rows pasted over an example's audience or curve leave nothing of it", async ({ page }) => {
  await start(page);
  const groups = [1, 2, 3, 4].map((i) => ({ name: `g${i}`, count: 10, kbps: 900 * i, kbps_spread: 0.1, loss: 0.01 }));
  const rows = groups.map(({ name, kbps }) => `${name}\t10\t${kbps}\t10\t1`).join("\n");
  await paste(page, field(page, "Name of group 1"), rows);
  await expect.poll(async () => (await scenarioOf(page)).audience).toEqual({ groups });

  await unfold(page, "Video and utility");
  await paste(page, field(page, "Rate (kbit/s) of point 1"), "300\t40\n900\t70");
  await expect
    .poll(async () => (await scenarioOf(page)).curve?.points)
    .toEqual([
      [300, 40],
      [900, 70],
    ]);
  const { notes, compare, from_example } = await scenarioOf(page);
  expect({ notes, compare, from_example }).toEqual({ from_example: ["goal"] });

  await settled(page);
  await page.getByLabel("Export", { exact: true }).click();
  await button(page, "Report with charts…").click();
  const report = String(await saved(page, () => button(page, "Save report.html").click()));
  expect(report.match(/[^>]*(made up|example)[^<]*/g)).toEqual(["The goal is still the example&apos;s."]);
});

test("a paste over the user's own rows offers to replace them, and every value that counts is shown", async ({
  page,
}) => {
  const audience = { ...SMALL.audience, clients: [500, 600, 700].map((kbps) => ({ kbps, rtt_ms: 35 })) };
  await start(page, { ...SMALL, audience, method: { name: "layering", all_layers: true } });
  await expect(page.getByLabel("Use every layer")).toBeChecked();
  await page.getByRole("button", { name: "Clients" }).first().click();
  await expect(page.getByText("The rows under Groups count too")).toBeVisible();
  await expect(field(page, "Round trip (ms) of client 3")).toHaveValue("35");
  await paste(page, field(page, "Link (kbit/s) of client 1"), "1500\n2500");
  await button(page, "Replace the table").click();
  expect((await scenarioOf(page)).audience).toEqual({ clients: [{ kbps: 1500 }, { kbps: 2500 }] });
});

test("a typed ladder takes no parity, budget or delivery from the example", async ({ page }) => {
  await start(page);
  const { audience, curve, block_ms, max_layers, max_block_failure } = await scenarioOf(page);
  await page.getByLabel("More", { exact: true }).click();
  await button(page, "Ladder review").click();
  await field(page, "Your ladder").fill("400, 1200, 3000, 6000");
  await page.keyboard.press("Enter");
  const method = { name: "ladder", rates_kbps: [400, 1200, 3000, 6000] };
  const rest = { audience, curve, block_ms, max_layers, max_block_failure };
  await expect
    .poll(() => settled(page))
    .toEqual(planned({ ...rest, method, delivery: "simulcast", transport: "reliable" }));

  await page.getByRole("tab", { name: "Compare methods" }).click();
  const ladders = page.getByRole("row", { name: /^Ladder/ });
  await expect(ladders).toHaveCount(1);
  await expect(ladders).toContainText((await settled(page)).mean_quality.toFixed(2));
});

test("a trace reaches both calculators, even where the plan ignores loss", async ({ page }) => {
  await start(page, { ...SMALL, transport: "reliable" });
  await page.getByRole("tab", { name: "FEC calculator" }).click();
  await field(page, "Packet loss").fill("7");
  await page.getByRole("tab", { name: "FEC or resend" }).click();
  await expect(field(page, "Packet loss")).toHaveValue("7");
  await openFile(page, "ping.txt", FILES["ping.txt"]);
  await button(page, "Use this loss").click();
  await expect(page.getByText("only the FEC calculators use this loss")).toBeVisible();
  await expect(field(page, "Packet loss")).toHaveValue("40");
  await page.getByRole("tab", { name: "FEC calculator" }).click();
  await expect(field(page, "Packet loss")).toHaveValue("40");
});

test("a scenario saved as UTF-16 opens", async ({ page }) => {
  await start(page);
  await openFile(page, "mine.json", Buffer.from(`\ufeff${JSON.stringify({ ...SMALL, notes: "Büro" })}`, "utf16le"));
  await expect.poll(async () => (await scenarioOf(page)).notes).toBe("Büro");
});
