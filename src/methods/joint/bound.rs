//! A mean utility that no plan of whole packets can pass, by Lagrangian relaxation.
//!
//! Put a price `u` on serving each cohort and a price `λ` on each packet. For any such prices, a plan
//! whose top layer has `K` source packets gains at most
//!
//! ```text
//! Σ u + λ · (budget − K) + the best L layers' profits,   profit = Σ max(0, gain − u) − λ · parity
//! ```
//!
//! Subgradient steps lower that for each `K`, and the bound is the highest. Every shortcut errs
//! upward: cohorts are merged hopefully, and a range of codes stands in with the best of each trait.

use wide::f64x4;

use super::space::Space;
use crate::methods::search::{Bias, Merging, Scorer, best_by, scorers, spaced};
use crate::order;
use crate::parallel;
use crate::plan::Plan;
use crate::scenario::document::Delivery;
use crate::scenario::problem::Problem;

const MOST_COHORTS: usize = 3000;
/// Cells held at once, and cells read in all, over all titles.
const HELD_CELLS: usize = 8_000_000;
const READ_CELLS: f64 = 3e9;
/// Between two looks at every column, this many steps are taken on the most profitable few.
const STEPS_PER_LOOK: usize = 30;
const POOL_COLUMNS: usize = 100;
const MOST_LOOKS: usize = 1500;
/// A bound this close to the plan's gain is close enough.
const CLOSE: f64 = 1e-4;

/// `price` is what one more packet a block would gain in `plan`.
pub fn mean_utility(problem: &Problem, spaces: &[Option<Space>], plan: &Plan, price: f64) -> f64 {
    let budget = problem.packets.within(problem.budget_kbps);
    let longest = budget.min(problem.codes.longest_block());
    let titles = problem.titles.len();
    let merging = Merging {
        ceiling_kbps: problem.packets.kbps(longest),
        grid: Some(problem.packets),
        most: MOST_COHORTS / titles.min(10),
        bias: Bias::Hopeful,
    };
    // One title can price its own budget for each top layer. Several must agree on one price.
    let own_budget = (titles == 1 && problem.budget_kbps.is_finite()).then_some(budget as f64);
    let shared_budget = if own_budget.is_none() && price > 0.0 { price * budget as f64 } else { 0.0 };
    let title_bound = |(scorer, space): (Scorer, &Option<Space>)| {
        let title = scorer.title;
        let gain = space.map_or(0.0, |space| {
            let plan = &plan.titles[title.index];
            let gains = scorer.gains(plan.layers().iter().copied().zip(1..)).expect("the plan plays");
            let spent =
                if own_budget.is_some() { 0.0 } else { price * plan.sent_kbps(problem) / problem.packets.unit_kbps };
            let reached = gains.iter().sum::<f64>() - spent;
            Relaxation::new(problem, &scorer, space, own_budget)
                .bound(Prices { cohorts: gains, packet: price }, reached)
        });
        gain + title.viewers * title.worth.outage
    };
    let bounds = parallel::map(scorers(problem, merging).into_iter().zip(spaces), title_bound);
    (bounds.iter().sum::<f64>() + shared_budget) / problem.viewers
}

/// A range of codes: each cohort's highest gain from any of them, and their least cost.
struct Column {
    /// An index into the ranges of `k`.
    rate: usize,
    cost: f64,
    gains: Vec<f64>,
}

#[derive(Clone)]
struct Prices {
    cohorts: Vec<f64>,
    packet: f64,
}

struct Relaxation {
    /// By rising rate.
    columns: Vec<Column>,
    /// For each range of `k`, what it costs to have the top layer there.
    top_costs: Vec<f64>,
    /// Each cohort's highest gain, which scales the steps of its price.
    scales: Vec<f64>,
    layers: usize,
    budget: Option<f64>,
    cells_to_read: f64,
}

