//! The codes that are worth trying for one title.

use super::search::Moves;
use crate::limits;
use crate::loss::{Channel, Code};
use crate::methods::layering::StepRange;
use crate::methods::search::{Cohorts, NEGLIGIBLE_FAILURE, Scorer, doublings, spaced};
use crate::order;
use crate::plan::Layer;
use crate::scenario::document::Delivery;
use crate::scenario::problem::{Problem, Title};
use crate::units::{round_down, round_up};

/// The most codes that a scan of the whole space tries.
const MOST_CODES: usize = 1400;
/// A scan may try more where there are so few cohorts that it stays under this many cells.
const FEW_CELLS: usize = 60_000;
const DEEP_CELLS: usize = 240_000;
/// Up to this many packets a block, a wider search costs next to nothing.
const FEW_PACKETS: f64 = 40.0;

/// The search space: the range of `k` and `n` that a title's layers may have, in packets a block.
#[derive(Clone, Copy, Debug)]
pub struct Space {
    /// The lowest useful `k`.
    pub lowest: usize,
    /// The lowest that plays, and the lowest that has the promised quality.
    pub playing: usize,
    pub suiting: usize,
    /// `min_top_kbps`, as far as any link can take it, and at least `playing`.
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
        let StepRange { lowest: playing, least_top, highest } = StepRange::new(problem, title, problem.packets)?;
        let packets = problem.packets;
        let budget = packets.within(problem.budget_kbps);
        let extremes = title.links.extremes(problem.promised_share() > 0.0);
        let room = packets.within(extremes.fastest_kbps).min(problem.codes.longest_block());
        let worst: Vec<Channel> = extremes.worst.into_iter().flatten().collect();
        let is_lossless = worst.first()?.is_lossless() && worst.len() == 1;
        let rungs = problem.rungs.unwrap_or_default();
        let most = room.min(packets.within(rungs.top_kbps()));
        let suiting = playing.max(packets.covering(title.worth.suiting_kbps));
        // The rules may call for low rungs that suit nobody.
        let lowest = if problem.rungs.is_some() { playing } else { suiting };
        let least_top = least_top.min(most);
        // Rates must differ, so layers that differ in parity alone may have to lie above saturation.
        let above = if is_lossless { 0 } else { problem.max_layers - 1 };
        let stepped = highest.max(suiting) as f64 * libm::pow(rungs.steps().0, above.max(1) as f64);
        // Under a cap on egress, a higher rate can be worth having just because fewer viewers can take it.
        let useful = if problem.max_mean_delivered_kbps.is_finite() { stepped.max(FEW_PACKETS) } else { stepped };
        let highest = round_up(useful).saturating_add(above).min(most).min(budget).max(least_top).max(lowest);
        let target = NEGLIGIBLE_FAILURE.min(problem.max_block_failure);
        // No parity outlasts a long fade, and looking for it is dear.
        let enough =
            |worst: &Channel| (!worst.is_timed()).then(|| problem.codes.least_parity(worst, highest, target)).flatten();
        let most_parity = worst.iter().map(|worst| enough(worst).unwrap_or(room)).fold(0, usize::max);
        let longest = (highest + most_parity).min(room).min(budget).max(highest);
        (suiting <= most).then_some(Self { lowest, playing, suiting, least_top, highest, longest, most_parity, budget })
    }

    /// Whether the lowest layer, without parity, gains anything. Every plan then has a layer for the title.
    pub fn lowest_serves(&self, problem: &Problem, scorer: &Scorer) -> bool {
        scorer.promised_gain(&[Layer::of_packets(Code::with_parity(self.playing, 0), problem.packets)]) > Some(0.0)
    }

    fn holds(&self, code: Code) -> bool {
        (self.lowest..=self.highest).contains(&code.k) && (code.k..=self.longest).contains(&code.n)
    }

    /// Whether these codes, by rising `k`, keep the rules for rungs and the limit on a block.
    pub fn allows(problem: &Problem, codes: &[Code]) -> bool {
        let rates = codes.iter().map(|code| problem.packets.kbps(code.k));
        codes.iter().all(|code| code.n <= problem.codes.longest_block())
            && problem.rungs.is_none_or(|rungs| rungs.broken_by(rates).is_none())
    }

    /// Every code if there are few enough, and else an even sample on a logarithmic scale.
    pub fn everywhere(&self, problem: &Problem, cohorts: &Cohorts, is_deep: bool) -> Moves {
        let cells = if is_deep { DEEP_CELLS } else { thrifty(problem, FEW_CELLS) };
        let most = thrifty(problem, MOST_CODES).max(cells / cohorts.list.len().max(8));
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
                let filling = capacities
                    .iter()
                    .flat_map(|&n| (0..=self.most_parity.min(n)).map(move |parity| Code { k: n - parity, n }));
                let filling = filling.filter(|&code| is_deep && self.holds(code));
                return Moves::Sample(distinct(codes.into_iter().chain(filling.take(2 * most)).collect()));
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
            let ks = lengths.iter().map(|n| n.saturating_sub(parity)).chain([
                self.lowest,
                self.suiting,
                self.least_top,
                self.highest,
            ]);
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

/// A size of the first search. It shrinks past 32 titles, where a miss in one title weighs little.
fn thrifty(problem: &Problem, size: usize) -> usize {
    (size as f64 / (problem.titles.len() as f64 / 32.0).sqrt().clamp(1.0, 2.5)) as usize
}

/// `codes`, with the rates around the one at `kept` pushed or pulled as little as keeps the rules for rungs.
/// Where the rules are tight, no layer can move alone.
pub fn restepped(problem: &Problem, space: &Space, codes: &[Code], kept: usize) -> Vec<Code> {
    let rungs = problem.rungs.unwrap_or_default();
    let (least, most) = rungs.steps();
    let mut ks: Vec<usize> = codes.iter().map(|code| code.k).collect();
    for i in (0..kept).rev() {
        let above = ks[i + 1] as f64;
        ks[i] = ks[i].max(round_up(above / most)).min(round_down(above / least)).min(ks[i + 1].saturating_sub(1));
    }
    let first = ks.iter().take_while(|&&k| k < space.lowest).count();
    for i in first..ks.len() {
        ks[i] = match i.checked_sub(1).filter(|_| i > first).map(|below| ks[below] as f64) {
            None => ks[i].min(problem.packets.within(rungs.first_kbps())),
            Some(below) => {
                ks[i].min(round_down(below * most)).max(round_up(below * least)).max(ks[i - 1].saturating_add(1))
            }
        };
    }
    let moved = ks.into_iter().zip(codes).skip(first).take_while(|&(k, _)| k <= space.highest);
    moved.map(|(k, code)| Code::with_parity(k, (code.parity() * k + code.k / 2) / code.k)).collect()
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
