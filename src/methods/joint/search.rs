//! One title's local search.
//!
//! A scan takes a plan with one layer out, tries other codes in its place, and shows each result to
//! the frontier. Scanning from the frontier's plans on both sides of the budget lets packets move
//! from one layer to another in two steps, which a swap within the budget cannot do.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rand_core::Rng;
use rand_pcg::Pcg32;

use super::Codes;
use super::frontier::{Candidate, Frontier, with};
use super::regrets::{Assignment, RateRows, Regrets};
use super::space::{self, Space};
use crate::loss::Code;
use crate::methods::budget::Offer;
use crate::methods::effort;
use crate::methods::search::{Scorer, doublings, pruned, without};
use crate::plan::Layer;
use crate::scenario::problem::{Problem, Title};

/// Work is counted in cells read. This much may go to restarts, over all titles.
const RESTART_WORK: u64 = 40_000_000;
const MOST_RESTARTS: usize = 120;
/// The work after which a search keeps what it has: a few seconds, over all titles.
const MOST_WORK: u64 = 12_000_000_000;
/// What it costs to try a code, beside its cells.
const WORK_PER_CODE: u64 = 32;
/// The cells that are read in one of `effort`'s steps.
const CELLS_PER_STEP: f64 = 5.0;

/// The codes that a scan tries, by rising `k`.
pub enum Moves {
    All(Vec<Code>),
    Sample(Vec<Code>),
    /// Those near the code that was taken out.
    Nearby,
}

