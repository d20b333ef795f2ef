//! One title's local search: where it looks. `scan` is how it looks.
//!
//! A scan takes a plan with one layer out, tries other codes in its place, and shows each result to
//! the frontier. Scanning from the frontier's plans on both sides of the budget lets packets move
//! from one layer to another in two steps, which a swap within the budget cannot do.

mod scan;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use rand_core::Rng;
use rand_pcg::Pcg32;

use super::Codes;
use super::aims::{Aims, CAP, Duty, Judge, Shortfall};
use super::frontier::{Archive, Spend, with};
use super::regrets::{RateRows, Regrets};
use super::space::{Space, restepped};
use crate::loss::Code;
use crate::methods::effort;
use crate::methods::search::{Scorer, doublings, pruned, spaced};
use crate::order;
use crate::plan::Layer;
use crate::scenario::problem::{Problem, Title};

/// Work is counted in cells read. This much may go to restarts over all titles, or half of it to each in a deep search.
const RESTART_WORK: u64 = 40_000_000;
/// On merged cohorts with no constraint, more than this gains less than the merging loses.
const ROUGH_RESTART_WORK: u64 = 10_000_000;
const MOST_RESTARTS: usize = 120;
/// A deep search improves the frontier at costs this far apart.
const DEEP_COST_STEP: f64 = 1.08;
/// The cells that are read in one of `effort`'s steps.
const CELLS_PER_STEP: f64 = 5.0;
/// Under constraints, where single swaps get stuck most, every plan is tried if that reads no more cells than this.
const EXHAUSTIVE_WORK: f64 = 6e8;
/// Under a cap on egress, each number of packets up to this has a frontier of its own.
const MOST_LEVELS: usize = 64;

/// The codes that a scan tries, by rising `k`.
pub enum Moves {
    All(Vec<Code>),
    Sample(Vec<Code>),
    /// Those near the code that was taken out.
    Nearby,
}

/// A plan as the split of the budget sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    pub spend: Spend,
    pub shortfall: Shortfall,
    pub gain: f64,
}

pub struct Search<'a> {
    problem: &'a Problem<'a>,
    regrets: Regrets<'a>,
    judge: Judge,
    pub space: Space,
    /// The codes of each `k`; none for [`Moves::Nearby`].
    candidates: Vec<Vec<Code>>,
    /// For each place in the stack and each of those, its rows once they are needed.
    rates: Vec<Vec<Option<Option<RateRows>>>>,
    has_all_codes: bool,
    tries_nearby: bool,
    /// Whether the scenario is so small that a much longer search is still quick.
    is_deep: bool,
    capacities: Vec<usize>,
    archive: Archive,
    /// A scan looks for the best plans within these numbers of packets.
    window: RangeInclusive<usize>,
    /// A fingerprint of each scan that was made.
    scanned: BTreeSet<u64>,
    /// Always seeded alike, so that a scenario has one plan.
    random: Pcg32,
    rounds: u32,
    cells_read: u64,
    work_per_new_cell: u64,
}

impl<'a> Search<'a> {
    pub fn new(
        problem: &'a Problem,
        scorer: &'a Scorer,
        space: Space,
        moves: Moves,
        aims: &Aims,
        is_deep: bool,
    ) -> Self {
        let candidates = match &moves {
            Moves::All(codes) | Moves::Sample(codes) => codes.chunk_by(|a, b| a.k == b.k).map(Vec::from).collect(),
            Moves::Nearby => Vec::new(),
        };
        let regrets = Regrets::new(problem, scorer, &space, aims.served_share > 0.0);
        let mut search = Self {
            problem,
            judge: Judge::new(problem, &regrets, aims, Duty::None),
            regrets,
            space,
            candidates,
            rates: Vec::new(),
            has_all_codes: matches!(moves, Moves::All(_)),
            tries_nearby: matches!(moves, Moves::Nearby) || (is_deep && matches!(moves, Moves::Sample(_))),
            is_deep,
            capacities: scorer.cohorts().capacities(problem.packets),
            archive: Archive::new(Vec::new()),
            window: 0..=space.budget.saturating_add(space.budget / 3 + 2),
            scanned: BTreeSet::new(),
            random: Pcg32::new(0, 0),
            rounds: 0,
            cells_read: 0,
            work_per_new_cell: (CELLS_PER_STEP * effort::cell_steps(problem, scorer.title)) as u64,
        };
        search.judge.duty = search.duty(aims);
        search.archive = Archive::new(search.levels(&[]));
        search.show_frontier([].into());
        search.show_frontier([Code::with_parity(space.playing, 0)].into());
        search.start_from(&[Code::with_parity(space.least_top.max(space.lowest), 0)]);
        search
    }

