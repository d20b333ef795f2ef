//! A depth-first search of the plans with one top rate, for titles of few packets.
//!
//! There a price on packets proves little, since it lets half of a plan that is over the budget be mixed with half of one
//! that is under. This adds layers from the lowest up. It leaves a partial plan once the cohorts' prices, and the best
//! surpluses that its packets and places still hold, come to no more than the level that is to be proven.

use wide::f32x8;

use super::descent::Demand;
use super::patch::{Patches, UNSERVED};
use crate::methods::joint::regrets::sum_of;

/// The work after which a search is given up.
const MOST_WORK: f64 = 2e7;

/// A single code.
pub struct Listed {
    pub k: usize,
    pub cost: usize,
    /// The cohorts' gains at each place in the stack, from the first; the last stands for those above it.
    pub gains: Vec<Vec<f32x8>>,
}

impl Listed {
    fn gains_at(&self, place: usize) -> &[f32x8] {
        &self.gains[place.min(self.gains.len()) - 1]
    }
}

pub struct Listing<'a> {
    demand: &'a Demand,
    prices: &'a [f32x8],
    top: usize,
    /// No plan that has been left gains more.
    level: f32,
    /// The most that a plan was seen to gain.
    pub found: f32,
    work: f64,
}

impl<'a> Listing<'a> {
    pub fn new(demand: &'a Demand, prices: &'a [f32x8], top: usize, level: f64) -> Self {
        Self { demand, prices, top, level: level as f32, found: f32::NEG_INFINITY, work: 0.0 }
    }

    /// The level, or the gain of the best plan within `packets` if that is more. `None` if it takes too long.
    pub fn prove(&mut self, patches: &mut Patches, packets: usize) -> Option<f64> {
        let (codes, packets) = patches.single_codes(self.top, packets)?;
        self.extend(&vec![f32x8::splat(UNSERVED); self.prices.len()], 1, &codes.iter().collect::<Vec<_>>(), packets);
        patches.work += self.work;
        (self.work < MOST_WORK).then(|| with_margin(self.level.into()))
    }

    /// Searches the plans that add some of `codes`, which rise in `k`, from `place` on. Cohorts have `held` so far.
    fn extend(&mut self, held: &[f32x8], place: usize, codes: &[&Listed], packets: usize) {
        let prices = self.prices_over(held, place, codes);
        let paid = total(prices.iter().copied());
        let surplus =
            |code: &&Listed| total(code.gains_at(place).iter().zip(&prices).map(|(&gain, &price)| gain - price));
        let surpluses: Vec<f32> = codes.iter().map(surplus).collect();
        let (lower, width, above) =
            (codes.partition_point(|code| code.k < self.top), packets + 1, self.demand.layers - place);
        self.work += (3 * (codes.len() + 4) * (held.len() + 8) + codes.len() * above * (width / 3 + 4)) as f64;

        // `best[more * width + cost]` is the most surplus of a top and up to `more` other layers within that cost.
        let mut best = vec![f32::NEG_INFINITY; above.max(1) * width];
        for (code, &surplus) in codes.iter().zip(&surpluses).skip(lower) {
            best[code.cost..width].iter_mut().for_each(|own| *own = own.max(surplus));
            if paid + surplus > self.level {
                self.finish(&raised(held, code.gains_at(place)));
            }
        }
        if above == 0 {
            return;
        }
        (1..above).for_each(|more| best.copy_within(..width, more * width));
        let under = |best: &[f32], index: usize| paid + surpluses[index] + best[above * width - 1 - codes[index].cost];
        let (mut as_next, mut end) = (vec![0.0; lower], lower);
        for rate in codes[..lower].chunk_by(|a, b| a.k == b.k).rev() {
            let own = end - rate.len()..end;
            end = own.start;
            own.clone().for_each(|index| as_next[index] = under(&best, index));
            for more in (1..above).rev() {
                let (fewer, row) = best[(more - 1) * width..(more + 1) * width].split_at_mut(width);
                for (code, &surplus) in rate.iter().zip(&surpluses[own.clone()]) {
                    for (most, &rest) in row[code.cost..].iter_mut().zip(&*fewer) {
                        *most = if surplus + rest > *most { surplus + rest } else { *most };
                    }
                }
            }
        }

        for (index, next) in codes[..lower].iter().enumerate() {
            if as_next[index] > self.level && self.work < MOST_WORK {
                let left = packets - next.cost;
                let may_follow = |&later: &usize| {
                    let is_of_use = later >= lower || (above > 1 && under(&best, later) > self.level);
                    codes[later].k > next.k && codes[later].cost <= left && is_of_use
                };
                let later: Vec<&Listed> = (index..codes.len()).filter(may_follow).map(|later| codes[later]).collect();
                self.work += 2.0 * (codes.len() - index) as f64 + 200.0;
                self.extend(&raised(held, next.gains_at(place)), place + 1, &later, left);
            }
        }
    }

    /// Any prices give a bound if none is under what its cohort holds. None need be over what it could still get.
    fn prices_over(&self, held: &[f32x8], place: usize, codes: &[&Listed]) -> Vec<f32x8> {
        let mut most = vec![f32x8::ZERO; held.len()];
        codes.iter().for_each(|code| raise(&mut most, code.gains_at(place)));
        let price = |((&most, &price), &held): ((&f32x8, &f32x8), &f32x8)| {
            most.fast_min(price).fast_max(held).fast_max(f32x8::ZERO)
        };
        most.iter().zip(self.prices).zip(held).map(price).collect()
    }

    fn finish(&mut self, held: &[f32x8]) {
        let gain = total(held.iter().copied());
        self.work += (held.len() * (3 + 8 * self.demand.shares.len()) + 50) as f64;
        if gain > self.found && self.demand.is_met_by(held) {
            (self.found, self.level) = (gain, self.level.max(gain));
        }
    }
}

/// Covers single precision: in each gain, and in their sums.
pub fn with_margin(gain: f64) -> f64 {
    gain + 3e-5 * gain.abs() + 2e-6
}

/// Of those that are above 0.
fn total(gains: impl Iterator<Item = f32x8>) -> f32 {
    sum_of(gains.fold(f32x8::ZERO, |sum, own| sum + own.fast_max(f32x8::ZERO)))
}

fn raise(held: &mut [f32x8], gains: &[f32x8]) {
    held.iter_mut().zip(gains).for_each(|(held, &gain)| *held = held.fast_max(gain));
}

fn raised(held: &[f32x8], gains: &[f32x8]) -> Vec<f32x8> {
    let mut held = held.to_vec();
    raise(&mut held, gains);
    held
}