impl Relaxation {
    fn new(problem: &Problem, scorer: &Scorer, space: Space, budget: Option<f64>) -> Self {
        let cohorts = scorer.cohorts();
        let longest = problem.packets.within(cohorts.list[0].kbps);
        let most_columns = HELD_CELLS / problem.titles.len().min(10) / cohorts.list.len().max(400);
        let grids = |gap: f64| {
            let rates = spaced(space.lowest, space.highest + 1, 1.0 + gap);
            (rates, spaced(0, space.longest - space.lowest + 1, 1.0 + 12.0 * gap))
        };
        let gaps = std::iter::successors(Some(0.001), |gap| Some(gap * 1.2));
        let (rates, parities) = gaps
            .map(grids)
            .find(|(rates, parities)| rates.len() * parities.len() <= most_columns)
            .expect("grids shrink to a few");
        let is_layered = problem.delivery == Delivery::Layered;

        let mut columns = Vec::new();
        for (rate, ks) in rates.windows(2).enumerate() {
            let values = (1..=problem.max_layers)
                .filter_map(|place| scorer.title.worth.values(problem.packets.kbps(ks[1] - 1), place));
            let Some(values) = values.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.max(b)).collect()) else { continue };
            let spans = parities.windows(2).enumerate().take_while(|(_, span)| ks[0] + span[0] <= longest);
            let best_traits = |(i, span): (usize, &[usize])| {
                let most_parity = if i + 2 == parities.len() { longest } else { span[1] - 1 }.min(longest - ks[0]);
                (most_parity, cohorts.takers(problem.packets.kbps(ks[0] + span[0])))
            };
            let wanted: Vec<(usize, usize)> = spans.map(best_traits).collect();
            for (chances, least_parity) in scorer.table.columns(ks[0], &wanted).into_iter().zip(&parities) {
                let mut gains = vec![0.0; chances.len()];
                scorer.offer(&chances, &values, &mut gains);
                columns.push(Column { rate, cost: (least_parity + if is_layered { 0 } else { ks[0] }) as f64, gains });
                if chances.iter().all(|&chance| chance == 1.0) {
                    break;
                }
            }
        }
        let mut scales = vec![0.0_f64; cohorts.list.len()];
        for column in &columns {
            scales.iter_mut().zip(&column.gains).for_each(|(scale, gain)| *scale = scale.max(*gain));
        }
        let top_costs = rates[..rates.len() - 1].iter().map(|&k| if is_layered { k as f64 } else { 0.0 }).collect();
        let cells_to_read = READ_CELLS / problem.titles.len() as f64;
        Self { columns, top_costs, scales, layers: problem.max_layers, budget, cells_to_read }
    }

    /// The least bound found, given that a plan has `reached` so much. Sending nothing gains 0.
    fn bound(&self, start: Prices, reached: f64) -> f64 {
        let mut bounds = vec![f64::INFINITY; self.top_costs.len()];
        let mut descents: Vec<Option<Descent>> = bounds.iter().map(|_| None).collect();
        let all: Vec<&Column> = self.columns.iter().collect();
        let cells = |columns: &[&Column]| columns.iter().map(|column| column.gains.len() as f64 + 20.0).sum::<f64>();
        // A top layer that has not been worked on starts from the prices that were found last.
        let mut latest = (self.look(&start, &mut bounds), start);
        let mut read = 0.0;
        for _ in 0..MOST_LOOKS {
            let Some((top, highest)) = best_by(0..bounds.len(), |&top| Some(bounds[top])) else { break };
            if highest - reached <= CLOSE * reached.abs() || read > self.cells_to_read {
                break;
            }
            let descent = descents[top].get_or_insert_with(|| Descent::new(latest.1.clone(), latest.0.clone()));
            let pool = descent.refill(self, top);
            descent.descend(self, top, &pool, reached);
            descent.profits = self.look(&descent.prices, &mut bounds);
            latest = (descent.profits.clone(), descent.prices.clone());
            read += cells(&all) + STEPS_PER_LOOK as f64 * cells(&pool);
        }
        bounds.into_iter().fold(0.0, f64::max)
    }

    /// Prices every column, and lowers each top layer's bound to what these prices prove.
    fn look(&self, prices: &Prices, bounds: &mut [f64]) -> Vec<f64> {
        let profits: Vec<f64> = self.columns.iter().map(|column| column.profit(prices)).collect();
        let served: f64 = prices.cohorts.iter().sum();
        let mut best_profits: Vec<f64> = Vec::new();
        let mut next = 0;
        for (top, bound) in bounds.iter_mut().enumerate() {
            let count = self.columns[next..].iter().take_while(|column| column.rate == top).count();
            let mut own = profits[next..next + count].to_vec();
            next += count;
            order::sort(&mut own, |&profit| profit);
            let top_profit = own.pop().unwrap_or(f64::NEG_INFINITY);
            let mut keep = |profits: &[f64]| {
                best_profits.extend(profits.iter().filter(|&&profit| profit > 0.0));
                order::sort(&mut best_profits, |profit| -profit);
                best_profits.truncate(self.layers - 1);
                best_profits.iter().sum::<f64>()
            };
            *bound = bound.min(served + prices.packet * self.spare(top) + top_profit + keep(&own));
            keep(&[top_profit]);
        }
        profits
    }

    fn spare(&self, top: usize) -> f64 {
        self.budget.unwrap_or(0.0) - self.top_costs[top]
    }
}

impl Column {
    fn profit(&self, prices: &Prices) -> f64 {
        let (gains, last_gains) = self.gains.as_chunks::<4>();
        let (paid, last_paid) = prices.cohorts[..self.gains.len()].as_chunks::<4>();
        let sums = gains.iter().zip(paid).fold(f64x4::ZERO, |sums, (&gain, &paid)| {
            sums + (f64x4::from(gain) - f64x4::from(paid)).fast_max(f64x4::ZERO)
        });
        let rest = last_gains.iter().zip(last_paid).map(|(gain, paid)| (gain - paid).max(0.0));
        sums.to_array().into_iter().chain(rest).sum::<f64>() - prices.packet * self.cost
    }
}

/// The subgradient descent for one top layer. Nothing here can make the bound wrong, only loose.
struct Descent {
    prices: Prices,
    /// Every column's profit at `prices`.
    profits: Vec<f64>,
    direction: Prices,
    /// Columns that were chosen before, which tend to come back.
    chosen: Vec<usize>,
    pool: Vec<usize>,
    boldness: f64,
    least: f64,
}

