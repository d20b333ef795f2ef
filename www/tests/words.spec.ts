// The page speaks in its own labels and units, takes numbers as people type them, and hides nothing.
import type { Locator, Page } from "@playwright/test";
import { readNumber, splitRates } from "../src/ui/numbers";
import {
  button,
  expect,
  field,
  figure,
  openFile,
  paste,
  SMALL,
  saved,
  scenarioOf,
  setScenario,
  settled,
  start,
  test,
  unfold,
} from "./helpers";
import { host } from "./host";

/** A field's name or path, JSON, a quoted choice, a fraction for a percentage, or a programmer's number. */
const FILE_TALK =
  /[a-z]_[a-z]|\w\.[a-z]{2}|[[\]{}]|"(reliable|layered|simulcast)"|fraction|(?<!ound )\b0\.0+\d+(?![\d%]| s)|\de-?\d/;
const PHONE = { width: 390, height: 800 };

const QUICK = { ...SMALL, method: { name: "layering" } };
const using = (name: string, options = {}) => ({ method: { name, ...options } });
const link = (client: object) => ({ audience: { clients: [{ kbps: 900, ...client }] } });
const moves = (...events: object[]) => using("relay", { events });

/** Changes to a scenario, and what the page then says. */
const PROVOKED: [object, RegExp][] = [
  [{}, /more often than 0\.1%.*“Block time”/],
  [link({ loss: 1 }), /Loss of client 1: .*give 1 and not 100/],
  [link({ loss: 5 }), /found 500%; give a percentage from 0 to 100/],
  [link({ loss: 0.9, burst: 1 }), /a loss of 90% cannot/],
  [link({ kbps: undefined }), /Link of client 1: this is empty/],
  [link({ kbps: -1 }), /to 1,000,000,000/],
  [{ audience: {} }, /found no viewers/],
  [{ audience: { histogram: [{ from_kbps: 900, to_kbps: 500, count: 1 }] } }, /at least “From”/],
  [{ audience: { groups: 7 } }, /wrong form/],
  [{ curve: { metric: "psnr", points: [] } }, /at least one point/],
  [{ usable_share: 0 }, /a percentage above 0 and at most 100/],
  [{ all_links: { kbps_scale: -1 } }, /Speed of all links: found -100%/],
  [{ all_links: { loss_scale: -1 } }, /Loss of all links: found -1;/],
  [{ max_block_failure: 1 }, /set “Most block failure” to 0\.2% or less/],
  [{ titles: [{ share: 0.9 }, { share: 0.9 }] }, /add up to 180%/],
  [{ titles: [{ min_top_kbps: 2000 }], budget_kbps: 500 }, /“Least top”/],
  [{ step_kbps: 0.001 }, /“Rate step”/],
  [{ utility: { client_kbps: [0], rates_kbps: [100, 200], values: [[1]] } }, /one for each of “Rates”/],
  [{ promise: { served_share: 99 } }, /Viewers promised: found 9900%/],
  [{ promise: { served_share: 1, min_quality: 41 } }, /Not kept.*lower “Quality promised”/s],
  [{ promise: { glitch_every_s: 1e6 } }, /shorten “Time between glitches”/],
  [{ conditions: [{ weight: 0 }] }, /Weight of condition 1: every condition/],
  [{ conditions: [{ kbps_scale: -1 }] }, /Speed of condition 1: found -100%/],
  [{ conditions: [{ audience: {} }] }, /Audience of condition 1: found no viewers/],
  [{ max_mean_delivered_kbps: 100, transport: "reliable" }, /over the cap of 100/],
  [{ rungs: { top_at_most_kbps: 200 } }, /Top rate at most: the rate of .* breaks this rule/],
  [{ rungs: { min_step: 3, max_step: 2 } }, /Least step: found 3; give at most “Most step”/],
  [link({}), /tick “Count headers”/],
  [using("ladder"), /such as 400, 1200, 3000/],
  [using("ladder", { rates_kbps: [400, 9000] }), /raise “Budget”/],
  [{ use: "call", ...using("ladder", { rates_kbps: [400, 9000] }) }, /to fit the uplink; raise “Uplink”/],
  [using("fixed"), /scores given layers/],
  [{ ...using("fixed"), titles: [{ layers: [{}] }] }, /the layer's “Video”/],
  [using("clusters", { min_kbps: 900, max_kbps: 500 }), /“Highest serving rate”/],
  [{ ...using("uep"), delivery: "simulcast" }, /“Delivery” to “Layered”/],
  [{ ...using("uep", { base_coverage: 1 }), ...link({ loss: 0.6 }), budget_kbps: 200 }, /“Base's block failure”/],
  [using("unicast", { tfrc: true }), /“Round trip, where not given”/],
  [using("unicast", { duration_s: 80_000 }), /shorten “Simulated video”/],
  [moves({ at_s: 0, join: "A" }), /give its “Link”/],
  [moves({ at_s: 0, join: "A", leave: "A", kbps: 900 }), /only “Leaves”/],
  [moves({ at_s: 0, join: "A", kbps: 900 }, { at_s: 1, leave: "A" }), /set “Simulated video”/],
];

test("errors and warnings name the page's controls, in its units", async ({ page }) => {
  await start(page);
  await unfold(page, "Conditions", "Titles", "Channel", "Video and utility", "Delivery and limits");
  for (const [changes, words] of PROVOKED) {
    await setScenario(page, { ...QUICK, ...changes });
    await expect(page.locator(".overview")).toContainText(words);
    const said = (await page.locator(".notice, .standing, .field-error, .field-note").allTextContents()).join("\n");
    expect(said).not.toMatch(FILE_TALK);
    const controls = await page
      .locator(".controls :is(label, th, option, summary, .promise input)")
      .evaluateAll((all) => all.map((one) => one.ariaLabel ?? one.textContent).join("\n"));
    // A table has no headings until it has rows, and a utility table's are its numbers.
    for (const [, label = ""] of said.matchAll(/“(?!Rates|best)(.*?)”/g)) expect(controls, said).toContain(label);
  }
});

test("so do the tabs, the calculators and the exports", async ({ page }) => {
  await start(page, { ...SMALL, titles: [{ name: "my_title" }] });
  const panel = page.getByRole("tabpanel");
  const says = async (where: Locator, words: RegExp) => {
    await expect(where).toContainText(words);
    const said = await where.locator(".notice, .field-error, .hint, option").allTextContents();
    // Other tools' settings keep their own names.
    expect(said.join("\n").replace(/my_title|fec_(k|n|percentage)|config\.js/g, "")).not.toMatch(FILE_TALK);
  };
  const open = (name: string) => page.getByRole("tab", { name, exact: true }).click();

  await page.getByLabel("Export", { exact: true }).click();
  await button(page, "Encoder and network settings…").click();
  await says(page.getByRole("dialog"), /“Delivery” to “Simulcast”/);
  await button(page, "Close").click();
  await open("Budget");
  await field(page, "Target quality").fill("41");
  await field(page, "For this share of viewers").fill("95");
  await says(panel, /ask for less/);
  await open("FEC calculator");
  await panel.getByRole("textbox", { name: "Packet loss" }).fill("100");
  await says(panel, /at a loss of 100%/);

  await setScenario(page, { ...SMALL, ...using("ladder", { rates_kbps: [400], parity_share: 0.2 }) });
  await open("What if");
  await says(panel, /Method: Parity on each layer/);
  await setScenario(page, { ...SMALL, compare: ["layering", "fixed", "ladder", "unicast"] });
  await open("Compare methods");
  await says(panel, /Layering: .*adds no parity\. It scores 0: 100% of viewers get no video.*fail more often/);
});

test("numbers are read as people type them, and a doubtful one is not guessed", () => {
  const taken = {
    "kbit/s": {
      "6,000": 6000,
      "6 000": 6000,
      "6\u202f000 kbps": 6000,
      "1,5 Mbit/s": 1500,
      "6M": 6000,
      "1.234,5": 1234.5,
      "1,234.5": 1234.5,
      "1.500": 1.5,
      "1e3": 1000,
    },
    "%": { "6%": 6, "0,125 %": 0.125, "−2": -2 },
    ms: { "0.5 s": 500, "1,000ms": 1000 },
  };
  for (const [unit, cases] of Object.entries(taken))
    for (const [text, value] of Object.entries(cases)) expect(readNumber(text, unit), text).toBe(value);
  for (const text of ["1,250 Mbit/s", "6 MB/s", "6%", "1,2,3", "60 00"])
    expect(readNumber(text, "kbit/s"), text).toHaveProperty("doubt");
  for (const text of ["", "lots", ".", "1e999"]) expect(readNumber(text, "kbit/s"), text).toBeUndefined();

  const lists = {
    "400, 1,200, 3,000": [400, 1200, 3000],
    "400,800,1200": [400, 800, 1200],
    "50 150 300": [50, 150, 300],
    "400; 1 200; 12 500": [400, 1200, 12_500],
    "400 kbps, 1.2 Mbps": [400, 1200],
    "0.5, 1, 4 Mbit/s": [500, 1000, 4000],
  };
  for (const [text, rates] of Object.entries(lists))
    expect(
      splitRates(text).map((item) => readNumber(item, "kbit/s")),
      text,
    ).toEqual(rates);
});

test("fields and pasted cells take such numbers", async ({ page }) => {
  await start(page, QUICK);
  await field(page, "Budget").fill("2.5 Mbit/s");
  await expect(field(page, "Budget")).toHaveAttribute("inputmode", "decimal");
  await paste(page, field(page, "Viewers of group 1"), "1,000\t6 000\t10%\t6%\n20\t1,5 Mbps\t0\t0,5");
  await expect(field(page, "Link (kbit/s) of group 2")).toHaveValue("1500");
  await expect(field(page, "Budget")).toHaveValue("2.5 Mbit/s");
  const groups = [{ count: 1000, kbps: 6000, loss: 0.06 }, { loss: 0.005 }];
  expect(await scenarioOf(page)).toMatchObject({ budget_kbps: 2500, audience: { groups } });
  await field(page, "Loss (%) of group 1").fill("1,250");
  await expect(field(page, "Loss (%) of group 1")).toHaveAccessibleDescription(/comma could mean 1\.25 or 1250/);
  const csv = await saved(page, () => button(page, "Save CSV of groups").click());
  expect([...csv.subarray(0, 4)]).toEqual([0xef, 0xbb, 0xbf, "N".charCodeAt(0)]);
});

test("a utility table is pasted whole", async ({ page }) => {
  const values = [[1]];
  await start(page, { ...QUICK, utility: { client_kbps: [0], rates_kbps: [100], values, more_layers: [values] } });
  await unfold(page, "Video and utility");
  await paste(page, field(page, "Utility in row 1, column 1"), "\t200\t1,000\n0\t1\t2\n2,000\t0.5\t3\n");
  await expect(field(page, "Link of row 2")).toHaveValue("2000");
  await settled(page);
  expect((await scenarioOf(page)).utility).toMatchObject({
    client_kbps: [0, 2000],
    rates_kbps: [200, 1000],
    values: [
      [1, 2],
      [0.5, 3],
    ],
  });
});

/** The visible buttons and fields that something else lies over. */
const covered = (page: Page) =>
  page.locator("button:visible, input:visible, summary:visible").evaluateAll(
    (all) =>
      all.filter((element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        const top = (element.getRootNode() as ShadowRoot).elementFromPoint(x + width / 2, y + height / 2);
        return top?.closest(".notices") && !element.closest(".notices");
      }).length,
  );

test("a notice covers nothing, and goes with its cause", async ({ page }) => {
  await page.setViewportSize(PHONE);
  await start(page, QUICK);
  await openFile(page, "cut.json", '{"version": 1, "curve');
  await expect(page.getByText("cut.json was not opened")).toBeVisible();
  expect(await covered(page)).toBe(0);
  await openFile(page, "whole.json", JSON.stringify(SMALL));
  await expect(page.getByText("cut.json was not opened")).toBeHidden();

  const chooser = page.waitForEvent("filechooser");
  await button(page, "Open file").click();
  const texts = { "cut.json": '{"version": 1, "curve', "next.json": JSON.stringify({ ...QUICK, budget_kbps: 1234 }) };
  await (await chooser).setFiles(
    Object.entries(texts).map(([name, text]) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) })),
  );
  await expect(field(page, "Budget")).toHaveValue("1234");
  await expect(page.getByText("cut.json was not opened")).toBeVisible();
});

