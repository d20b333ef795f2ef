//! The moves of a search: each takes a plan, tries its neighbours, and shows them to the frontier.

use std::sync::Arc;

use super::Search;
use crate::loss::Code;
use crate::methods::joint::aims::{Duty, Shortfall, Standing};
use crate::methods::joint::frontier::{Candidate, Merit, Spend, with};
use crate::methods::joint::regrets::RateRows;
use crate::methods::joint::space::{self, Space, restepped};
use crate::methods::search::without;
use crate::scenario::problem::Problem;

/// The work after which a search keeps what it has: a few seconds, over all titles.
const MOST_WORK: u64 = 12_000_000_000;
/// What it costs to try a code, beside its cells.
const WORK_PER_CODE: u64 = 32;

impl Search<'_> {
    /// `codes`, with a place left free before index `gap`. `None` if a layer does not play.
    fn standing(&mut self, codes: &[Code], gap: usize) -> Option<Standing> {
        let rows = self.regrets.rows(codes, gap)?;
        Some(self.judge.standing(&self.regrets, codes, &rows))
    }

    /// `None` if the codes make no plan.
    pub(super) fn judged(&mut self, codes: Arc<[Code]>) -> Option<Candidate> {
        let standing = Space::allows(self.problem, &codes).then(|| self.standing(&codes, codes.len()))??;
        let packets = space::cost(self.problem.delivery, codes.iter().copied());
        let shortfall = self.judge.shortfall(&standing, None, Shortfall::WORST);
        let merit = Merit { shortfall, regret: standing.assignment.regret_with(&[]) };
        Some(Candidate::new(Spend { packets, egress: self.judge.egress(&standing, None) }, merit, codes, None))
    }

    /// Returns whether the codes make a plan.
    pub(super) fn show_frontier(&mut self, codes: Arc<[Code]>) -> bool {
        self.judged(codes).map(|plan| self.archive.consider(plan)).is_some()
    }

    /// Tries to add, drop or replace one layer. Returns whether any of that was new.
    pub(super) fn scan_swaps(&mut self, codes: &[Code]) -> bool {
        let mut is_new = codes.len() < self.problem.max_layers && !self.candidates.is_empty() && self.scan(codes, None);
        for (index, &code) in codes.iter().enumerate() {
            let rest = without(codes, index);
            is_new |= !self.candidates.is_empty() && self.scan(&rest, None);
            is_new |= self.tries_nearby && self.scan(&rest, Some(code));
        }
        if is_new && self.is_deep {
            (1..codes.len()).for_each(|upper| self.exchange(codes, upper));
        }
        if is_new && self.problem.rungs.is_some_and(|rungs| rungs.min_step.or(rungs.max_step).is_some()) {
            (0..codes.len()).for_each(|index| self.drag(codes, index));
        }
        is_new
    }

    /// Lets two neighbours change places. Each keeps its length, and so its viewers. Rates must differ, so where two
    /// layers want the same one, the order decides which gets it, and no single move changes the order.
    fn exchange(&mut self, codes: &[Code], upper: usize) {
        let (low, high) = (codes[upper - 1], codes[upper]);
        if low.n >= high.k && high.k - low.k <= 2 + low.k / 4 {
            for (low_n, high_n) in [(high.n, low.n), (low.k + high.parity(), high.k + low.parity())] {
                let mut exchanged = codes.to_vec();
                (exchanged[upper - 1].n, exchanged[upper].n) = (low_n, high_n);
                self.show_frontier(exchanged.into());
            }
        }
    }

    /// Moves one layer further than the rules for rungs allow, so that it takes its neighbours along.
    fn drag(&mut self, codes: &[Code], index: usize) {
        let mut moved = codes.to_vec();
        for code in self.space.near(codes[index], &self.capacities) {
            moved[index] = code;
            if !Space::allows(self.problem, &moved) {
                self.show_frontier(restepped(self.problem, &self.space, &moved, index).into());
                self.cells_read += (codes.len() * (self.regrets.scorer.viewers.len() + 200)) as u64;
            }
        }
    }

    /// Shows the frontier `rest` alone and with each code, near `around` if given. Returns whether that was new.
    pub(super) fn scan(&mut self, rest: &[Code], around: Option<Code>) -> bool {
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
        let is_ruled_out = |problem: &Problem, duty: Duty, k: usize| match (problem.rungs, duty) {
            (Some(_), _) => !Space::allows(problem, &with(&rest, Code::with_parity(k, 0))),
            (None, Duty::Top(least_k)) => k.max(top) < least_k && problem.promised_share() == 0.0,
            (None, _) => false,
        };
        // Where the place in the stack matters, the layers above the new one are worth something else.
        let mut standing: (usize, Option<Standing>) = (0, None);
        for (index, codes) in
            candidates.iter().filter(|_| around.is_none()).map(Vec::as_slice).chain(nearby_rates).enumerate()
        {
            let k = codes[0].k;
            under += rest[under..].iter().take_while(|code| code.k < k).count();
            if rest.get(under).is_some_and(|code| code.k == k) || is_ruled_out(self.problem, self.judge.duty, k) {
                continue;
            }
            let place = self.regrets.place(under + 1);
            if standing.0 != place {
                standing = (place, self.standing(&rest, under));
            }
            let Some(standing) = &standing.1 else { continue };
            if around.is_some() {
                if let Some(rate) = self.regrets.rate(codes, place) {
                    self.try_rate(&rest, standing, k, &rate);
                }
                continue;
            }
            rates.resize_with(rates.len().max(place), || candidates.iter().map(|_| None).collect());
            // Under a cap on egress, parity that helps nobody still keeps slower links off a layer.
            let keeps_all = self.judge.counts_egress() && self.is_complete();
            let pruned = || {
                Some(self.regrets.rate(codes, place)?)
                    .map(|rate| if keeps_all { rate } else { rate.pruned(&self.regrets) })
            };
            if let Some(rate) = rates[place - 1][index].get_or_insert_with(pruned) {
                self.try_rate(&rest, standing, k, rate);
            }
        }
        (self.candidates, self.rates) = (candidates, rates);
        self.show_frontier(rest);
        true
    }

    /// Shows the frontier `rest` with each code of one rate that could be the best within a cost of the window.
    fn try_rate(&mut self, rest: &Arc<[Code]>, standing: &Standing, k: usize, rate: &RateRows) {
        let (least_cost, most_cost) = self.window.clone().into_inner();
        let bare_cost = space::cost(self.problem.delivery, rest.iter().copied().chain([Code::with_parity(k, 0)]));
        let least = rate.least.as_ref().map_or(f32::NEG_INFINITY, |least| standing.assignment.regret_with(least));
        let (mut within, mut tried, is_capped) = (0, 1, self.judge.counts_egress());
        for (parity, row) in rate.rows.iter().take_while(|(parity, _)| bare_cost + parity <= most_cost) {
            let (code, mut spend) = (Code::with_parity(k, *parity), Spend { packets: bare_cost + parity, egress: 0 });
            let bar = if is_capped {
                spend.egress = self.judge.egress(standing, Some((code, row)));
                tried += 2;
                self.archive.bar(spend)
            } else {
                within = self.archive.frontiers[0].within(spend.packets.max(least_cost), within);
                self.archive.frontiers[0].bar(within)
            };
            // By packets, the bar only falls as the cost rises.
            if Merit::at_best(least) >= bar {
                if is_capped { continue } else { break }
            }
            tried += 1;
            let regret = standing.assignment.regret_with(&row.regrets);
            if Merit::at_best(regret) >= bar {
                continue;
            }
            let merit = Merit { shortfall: self.judge.shortfall(standing, Some((code, row)), bar.shortfall), regret };
            if merit < bar {
                self.archive.consider(Candidate::new(spend, merit, rest.clone(), Some(code)));
                within = 0;
            }
        }
        self.cells_read += tried * (8 * rate.rows[0].1.regrets.len() as u64 + WORK_PER_CODE);
    }
}

/// Two scans with one fingerprint would cost the second its turn, and nothing worse.
fn fingerprint(rest: &[Code], around: Option<Code>, least_cost: usize) -> u64 {
    let mixed = |hash: u64, code: &Code| {
        (hash.rotate_left(29) ^ ((code.k as u64) << 32 | code.n as u64)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    rest.iter().chain(&around).fold(2 * least_cost as u64 + u64::from(around.is_some()), mixed)
}
