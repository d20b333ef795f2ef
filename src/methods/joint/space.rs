//! The codes that are worth trying for one title.

use super::search::Moves;
use crate::limits;
use crate::loss::Code;
use crate::methods::layering::StepRange;
use crate::methods::search::{Cohorts, NEGLIGIBLE_FAILURE, doublings, spaced};
use crate::order;
use crate::scenario::document::Delivery;
use crate::scenario::problem::{Problem, Title};

/// The most codes that a scan of the whole space tries.
const MOST_CODES: usize = 1400;
/// A scan may try more where there are so few cohorts that it stays under this many cells.
const FEW_CELLS: usize = 60_000;

/// The search space: the range of `k` and `n` that a title's layers may have, in packets a block.
#[derive(Clone, Copy, Debug)]
pub struct Space {
    pub lowest: usize,
    pub least_top: usize,
    /// The highest useful `k`.
    pub highest: usize,
    /// The highest useful `n`.
    pub longest: usize,
    /// More parity than this helps no link, which is what keeps gigabit links cheap to plan for.
    most_parity: usize,
    pub budget: usize,
}

impl Space {
    /// `None` if no viewer can take a playable layer.
    pub fn new(problem: &Problem, title: &Title) -> Option<Self> {
        let StepRange { lowest, least_top, highest } = StepRange::new(problem, title, problem.packets)?;
        let budget = problem.packets.within(problem.budget_kbps);
        let room = problem.packets.within(title.fastest_kbps).min(limits::BLOCK_PACKETS as usize);
        let alive = title.watching().map(|(link, _)| link.channel).filter(|channel| !channel.is_dead());
        let worst = alive.reduce(|a, b| a.combined(b, f64::max))?;
        let least_top = least_top.min(room);
        // Rates must differ, so layers that differ in parity alone may have to lie above saturation.
        let highest = highest
            .saturating_add(if worst.is_lossless() { 0 } else { problem.max_layers - 1 })
            .min(room)
            .min(budget)
            .max(least_top);
        let most_parity = problem
            .codes
            .least_parity(&worst, highest, NEGLIGIBLE_FAILURE.min(problem.max_block_failure))
            .unwrap_or(room);
        let longest = (highest + most_parity).min(room).min(budget).max(highest);
        (lowest <= room).then_some(Self { lowest, least_top, highest, longest, most_parity, budget })
    }

    fn holds(&self, code: Code) -> bool {
        (self.lowest..=self.highest).contains(&code.k) && (code.k..=self.longest).contains(&code.n)
    }

    /// Whether these codes, by rising `k`, make a plan for `title` at some budget.
    pub fn allows(&self, problem: &Problem, title: &Title, codes: &[Code]) -> bool {
        let plays = |(code, place): (&Code, usize)| title.worth.quality(problem.packets.kbps(code.k), place).is_some();
        self.has_room_for(codes) && codes.iter().zip(1..).all(plays)
    }

    /// The same, if they play.
    pub fn has_room_for(&self, codes: &[Code]) -> bool {
        codes.last().is_some_and(|top| top.k >= self.least_top)
            && codes.iter().all(|code| code.n <= limits::BLOCK_PACKETS as usize)
    }

    /// Every code if there are few enough, and else an even sample on a logarithmic scale.
    pub fn everywhere(&self, problem: &Problem, cohorts: &Cohorts) -> Moves {
        let most = MOST_CODES.max(FEW_CELLS / cohorts.list.len().max(8));
        let parities = |k: usize| self.most_parity.min(self.longest - k) + 1;
        if (self.lowest..=self.highest).map(parities).sum::<usize>() <= most {
            let codes = (self.lowest..=self.highest)
                .flat_map(|k| (0..parities(k)).map(move |parity| Code::with_parity(k, parity)));
            return Moves::All(codes.collect());
        }
        let capacities = cohorts.capacities(problem.packets);
        let mut gap = 0.01;
        loop {
            let codes = self.sample(&capacities, gap, most);
            if codes.len() <= most {
                return Moves::Sample(codes);
            }
            gap *= 1.2;
        }
    }

    /// Lengths `gap` apart and parities further apart, or more than `most` of them.
    fn sample(&self, capacities: &[usize], gap: f64, most: usize) -> Vec<Code> {
        let nominal = spaced(self.lowest, self.longest, 1.0 + gap);
        // A block that fills a link exactly gives it the most, so each length moves up to the next link.
        let snapped = |(i, &n): (usize, &usize)| {
            let next_link = capacities.get(capacities.partition_point(|&capacity| capacity < n));
            next_link.copied().filter(|capacity| nominal.get(i + 1).is_some_and(|next| capacity < next)).unwrap_or(n)
        };
        let lengths: Vec<usize> = nominal.iter().enumerate().map(snapped).collect();
        let mut codes = Vec::new();
        for parity in spaced(0, self.most_parity.min(self.longest - self.lowest), 1.0 + 4.0 * gap) {
            let ks =
                lengths.iter().map(|n| n.saturating_sub(parity)).chain([self.lowest, self.least_top, self.highest]);
            codes.extend(ks.map(|k| Code::with_parity(k, parity)).filter(|&code| self.holds(code)));
            if codes.len() > 2 * most {
                break;
            }
        }
        distinct(codes)
    }

    /// The codes a small or a large step from `code`, in rate, in parity, or in one for the other.
    pub fn near(&self, code: Code, capacities: &[usize]) -> Vec<Code> {
        const NEAREST_LINKS: usize = 3;
        let (k, parity) = (code.k as isize, code.parity() as isize);
        let signed = |most: usize| doublings(most).flat_map(|step| [step as isize, -(step as isize)]);
        let mut steps: Vec<(isize, isize)> = signed(code.k / 8).map(|step| (step, 0)).collect();
        steps.extend(signed(code.parity() / 2).flat_map(|step| [(0, step), (-step, step)]));
        steps.extend([(1, 1), (-1, -1), (2, -1), (-2, 1), (-1, 2), (1, -2)]);
        let own = capacities.partition_point(|&capacity| capacity < code.n);
        for &capacity in capacities.iter().take(own + NEAREST_LINKS).skip(own.saturating_sub(NEAREST_LINKS)) {
            let more = capacity as isize - code.n as isize;
            let more_parity = more * parity / code.n as isize;
            steps.extend([(more, 0), (more - more_parity, more_parity)]);
        }
        let moved = |(more_k, more_parity): (isize, isize)| {
            Some(Code::with_parity((k + more_k).try_into().ok()?, (parity + more_parity).try_into().ok()?))
        };
        distinct(steps.into_iter().filter_map(moved).filter(|&code| self.holds(code)).collect())
    }
}

/// By rising `k` and then `n`, each once.
fn distinct(mut codes: Vec<Code>) -> Vec<Code> {
    order::sort(&mut codes, |code| code.k as f64 * f64::from(limits::BLOCK_PACKETS + 1) + code.n as f64);
    codes.dedup();
    codes
}

/// The packets a block that the server sends for these codes, in any order.
pub fn cost(delivery: Delivery, codes: impl Iterator<Item = Code>) -> usize {
    let (top, source, parity) =
        codes.fold((0, 0, 0), |(top, source, parity), code| (code.k.max(top), source + code.k, parity + code.parity()));
    parity + if delivery == Delivery::Layered { top } else { source }
}
