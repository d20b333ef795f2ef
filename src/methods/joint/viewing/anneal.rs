//! Simulated annealing over all titles' ladders.
//!
//! The walk may break limits, at prices that rise while it does and fall while it does not, so it stays near their
//! edges, where the best plans are. What is kept is the best plan that it passes, by the strict order of [`Rank`].

use std::collections::HashMap;

use rand_pcg::Pcg64;

use super::judge::{self, Figures, Judge};
use super::moves::{self, Dice, Ladder, Range};
use crate::scenario::problem::Problem;
use crate::units::{TOLERANCE, fits};

/// The work of one search, as [`Judge::steps`] counts it, and the fewest and the most ladders that it judges for a title.
const STEADY_STEPS: f64 = 2.5e8;
const PLAYING_STEPS: f64 = 1.4e9;
const LEAST_LADDERS: f64 = 1200.0;
const MOST_LADDERS: f64 = 40_000.0;
/// Each round's first temperature, as a share of the score. Where ladders are dear to judge there is only the last.
const TEMPERATURES: [f64; 4] = [2e-2, 6e-3, 2e-3, 7e-4];
const LAST_TEMPERATURE: f64 = 3e-5;
/// A layer, or all of the highest rate, must add this share of the score to be sent, and a step in height a tenth of it.
const LEAST_WORTH: f64 = 2e-6;
/// Times that the quick figures are corrected to the evaluator's.
const MOST_CORRECTIONS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Full,
    Brief,
    Preview,
}

/// By how much a plan misses each thing that it is held to: the budget, the cap on egress, the promised share, the limit on
/// stalls, and each title's top layer.
type Misses = [f64; 5];

/// Lower is better: the limits first, then the promise, then the top layers, then the score.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank([f64; 4]);

#[derive(Clone)]
struct State {
    ladders: Vec<Ladder>,
    figures: Vec<Figures>,
}

