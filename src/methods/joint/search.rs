//! One title's local search.
//!
//! A scan takes a plan with one layer out, tries other codes in its place, and shows each result to
//! the frontier. Scanning from the frontier's plans on both sides of the budget lets packets move
//! from one layer to another in two steps, which a swap within the budget cannot do.

use std::collections::BTreeSet;

use rand_core::Rng;
use rand_pcg::Pcg32;

use super::Codes;
use super::frontier::Frontier;
use super::space::{self, Space};
use crate::loss::Code;
use crate::methods::budget::Offer;
use crate::methods::search::{Column, Scorer, doublings};
use crate::plan::Layer;
use crate::scenario::problem::{Problem, Title};

/// The cells that the titles together may spend on restarts, and the restarts of each.
const RESTART_CELLS: u64 = 80_000_000;
const MOST_RESTARTS: usize = 400;
/// The cells after which a search keeps what it has: some seconds, over all titles.
const MOST_CELLS: u64 = 4_000_000_000;
/// What a code costs to try, beside its cells.
const CELLS_PER_CODE: usize = 40;

/// The codes that a scan tries, by rising `k`.
pub enum Moves {
    All(Vec<Code>),
    Sample(Vec<Code>),
    /// Those near the code that was taken out.
    Nearby,
}

pub struct Search<'a> {
    problem: &'a Problem<'a>,
    scorer: &'a Scorer<'a>,
    pub space: Space,
    /// Empty for [`Moves::Nearby`].
    candidates: Vec<(Code, Column)>,
    has_all_codes: bool,
    capacities: Vec<usize>,
    frontier: Frontier,
    /// Each plan with a layer out that was scanned, and for nearby moves that layer.
    scanned: BTreeSet<(Codes, Option<Code>)>,
    /// Always seeded alike, so that a scenario has one plan.
    random: Pcg32,
    rounds: u32,
    cells: u64,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, scorer: &'a Scorer, space: Space, moves: Moves) -> Self {
        let mut search = Self {
            problem,
            scorer,
            space,
            candidates: Vec::new(),
            has_all_codes: matches!(moves, Moves::All(_)),
            capacities: space::capacities(problem, scorer.cohorts()),
            frontier: Frontier::default(),
            scanned: BTreeSet::new(),
            random: Pcg32::new(0, 0),
            rounds: 0,
            cells: 0,
        };
        if let Moves::All(codes) | Moves::Sample(codes) = moves {
            search.candidates = search.with_columns(codes);
        }
        search.start_from(&[Code::with_parity(space.least_top, 0)]);
        search
    }

    pub fn title(&self) -> &'a Title<'a> {
        self.scorer.title
    }

    /// Whether its scores are the evaluator's.
    pub fn is_exact(&self) -> bool {
        // Links that are merged as equal in packets can still differ in whether they would rather play nothing.
        let worth = &self.title().worth;
        self.scorer.cohorts().is_exact && !(worth.is_relative() && worth.outage > 0.0)
    }

    /// Whether a finer search has nothing to add.
    pub fn is_complete(&self) -> bool {
        self.has_all_codes && self.scorer.cohorts().is_exact
    }

    /// The frontier within the budget.
    pub fn offers(&self) -> Vec<Offer> {
        self.frontier.offers().take_while(|offer| offer.cost <= self.space.budget).collect()
    }

    pub fn start_from(&mut self, codes: &[Code]) {
        if self.show_frontier(codes) && !self.candidates.is_empty() {
            self.scan_swaps(codes);
        }
    }

    /// Improves the frontier at costs spread from the least to the most.
    pub fn survey(&mut self) {
        self.scan(&[], None);
        self.improve_at(&[self.space.budget]);
        let most = self.offers().last().map_or(0, |offer| offer.cost);
        let halvings = std::iter::successors(Some(most * 2 / 3), |&cost| Some(cost / 2))
            .take_while(|&cost| cost >= self.space.least_top);
        self.improve_at(&halvings.take(if self.problem.titles.len() > 1 { 8 } else { 1 }).collect::<Vec<_>>());
    }

    /// Improves the frontier around `cost`, with `spare` packets unspent.
    pub fn focus(&mut self, cost: usize, spare: usize) {
        let mut targets = self.targets_around(cost);
        targets.insert(0, cost.saturating_add(spare));
        self.improve_at(&targets);
        if self.candidates.is_empty() {
            return;
        }
        // Each round gets half of what the one before had, so the total stays within the allowance.
        self.rounds += 1;
        let end = self.cells + ((RESTART_CELLS / self.problem.titles.len() as u64) >> self.rounds);
        for _ in 0..MOST_RESTARTS >> self.rounds {
            if self.cells < end {
                self.restart(targets[0]);
            }
        }
        self.improve_at(&targets);
    }

    pub fn plans_around(&self, cost: usize) -> Vec<Codes> {
        self.targets_around(cost)
            .into_iter()
            .filter_map(|target| self.frontier.best_within(target))
            .map(|(_, codes)| codes.clone())
            .collect()
    }

    /// The cheapest plan to be found that gains `gain`.
    pub fn cheapest_with(&mut self, gain: f64) -> Codes {
        loop {
            let (offer, codes) = self.frontier.cheapest_with(gain).expect("the lowest layer is a plan").clone();
            if !self.scan_swaps(&codes) {
                return if offer.gain > 0.0 { self.without_idle_layers(codes, gain) } else { Codes::new() };
            }
        }
    }

    /// A lower layer without parity costs nothing to send, so the frontier keeps it however little it adds.
    fn without_idle_layers(&self, mut codes: Codes, least_gain: f64) -> Codes {
        for index in (0..codes.len()).rev() {
            let fewer = without(&codes, index);
            if self.gain(&fewer).is_some_and(|gain| gain >= least_gain) {
                codes = fewer;
            }
        }
        codes
    }

    /// `None` if the codes make no plan.
    fn gain(&self, codes: &[Code]) -> Option<f64> {
        let gains =
            self.space.allows(self.problem, self.title(), codes).then(|| self.gains_around(codes, codes.len()))??;
        Some(gains.iter().sum())
    }

    /// Returns whether the codes make a plan.
    fn show_frontier(&mut self, codes: &[Code]) -> bool {
        let Some(gain) = self.gain(codes) else { return false };
        self.frontier.consider(Offer { cost: space::cost(self.problem.delivery, codes.iter().copied()), gain }, || {
            codes.to_vec()
        });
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
                while let Some((_, codes)) = self.frontier.best_within(target).cloned() {
                    if !self.scan_swaps(&codes) {
                        break;
                    }
                    moved = true;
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
        let mut codes = self.frontier.best_within(cost).map(|(_, codes)| codes.clone()).unwrap_or_default();
        let mut below = |count: usize| self.random.next_u32() as usize % count;
        let replaced = (2 + below(2)).min(codes.len());
        for _ in 0..replaced {
            codes.remove(below(codes.len()));
        }
        for _ in 0..replaced {
            let code = self.candidates[below(self.candidates.len())].0;
            if codes.iter().all(|other| other.k != code.k) {
                codes = with(&codes, code);
            }
        }
        // Passing through a plan a little under or over the cost moves packets between layers.
        let detour = (cost.min(self.space.longest * self.problem.max_layers) * (80 + below(30))) / 100;
        let kept = std::mem::take(&mut self.frontier);
        self.scan_swaps(&codes);
        self.improve_at(&[detour, cost]);
        let found = std::mem::replace(&mut self.frontier, kept);
        self.frontier.merge(found);
    }

    /// Shows the frontier `rest` alone and with each code, near `around` if given. Returns whether that was new.
    fn scan(&mut self, rest: &[Code], around: Option<Code>) -> bool {
        if self.cells > MOST_CELLS / self.problem.titles.len() as u64 || !self.scanned.insert((rest.to_vec(), around)) {
            return false;
        }
        let nearby = around.map(|code| self.with_columns(self.space.near(code, &self.capacities)));
        let candidates = nearby.as_ref().unwrap_or(&self.candidates);
        // A nearby code's column is likely new, and a cell of that costs far more than a look-up.
        let cell_cost = if nearby.is_some() { 8 } else { 1 };
        self.cells +=
            candidates.iter().map(|(_, column)| (column.len() * cell_cost + CELLS_PER_CODE) as u64).sum::<u64>();
        let top = rest.last().map_or(0, |code| code.k);
        for (code, offer) in self.try_codes(rest, candidates) {
            if code.k.max(top) >= self.space.least_top {
                self.frontier.consider(offer, || with(rest, code));
            }
        }
        self.show_frontier(rest);
        true
    }

    /// What `rest` costs and gains with each candidate that makes a plan not far over the budget.
    fn try_codes(&self, rest: &[Code], candidates: &[(Code, Column)]) -> Vec<(Code, Offer)> {
        let most_cost = self.space.budget.saturating_add(self.space.budget / 3 + 2);
        let mut tried = Vec::with_capacity(candidates.len());
        // Where the place in the stack matters, the layers above the new one are worth something else.
        let place_of = |k: usize| rest.partition_point(|code| code.k < k);
        let depends_on_place = self.title().worth.depends_on_layers();
        for same_place in candidates.chunk_by(|a, b| !depends_on_place || place_of(a.0.k) == place_of(b.0.k)) {
            let place = place_of(same_place[0].0.k);
            let Some(gains) = self.gains_around(rest, place) else { continue };
            let rest_gain: f64 = gains.iter().sum();
            for same_rate in same_place.chunk_by(|a, b| a.0.k == b.0.k) {
                let k = same_rate[0].0.k;
                let is_free = rest.iter().all(|code| code.k != k);
                let Some(values) = self.scorer.values(self.problem.packets.kbps(k), place + 1).filter(|_| is_free)
                else {
                    continue;
                };
                let bare_cost =
                    space::cost(self.problem.delivery, rest.iter().copied().chain([Code::with_parity(k, 0)]));
                for (code, column) in same_rate.iter().take_while(|(code, _)| bare_cost + code.parity() <= most_cost) {
                    let gain = rest_gain + self.scorer.added_gain(column, &values, &gains);
                    tried.push((*code, Offer { cost: bare_cost + code.parity(), gain }));
                }
            }
        }
        tried
    }

    /// Each cohort's gain from `codes`, with room left in the stack before index `gap`.
    fn gains_around(&self, codes: &[Code], gap: usize) -> Option<Vec<f64>> {
        self.scorer.gains(codes.iter().enumerate().map(|(i, &code)| (self.layer(code), i + 1 + usize::from(i >= gap))))
    }

    fn layer(&self, code: Code) -> Layer {
        Layer::of_packets(code, self.problem.packets)
    }

    fn with_columns(&self, codes: Vec<Code>) -> Vec<(Code, Column)> {
        codes.into_iter().map(|code| (code, self.scorer.column(&self.layer(code)))).collect()
    }
}

fn without(codes: &[Code], index: usize) -> Codes {
    [&codes[..index], &codes[index + 1..]].concat()
}

fn with(codes: &[Code], code: Code) -> Codes {
    let place = codes.partition_point(|other| other.k < code.k);
    [&codes[..place], &[code], &codes[place..]].concat()
}
