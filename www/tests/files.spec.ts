import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import {
  command,
  expect,
  openFile,
  planned,
  SMALL,
  saved,
  scenarioOf,
  setScenario,
  settled,
  start,
  test,
} from "./helpers";

const TITLE = `a'; echo "$(id)`;
const SCENARIO = {
  method: { name: "layering" },
  transport: "reliable",
  max_layers: 3,
  curve: {
    metric: "vmaf",
    points: [
      [100, 20],
      [3000, 90],
    ],
  },
  audience: { clients: [{ kbps: 300 }, { kbps: 1000 }, { kbps: 2500 }] },
};

const samplePath = (name: string) => fileURLToPath(new URL(`../../tests/files/samples/${name}`, import.meta.url));
const openSample = (page: Page, name: string) => openFile(page, name, readFileSync(samplePath(name)));
const picker = (page: Page, name: string) => page.getByRole("dialog").getByRole("combobox", { name, exact: true });
const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

async function expectAccessible(page: Page): Promise<void> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(violations.filter(({ impact }) => impact === "serious" || impact === "critical")).toEqual([]);
}

async function openExport(page: Page, entry: string): Promise<void> {
  await page.getByLabel("Export", { exact: true }).click();
  await press(page, entry);
}

test("a workbook and a filtered curve give the command's result", async ({ page }) => {
  await start(page, SCENARIO);
  await openSample(page, "links.xlsx");
  await expect(page.getByRole("dialog")).toContainText("Skipped 1 row of totals");
  await press(page, "Use this audience");

  await openSample(page, "encodes.csv");
  await expect(page.getByRole("alert")).toContainText('several curves, as "clip" is "news", "sport"');
  await press(page, "Add a filter");
  await page.getByLabel("Filter 1 text").fill("news");
  await expect(page.getByRole("dialog")).toContainText("3 points");
  await expectAccessible(page);
  await press(page, "Use this curve");

  const files = [
    "--audience",
    samplePath("links.xlsx"),
    "--curve",
    samplePath("encodes.csv"),
    "--where",
    "curve.clip=news",
  ];
  expect(await settled(page)).toEqual(JSON.parse(command(["plan", "-", "--json", ...files], JSON.stringify(SCENARIO))));
});

test("a dropped table waits for its column and unit, and can be undone", async ({ page }) => {
  await start(page, SCENARIO);
  const dataTransfer = await page.evaluateHandle(() => {
    const data = new DataTransfer();
    data.items.add(new File(["home;DL mean;DL max\n<b>A</b>;1,5;2\nB;8;9"], "homes.csv"));
    return data;
  });
  await page.getByRole("main").dispatchEvent("drop", { dataTransfer });
  await expect(page.getByRole("alert")).toHaveText('The rate could be "DL mean", "DL max"; choose one.');
  await expect(page.getByRole("cell", { name: "<b>A</b>" })).toBeVisible();
  await picker(page, "Rate").selectOption("DL mean");
  await expect(page.getByRole("alert")).toContainText("does not say its unit");
  await expect(page.getByRole("button", { name: "Use this audience" })).toBeDisabled();
  await picker(page, "Rate unit").selectOption("Mbit/s");
  await press(page, "Use this audience");
  expect((await scenarioOf(page)).audience?.clients?.map(({ kbps }) => kbps)).toEqual([1500, 8000]);
  await press(page, "Undo");
  expect(await scenarioOf(page)).toEqual(SCENARIO);
});

test("a title column makes a title for each name", async ({ page }) => {
  await start(page, SCENARIO);
  await openSample(page, "encodes.csv");
  await page.getByText("More columns").click();
  await picker(page, "Title").selectOption("clip");
  await press(page, "Use this curve");
  expect((await settled(page)).titles.map(({ name }) => name)).toEqual(["news", "sport"]);
});

test("a trace shows its fit and sets every link's loss", async ({ page }) => {
  await start(page, SCENARIO);
  await openSample(page, "ping-linux.txt");
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText("Lost 4 of 10 packets, in 3 runs");
  await expect(dialog).toContainText("too few to trust the fit");
  await dialog.getByRole("button", { name: "Show the table" }).click();
  await expect(dialog.getByRole("table").last().getByRole("row").nth(1)).toHaveText(/1\s*2\s*2\.25/);
  await expectAccessible(page);
  await press(page, "Use this loss");
  expect((await scenarioOf(page)).all_links).toEqual({ loss: 0.4, burst_ms: 2400 });

  await openFile(page, "marks.txt", "1111001111");
  await picker(page, "A lost packet is").selectOption("0");
  await expect(dialog).toContainText("Lost 2 of 10 packets");
});