impl Descent {
    fn new(prices: Prices, profits: Vec<f64>) -> Self {
        let direction = Prices { cohorts: vec![0.0; prices.cohorts.len()], packet: 0.0 };
        Self { prices, profits, direction, chosen: Vec::new(), pool: Vec::new(), boldness: 0.5, least: f64::INFINITY }
    }

    /// Picks the few columns that the next steps work on.
    fn refill<'r>(&mut self, relaxation: &'r Relaxation, top: usize) -> Vec<&'r Column> {
        let (columns, profits) = (&relaxation.columns, &self.profits);
        let by_profit = |range: std::ops::Range<usize>, count: usize| {
            let mut ranked: Vec<usize> = range.collect();
            order::sort(&mut ranked, |&column| -profits[column]);
            ranked.truncate(count);
            ranked
        };
        let start_of = |rate: usize| columns.partition_point(|column| column.rate < rate);
        let mut best_of_rates: Vec<usize> =
            (0..top).flat_map(|rate| by_profit(start_of(rate)..start_of(rate + 1), 1)).collect();
        order::sort(&mut best_of_rates, |&column| -profits[column]);
        best_of_rates.truncate(POOL_COLUMNS / 2);
        self.chosen.drain(..self.chosen.len().saturating_sub(POOL_COLUMNS));
        let own = by_profit(start_of(top)..start_of(top + 1), POOL_COLUMNS / 10);
        self.pool =
            [best_of_rates, by_profit(0..start_of(top + 1), POOL_COLUMNS / 2), own, self.chosen.clone()].concat();
        order::sort(&mut self.pool, |&column| column as f64);
        self.pool.dedup();
        self.pool.iter().map(|&index| &columns[index]).collect()
    }

    fn descend(&mut self, relaxation: &Relaxation, top: usize, pool: &[&Column], reached: f64) {
        /// The part of the last direction that is kept, which damps zigzags.
        const MOMENTUM: f64 = 0.8;
        let total_scale: f64 = relaxation.scales.iter().sum();
        let packet_scale = relaxation.budget.map_or(0.0, |budget| total_scale / (budget * budget));
        let mut best = (f64::INFINITY, self.prices.clone());
        for _ in 0..STEPS_PER_LOOK {
            let mut ranked: Vec<(usize, f64)> =
                pool.iter().map(|column| column.profit(&self.prices)).enumerate().collect();
            order::sort(&mut ranked, |(_, profit)| -profit);
            let Some(own) = ranked.iter().position(|&(index, _)| pool[index].rate == top) else { return };
            let own = ranked.remove(own);
            let taken: Vec<(usize, f64)> =
                ranked.into_iter().take(relaxation.layers - 1).filter(|column| column.1 > 0.0).chain([own]).collect();
            let value = self.prices.cohorts.iter().chain(taken.iter().map(|column| &column.1)).sum::<f64>()
                + self.prices.packet * relaxation.spare(top);
            if value < best.0 {
                best = (value, self.prices.clone());
            }

            let spent: f64 = taken.iter().map(|&(index, _)| pool[index].cost).sum();
            self.direction.packet =
                MOMENTUM * self.direction.packet + (1.0 - MOMENTUM) * (relaxation.spare(top) - spent);
            self.direction.cohorts.iter_mut().for_each(|slope| *slope = MOMENTUM * *slope + (1.0 - MOMENTUM));
            for &(index, _) in &taken {
                let cohorts = self.direction.cohorts.iter_mut().zip(&pool[index].gains).zip(&self.prices.cohorts);
                cohorts.for_each(|((slope, gain), paid)| *slope -= if gain > paid { 1.0 - MOMENTUM } else { 0.0 });
                self.chosen.retain(|&column| column != self.pool[index]);
                self.chosen.push(self.pool[index]);
            }
            let can_move = |(&slope, &paid): (&f64, &f64)| if slope < 0.0 || paid > 0.0 { slope } else { 0.0 };
            let slopes = self.direction.cohorts.iter().zip(&self.prices.cohorts).map(can_move);
            let norm = slopes.zip(&relaxation.scales).map(|(slope, scale)| slope * slope * scale).sum::<f64>()
                + can_move((&self.direction.packet, &self.prices.packet)).powi(2) * packet_scale;
            // Polyak's step, aimed a little under the plan so that a top layer that cannot match it is ruled out.
            let aim = reached - CLOSE * reached.abs();
            if value <= aim || norm <= 0.0 {
                break;
            }
            let step = self.boldness * (value - aim) / norm.max(0.01 * total_scale);
            for ((paid, slope), scale) in
                self.prices.cohorts.iter_mut().zip(&self.direction.cohorts).zip(&relaxation.scales)
            {
                *paid = (*paid - step * slope * scale).clamp(0.0, *scale);
            }
            self.prices.packet = (self.prices.packet - step * self.direction.packet * packet_scale).max(0.0);
        }
        self.boldness = (self.boldness * if best.0 < self.least { 1.05 } else { 0.8 }).clamp(0.005, 1.0);
        (self.least, self.prices) = best;
    }
}