    /// The budget holds every title's lowest layer, so a title that this would serve keeps a layer. One that needs more
    /// may get nothing, since its part would be wasted. A cap on egress comes before that.
    fn duty(&self, aims: &Aims) -> Duty {
        let title = self.title();
        if title.min_top_kbps > 0.0 && !aims.waived.contains(&title.index) {
            return Duty::Top(self.space.least_top);
        }
        let lowest_serves = self.space.lowest_serves(self.problem, self.regrets.scorer);
        if lowest_serves && !self.judge.counts_egress() { Duty::AnyLayer } else { Duty::None }
    }

    /// The archive's levels: all that there are if they are few, and else a wide spread and those of `targets`.
    fn levels(&self, targets: &[Spend]) -> Vec<usize> {
        let most = *self.window.end();
        if !self.judge.counts_egress() {
            return Vec::new();
        }
        if self.problem.budget_kbps.is_infinite() {
            return vec![usize::MAX];
        }
        if most <= MOST_LEVELS {
            return (0..=most).collect();
        }
        let dearest = most.min(self.space.longest * self.problem.max_layers);
        let mut levels = [spaced(self.space.lowest, dearest, 1.4), vec![0, self.space.budget, most]].concat();
        levels.extend(targets.iter().map(|target| target.packets.min(most)));
        order::sort(&mut levels, |&level| level as f64);
        levels.dedup();
        levels
    }

    pub fn title(&self) -> &'a Title<'a> {
        self.regrets.scorer.title
    }

    /// Whether its scores are the evaluator's.
    pub fn is_exact(&self) -> bool {
        // Links that are merged as equal in packets can still differ in whether they would rather play nothing.
        let worth = &self.title().worth;
        self.regrets.scorer.cohorts().is_exact && !(worth.is_relative() && worth.outage > 0.0)
    }

    /// Whether a finer search has nothing to add.
    pub fn is_complete(&self) -> bool {
        (self.has_all_codes || self.is_deep) && self.regrets.scorer.cohorts().is_exact
    }

    /// All that one title may spend.
    fn limits(&self) -> Spend {
        Spend { packets: self.space.budget, egress: CAP }
    }

    /// The archive's plans within the limits.
    pub fn choices(&self) -> Vec<Choice> {
        let plans = self.archive.within(self.limits());
        plans
            .map(|plan| Choice {
                spend: plan.spend,
                shortfall: plan.merit.shortfall,
                gain: self.regrets.gain(plan.merit.regret),
            })
            .collect()
    }

    /// Takes a plan as it is, and bent to the rules for rungs.
    pub fn start_from(&mut self, codes: &[Code]) {
        let bent = (!Space::allows(self.problem, codes)).then(|| restepped(self.problem, &self.space, codes, 0));
        let codes = bent.as_deref().unwrap_or(codes);
        if self.show_frontier(codes.into()) && !self.candidates.is_empty() {
            self.scan_swaps(codes);
        }
    }

    /// Improves the frontier at costs spread from the least to the most.
    pub fn survey(&mut self) {
        self.scan(&[], None);
        if self.is_small() {
            self.scan_every_plan(&[]);
        }
        let limits = self.limits();
        self.improve_at(&[limits]);
        let most = self.archive.best_within(limits).map_or(limits, |plan| plan.spend);
        let thirds = |spend: Spend, thirds: usize| Spend {
            packets: spend.packets * thirds / 3,
            egress: spend.egress * thirds / 3,
        };
        let is_shared = self.problem.titles.len() > 1;
        if is_shared && self.is_deep {
            // Any cost may turn out to be the title's share, and the best plans of two costs can have no layer in common.
            let costs = spaced(self.space.least_top, most.packets, DEEP_COST_STEP).into_iter();
            self.improve_at(&costs.map(|packets| Spend { packets, ..limits }).collect::<Vec<_>>());
        }
        let lower = std::iter::successors(Some(thirds(most, 2)), |&spend| Some(thirds(spend, 1)))
            .take_while(|spend| spend.packets >= self.space.least_top);
        self.improve_at(&lower.take(if is_shared { 6 } else { 1 }).collect::<Vec<_>>());
    }

