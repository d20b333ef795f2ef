//! The search for prices that make a bound low. Nothing here can make a bound wrong, only loose.
//!
//! The best patches are nearly alike, so the bound has a corner wherever two tie. A soft maximum rounds the corners, and
//! Nesterov's accelerated descent then follows its slope.

use wide::f32x8;

use super::patch::{UNSERVED, in_lanes};
use crate::methods::joint::regrets::{LANES, sum_of};
use crate::order;

const STEPS: usize = 20;
const MOMENTUM: f32 = 0.8;
/// A price's steps lengthen up to this many times.
const MOST_BOLDNESS: f32 = 8.0;
/// The part of a Newton step that the price of a packet takes.
const PACKET_STEP: f32 = 0.15;

#[derive(Clone)]
pub struct Prices {
    /// Under a promise they may be negative, which pays a layer for serving a cohort.
    pub cohorts: Vec<f32x8>,
    pub packet: f32,
}

/// A patch that a descent works on.
pub struct Column {
    pub gains: Vec<f32x8>,
    pub cost: f32,
    /// Its cost as the top layer, if it can be that.
    pub top_cost: Option<f32>,
    /// How much of it the last steps took.
    pub usage: f32,
}

/// What a title's cohorts ask of any plan.
pub struct Demand {
    pub layers: usize,
    /// The size of each cohort's price, and so of its steps.
    pub scales: Vec<f32x8>,
    /// The promised share, and for each condition each cohort's share. Empty without a promise.
    pub served_share: f64,
    pub shares: Vec<Vec<f64>>,
}

impl Demand {
    /// Whether the cohorts that have these gains keep the promise.
    pub fn is_met_by(&self, gains: &[f32x8]) -> bool {
        self.shares.iter().all(|shares| {
            let each = shares.iter().zip(gains.iter().flat_map(|lanes| lanes.to_array()));
            each.filter(|own| own.1 > UNSERVED).map(|own| own.0).sum::<f64>() >= self.served_share
        })
    }

    /// The most that the cohorts' prices add up to, over those that a plan serves; and the part of each that is then served.
    pub fn paid(&self, prices: &[f32x8]) -> (f64, Vec<f32x8>) {
        if self.shares.is_empty() {
            let all = prices.iter().flat_map(|lanes| lanes.to_array()).map(f64::from).sum();
            return (all, vec![f32x8::ONE; prices.len()]);
        }
        let prices: Vec<f64> = prices.iter().flat_map(|lanes| lanes.to_array()).map(f64::from).collect();
        // Each condition alone asks less than the promise does, so the one that asks most is taken.
        let in_condition = |shares: &Vec<f64>| {
            let mut served: Vec<f32> = prices.iter().map(|&price| f32::from(price >= 0.0)).collect();
            let mut paid: f64 = prices.iter().map(|price| price.max(0.0)).sum();
            let mut missing =
                self.served_share - shares.iter().zip(&served).map(|(share, &own)| share * f64::from(own)).sum::<f64>();
            let mut dear: Vec<usize> =
                (0..shares.len()).filter(|&i| missing > 0.0 && prices[i] < 0.0 && shares[i] > 0.0).collect();
            order::sort(&mut dear, |&i| -prices[i] / shares[i]);
            for i in dear {
                let part = (missing / shares[i]).clamp(0.0, 1.0);
                (served[i], paid, missing) = (part as f32, paid + part * prices[i], missing - shares[i]);
            }
            (paid, served)
        };
        let least = self.shares.iter().map(in_condition).reduce(|least, own| if own.0 < least.0 { own } else { least });
        let (paid, served) = least.expect("there is a condition");
        (paid, in_lanes(&served, 0.0).collect())
    }
}

#[derive(Clone)]
pub struct Descent {
    pub prices: Prices,
    speed: Prices,
    /// Each price's steps lengthen while it keeps going one way.
    boldness: Prices,
}

impl Descent {
    pub fn new(prices: Prices) -> Self {
        let lanes = prices.cohorts.len();
        Self {
            speed: Prices { cohorts: vec![f32x8::ZERO; lanes], packet: 0.0 },
            boldness: Prices { cohorts: vec![f32x8::ONE; lanes], packet: 1.0 },
            prices,
        }
    }

