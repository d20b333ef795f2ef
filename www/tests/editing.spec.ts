import {
  button,
  drag,
  expect,
  field,
  figure,
  handle,
  middleOf,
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

test("a smaller budget re-plans within it", async ({ page }) => {
  expect((await start(page)).sent_kbps).toBeGreaterThan(2000);
  await field(page, "Budget").fill("2000");
  expect((await settled(page)).sent_kbps).toBeLessThanOrEqual(2000);
  await expect(page.getByRole("heading", { level: 1 })).toContainText("of 2 Mbit/s");
});

test("dragging a group to slower, lossier links lowers quality, and is one step to undo", async ({ page }) => {
  const before = await start(page, SMALL);
  await drag(page, handle(page, "Fast"), -80, -30);
  const fast = (await scenarioOf(page)).audience?.groups?.[1];
  expect(fast?.kbps).toBeLessThan(2500);
  expect(fast?.loss).toBeGreaterThan(0.006);
  await expect(field(page, "Link (kbit/s) of group 2")).toHaveValue(String(fast?.kbps));
  const after = await settled(page);
  expect(after.mean_quality).toBeLessThan(before.mean_quality);

  await page.keyboard.press("ControlOrMeta+z");
  expect(await scenarioOf(page)).toEqual(SMALL);
  expect(await settled(page)).toEqual(before);
  await button(page, "Redo").click();
  expect(await settled(page)).toEqual(after);
});

test("a chart that still shows a removed group edits nothing, until it has caught up", async ({ page }) => {
  await start(page, SMALL);
  // The error keeps the old chart on show.
  await field(page, "Budget").fill("-1");
  await button(page, "Remove group 1").click();
  const edited = await scenarioOf(page);
  await drag(page, handle(page, "Slow"), 60, 0);
  await handle(page, "Fast").press("ArrowLeft");
  expect(await scenarioOf(page)).toEqual(edited);
  await expect(handle(page, "Fast")).toBeDisabled();

  await field(page, "Budget").fill("4000");
  await settled(page);
  await handle(page, "Fast").press("ArrowLeft");
  expect((await scenarioOf(page)).audience?.groups?.[0]?.kbps).toBeLessThan(3000);
});

test("a group that is held while another scenario opens does not edit that one", async ({ page }) => {
  await start(page, SMALL);
  const { x, y } = await middleOf(handle(page, "Fast"));
  await page.mouse.move(x, y);
  await page.mouse.down();
  const other = { ...SMALL, audience: { groups: SMALL.audience.groups.slice(1) } };
  await setScenario(page, other);
  await settled(page);
  await page.mouse.move(x - 60, y, { steps: 2 });
  await page.mouse.up();
  expect(await scenarioOf(page)).toEqual(other);
  // The drag is over, so the text above the chart may grow again.
  await expect(page.locator('.result[style*="height"]')).toHaveCount(0, { timeout: 5000 });
});

test("a held group stays under the pointer while the plan changes", async ({ page }) => {
  await start(page, SMALL);
  const { x, y } = await middleOf(handle(page, "Slow"));
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 120, y + 40, { steps: 4 });
  await settled(page);
  const at = await middleOf(handle(page, "Slow"));
  expect(Math.hypot(at.x - x - 120, at.y - y - 40)).toBeLessThan(3);
});

test("cells pasted from a spreadsheet fill the table and add rows", async ({ page }) => {
  await start(page, { ...SMALL, audience: { clients: [{ kbps: 500 }] } });
  await paste(page, field(page, "Name of client 1"), "attic\t800\t5%\t2\t10\r\nfibre\t3500\t0.1\t\t30\r\n");
  await expect(field(page, "Name of client 2")).toHaveValue("fibre");
  expect((await scenarioOf(page)).audience?.clients).toEqual([
    { id: "attic", kbps: 800, loss: 0.05, burst: 2, count: 10 },
    { id: "fibre", kbps: 3500, loss: 0.001, count: 30 },
  ]);
  expect((await settled(page)).viewers).toBe(40);
});

test("names with quotes and separators stay one cell each, when pasted and when saved", async ({ page }) => {
  await start(page, { ...SMALL, audience: { clients: [{ kbps: 500 }] } });
  await paste(page, field(page, "Name of client 1"), '"a\t""b"""\t800\nc;=1+1\t900\n-d,e\t1000\n');
  const csv = String(await saved(page, () => button(page, "Save CSV of clients").click()));
  expect(csv.split("\r\n").slice(1)).toEqual(['"a\t""b""",800,,,', '"c;=1+1",900,,,', `"'-d,e",1000,,,`, ""]);
});

test("30,000 rows show a page at a time, and a bad one is turned to", async ({ page }) => {
  const clients = Array.from({ length: 30_000 }, (_, i) => ({ kbps: 300 + (i % 4000) }));
  expect((await start(page, { ...SMALL, method: { name: "layering" }, audience: { clients } })).viewers).toBe(30_000);
  await expect(page.getByRole("table", { name: "clients" }).getByRole("row")).toHaveCount(11);
  await paste(page, field(page, "Link (kbit/s) of client 1"), `${"700\n".repeat(25_003)}fast`);
  await expect(field(page, "Link (kbit/s) of client 25004")).toHaveAttribute("aria-invalid", "true");
  await field(page, "Link (kbit/s) of client 25004").fill("900");
  expect((await settled(page)).titles[0]?.layers.map((layer) => layer.source_kbps)).toContain(700);
  await expect(field(page, "Link (kbit/s) of client 25004")).toBeFocused();
});

