// What the lessons' prose says, worked out by the command. Each claim asserts what its passage says in words,
// and returns the numbers in it, in order.
import { readFileSync } from "node:fs";
import type { Report, Scenario, TitleReport } from "../generated/types";
import { command, expect } from "./helpers";

export function scenario(name: string): Scenario {
  return JSON.parse(readFileSync(new URL(`../lessons/scenarios/${name}.json`, import.meta.url), "utf8"));
}

/** `changes` are paths and their values. */
export function plan(name: string, changes: Record<string, unknown> = {}): Report {
  const sets = Object.entries(changes).flatMap(([path, value]) => ["--set", `${path}=${JSON.stringify(value)}`]);
  return JSON.parse(command(["plan", "-", "--json", ...sets], JSON.stringify(scenario(name))));
}

export const first = (report: Report) => report.titles[0] as TitleReport;
const clients = (name: string) => scenario(name).audience?.clients ?? [];
const links = (name: string) => clients(name).map(({ kbps }) => kbps);
const percent = (share?: number | null) => Number(share) * 100;
const odds = (chance: number) => [1, Number((1 / chance).toPrecision(2))];
const codes = (report: Report) => first(report).layers.map(({ n, k }) => [n, k]);

/** A report's plan, on another audience. */
function held(name: string, report: Report, audience: unknown): Report {
  const { layers, base, block } = first(report);
  const given = block ? { base, block } : { layers: layers.map(({ source_kbps, n, k }) => ({ source_kbps, n, k })) };
  return plan(name, { method: { name: "fixed" }, titles: [given], audience });
}

/** The quality of one stream, to a viewer who can take it. */
function qualityAt(name: string, kbps: number, curve: unknown = scenario(name).curve): number {
  const title = { curve, audience: { clients: [{ kbps }] }, layers: [{ source_kbps: kbps }] };
  return plan(name, { budget_kbps: null, method: { name: "fixed" }, titles: [title] }).mean_quality;
}

const group = (name: string, index: number) => ({ groups: [scenario(name).audience?.groups?.[index]] });
const failureAt = (burst: number) =>
  Number(first(plan("bursts", { "all_links.burst": burst })).layers[0]?.worst_block_failure);
const thresholds = (report: Report) => first(report).block?.layers.map(({ k }) => k) ?? [];
const allocations = (report: Report) => first(report).clients?.map(({ allocated_kbps }) => allocated_kbps) ?? [];
const outage = (name: string, metric: string) => {
  const nobody = plan(name, { "all_links.kbps_scale": 0.001 });
  expect(nobody.metric).toBe(metric);
  return nobody.mean_quality;
};

/** The margin lesson's plan, with this weight on the bad day. */
export function hedged(weight: number) {
  const report = plan("margin", { "conditions[1].weight": weight });
  const [good, bad] = report.conditions ?? [];
  const rates = first(report).layers.map(({ source_kbps }) => source_kbps);
  return { rates, good: Number(good?.mean_quality), bad: Number(bad?.mean_quality), unserved: bad?.unserved_share };
}

function lowered(weight: number): boolean[] {
  const before = hedged(0).rates;
  return hedged(weight).rates.map((kbps, i) => kbps < Number(before[i]));
}

type Claim = () => (number | null | undefined)[];