    fn is_small(&self) -> bool {
        let codes: usize = self.candidates.iter().map(Vec::len).sum();
        let layers = self.problem.max_layers.min(self.candidates.len());
        let plans = (0..layers).fold(1.0, |plans, layer| plans * (codes - layer) as f64 / (layer + 1) as f64);
        let cells =
            plans * (self.regrets.scorer.viewers.len() + 32) as f64 * (layers * self.problem.titles.len()) as f64;
        self.problem.is_constrained()
            && self.has_all_codes
            && self.is_complete()
            && layers <= 4
            && cells <= EXHAUSTIVE_WORK
    }

    /// Scans from `rest`, and from all plans that add higher layers to it and leave room for one more.
    fn scan_every_plan(&mut self, rest: &[Code]) {
        self.scan(rest, None);
        if rest.len() + 1 < self.problem.max_layers {
            let higher =
                self.candidates.concat().into_iter().filter(|code| rest.last().is_none_or(|top| code.k > top.k));
            for longer in higher.map(|code| with(rest, code)) {
                if Space::allows(self.problem, &longer) {
                    self.scan_every_plan(&longer);
                }
            }
        }
    }

    /// Improves the frontier around `own`, with `spare` unspent, and where it first keeps within `shortfall`.
    pub fn focus(&mut self, own: Spend, spare: Spend, shortfall: Shortfall, restarts: bool) {
        let mut targets = self.targets_around(own);
        targets
            .insert(0, Spend { packets: own.packets.saturating_add(spare.packets), egress: own.egress + spare.egress });
        let levels = self.levels(&targets);
        if levels != self.archive.levels() {
            let before = std::mem::replace(&mut self.archive, Archive::new(levels));
            self.archive.absorb(before);
            self.scanned.clear();
        }
        self.improve_at(&targets);
        self.cheapen(shortfall);
        if self.candidates.is_empty() || !restarts {
            return;
        }
        // Each round gets half of what the one before had, so the total stays within the allowance.
        self.rounds += 1;
        let sharing = self.problem.titles.len().min(if self.is_deep { 2 } else { usize::MAX });
        let allowed = if self.is_deep || self.problem.is_constrained() { RESTART_WORK } else { ROUGH_RESTART_WORK };
        let end = self.work() + ((allowed / sharing as u64) >> self.rounds);
        for _ in 0..MOST_RESTARTS >> self.rounds {
            if self.work() < end {
                self.restart(targets[0]);
            }
        }
        self.improve_at(&targets);
        self.cheapen(shortfall);
    }

    /// Looks for cheaper plans within `shortfall`, from the cheapest so far and from the nearest that costs less.
    fn cheapen(&mut self, shortfall: Shortfall) {
        let mut last = None;
        while self.problem.promised_share() > 0.0 || matches!(self.judge.duty, Duty::Top(_)) {
            let cheapest = self.cheapest(shortfall);
            let Some(spend) = cheapest.filter(|_| cheapest != last) else { break };
            let less = Spend { packets: spend.packets.saturating_sub(1), egress: CAP };
            self.improve_at(&[spend, less]);
            last = cheapest;
        }
    }

    fn cheapest(&self, shortfall: Shortfall) -> Option<Spend> {
        self.archive.within(self.limits()).find(|plan| plan.merit.shortfall <= shortfall).map(|plan| plan.spend)
    }

    /// The plans that a finer search should start from.
    pub fn plans_around(&mut self, own: Spend, shortfall: Shortfall) -> Vec<Codes> {
        let targets = self.targets_around(own).into_iter().chain(self.cheapest(shortfall));
        targets.filter_map(|target| Some(self.archive.best_within(target)?.codes())).collect()
    }

    pub fn best_within(&mut self, most: Spend) -> Codes {
        self.archive.best_within(most).map(|plan| plan.codes()).unwrap_or_default()
    }

