//! The most that a branch's layers can profit at given prices. This is the step that proves a bound.

use std::ops::Range;

use super::descent::Prices;
use super::patch::{Patch, Patches};
use crate::order;

const NONE: f64 = f64::NEG_INFINITY;
const MOST_SPLITS: usize = 200;

/// A patch's profit as the top layer, and as another.
type Profits = [f64; 2];

/// What a branch's plans keep to.
pub struct Limits<'a> {
    pub tops: &'a Range<usize>,
    pub budget: usize,
    pub is_layered: bool,
}

impl Limits<'_> {
    /// What a patch costs as the top layer, if it can be that.
    pub fn top_cost(&self, patch: &Patch) -> Option<usize> {
        let source = if self.is_layered { patch.ks.start.max(self.tops.start) } else { 0 };
        (patch.ks.end > self.tops.start).then_some(patch.cost + source)
    }

    fn profits(&self, patches: &mut Patches, index: usize, prices: &Prices) -> Profits {
        let patch = &patches.list[index];
        let top_cost = self.top_cost(patch);
        if patch.ks.start >= self.tops.end || top_cost.unwrap_or(patch.cost + self.tops.start) > self.budget {
            return [NONE; 2];
        }
        // The margins cover single precision: in each gain, and in their sum.
        let surplus = f64::from(patch.surplus(&prices.cohorts)) * (1.0 + 3e-5) + 3e-7;
        let profit = |cost: usize| surplus - f64::from(prices.packet) * cost as f64;
        let profits = [top_cost.map_or(NONE, profit), profit(patch.cost)];
        patches.work += 1.5 * patch.lanes() as f64 + 30.0;
        profits
    }

    /// Prices every patch, and splits the best until they are no coarser than `fineness`. Gives the profit of the best
    /// `layers`, and the patches that a descent should work on.
    pub fn best_profit(
        &self,
        patches: &mut Patches,
        prices: &Prices,
        layers: usize,
        fineness: f64,
    ) -> (f64, Vec<usize>) {
        let (mut profits, mut splits) = (Vec::<Profits>::new(), 0);
        let [tops, others] = loop {
            (profits.len()..patches.list.len()).for_each(|index| profits.push(self.profits(patches, index, prices)));
            let leaders = [best(&profits, 4, NONE, |own| own[0]), best(&profits, layers.max(2) + 2, 0.0, |own| own[1])];
            let mut coarse = distinct(leaders.concat());
            coarse.retain(|&index| patches.list[index].coarseness() > fineness);
            patches.work += 2.0 * profits.len() as f64;
            if coarse.is_empty() || splits >= MOST_SPLITS {
                break leaders;
            }
            splits += coarse.len();
            for index in coarse {
                patches.split(index);
                profits[index] = self.profits(patches, index, prices);
            }
        };
        let top = tops.first().map_or(NONE, |&index| profits[index][0]);
        let rest: f64 = others.iter().take(layers - 1).map(|&index| profits[index][1]).sum();
        (top + rest, pool(&mut patches.list, &profits))
    }
}

/// The best patches, the best at each rate, and those that were of use lately.
fn pool(list: &mut [Patch], profits: &[Profits]) -> Vec<usize> {
    let usage = |(own, profit): (&Patch, &Profits)| if profit[1] > NONE { own.usage.into() } else { 0.0 };
    let usages: Vec<f64> = list.iter().zip(profits).map(usage).collect();
    list.iter_mut().for_each(|patch| patch.usage *= 0.5);
    // Eight ranges of rate to an octave, read off a float's first bits.
    let mut by_rate = [(NONE, 0); 8 * 16];
    for (index, (patch, profit)) in list.iter().zip(profits).enumerate() {
        let range = &mut by_rate[((patch.ks.start as f32).to_bits() >> 20) as usize - 8 * 127];
        *range = if profit[1] > range.0 { (profit[1], index) } else { *range };
    }
    let of_rates = best(&by_rate, 32, NONE, |own| own.0).into_iter().map(|range| by_rate[range].1).collect();
    let leaders = [best(profits, 12, NONE, |own| own[0]), best(profits, 24, NONE, |own| own[1])].concat();
    distinct([leaders, best(&usages, 40, 1e-4, |&own| own), of_rates].concat())
}

fn distinct(mut places: Vec<usize>) -> Vec<usize> {
    order::sort(&mut places, |&place| place as f64);
    places.dedup();
    places
}

/// The places of up to `count` items whose figure is over `floor`, highest first.
fn best<T>(items: &[T], count: usize, mut floor: f64, figure: impl Fn(&T) -> f64) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::with_capacity(count + 1);
    for (index, own) in items.iter().map(&figure).enumerate() {
        if own > floor {
            kept.insert(kept.partition_point(|&other| figure(&items[other]) >= own), index);
            kept.truncate(count);
            floor = kept.get(count - 1).map_or(floor, |&last| figure(&items[last]));
        }
    }
    kept
}
