// Runs the commands in the tables of docs/papers.md. Each claim asserts what its row says in words under "Ours", and
// returns the numbers there, in order.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { read, root, shell } from "./support.js";

const utilities = ({ points }, method) =>
  points.map(({ result, results }) => (method === undefined ? result : results[method]).mean_utility);
const neverFalls = (values) => values.every((value, i) => i === 0 || value >= values[i - 1] - 1e-12);
const channels = (plan) => plan.titles[0].layers.map(({ source_kbps }) => source_kbps / 28.8);
const clustersAt = ({ groups }, kbps) => groups.filter(({ serving_kbps }) => serving_kbps === kbps);
const lead = (method) => (group) => group.mean_quality[0] - group.mean_quality[method];
const lastRise = (moments, index) =>
  moments.findLast(({ class_kbps }, i) => class_kbps[index] > moments[i - 1]?.class_kbps[index]).at_s;

function codesAndBoundaries(comparison, kbps) {
  const clusters = clustersAt(comparison, kbps);
  const ks = clusters.map(({ name }) => Number(/(\d+)\)/.exec(name)[1]));
  return [...ks, ...clusters.map(({ most_loss }) => 100 * most_loss)];
}

const CLAIMS = {
  Layering: {
    "Table II, Figure 4"(afi, psnr) {
      assert.deepEqual(channels(afi), channels(psnr));
      return channels(afi);
    },
    "Figure 5"(...sweeps) {
      assert.ok(sweeps.every((sweep) => neverFalls(utilities(sweep))));
      assert.ok(utilities(sweeps[1]).at(-1) > 1 - 1e-9);
      return sweeps.map((sweep) => utilities(sweep).at(-1));
    },
    "Figure 6"(sweep) {
      const scores = utilities(sweep);
      const best = Math.max(...scores);
      return [scores.indexOf(best) + 1, best, 6, scores[5], scores.length, scores.at(-1)];
    },
    "Figure 7": (...sweeps) =>
      sweeps.map((sweep) => {
        assert.ok(utilities(sweep, 0).every((optimal, i) => optimal > utilities(sweep, 1)[i]));
        return Math.max(...utilities(sweep, 0));
      }),
    "Figure 8"(sweep) {
      assert.ok(neverFalls(utilities(sweep, 0)) && !neverFalls(utilities(sweep, 1)));
      return [Math.max(...utilities(sweep, 1)), utilities(sweep, 1).at(-1)];
    },
    "Figure 9"(sweep) {
      const rows = sweep.points.map(({ results }) => results.map(({ mean_utility }) => mean_utility));
      assert.ok(rows.every((row) => row.length === 4 && neverFalls(row.toReversed())));
      return [rows[0], rows.at(-1)].map(([both, layersOnly]) => both - layersOnly);
    },
    "Figure 10": (handoff) => [100 * handoff.under_20_percent_share],
  },
  IPTV: {
    "Figure 2": (plan) => [plan.titles[0].iterations.length - 1, plan.mean_quality],
    "Figure 3": (comparison) => codesAndBoundaries(comparison, 1200),
    "Figure 4": (comparison) => codesAndBoundaries(comparison, 2000),
    "Figure 5"(comparison) {
      const solvers = comparison.results.map(({ options }) => options.solver);
      assert.deepEqual(solvers.slice(0, 3), ["descent", "uniform_mid", "uniform_mean"]);
      return [1, 2].flatMap((method) => clustersAt(comparison, 1200).map(lead(method)));
    },
  },
  Unicast: {
    "Table 1, Figure 4"(plan) {
      const printed = JSON.parse(read("examples/paper-unicast.json")).audience.clients;
      const ratios = plan.titles[0].clients.map(({ need_kbps }, i) => need_kbps / printed[i].kbps);
      return [Math.min(...ratios), Math.max(...ratios)];
    },
    "Use of the server": ({ results }) => results.map(({ sent_kbps, budget_kbps }) => (100 * sent_kbps) / budget_kbps),
    "Table 2": ({ groups }) => groups.filter(({ name }) => name.startsWith("20 ms")).map(lead(1)),
    "Figure 5"({ schedules: [layer, deadline, frame] }) {
      return ["mean_quality", "quality_spread"].flatMap((figure) => [layer, frame, deadline].map((own) => own[figure]));
    },
  },
  Relay: {
    "Figure 4"({ moments }) {
      const leaving = moments.findIndex(({ left }) => left.includes("B"));
      const before = moments.slice(0, leaving);
      const whileBRises = before.filter(({ at_s }) => at_s <= lastRise(before, 1));
      const [rates, last] = [before.at(-1).class_kbps, moments.at(-1)];
      const refill = last.at_s - moments[leaving].at_s;
      return [lastRise(whileBRises, 0), lastRise(before, 2), rates[1], last.class_kbps[0], refill];
    },
    "Figure 5"(...replays) {
      const [ours, standIn] = replays.map(({ moments }) => moments.findLast(({ at_s }) => at_s < 37).class_quality);
      assert.deepEqual(ours, standIn);
      return ours;
    },
    "Figure 6"(plan) {
      const places = plan.titles[0].clients.map((client) => `${client.name} ${client.class} ${client.parent}`);
      assert.deepEqual(places, ["A high null", "B high A", "C high B", "D mid null", "E mid D", "F low null"]);
      return [];
    },
    "Figure 7": (...replays) => replays.map(({ moments }) => Math.max(...moments.flatMap((own) => own.class_kbps))),
    "Figure 8"(...replays) {
      const [ours, standIn] = replays.map(({ moments }) => moments.at(-1).class_quality);
      return ours.map((quality, index) => quality - standIn[index]);
    },
  },
  "Unequal protection": {
    "Figure 2"(chart) {
      assert.match(chart.summary, /The base has \d+ packets of its own. The layers above it share/);
      return [];
    },
  },
};

/** The result of a row's command, and of the same with each set of flags that follows it. */
function resultsOf(cell) {
  const [command, ...variants] = [...cell.matchAll(/`(.*?)`/g)].map(([, code]) => code);
  const run = (flags) => JSON.parse(shell(`${command} ${flags} --json`, join(root, "examples")));
  return ["", ...variants].map(run);
}

const sections = read("docs/papers.md").split(/^## /m).slice(1);

test("every paper has its section", () => {
  const papers = sections.map((section) => section.split(":")[0]);
  assert.deepEqual(papers, Object.keys(CLAIMS));
});

for (const section of sections) {
  const paper = section.split(":")[0];
  const table = /^\| \| Command .*\n.*\n((?:\|.*\n)+)/m.exec(section)[1];
  const cells = (line) => line.split("|").map((cell) => cell.trim());
  const rows = table.trim().split("\n").map(cells);
  for (const [, name, command, , ours] of rows.filter(([, , command, , ours]) => command || ours)) {
    test(`${paper}, ${name}`, () => {
      const found = CLAIMS[paper][name](...resultsOf(command));
      const printed = (ours.match(/\d+(,\d{3})*(\.\d+)?/g) ?? []).map((number) => number.replaceAll(",", ""));
      const asPrinted = (value, i) => value.toFixed(printed[i]?.split(".")[1]?.length ?? 0).replace(/^-(?=[0.]+$)/, "");
      assert.deepEqual(printed, found.map(asPrinted));
    });
  }
}