    /// The cheapest plan to be found that gains `slack` less than the best within `most`, and falls no further short.
    pub fn trimmed(&mut self, most: Spend, slack: f64) -> Codes {
        let Some(best) = self.archive.best_within(most).cloned() else { return Codes::new() };
        let (least_gain, shortfall) = (self.regrets.gain(best.merit.regret) - slack, best.merit.shortfall);
        let codes = loop {
            let mut plans = self.archive.within(most);
            let enough = plans
                .find(|plan| plan.merit.shortfall <= shortfall && self.regrets.gain(plan.merit.regret) >= least_gain);
            let codes = enough.unwrap_or(&best).codes();
            drop(plans);
            if !self.scan_swaps(&codes) {
                break codes;
            }
        };
        let gain = self.gain(&best.codes()).unwrap_or(0.0);
        if gain <= 0.0 && self.problem.promised_share() == 0.0 {
            return Codes::new();
        }
        // A lower layer without parity costs nothing to send, so the frontier keeps it however little it adds.
        pruned(codes, |rest, _| {
            self.gain(rest) >= Some(gain - slack)
                && (self.judged(rest.into()))
                    .is_some_and(|plan| plan.merit.shortfall <= shortfall && plan.spend.egress <= most.egress)
        })
    }

    /// In full precision. `None` if a layer does not play.
    pub fn gain(&self, codes: &[Code]) -> Option<f64> {
        let layers: Vec<Layer> = codes.iter().map(|&code| Layer::of_packets(code, self.problem.packets)).collect();
        self.regrets.scorer.promised_gain(&layers)
    }

    fn work(&self) -> u64 {
        self.cells_read + self.regrets.computed_cells * self.work_per_new_cell
    }

    fn targets_around(&self, own: Spend) -> Vec<Spend> {
        let is_nearby = self.candidates.is_empty();
        let around = |cost: usize, finest: usize| {
            let steps = doublings(if is_nearby { cost / 16 } else { cost / 3 }).filter(move |&step| step >= finest);
            steps.flat_map(move |step| [cost + step, cost.saturating_sub(step)])
        };
        // A sample of codes is too coarse for small steps to tell apart.
        let finest = if self.has_all_codes || self.tries_nearby { 1 } else { own.packets / 40 };
        let packets = around(own.packets, finest).map(|packets| Spend { packets, ..own });
        let egress = around(own.egress, own.egress / 400).filter(|_| self.judge.counts_egress());
        let egress = egress.map(|egress| Spend { egress, packets: self.space.budget.min(own.packets * 2) });
        std::iter::once(own).chain(packets).chain(egress).collect()
    }

    /// Scans from the best plan within each target, until all of those have been scanned.
    fn improve_at(&mut self, targets: &[Spend]) {
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for &target in targets {
                while let Some(plan) = self.archive.best_within(target).filter(|plan| !plan.is_explored) {
                    plan.is_explored = true;
                    let codes = plan.codes();
                    moved |= self.scan_swaps(&codes);
                }
            }
        }
    }

    /// Replaces some layers of the best plan within `target` at random, and searches from there with an
    /// empty frontier, so that plans that start out worse get their chance.
    fn restart(&mut self, target: Spend) {
        let mut codes = self.best_within(target);
        let mut below = |count: usize| self.random.next_u32() as usize % count;
        let replaced = (2 + below(4)).min(codes.len());
        for _ in 0..replaced {
            codes.remove(below(codes.len()));
        }
        for _ in 0..replaced {
            let same_rate = &self.candidates[below(self.candidates.len())];
            let code = same_rate[below(same_rate.len())];
            if codes.iter().all(|other| other.k != code.k) {
                codes = with(&codes, code);
            }
        }
        if self.problem.rungs.is_some() && !codes.is_empty() {
            codes = restepped(self.problem, &self.space, &codes, below(codes.len()));
        }
        // Passing through a plan a little under or over the cost moves packets between layers.
        let (percent, cost) = (80 + below(30), target.packets);
        let packets = cost.min(self.space.longest * self.problem.max_layers) * percent / 100;
        let detour = Spend { packets, egress: target.egress / 100 * percent };
        let (least, most) = (packets.min(cost), packets.max(cost));
        let levels = if self.judge.counts_egress() { vec![least, most] } else { Vec::new() };
        let kept = std::mem::replace(&mut self.archive, Archive::new(levels));
        let window = std::mem::replace(&mut self.window, least..=most);
        self.scan_swaps(&codes);
        self.improve_at(&[detour, target]);
        self.window = window;
        let found = std::mem::replace(&mut self.archive, kept);
        self.archive.absorb(found);
    }
}
