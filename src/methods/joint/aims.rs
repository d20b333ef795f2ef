//! What a search holds a title's plan to beside the budget: the promised share, `min_top_kbps`, and egress.
//!
//! The first two are soft. A plan's *shortfall* says how far it misses them, and a lower one beats any score, so
//! the search heads for plans that keep them, and ends at the nearest if none does. Egress is a second cost.

use wide::f32x8;

use super::regrets::{Assignment, LANES, Regrets, Row, lower, sum_of};
use crate::loss::Code;
use crate::scenario::problem::Problem;
use crate::units::TOLERANCE;

/// Egress is counted in this many parts of the cap, which is as fine as single precision goes.
pub const CAP: usize = 1 << 21;

/// What one run over all titles is held to.
#[derive(Clone, Debug)]
pub struct Aims {
    pub served_share: f64,
    /// Infinite where egress is not counted.
    pub mean_delivered_kbps: f64,
    /// The titles whose `min_top_kbps` is given up.
    pub waived: Vec<usize>,
    /// Whether to take each title's cheapest plan with the least shortfall, in place of the best split.
    pub is_frugal: bool,
    /// Whether to keep as many cohorts for each of many titles as for one.
    pub is_thorough: bool,
}

/// The missing share of viewers in steps of 1e-8, and under that, one bit for a missing layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shortfall(pub u32);

impl Shortfall {
    pub const NONE: Self = Self(0);
    pub const WORST: Self = Self(u32::MAX);
    const STEP: f64 = 1e-8;

    fn new(missing_share: f64, lacks_layer: bool) -> Self {
        Self(2 * ((missing_share - TOLERANCE / 2.0) / Self::STEP).ceil() as u32 + u32::from(lacks_layer))
    }

    pub fn share(self) -> f64 {
        f64::from(self.0 / 2) * Self::STEP
    }

    pub fn lacks_layer(self) -> bool {
        self.0 % 2 == 1
    }
}

/// The layer that a title must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    None,
    AnyLayer,
    /// One that some viewer joins, with at least this `k`.
    Top(usize),
}

/// The aims, for one title's cohorts.
pub struct Judge {
    pub duty: Duty,
    /// The share that may go unserved, and for each condition each cohort's share. Empty without a promise.
    spare_share: f64,
    shares: Vec<Vec<f64>>,
    /// Each cohort's egress for a packet a block. Empty without a cap.
    egress: Vec<f32x8>,
}

/// Some layers, summed up so that one more is quick to judge.
pub struct Standing {
    pub assignment: Assignment,
    top_k: usize,
    /// A bit for each cohort that they leave unserved; empty if they keep the promise.
    unserved: Vec<u64>,
    /// The regret of each cohort that joins the top layer, and infinity for the others.
    on_top: Vec<f32x8>,
    egress: Vec<f32x8>,
}

impl Judge {
    pub fn new(problem: &Problem, regrets: &Regrets, aims: &Aims, duty: Duty) -> Self {
        let scorer = regrets.scorer;
        let per_viewer =
            CAP as f64 * problem.packets.unit_kbps / (aims.mean_delivered_kbps.max(1e-6) * problem.viewers);
        let lanes = |viewers: &[f64]| {
            f32x8::from(std::array::from_fn(|i| viewers.get(i).map_or(0.0, |viewers| (viewers * per_viewer) as f32)))
        };
        Self {
            duty,
            spare_share: 1.0 - aims.served_share,
            shares: if aims.served_share > 0.0 { scorer.cohorts().shares_by_condition.clone() } else { Vec::new() },
            egress: scorer.viewers.chunks(LANES).filter(|_| per_viewer > 0.0).map(lanes).collect(),
        }
    }

    pub fn counts_egress(&self) -> bool {
        !self.egress.is_empty()
    }