test("a picker keeps one of several streams or ladders, and says which status is a loss", async ({ page }) => {
  await start(page, SCENARIO);
  const dialog = page.getByRole("dialog");
  await openFile(page, "rtp.csv", "ssrc,seq,status\na,1,7\nb,50,7\na,2,9\nb,51,7\na,3,7\na,4,7");
  await picker(page, "A lost packet is").selectOption("9");
  await picker(page, "Keep only").selectOption("a");
  await expect(dialog).toContainText("Lost 1 of 4 packets");
  await expectAccessible(page);
  await press(page, "Cancel");

  const variant = (kbps: number, rest: string) =>
    `#EXT-X-STREAM-INF:BANDWIDTH=${kbps}000,AVERAGE-BANDWIDTH=${kbps - 100}000,${rest}\n${kbps}.m3u8\n`;
  const variants = [variant(900, 'CODECS="avc1"'), variant(600, 'CODECS="hvc1"')];
  await openFile(page, "master.m3u8", `#EXTM3U\n${variants.join("")}`);
  await picker(page, "Keep only").selectOption("hevc");
  await expect(dialog).toContainText("1 rung: 600 kbit/s");
  await picker(page, "Rate").selectOption("average_kbps");
  await expect(dialog).toContainText("1 rung: 500 kbit/s");
});

test("a tool's JSON is no scenario for having a version, and its warning stays until dismissed", async ({ page }) => {
  await start(page, SCENARIO);
  await openFile(page, "tests.json", '{"version": 1, "results": [{"kbps": 900, "notes": "a"}, {"kbps": 2000}]}');
  await expect(page.getByRole("dialog")).toContainText("2 links");
  await press(page, "Cancel");
  await openSample(page, "mtr.txt");
  await expect(page.getByRole("dialog")).toContainText("Lost 10 of 400 packets");
  await press(page, "Use this loss");
  expect((await settled(page)).warnings.map(({ code }) => code)).toContain("burst_unknown");
  await press(page, "Dismiss this file's warnings");
  expect((await settled(page)).warnings.map(({ code }) => code)).not.toContain("burst_unknown");
});

test("an exported ladder opens with the same rates", async ({ page }) => {
  await start(page, SCENARIO);
  await openExport(page, "Encoder and network settings…");
  await picker(page, "Format").selectOption("hls");
  await expect(page.getByRole("dialog")).toContainText("HLS sends each layer as a whole stream");
  await expectAccessible(page);
  const script = await saved(page, () => press(page, "Save hls.sh"));
  expect(script.toString()).toBe(command(["export", "hls", "-"], JSON.stringify(SCENARIO)));
  await press(page, "Close");
  await openFile(page, "hls.sh", script);
  await press(page, "Score this ladder");
  expect(await scenarioOf(page)).toMatchObject({
    method: { name: "ladder", rates_kbps: [300, 1000, 2500] },
    delivery: "simulcast",
  });
});

test("a ladder is sent whole in place of an example's plan, but keeps to a budget that was typed", async ({ page }) => {
  const rates = [500, 2000, 6000];
  const manifest = `#EXTM3U\n${rates.map((kbps) => `#EXT-X-STREAM-INF:BANDWIDTH=${kbps}000\n${kbps}.m3u8\n`).join("")}`;
  const sentRates = async () => {
    await openFile(page, "master.m3u8", manifest);
    await press(page, "Score this ladder");
    return (await settled(page)).titles[0]?.layers.map((layer) => layer.source_kbps);
  };
  expect((await start(page)).budget_kbps).toBeLessThan(8500);
  expect(await sentRates()).toEqual(rates);
  await page.getByRole("textbox", { name: "Budget", exact: true }).fill("3333");
  expect(await sentRates()).toEqual([500, 2000]);
});

test("a real RTCPeerConnection takes the exported encodings", async ({ page }) => {
  await start(page, SCENARIO);
  await openExport(page, "Encoder and network settings…");
  await picker(page, "Format").selectOption("webrtc");
  const settings = await saved(page, () => press(page, "Save encodings.json"));
  const { encodings, sdp } = await page.evaluate(async (json) => {
    // Without a local description, it gathers no addresses and sends nothing.
    const connection = new RTCPeerConnection();
    const { sender } = connection.addTransceiver("video", JSON.parse(json));
    return { encodings: sender.getParameters().encodings, sdp: (await connection.createOffer()).sdp };
  }, settings.toString());
  expect(encodings.map(({ maxBitrate }) => maxBitrate)).toEqual([300_000, 1_000_000, 2_500_000]);
  expect(sdp).toContain("a=simulcast:send l1;l2;l3");
});

