// No input is set aside without a word, and no choice moves to another row.
import type { Page } from "@playwright/test";
import { button, expect, field, figure, SMALL, scenarioOf, setScenario, settled, start, test, unfold } from "./helpers";

const notes = (page: Page) => page.locator(".controls .field-note");
const chosen = (page: Page, label: string) => page.getByLabel(label, { exact: true }).locator("option:checked");

test("a loss or burst that is overridden says so where it is typed", async ({ page }) => {
  await start(page, SMALL);
  await unfold(page, "Channel");
  await expect(notes(page)).toHaveCount(0);
  await field(page, "Loss").fill("3");
  await expect(notes(page)).toHaveText([/^Loss here is not used while Channel has one/]);
  await expect(field(page, "Loss (%) of group 1")).toHaveCSS("text-decoration-line", "line-through");
  await field(page, "Loss").fill("");
  await expect(notes(page)).toHaveCount(0);

  const link = { loss: 0.02, burst: 2, count: 5 };
  for (const audience of [
    { clients: [{ kbps: 900, ...link }] },
    { histogram: [{ from_kbps: 500, to_kbps: 900, ...link }] },
  ]) {
    await setScenario(page, { ...SMALL, audience, all_links: { burst: 3 } });
    await expect(notes(page)).toHaveText([/^Burst here is not used/]);
    await setScenario(page, { ...SMALL, audience, transport: "reliable" });
    await expect(notes(page)).toHaveText([/^Loss is not used while .*Are resent/, /^Burst is not used/]);
  }
});

test("shares that leave viewers out say so at their table", async ({ page }) => {
  await start(page, { ...SMALL, method: { name: "layering" }, titles: [{ share: 0.3 }, { share: 0.2 }] });
  await unfold(page, "Titles");
  await expect(notes(page)).toHaveText([
    /add up to 50%, so 50% of the audience is in no figure; make them add up to 100%/,
  ]);
  await field(page, "Share (%) of title 2").fill("");
  expect((await settled(page)).viewers).toBeCloseTo(400);
  await expect(notes(page)).toHaveCount(0);
});

test("a link change or a move after the end says so at its table", async ({ page }) => {
  const link_changes = [{ at_s: 60, client: "Slow", kbps: 300 }];
  await start(page, { ...SMALL, method: { name: "unicast", duration_s: 2, link_changes } });
  await expect(notes(page)).toHaveText([/60 s does nothing.*raise “Simulated video”/]);
  await field(page, "At (s) of link change 1").fill("1");
  await settled(page);
  await expect(notes(page)).toHaveCount(0);

  const events = [0, 9].map((at_s) => ({ at_s, join: `at ${at_s}`, kbps: 900 }));
  await setScenario(page, { ...SMALL, method: { name: "relay", duration_s: 5, events } });
  await expect(notes(page)).toHaveText([/9 s does nothing/]);
  await expect(field(page, "Simulated video")).toHaveValue("5");
});

test("the channel and the sweep stay with their group, and go with it", async ({ page }) => {
  const groups = ["A", "B", "C"].map((name, i) => ({ name, count: 10, kbps: 1000 * (i + 1), loss: 0.01 }));
  await start(page, { ...SMALL, method: { name: "layering" }, audience: { groups } });
  await unfold(page, "Channel");
  await page.getByLabel("Channel of").selectOption("B");
  await page.getByRole("tab", { name: "What if" }).click();
  await page.getByLabel("Vary").selectOption("B: link");
  for (const action of ["Remove group 1", "Undo", "Add a group", "Remove group 3"]) {
    await button(page, action).click();
    await expect(chosen(page, "Channel of")).toHaveText("B");
    await expect(chosen(page, "Vary")).toHaveText("B: link");
  }
  await button(page, "Remove group 2").click();
  await expect(chosen(page, "Channel of")).toHaveText("All links");
  expect((await scenarioOf(page)).view).toEqual({});
});

test("the title on show stays as another is removed, and is the one that is embedded", async ({ page }) => {
  await start(page, { ...SMALL, method: { name: "layering" }, titles: ["A", "B", "C"].map((name) => ({ name })) });
  await unfold(page, "Titles");
  await page.getByLabel("Title", { exact: true }).selectOption("B");
  for (const action of ["Remove title 1", "Undo"]) {
    await button(page, action).click();
    await expect(chosen(page, "Title")).toHaveText("B");
  }
  await settled(page);
  await page.getByLabel("Export", { exact: true }).click();
  await button(page, "Copy embed code…").click();
  await expect(figure(page, "Preview").getByRole("heading", { name: /: B$/ })).toBeVisible();
});