pub struct Search<'a> {
    problem: &'a Problem<'a>,
    ranges: &'a [Range<'a>],
    judges: &'a [Judge<'a>],
    is_frugal: bool,
    known: Vec<HashMap<Ladder, Option<Figures>>>,
    judged: usize,
    /// For each title, what the evaluator adds to the judge's egress, served share and stalls.
    corrections: Vec<Figures>,
    /// The size of a good plan's gain.
    scale: f64,
    dice: Dice,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem, ranges: &'a [Range], judges: &'a [Judge], is_frugal: bool) -> Self {
        let (known, corrections) = (vec![HashMap::new(); ranges.len()], vec![Figures::default(); ranges.len()]);
        Self {
            problem,
            ranges,
            judges,
            is_frugal,
            known,
            judged: 0,
            corrections,
            scale: 1.0,
            dice: Dice(Pcg64::new(1, 0)),
        }
    }

    /// The best ladders found, and the least share that they serve.
    pub fn run(mut self, start: Option<Vec<Ladder>>, effort: Effort) -> (Vec<Ladder>, f64) {
        let even = |part: f64| self.ranges.iter().map(|range| range.even(part)).collect();
        let starts: Vec<Vec<Ladder>> = [0.0, 0.12, 0.25, 0.5, 1.0].map(even).into_iter().chain(start).collect();
        let starts: Vec<State> = starts.into_iter().filter_map(|ladders| self.state(ladders)).collect();
        let most_gain =
            starts.iter().map(|start| start.figures.iter().map(|own| own.gain).sum::<f64>()).fold(0.0, f64::max);
        self.scale = most_gain.max(1e-3 * self.problem.viewers);
        let mut best =
            starts.into_iter().reduce(|best, own| self.better(best, own)).expect("the lowest rung alone is allowed");

        let work = if self.problem.player().is_some() { PLAYING_STEPS } else { STEADY_STEPS };
        let titles = self.ranges.len() as f64;
        let steps = self.judges.iter().map(Judge::steps).sum::<f64>() / titles;
        let part = match effort {
            Effort::Full => 1.0,
            Effort::Brief => 0.3,
            Effort::Preview => 0.04,
        };
        let ladders =
            (part * (work * titles.sqrt() / steps).clamp(LEAST_LADDERS * titles, MOST_LADDERS * titles)) as usize;
        let rounds = if ladders as f64 >= 8000.0 * titles { &TEMPERATURES[..] } else { &TEMPERATURES[3..] };
        for &temperature in rounds {
            best = self.anneal(best, temperature, ladders * 9 / 10 / rounds.len());
        }
        best = self.anneal(best, 0.0, ladders / 10);
        let best = self.corrected(best, ladders / 10);
        let watched = self.ranges.iter().zip(&best.figures).filter(|(range, _)| range.title.viewers > 0.0);
        let served_share = watched.map(|(_, own)| own.served_share).fold(1.0, f64::min);
        (best.ladders, served_share)
    }

    /// Cohorts and samples may misjudge a limit, so the evaluator has the last word. The figures that come back are its own.
    fn corrected(&mut self, mut found: State, ladders: usize) -> State {
        let (lowest, mut best) = (self.ranges.iter().map(|range| range.even(0.0)).collect(), None::<State>);
        for round in 0..MOST_CORRECTIONS {
            let exact = self.exact(found.ladders.clone());
            let (own, judged) = (self.misses(&exact.figures), self.misses(&found.figures));
            let is_as_judged = own.iter().zip(judged).all(|(own, judged)| *own <= judged + 1e-9);
            let margin = if is_as_judged { 0.0 } else { 5e-4 * f64::from(1 << round) };
            for (correction, (exact, judged)) in
                self.corrections.iter_mut().zip(exact.figures.iter().zip(&found.figures))
            {
                correction.delivered_kbps += exact.delivered_kbps * (1.0 + margin) - judged.delivered_kbps;
                correction.served_share += exact.served_share - judged.served_share;
                correction.stall_share += exact.stall_share * (1.0 + margin) - judged.stall_share;
            }
            let has_room = exact
                .figures
                .iter()
                .zip(&found.figures)
                .any(|(exact, judged)| exact.delivered_kbps < 0.998 * judged.delivered_kbps);
            best = Some(best.map_or(exact.clone(), |best| self.better(best, exact)));
            if is_as_judged && !(round == 0 && has_room && self.problem.max_mean_delivered_kbps.is_finite()) {
                break;
            }
            let again = self.state(found.ladders).expect("it was allowed");
            found = self.anneal(again, 2e-4, ladders);
        }
        let best = best.expect("there is a first round");
        if self.rank(&best).0[0] == 0.0 {
            return best;
        }
        let fallbacks = [lowest, vec![Ladder::new(); self.ranges.len()]].map(|ladders| self.exact(ladders));
        fallbacks.into_iter().fold(best, |best, own| self.better(best, own))
    }

    fn exact(&self, ladders: Vec<Ladder>) -> State {
        let figures = |(range, ladder): (&Range, &Ladder)| {
            judge::exact(self.problem, range.title, &moves::layers(self.problem, range.title, ladder))
        };
        State { figures: self.ranges.iter().zip(&ladders).map(figures).collect(), ladders }
    }

    /// Judges up to so many new ladders, starting from `best`. At a temperature of 0 it only takes better ones.
    fn anneal(&mut self, mut best: State, temperature: f64, ladders: usize) -> State {
        /// Moves that lead to a known ladder or break a rule are cheap, but must end too.
        const MOVES_A_LADDER: f64 = 4.0;
        const PRICE_STEP: f64 = 1.004;
        let open: Vec<usize> = (0..self.ranges.len()).filter(|&title| self.ranges[title].least_top > 0).collect();
        let (mut now, mut prices, first) = (best.clone(), [0.3, 0.3, 3.0, 3.0, 0.1], self.judged);
        let (mut best_rank, mut misses, mut score) = (self.rank(&best), self.misses(&now.figures), self.score(&now));
        for step in (0_u32..).take_while(|_| !open.is_empty()) {
            let progress = ((self.judged - first) as f64).max(f64::from(step) / MOVES_A_LADDER) / ladders.max(1) as f64;
            if progress >= 1.0 {
                break;
            }
            let title = open[self.dice.below(open.len())];
            let moved = self.ranges[title].moved(&now.ladders[title], &mut self.dice);
            let Some(figures) = self.figures(title, &moved) else { continue };
            let before = (
                std::mem::replace(&mut now.ladders[title], moved),
                std::mem::replace(&mut now.figures[title], figures),
            );
            let (new_misses, new_score) = (self.misses(&now.figures), self.score(&now));
            let rank = Rank::of(new_misses, new_score);
            let is_taken = if temperature == 0.0 {
                rank <= best_rank
            } else {
                let cost: f64 = prices
                    .iter()
                    .zip(new_misses.iter().zip(misses))
                    .map(|(price, (new, old))| price * (new - old))
                    .sum();
                let heat = temperature
                    * libm::pow(LAST_TEMPERATURE / temperature, progress)
                    * self.ranges[title].title.viewers
                    / self.problem.viewers;
                new_score - score - cost >= heat * libm::log(1.0 - self.dice.uniform())
            };
            if rank < best_rank {
                (best, best_rank) = (now.clone(), rank);
            }
            if is_taken {
                (misses, score) = (new_misses, new_score);
            } else {
                (now.ladders[title], now.figures[title]) = before;
            }
            for (price, miss) in prices.iter_mut().zip(misses) {
                *price = if miss > 0.0 { *price * PRICE_STEP } else { *price / PRICE_STEP }.clamp(3e-3, 1e3);
            }
        }
        best
    }

    fn figures(&mut self, title: usize, ladder: &Ladder) -> Option<Figures> {
        let own = self.known[title].get(ladder).copied().unwrap_or_else(|| {
            let figures =
                self.ranges[title].allowed(ladder).map(|(layers, looks)| self.judges[title].figures(&layers, &looks));
            self.judged += usize::from(figures.is_some());
            self.known[title].insert(ladder.clone(), figures);
            figures
        })?;
        let correction = if ladder.is_empty() { Figures::default() } else { self.corrections[title] };
        Some(Figures {
            delivered_kbps: own.delivered_kbps + correction.delivered_kbps,
            served_share: own.served_share + correction.served_share,
            stall_share: own.stall_share + correction.stall_share,
            ..own
        })
    }

    fn state(&mut self, ladders: Vec<Ladder>) -> Option<State> {
        let figures =
            ladders.iter().enumerate().map(|(title, ladder)| self.figures(title, ladder)).collect::<Option<_>>()?;
        Some(State { ladders, figures })
    }

    fn misses(&self, figures: &[Figures]) -> Misses {
        let problem = self.problem;
        let over = |own: f64, most: f64| if fits(own, most) { 0.0 } else { (own - most) / most.max(1.0) };
        let (promise, mut sums) = (problem.promise.unwrap_or_default(), [0.0; 5]);
        for (range, own) in self.ranges.iter().zip(figures).filter(|(range, _)| range.title.viewers > 0.0) {
            let past = |gap: f64| if gap > TOLERANCE { gap } else { 0.0 };
            let least_top = problem.packets.kbps(range.least_top);
            // Sending nothing is no way to keep a limit on stalls.
            let stall_share = if own.sent_kbps == 0.0 && problem.player().is_some() { 1.0 } else { own.stall_share };
            let parts = [
                own.sent_kbps,
                own.delivered_kbps / problem.viewers,
                past(promise.share() - own.served_share),
                past(stall_share - promise.stall_share()),
                if fits(least_top, own.top_kbps) { 0.0 } else { 2.0 - own.top_kbps.min(1.0) },
            ];
            sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum += part);
        }
        [over(sums[0], problem.budget_kbps), over(sums[1], problem.max_mean_delivered_kbps), sums[2], sums[3], sums[4]]
    }

    /// As a share of `scale`.
    fn score(&self, state: &State) -> f64 {
        let of_title = |((range, ladder), own): ((&Range, &Ladder), &Figures)| {
            let sent = own.sent_kbps / self.problem.packets.kbps(range.highest.max(1));
            let waste = LEAST_WORTH
                * (ladder.iter().map(|rung| 1.0 + 0.1 * rung.size as f64).sum::<f64>() + sent)
                * range.title.viewers
                / self.problem.viewers;
            if self.is_frugal { -sent } else { own.gain / self.scale - waste }
        };
        self.ranges.iter().zip(&state.ladders).zip(&state.figures).map(of_title).sum()
    }

    fn rank(&self, state: &State) -> Rank {
        Rank::of(self.misses(&state.figures), self.score(state))
    }

    fn better(&self, one: State, other: State) -> State {
        if self.rank(&other) < self.rank(&one) { other } else { one }
    }
}

impl Rank {
    fn of([budget, egress, share, stalls, tops]: Misses, score: f64) -> Self {
        // A promise that cannot be kept is not worth a worse picture for the last hundredth of a percent.
        Self([budget + egress, ((share + stalls) * 1e4).ceil(), tops, -score])
    }
}