test("the report stands alone, and a name stays a name in it", async ({ page }) => {
  const name = `<img src=x onerror=alert(1)>${TITLE}`;
  await start(page, { ...SCENARIO, titles: [{ name }] });
  await openExport(page, "Report with charts…");
  const report = await saved(page, () => press(page, "Save report.html"));
  await page.goto("about:blank");
  await page.setContent(report.toString());
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(name);
  expect(await page.locator("svg").count()).toBeGreaterThan(1);
  await expect(page.locator("img, script")).toHaveCount(0);
});

test("an empty, a wrong and an oversized file are refused, and the scenario stays", async ({ page }) => {
  await start(page, SCENARIO);
  await openFile(page, "empty.csv", "");
  await expect(page.getByText(/empty\.csv was not opened.*the file is empty/)).toBeVisible();
  await openFile(page, "paper.pdf", "%PDF-1.7");
  await expect(page.getByText(/paper\.pdf was not opened.*this is a PDF/)).toBeVisible();
  const dataTransfer = await page.evaluateHandle(() => {
    const data = new DataTransfer();
    data.items.add(new File(Array(257).fill(new Blob([new Uint8Array(2 ** 20)])), "huge.csv"));
    return data;
  });
  await page.getByRole("main").dispatchEvent("drop", { dataTransfer });
  await expect(page.getByText(/huge\.csv was not opened.*over 256 MiB/)).toBeVisible();
  expect(await scenarioOf(page)).toEqual(SCENARIO);
});

test("the calculator answers for every code, and flags a bad number at its field", async ({ page }) => {
  await start(page, SCENARIO);
  await page.getByRole("tab", { name: "FEC calculator" }).click();
  const panel = page.getByRole("tabpanel");
  await panel.getByLabel("Source in a block").fill("8");
  await expect(panel.getByRole("status")).toContainText("With 4 parity packets for every 8 of source");

  await panel.getByRole("combobox", { name: "Find" }).selectOption("How a code fares");
  for (const [label, value] of [
    ["Source in a block", "20"],
    ["Packet loss", "10"],
    ["Mean burst", "4"],
  ] as const) {
    await panel.getByLabel(label).fill(value);
  }
  await expect(panel).toContainText("fail 651 times as often");
  await expect(panel.getByLabel("Codes, table").getByRole("rowheader")).toHaveText([
    /Ideal/,
    /RaptorQ/,
    /SMPTE/,
    /SRT/,
  ]);
  await expectAccessible(page);

  await panel.getByLabel("Packet loss").fill("500");
  await expect(panel).toContainText("give a percentage from 0 to 100.");
});

test("the site loads the tools when first used, and tries again after a failure", async ({ page }) => {
  await page.route("**/layerplan-tools.js", (route) => route.abort(), { times: 1 });
  await start(page, SCENARIO);
  await openSample(page, "links.csv");
  await expect(page.getByText("layerplan-tools.js did not load")).toBeVisible();
  await openSample(page, "links.csv");
  await expect(page.getByRole("dialog")).toContainText("3 links");
});

test("the rarer methods load the tools, and the others plan without them", async ({ page }) => {
  await page.route("**/layerplan-tools.js", (route) => route.abort());
  await start(page, SMALL);
  await setScenario(page, { ...SMALL, method: { name: "uep" } });
  await expect(page.getByText("layerplan-tools.js did not load")).toBeVisible();
  for (const name of ["layering", "exponential", "clusters", "joint"]) {
    await setScenario(page, { ...SMALL, method: { name } });
    expect((await settled(page)).method).toBe(name);
  }

  await page.unroute("**/layerplan-tools.js");
  const rarer = ["separate", "uep", "unicast", "relay"].map((name) => ({ name }));
  for (const method of rarer) {
    const scenario = { ...SMALL, budget_kbps: 400_000, method };
    // A worker that has the tools stays, so each method gets a new page.
    const fresh = await page.context().newPage();
    await fresh.addInitScript(() => localStorage.clear());
    expect(await start(fresh, scenario)).toEqual(planned(scenario));
    await fresh.close();
  }
});

test("the single file reads a workbook from file://", async ({ page }) => {
  await page.route("**/layerplan-tools.js", (route) => route.abort());
  await page.goto(new URL("../dist/layerplan.html", import.meta.url).href);
  await openSample(page, "links.xlsx");
  await expect(page.getByRole("dialog")).toContainText("3 links");
});