test("a histogram adds its viewers, and the whole audience can be shifted", async ({ page }) => {
  await start(page, SMALL);
  await button(page, "Histogram").click();
  await button(page, "Add a bin").click();
  await field(page, "Viewers of bin 1").fill("50");
  const before = await settled(page);
  expect(before.viewers).toBe(450);
  await field(page, "Speed of all links").fill("80");
  await field(page, "Loss of all links").fill("2");
  expect((await scenarioOf(page)).all_links).toEqual({ kbps_scale: 0.8, loss_scale: 2 });
  expect((await settled(page)).mean_quality).toBeLessThan(before.mean_quality);
});

test("a group's burst changes its sample packets and its parity", async ({ page }) => {
  const before = await start(page, SMALL);
  await unfold(page, "Channel");
  await page.getByLabel("Channel of").selectOption("Slow");
  await expect(page.getByText(/mean loss of 4%, .* in (8|9|10|11) bursts/)).toBeVisible();
  await field(page, "Burst").fill("3");
  await expect(page.getByText(/mean loss of 4%, .* in [2-4] bursts/)).toBeVisible();
  expect((await scenarioOf(page)).audience?.groups?.map((group) => group.burst)).toEqual([3, undefined]);
  expect((await settled(page)).titles[0]?.layers[0]?.parity_kbps).toBeGreaterThan(
    before.titles[0]?.layers[0]?.parity_kbps ?? Number.NaN,
  );
});

test("a curve's point can be typed, and dragged no further than its neighbour", async ({ page }) => {
  const before = await start(page, SMALL);
  await unfold(page, "Video and utility");
  await field(page, "Quality of point 3").fill("45");
  expect((await settled(page)).mean_quality).toBeGreaterThan(before.mean_quality);
  await drag(page, handle(page, "Curve point 2"), 0, -150);
  expect((await scenarioOf(page)).curve?.points[1]).toEqual([800, 45]);
});

test("a row added after a number too large to double holds a number", async ({ page }) => {
  await start(page, SMALL);
  await unfold(page, "Video and utility");
  await field(page, "Rate (kbit/s) of point 3").fill("1e308");
  await button(page, "Add a point").click();
  await expect(field(page, "Rate (kbit/s) of point 4")).toHaveValue("200");
});

test("a utility cell changes the score, and one that falls is flagged", async ({ page }) => {
  await start(page, { ...SMALL, transport: "reliable", audience: { clients: [{ kbps: 1000 }] } });
  await unfold(page, "Video and utility");
  await page.getByLabel("Maximise").selectOption("Your own table");
  expect((await settled(page)).mean_utility).toBe(36.5);
  await field(page, "Utility in row 1, column 2").fill("40");
  expect((await settled(page)).mean_utility).toBe(40);
  await field(page, "Utility in row 1, column 2").fill("20");
  await expect(field(page, "Utility in row 1, column 2")).toHaveAccessibleDescription(/give at least 27/);
  await button(page, "Remove column 2").click();
  await button(page, "Add a row").click();
  expect((await settled(page)).mean_utility).toBe(27);
});

test("a bad value is flagged at its field, the last plan stays as stale, and it can be mended", async ({ page }) => {
  const good = await start(page, SMALL);
  const headline = await page.getByRole("heading", { level: 1 }).innerText();
  const cases = [
    ["Loss (%) of group 1", "500", /Found 500%; give a percentage from 0 to 100/, "4"],
    ["Budget", "lots", /Found "lots"; give a rate in kbit\/s/, "4000"],
    ["Budget", "10", /too little .* give at least/, "4000"],
  ] as const;
  for (const [name, bad, remedy, mended] of cases) {
    await field(page, name).fill(bad);
    await expect(field(page, name)).toHaveAccessibleDescription(remedy);
    await expect(field(page, name)).toHaveValue(bad);
    await expect(page.getByText("Stale", { exact: true })).toBeVisible();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(headline);
    await expect(page.locator("layer-plan")).toHaveJSProperty("result", null);
    await field(page, name).fill(mended);
    expect(await settled(page)).toEqual(good);
    await expect(page.getByText("Stale", { exact: true })).toBeHidden();
  }
});

test("an emptied audience is explained, and its rows come back with undo", async ({ page }) => {
  const good = await start(page, SMALL);
  await button(page, "Remove group 1").click();
  await button(page, "Remove group 1").click();
  await expect(page.getByRole("alert")).toContainText("Audience: found no viewers");
  await button(page, "Undo the edit").click();
  await button(page, "Undo").click();
  expect(await settled(page)).toEqual(good);
});

test("an error in a folded section leads to its field", async ({ page }) => {
  await start(page);
  await page
    .locator("layer-plan")
    .evaluate((element, scenario) => Object.assign(element, { scenario }), { ...SMALL, block_ms: -1 });
  await button(page, "Show field").click();
  await expect(field(page, "Block time")).toBeFocused();
});

test("users' names stay text, in the page and in saved files", async ({ page }) => {
  const name = "<img src=x onerror=alert(1)>";
  await start(page, {
    ...SMALL,
    notes: name,
    titles: [{ name }, {}],
    audience: {
      clients: [
        { id: "=1+1", kbps: 900 },
        { id: name, kbps: 2000 },
      ],
    },
  });
  const clusters = figure(page, `Audience and clusters: ${name}`);
  await expect(clusters.getByRole("heading")).toHaveText(`Audience and clusters: ${name}`);
  await expect(page.locator("img")).toHaveCount(0);
  expect(String(await saved(page, () => button(page, "Save CSV of clients").click()))).toContain("\r\n'=1+1,900,");
  await clusters.getByLabel("Save").click();
  expect(String(await saved(page, () => button(clusters, "Chart as SVG").click()))).toContain("&lt;img src=x");
});