export const CLAIMS: Record<string, Record<string, Claim>> = {
  layers: {
    scale: () => [outage("layers", "vmaf")],
    returns() {
      const [one, two, ten] = [1, 2, 10].map((max_layers) => plan("layers", { max_layers })) as [
        Report,
        Report,
        Report,
      ];
      const [second, nextEight] = [two.mean_quality - one.mean_quality, ten.mean_quality - two.mean_quality];
      expect(second).toBeGreaterThan(1.5 * nextEight);
      expect(held("layers", one, group("layers", 0)).unserved_share).toBeCloseTo(1);
      expect(held("layers", two, group("layers", 0)).unserved_share).toBeLessThan(0.1);
      return [one.mean_quality, second, nextEight];
    },
    top: () => [first(plan("layers-walk")).layers.at(-1)?.source_kbps, Math.max(...links("layers-walk"))],
    audience() {
      expect(scenario("layers-exercise").max_layers).toBe(2);
      const rates = links("layers-exercise");
      const counts = clients("layers-exercise").map(({ count }) => count);
      return [...rates, ...counts, ...rates.map((kbps) => qualityAt("layers-exercise", kbps))];
    },
  },
  bursts: {
    code() {
      const [n = 0, k = 0] = codes(plan("bursts"))[0] ?? [];
      return [k, n - k, k, n];
    },
    question() {
      expect(scenario("bursts").all_links?.burst).toBe(1);
      expect(failureAt(4) / failureAt(1)).toBeGreaterThan(10);
      return [percent(scenario("bursts").all_links?.loss), scenario("bursts-walk").all_links?.burst];
    },
    failure() {
      const anyLoss = (burst: number) =>
        JSON.parse(command(`fec --loss 0.05 --burst ${burst} --source 24 --parity 0 --json`.split(" "))).block_failure;
      expect(anyLoss(4)).toBeLessThan(0.5);
      expect(failureAt(4) / anyLoss(4)).toBeGreaterThan(0.3);
      return [...odds(failureAt(1)), 4, ...odds(failureAt(4)), failureAt(4) / failureAt(1)];
    },
    long() {
      expect(failureAt(16)).toBeLessThan(failureAt(4));
      return [16, ...odds(failureAt(16))];
    },
    chance() {
      const byChance = JSON.parse(command("fec --loss 0.05 --source 20 --parity 4 --json".split(" "))).block_failure;
      return [...odds(byChance), ...odds(failureAt(1)), 1];
    },
    link() {
      const { all_links, max_block_failure } = scenario("bursts-exercise");
      return [
        percent(all_links?.loss),
        all_links?.burst,
        codes(plan("bursts-exercise"))[0]?.[1],
        1,
        1 / Number(max_block_failure),
      ];
    },
  },
  clusters: {
    code() {
      const { sent_kbps, layers } = first(plan("clusters"));
      return [sent_kbps / 1000, layers[0]?.n, outage("clusters", "psnr")];
    },
    gains() {
      const [one, three] = [plan("clusters"), plan("clusters", { max_layers: 3 })];
      const joined = [0, 2].flatMap((index) => {
        const [before, after] = [one, three].map((report) => held("clusters", report, group("clusters", index))) as [
          Report,
          Report,
        ];
        expect(after.mean_quality).toBeGreaterThan(before.mean_quality);
        const most = first(after).layers.find(({ viewers }) => viewers > after.viewers / 2);
        return [most?.n, most?.k];
      });
      return [...codes(one).flat(), ...joined];
    },
    bands() {
      const three = plan("clusters", { max_layers: 3 });
      const faster = plan("clusters", { max_layers: 3, "all_links.kbps_scale": 2 });
      expect(first(faster).layers).toEqual(first(three).layers);
      return [three.sent_kbps / 1000, plan("clusters").sent_kbps / 1000];
    },
    local() {
      const rounds = first(plan("clusters-walk")).iterations ?? [];
      const means = rounds.map(({ mean_utility }) => mean_utility);
      expect(means).toEqual([...new Set(means)].sort((a, b) => a - b));
      const exact = plan("clusters-walk", { "method.solver": "dynamic" });
      expect(exact.proven_optimal).toBe(true);
      return [means.at(-1), exact.mean_quality];
    },
    offer: () =>
      first(plan("clusters-exercise"))
        .layers.toReversed()
        .flatMap(({ n, k, quality }) => [n, k, quality]),
  },
  protection: {
    block: () => [first(plan("protection")).block?.n],
    trade() {
      const [one, three] = [plan("protection"), plan("protection", { max_layers: 4 })];
      expect(three.sent_kbps).toBe(one.sent_kbps);
      const change = (client: unknown) =>
        held("protection", three, { clients: [client] }).mean_quality -
        held("protection", one, { clients: [client] }).mean_quality;
      const signs = clients("protection").map((client) => [client.id, Math.sign(change(client))]);
      expect(Object.fromEntries(signs)).toEqual({ Phone: 0, DSL: 1, Cable: -1, Fibre: 1 });
      const { base, layers } = first(three);
      expect(layers.at(-1)?.worst_block_failure).toBeLessThan(0.03);
      const packetKbps = Number(layers[0]?.source_kbps) / Number(base?.k);
      const room = Math.floor(Number(links("protection")[1]) / packetKbps) - Number(base?.n);
      return [...thresholds(one), ...thresholds(three), room, three.mean_quality - one.mean_quality];
    },
    steps() {
      const [equal, unequal] = [plan("protection-walk", { "method.thresholds": "single" }), plan("protection-walk")];
      const gets = (report: Report, packets: number) =>
        Number(first(report).layers[thresholds(report).filter((k) => k <= packets).length]?.quality);
      const where = (sign: number) =>
        [...Array(21).keys()].filter((n) => Math.sign(gets(unequal, n) - gets(equal, n)) === sign);
      expect([where(1), thresholds(unequal).length]).toEqual([[7, 8, 9, 20], 3]);
      return [...thresholds(equal), where(1).at(-1), where(1)[0], where(1).at(-2), where(-1)[0], where(-1).at(-1)];
    },
    stripes() {
      const given = plan("protection-exercise");
      const { n, layers: [lower, upper] = [] } = first(given).block ?? {};
      expect(Math.min(...links("protection-exercise"))).toBeGreaterThanOrEqual(given.sent_kbps);
      const viewers = clients("protection-exercise").flatMap(({ count, loss }) => [count, percent(loss)]);
      return [n, lower?.height_bytes, upper?.height_bytes, upper?.k, ...viewers];
    },
  },
  budget: {
    titles() {
      const [news, football, cartoons] = scenario("budget").titles ?? [];
      const shares = [news, football, cartoons].map((title) => percent(title?.share));
      return [...shares, 1, ...[news, cartoons, football].map((title) => qualityAt("budget", 1000, title?.curve))];
    },
    question() {
      const richest = (report: Report) => report.titles.toSorted((a, b) => b.sent_kbps - a.sent_kbps)[0]?.name;
      const reports = [plan("budget"), plan("budget", { budget_kbps: 4000 })];
      expect(reports.map(richest)).toEqual(["News", "Football"]);
      return reports.map(({ budget_kbps }) => Number(budget_kbps) / 1000);
    },
    split() {
      const [best, equal] = ["optimal", "equal"].map((split) =>
        plan("budget", { budget_kbps: 4000, "method.split": split }),
      );
      const sent = ["Football", "News", "Cartoons"].map(
        (name) => best?.titles.find((title) => title.name === name)?.sent_kbps,
      );
      return [...sent, best?.mean_quality, equal?.mean_quality];
    },
    shares() {
      const { titles, budget_kbps } = plan("budget-exercise");
      return [...titles.map(({ viewers }) => viewers), budget_kbps, scenario("budget-exercise").step_kbps];
    },
    curves() {
      const [football = [], news = []] =
        scenario("budget-exercise").titles?.map(({ curve }) => curve?.points as number[][]) ?? [];
      expect(news.map(([kbps]) => kbps)).toEqual(football.map(([kbps]) => kbps));
      return [...football.map(([kbps]) => kbps), ...[...football, ...news].map(([, quality]) => quality)];
    },
  },
  unicast: {
    question() {
      const [all, gets] = [links("unicast"), allocations(plan("unicast", { budget_kbps: 7000 }))];
      expect(gets[4]).toBe(gets[3]);
      return [...all, 7000, 7000 / all.length, gets[4], (7000 * Math.max(...all)) / all.reduce((a, b) => a + b)];
    },
    level() {
      const gets = allocations(plan("unicast", { budget_kbps: 7000 }));
      expect(gets.slice(0, 3)).toEqual(links("unicast").slice(0, 3));
      const equal = plan("unicast", { budget_kbps: 7000, "method.allocator": "round_robin" });
      return [gets.slice(0, 3).reduce((a, b) => a + b), gets[4], 7000 - equal.sent_kbps];
    },
    relay() {
      const before = plan("relays", { "method.duration_s": 15 });
      const direct = first(before).clients?.filter(({ parent }) => !parent);
      expect([before.viewers, direct?.map((client) => client.class)]).toEqual([6, ["high", "mid", "low"]]);
      const { events } = scenario("relays").method as { events: { at_s: number; leave?: string }[] };
      return [Number(before.budget_kbps) / 1000, events.find(({ leave }) => leave === "A")?.at_s];
    },
    chains() {
      const before = (scheme: string) => plan("relays", { "method.duration_s": 15, "method.scheme": scheme });
      const parentOfC = (report: Report) => first(report).clients?.find(({ name }) => name === "C")?.parent;
      expect([before("classes"), plan("relays")].map(parentOfC)).toEqual(["A", null]);
      return ["classes", "equal_share"].map((scheme) => Math.max(...allocations(before(scheme))));
    },
    links: () => [...links("unicast-exercise"), scenario("unicast-exercise").budget_kbps],
  },
  margin: {
    links() {
      const { audience, conditions } = scenario("margin");
      const speeds = audience?.groups?.map(({ kbps }) => kbps) ?? [];
      return [...speeds, ...hedged(0).rates, 100 - percent(conditions?.[1]?.kbps_scale)];
    },
    question() {
      expect(lowered(0.25)).toEqual([true, false, false]);
      return [1, 1 / Number(scenario("margin-walk").conditions?.[1]?.weight)];
    },
    weights: () => ["margin", "margin-walk"].map((name) => scenario(name).conditions?.[1]?.weight),
    trade() {
      const [none, some] = [hedged(0), hedged(0.25)];
      return [some.rates[0], none.good - some.good, some.bad - none.bad, percent(none.unserved)];
    },
    more() {
      const [none, some, full] = [hedged(0), hedged(0.25), hedged(1)];
      const bargain = (from: typeof none, to: typeof none) => (to.bad - from.bad) / (from.good - to.good);
      expect(lowered(1)).toEqual([true, true, true]);
      expect(bargain(some, full)).toBeLessThan(bargain(none, some));
      return [1, some.good - full.good, full.bad - some.bad];
    },
    days() {
      const [slow, fast] = clients("margin-exercise");
      expect([slow?.count, scenario("margin-exercise").max_layers]).toEqual([fast?.count, 2]);
      return (scenario("margin-exercise").conditions ?? []).map(({ weight }) => weight).toReversed();
    },
    audience() {
      const scale = Number(scenario("margin-exercise").conditions?.[1]?.kbps_scale);
      const rates = links("margin-exercise").flatMap((kbps) => [kbps * scale, kbps]);
      const curve = scenario("margin-exercise").curve;
      return [...rates, ...rates.map((kbps) => qualityAt("layers-exercise", kbps, curve))];
    },
  },
};