    pub fn standing(&self, regrets: &Regrets, codes: &[Code], rows: &[Row]) -> Standing {
        let cohorts = self.shares.first().map_or(0, Vec::len);
        let unserved_in = |word: usize| {
            let all = u64::MAX >> (64 - (cohorts - 64 * word).min(64));
            rows.iter().fold(all, |unserved, row| unserved & !row.served(word))
        };
        let mut standing = Standing {
            assignment: regrets.assignment(rows),
            top_k: codes.last().map_or(0, |top| top.k),
            unserved: (0..cohorts.div_ceil(64)).map(unserved_in).collect(),
            on_top: Vec::new(),
            egress: vec![f32x8::ZERO; self.egress.len()],
        };
        if self.missing_share(&standing, None, 0.0) <= 0.0 {
            standing.unserved.clear();
        }
        if self.counts_egress() || matches!(self.duty, Duty::Top(_)) {
            let mut best = regrets.unserved.clone();
            for (code, row) in codes.iter().zip(rows) {
                let joins = || row.regrets.iter().zip(&best).map(|(own, &best)| (own.simd_lt(best), *own));
                standing.on_top = joins().map(|(joins, own)| joins.select(own, f32x8::splat(f32::INFINITY))).collect();
                for ((taken, each), (joins, _)) in standing.egress.iter_mut().zip(&self.egress).zip(joins()) {
                    *taken = joins.select(*each * f32x8::splat(code.n as f32), *taken);
                }
                lower(&mut best, &row.regrets);
            }
        }
        standing
    }

    /// The shortfall with `added` too. One that is over `bar` may come back as any that is.
    #[inline]
    pub fn shortfall(&self, standing: &Standing, added: Option<(Code, &Row)>, bar: Shortfall) -> Shortfall {
        let lacks_layer = match self.duty {
            Duty::None => false,
            Duty::AnyLayer => standing.top_k == 0 && added.is_none(),
            Duty::Top(least_k) => !has_top(standing, added, least_k),
        };
        if standing.unserved.is_empty() {
            return Shortfall(lacks_layer.into());
        }
        Shortfall::new(self.missing_share(standing, added.map(|(_, row)| row), bar.share()), lacks_layer)
    }

    /// By how much the worst condition misses the promise. It stops counting past `enough`.
    fn missing_share(&self, standing: &Standing, added: Option<&Row>, enough: f64) -> f64 {
        let mut worst = 0.0_f64;
        for shares in &self.shares {
            let mut missing = -self.spare_share;
            for (word, bits) in standing.unserved.iter().enumerate().rev() {
                let mut bits = bits & !added.map_or(0, |row| row.served(word));
                while bits != 0 {
                    missing += shares[64 * word + bits.trailing_zeros() as usize];
                    bits &= bits - 1;
                }
                if missing > enough + Shortfall::STEP {
                    return missing;
                }
            }
            worst = worst.max(missing);
        }
        worst
    }

    /// In parts of the cap, with `added` too.
    pub fn egress(&self, standing: &Standing, added: Option<(Code, &Row)>) -> usize {
        let (code, row) = added.map_or((Code { k: 0, n: 0 }, &[][..]), |(code, row)| (code, &row.regrets[..]));
        let packets = f32x8::splat(code.n as f32);
        let takers = row.iter().zip(&standing.assignment.regrets).zip(self.egress.iter().zip(&standing.egress));
        let sums = takers.fold(f32x8::ZERO, |sums, ((own, &best), (&each, &taken))| {
            sums + own.simd_lt(best).select(each * packets, taken)
        });
        let sums = standing.egress.iter().skip(row.len()).fold(sums, |sums, &taken| sums + taken);
        // Rounded down by what single precision may add, so that a plan at the very cap is within it.
        ((sum_of(sums) * (1.0 - 1e-6)) as usize).min(100 * CAP)
    }
}

fn has_top(standing: &Standing, added: Option<(Code, &Row)>, least_k: usize) -> bool {
    let beats = |own: &[f32x8], other: &[f32x8]| {
        let never = std::iter::repeat(&const { f32x8::from_array([f32::INFINITY; LANES]) });
        own.iter().zip(other.iter().chain(never)).any(|(own, &other)| own.simd_lt(other).any())
    };
    match added {
        Some((code, row)) if code.k > standing.top_k => {
            code.k >= least_k && beats(&row.regrets, &standing.assignment.regrets)
        }
        _ => standing.top_k >= least_k && beats(&standing.on_top, added.map_or(&[], |(_, row)| &row.regrets)),
    }
}