pub struct Search<'a> {
    problem: &'a Problem<'a>,
    regrets: Regrets<'a>,
    pub space: Space,
    /// The codes of each `k`; none for [`Moves::Nearby`].
    candidates: Vec<Vec<Code>>,
    /// For each place in the stack and each of those, its rows once they are needed.
    rates: Vec<Vec<Option<Option<RateRows>>>>,
    has_all_codes: bool,
    capacities: Vec<usize>,
    frontier: Frontier,
    /// A scan looks for the best plans within these costs.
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
    pub fn new(problem: &'a Problem, scorer: &'a Scorer, space: Space, moves: Moves) -> Self {
        let candidates = match &moves {
            Moves::All(codes) | Moves::Sample(codes) => codes.chunk_by(|a, b| a.k == b.k).map(Vec::from).collect(),
            Moves::Nearby => Vec::new(),
        };
        let mut search = Self {
            problem,
            regrets: Regrets::new(problem, scorer, &space),
            space,
            candidates,
            rates: Vec::new(),
            has_all_codes: matches!(moves, Moves::All(_)),
            capacities: scorer.cohorts().capacities(problem.packets),
            frontier: Frontier::default(),
            window: 0..=space.budget.saturating_add(space.budget / 3 + 2),
            scanned: BTreeSet::new(),
            random: Pcg32::new(0, 0),
            rounds: 0,
            cells_read: 0,
            work_per_new_cell: (CELLS_PER_STEP * effort::cell_steps(problem, scorer.title)) as u64,
        };
        search.start_from(&[Code::with_parity(space.least_top, 0)]);
        search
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
        self.has_all_codes && self.regrets.scorer.cohorts().is_exact
    }

    /// Whether some plan that it has seen gains anything within the budget.
    pub fn serves_anyone(&mut self) -> bool {
        let best = self.frontier.best_within(self.space.budget).map(|plan| plan.codes());
        best.and_then(|codes| self.gain(&codes)).is_some_and(|gain| gain > 0.0)
    }

    /// The frontier within the budget.
    pub fn offers(&self) -> Vec<Offer> {
        let affordable = &self.frontier.plans[..self.frontier.within(self.space.budget, 0)];
        affordable.iter().map(|plan| Offer { cost: plan.cost, gain: self.regrets.gain(plan.regret) }).collect()
    }

    pub fn start_from(&mut self, codes: &[Code]) {
        if self.show_frontier(codes.into()) && !self.candidates.is_empty() {
            self.scan_swaps(codes);
        }
    }

    /// Improves the frontier at costs spread from the least to the most.
    pub fn survey(&mut self) {
        self.scan(&[], None);
        self.improve_at(&[self.space.budget]);
        let most = self.offers().last().map_or(0, |offer| offer.cost);
        let lower = std::iter::successors(Some(most * 2 / 3), |&cost| Some(cost / 3))
            .take_while(|&cost| cost >= self.space.least_top);
        self.improve_at(&lower.take(if self.problem.titles.len() > 1 { 6 } else { 1 }).collect::<Vec<_>>());
    }

    /// Improves the frontier around `cost`, with `spare` packets unspent.
    pub fn focus(&mut self, cost: usize, spare: usize, restarts: bool) {
        let mut targets = self.targets_around(cost);
        targets.insert(0, cost.saturating_add(spare));
        self.improve_at(&targets);
        if self.candidates.is_empty() || !restarts {
            return;
        }
        // Each round gets half of what the one before had, so the total stays within the allowance.
        self.rounds += 1;
        let end = self.work() + ((RESTART_WORK / self.problem.titles.len() as u64) >> self.rounds);
        for _ in 0..MOST_RESTARTS >> self.rounds {
            if self.work() < end {
                self.restart(targets[0]);
            }
        }
        self.improve_at(&targets);
    }

    pub fn plans_around(&mut self, cost: usize) -> Vec<Codes> {
        let targets = self.targets_around(cost);
        targets.into_iter().filter_map(|target| Some(self.frontier.best_within(target)?.codes())).collect()
    }

    /// The cheapest plan to be found that gains `slack` less than the best within `cost`.
    pub fn trimmed(&mut self, cost: usize, slack: f64) -> Codes {
        let best = self.frontier.best_within(cost).expect("the lowest layer is a plan").clone();
        let least_gain = self.regrets.gain(best.regret) - slack;
        let codes = loop {
            let enough = self.frontier.plans.iter().find(|plan| self.regrets.gain(plan.regret) >= least_gain);
            let codes = enough.filter(|plan| plan.cost <= cost).unwrap_or(&best).codes();
            if !self.scan_swaps(&codes) {
                break codes;
            }
        };
        // A lower layer without parity costs nothing to send, so the frontier keeps it however little it adds.
        match self.gain(&best.codes()) {
            Some(gain) if gain > 0.0 => pruned(codes, |rest, _| self.gain(rest) >= Some(gain - slack)),
            _ => Codes::new(),
        }
    }

    /// In full precision. `None` if the codes make no plan.
    pub fn gain(&self, codes: &[Code]) -> Option<f64> {
        let layers: Vec<Layer> = codes.iter().map(|&code| Layer::of_packets(code, self.problem.packets)).collect();
        self.space.allows(self.problem, self.title(), codes).then(|| self.regrets.scorer.gain(&layers))?
    }

    fn work(&self) -> u64 {
        self.cells_read + self.regrets.computed_cells * self.work_per_new_cell
    }

    /// Returns whether the codes make a plan.
    fn show_frontier(&mut self, codes: Arc<[Code]>) -> bool {
        let assignment =
            self.space.has_room_for(&codes).then(|| self.regrets.assignment(&codes, codes.len())).flatten();
        let Some(regret) = assignment.map(|assignment| assignment.regret_with(&[])) else { return false };
        let cost = space::cost(self.problem.delivery, codes.iter().copied());
        self.frontier.consider(Candidate { cost, regret, rest: codes, added: None, is_explored: false });
        true
    }

    fn targets_around(&self, cost: usize) -> Vec<usize> {
        // A sample of codes is too coarse for small steps to tell apart.
        let finest = if self.has_all_codes || self.candidates.is_empty() { 1 } else { cost / 40 };
        let widest = if self.candidates.is_empty() { cost / 16 } else { cost / 3 };
        let steps = doublings(widest).filter(|&step| step >= finest);
        std::iter::once(cost).chain(steps.flat_map(|step| [cost + step, cost.saturating_sub(step)])).collect()
    }

    /// Scans from the best plan within each cost, until all of those have been scanned.
    fn improve_at(&mut self, targets: &[usize]) {
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for &target in targets {
                while let Some(plan) = self.frontier.best_within(target).filter(|plan| !plan.is_explored) {
                    plan.is_explored = true;
                    let codes = plan.codes();
                    moved |= self.scan_swaps(&codes);
                }
            }
        }
    }

    /// Tries to add, drop or replace one layer. Returns whether any of that was new.
    fn scan_swaps(&mut self, codes: &[Code]) -> bool {
        let mut is_new = codes.len() < self.problem.max_layers && !self.candidates.is_empty() && self.scan(codes, None);
        for (index, &code) in codes.iter().enumerate() {
            is_new |= self.scan(&without(codes, index), Some(code).filter(|_| self.candidates.is_empty()));
        }
        is_new
    }

    /// Replaces some layers of the best plan within `cost` at random, and searches from there with an
    /// empty frontier, so that plans that start out worse get their chance.
    fn restart(&mut self, cost: usize) {
        let mut codes = self.frontier.best_within(cost).map(|plan| plan.codes()).unwrap_or_default();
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
        // Passing through a plan a little under or over the cost moves packets between layers.
        let detour = (cost.min(self.space.longest * self.problem.max_layers) * (80 + below(30))) / 100;
        let kept = std::mem::take(&mut self.frontier);
        let window = std::mem::replace(&mut self.window, detour.min(cost)..=detour.max(cost));
        self.scan_swaps(&codes);
        self.improve_at(&[detour, cost]);
        self.window = window;
        for plan in std::mem::replace(&mut self.frontier, kept).plans {
            self.frontier.consider(plan);
        }
    }

    /// Shows the frontier `rest` alone and with each code, near `around` if given. Returns whether that was new.
    fn scan(&mut self, rest: &[Code], around: Option<Code>) -> bool {
        let is_spent = self.work() > MOST_WORK / self.problem.titles.len() as u64;
        let is_covered = self.scanned.contains(&fingerprint(rest, around, 0));
        if is_spent || is_covered || !self.scanned.insert(fingerprint(rest, around, *self.window.start())) {
            return false;
        }
        let rest: Arc<[Code]> = rest.into();
        let nearby = around.map(|code| self.space.near(code, &self.capacities));
        let (candidates, mut rates) = (std::mem::take(&mut self.candidates), std::mem::take(&mut self.rates));
        let nearby_rates = nearby.iter().flat_map(|codes| codes.chunk_by(|a, b| a.k == b.k));
        let (top, mut under) = (rest.last().map_or(0, |code| code.k), 0);
        // Where the place in the stack matters, the layers above the new one are worth something else.
        let mut assignment: (usize, Option<Assignment>) = (0, None);
        for (index, codes) in candidates.iter().map(Vec::as_slice).chain(nearby_rates).enumerate() {
            let k = codes[0].k;
            under += rest[under..].iter().take_while(|code| code.k < k).count();
            if k.max(top) < self.space.least_top || rest.get(under).is_some_and(|code| code.k == k) {
                continue;
            }
            let place = self.regrets.place(under + 1);
            if assignment.0 != place {
                assignment = (place, self.regrets.assignment(&rest, under));
            }
            let Some(assignment) = &assignment.1 else { continue };
            if around.is_some() {
                if let Some(rate) = self.regrets.rate(codes, place) {
                    self.try_rate(&rest, assignment, k, &rate);
                }
                continue;
            }
            rates.resize_with(rates.len().max(place), || candidates.iter().map(|_| None).collect());
            let pruned = || self.regrets.rate(codes, place).map(|rate| rate.pruned(&self.regrets));
            if let Some(rate) = rates[place - 1][index].get_or_insert_with(pruned) {
                self.try_rate(&rest, assignment, k, rate);
            }
        }
        (self.candidates, self.rates) = (candidates, rates);
        self.show_frontier(rest);
        true
    }

    /// Shows the frontier `rest` with each code of one rate that could be the best within a cost of the window.
    fn try_rate(&mut self, rest: &Arc<[Code]>, assignment: &Assignment, k: usize, rate: &RateRows) {
        let (least_cost, most_cost) = self.window.clone().into_inner();
        let bare_cost = space::cost(self.problem.delivery, rest.iter().copied().chain([Code::with_parity(k, 0)]));
        let least = rate.least.as_ref().map_or(f32::NEG_INFINITY, |least| assignment.regret_with(least));
        let (mut within, mut tried) = (0, 1);
        for (parity, row) in rate.rows.iter().take_while(|(parity, _)| bare_cost + parity <= most_cost) {
            let cost = bare_cost + parity;
            within = self.frontier.within(cost.max(least_cost), within);
            let bar = self.frontier.bar(within);
            // The bar only falls as the cost rises.
            if least >= bar {
                break;
            }
            tried += 1;
            let regret = assignment.regret_with(row);
            if regret < bar {
                let added = Some(Code::with_parity(k, *parity));
                within =
                    self.frontier.consider(Candidate { cost, regret, rest: rest.clone(), added, is_explored: false });
            }
        }
        self.cells_read += tried * (8 * rate.rows[0].1.len() as u64 + WORK_PER_CODE);
    }
}

/// Two scans with one fingerprint would cost the second its turn, and nothing worse.
fn fingerprint(rest: &[Code], around: Option<Code>, least_cost: usize) -> u64 {
    let mixed = |hash: u64, code: &Code| {
        (hash.rotate_left(29) ^ ((code.k as u64) << 32 | code.n as u64)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    rest.iter().chain(&around).fold(2 * least_cost as u64 + u64::from(around.is_some()), mixed)
}