    /// Takes some steps, and gives their work. The price of a packet moves only if there is a `spend` to fit it to.
    /// Profits within about `softness` of the best count as ties.
    pub fn descend(&mut self, demand: &Demand, pool: &mut [Column], spend: Option<f32>, softness: f32) -> f64 {
        let floor = f32x8::splat(if demand.shares.is_empty() { 0.0 } else { -1e3 });
        let mut lanes_read = 0;
        for _ in 0..STEPS {
            let Prices { cohorts: prices, packet } = &mut self.prices;
            let surplus = |column: &Column| {
                let above =
                    column.gains.iter().zip(&*prices).map(|(&gain, &price)| (gain - price).fast_max(f32x8::ZERO));
                sum_of(above.fold(f32x8::ZERO, |sum, own| sum + own))
            };
            let surpluses: Vec<f32> = pool.iter().map(surplus).collect();
            let shares = |cost: fn(&Column) -> Option<f32>, nothing: f32| {
                let profit =
                    |(column, surplus): (&Column, &f32)| cost(column).map_or(f32::MIN, |cost| surplus - *packet * cost);
                soft_choice(pool.iter().zip(&surpluses).map(profit).collect(), nothing, softness)
            };
            let (as_top, as_other) = (shares(|own| own.top_cost, f32::MIN), shares(|own| Some(own.cost), 0.0));

            let mut slopes = demand.paid(prices).1;
            let others = (demand.layers - 1) as f32;
            // The first two moments of what the top layer and each other one cost.
            let mut costs = [[0.0; 2]; 2];
            for ((column, top), other) in pool.iter_mut().zip(as_top).zip(as_other) {
                for (moments, share, cost) in [(0, top, column.top_cost.unwrap_or(0.0)), (1, other, column.cost)] {
                    costs[moments] = [costs[moments][0] + share * cost, costs[moments][1] + share * cost * cost];
                }
                let taken = top + others * other;
                column.usage = 0.9 * column.usage + 0.1 * taken;
                lanes_read += column.gains.len() + 20;
                if taken > 1e-3 {
                    for ((slope, gain), &price) in slopes.iter_mut().zip(&column.gains).zip(&*prices) {
                        *slope -= gain.simd_gt(price) & f32x8::splat(taken);
                    }
                    lanes_read += column.gains.len();
                }
            }

            let movers = prices.iter_mut().zip(&mut self.speed.cohorts).zip(&mut self.boldness.cohorts);
            for (((price, speed), boldness), (slope, &scale)) in movers.zip(slopes.into_iter().zip(&demand.scales)) {
                let keeps_on = (slope * *speed).simd_lt(f32x8::ZERO);
                *boldness = keeps_on.select(
                    (*boldness * 1.1).fast_min(f32x8::splat(MOST_BOLDNESS)),
                    (*boldness * 0.6).fast_max(f32x8::ONE),
                );
                let step = slope * scale * *boldness * softness;
                *speed = *speed * MOMENTUM - step;
                let moved = *price + *speed * MOMENTUM - step;
                *price = moved.fast_max(floor * scale);
                *speed &= moved.simd_eq(*price);
            }
            lanes_read += prices.len() * (8 + 6 * LANES * demand.shares.len());
            if let Some(spend) = spend {
                let variance = |[mean, square]: [f32; 2]| (square - mean * mean).max(0.0);
                let stiffness = variance(costs[0]) + others * variance(costs[1]) + (0.03 * spend).powi(2) + 1.0;
                let step = PACKET_STEP
                    * softness
                    * (spend - costs[0][0] - others * costs[1][0]).clamp(-0.2 * spend - 1.0, 0.2 * spend + 1.0)
                    / stiffness;
                let boldness = &mut self.boldness.packet;
                *boldness =
                    (*boldness * if step * self.speed.packet < 0.0 { 1.1 } else { 0.6 }).clamp(1.0, MOST_BOLDNESS);
                let step = step * *boldness;
                self.speed.packet = MOMENTUM * self.speed.packet - step;
                *packet += MOMENTUM * self.speed.packet - step;
                if *packet < 0.0 {
                    (*packet, self.speed.packet) = (0.0, 0.0);
                }
            }
        }
        1.2 * lanes_read as f64
    }
}

/// The share that each of `profits` gets, beside the choice of `nothing`.
fn soft_choice(mut profits: Vec<f32>, nothing: f32, softness: f32) -> Vec<f32> {
    let best = profits.iter().fold(nothing, |best, &own| if own > best { own } else { best });
    // (1 + x/16)^16 is near enough to e^x.
    let weight =
        |profit: f32| (0..4).fold((1.0 + (profit - best) / (16.0 * softness)).max(0.0), |power, _| power * power);
    profits.iter_mut().for_each(|own| *own = weight(*own));
    let total = profits.iter().sum::<f32>() + weight(nothing);
    profits.iter_mut().for_each(|own| *own /= total);
    profits
}