test("a relay's moves are added whole, and its refusals and long chains are explained", async ({ page }) => {
  const joins = Array.from({ length: 10 }, (_, i) => ({ at_s: i, join: `N${i + 2}`, kbps: 900 }));
  await start(page, { ...SMALL, ...moves(...joins), budget_kbps: 900 });
  await expect(figure(page, "Forwarding at the end")).toContainText("leaves out 2 viewers; the table lists them all");
  await button(page, "Add a move").click();
  await button(page, "Add a leave").click();
  expect((await settled(page)).viewers).toBe(10);

  const [first, second] = joins;
  await setScenario(page, {
    ...SMALL,
    ...moves({ ...first, uplink_kbps: 0 }, { ...second }, { at_s: 2, leave: "N2" }),
    budget_kbps: 150,
  });
  await expect(page.getByText(/"N3" is refused.*Nobody asks twice/)).toBeVisible();
});

test("an embed whose chart does not apply to the reader's method shows the one that does", async ({ page }) => {
  await host(
    page,
    `<script src="layerplan.js"></script><layer-plan src="small.json" controls="method" charts="layers"></layer-plan>`,
  );
  await page.getByLabel("Method").selectOption("Unicast");
  await expect(figure(page, "Needs and allocations")).toBeVisible();
  await expect(page.getByText("does not apply to this plan (Unicast)")).toBeVisible();
});

async function expectWithinScreen(target: Locator): Promise<void> {
  const { x, width } = (await target.boundingBox()) ?? { x: -1, width: 0 };
  expect(x).toBeGreaterThanOrEqual(0);
  expect(x + width).toBeLessThanOrEqual(PHONE.width);
}

test("on a phone, the Export menu and a lesson's table are within the screen", async ({ page }) => {
  await page.setViewportSize(PHONE);
  await start(page, QUICK);
  await page.getByLabel("Export", { exact: true }).click();
  await expectWithinScreen(button(page, "Encoder and network settings…"));
  await page.goto("lessons/bursts.html");
  await expectWithinScreen(page.getByRole("cell", { name: "1 in 310" }));
});

test("an exercise takes a typed number, and its mark goes when the answer changes", async ({ page }) => {
  await page.goto("lessons/unicast.html");
  const level = field(page, "Level, in kbit/s");
  await level.fill("1,950 kbit/s");
  await level.press("Enter");
  await expect(page.getByText("Right.", { exact: true })).toBeVisible();
  await level.fill("1,900");
  await expect(page.getByText("Right.", { exact: true })).toBeHidden();
});
