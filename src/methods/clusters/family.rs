//! The plans that `clusters` may choose among for one title.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::limits;
use crate::loss::Code;
use crate::order;
use crate::plan::{Layer, sent_kbps};
use crate::scenario::method::{ClustersOptions, Solver};
use crate::scenario::problem::{Problem, Title};
use crate::units::{Grid, fits, partition_point, round_down, round_up};
use crate::words;

/// A serving rate `B`, its block length, and the source packets that its codes may have.
#[derive(Clone, Debug)]
pub struct Rate {
    pub kbps: f64,
    pub n: usize,
    pub ks: RangeInclusive<usize>,
}

impl Rate {
    pub fn layer(&self, k: usize) -> Layer {
        Layer::new(self.kbps * k as f64 / self.n as f64, Code { k, n: self.n })
    }
}

/// One serving rate, as an index into the family's, and its codes from the least parity to the most.
#[derive(Clone, Debug, PartialEq)]
pub struct Band {
    pub rate: usize,
    pub ks: Vec<usize>,
}

/// A plan in the paper's terms: bands of rising rate.
pub type Design = Vec<Band>;

/// The feasible set: every serving rate and code that the options, the links and the budget allow.
pub struct Family<'a> {
    pub problem: &'a Problem<'a>,
    pub title: &'a Title<'a>,
    /// Rising, and never empty.
    pub rates: Vec<Rate>,
    pub max_rates: usize,
    pub budget_kbps: f64,
}

impl<'a> Family<'a> {
    /// `None` if no viewer can take a serving rate that has a playable code.
    pub fn new(problem: &'a Problem, title: &'a Title, options: &ClustersOptions) -> Result<Option<Self>> {
        let curve = &title.worth.curve;
        let uniform_share = uniform_share(title, options.solver);
        let rate = |kbps: f64| {
            let n = options.block_packets.map_or(problem.packets.within(kbps), |n| n.get() as usize);
            let fewest = round_down(n as f64 * (1.0 - options.max_parity.get())).max(1);
            let ks = uniform_share.map_or(fewest..=n, |share| {
                let k = n.saturating_sub(round_up(share * n as f64)).max(fewest);
                k..=k.min(n)
            });
            let playable =
                partition_point(*ks.start()..ks.end() + 1, |k| curve.at(kbps * k as f64 / n as f64).is_none());
            Some(Rate { kbps, n, ks: playable..=*ks.end() }).filter(|rate| !rate.ks.is_empty())
        };
        let rates: Vec<Rate> = serving_rates(problem, title, options)?.into_iter().filter_map(rate).collect();
        let max_rates = (options.max_rates.get() as usize).min(problem.max_layers);
        Ok((!rates.is_empty()).then_some(Self { problem, title, rates, max_rates, budget_kbps: f64::INFINITY }))
    }

    pub fn least_kbps(&self) -> f64 {
        self.rates[0].kbps
    }

    pub fn highest_kbps(&self) -> f64 {
        self.rates[self.rates.len() - 1].kbps
    }

    pub fn code_count(&self) -> usize {
        self.rates.iter().map(|rate| rate.ks.end() + 1 - rate.ks.start()).sum()
    }

    /// `budget_kbps` holds the lowest rate.
    pub fn hold_to(&mut self, budget_kbps: f64) {
        self.budget_kbps = budget_kbps;
        self.rates.retain(|rate| fits(rate.kbps, budget_kbps));
    }

    /// A design's layers by rising source rate, or `None` if they are no plan within the budget.
    pub fn layers(&self, design: &[Band]) -> Option<Vec<Layer>> {
        let mut layers: Vec<Layer> =
            design.iter().flat_map(|band| band.ks.iter().map(|&k| self.rates[band.rate].layer(k))).collect();
        order::sort(&mut layers, |layer| layer.source_kbps);
        layers.dedup();
        let rises = layers.windows(2).all(|pair| !fits(pair[1].source_kbps, pair[0].source_kbps));
        let plays =
            layers.iter().zip(1..).all(|(layer, place)| self.title.worth.quality(layer.source_kbps, place).is_some());
        (rises && plays && fits(sent_kbps(&layers, self.problem.delivery), self.budget_kbps)).then_some(layers)
    }
}

/// The one parity share of the paper's baselines.
fn uniform_share(title: &Title, solver: Solver) -> Option<f64> {
    let losses = || title.watching().map(|(link, count)| (link.loss(), count));
    match solver {
        Solver::UniformMean => Some(losses().map(|(loss, count)| loss * count).sum::<f64>() / title.viewers),
        Solver::UniformMid => {
            let (least, most) =
                losses().fold((1.0_f64, 0.0_f64), |(least, most), (loss, _)| (least.min(loss), most.max(loss)));
            Some(f64::midpoint(least, most))
        }
        Solver::Dynamic | Solver::Descent => None,
    }
}

/// The rates within the options' range that some viewer can take: whole packets a block, or with
/// `block_packets` whole steps. A range between two of those gives its top alone.
fn serving_rates(problem: &Problem, title: &Title, options: &ClustersOptions) -> Result<Vec<f64>> {
    let curve = &title.worth.curve;
    let (given_least, given_most) = (options.min_kbps.map(|rate| rate.get()), options.max_kbps.map(|rate| rate.get()));
    let least = given_least.unwrap_or(curve.lowest_kbps().min(given_most.unwrap_or(f64::INFINITY)));
    let most = given_most.unwrap_or(curve.highest_kbps().max(least));
    if !fits(least, most) {
        let message = format!("found {}; give at most max_kbps, which is {}", words::exact(least), words::exact(most));
        return Err(Error::invalid("method.min_kbps", message));
    }
    let (grid, most_units, remedy): (Grid, usize, _) = match options.block_packets {
        Some(_) => (problem.steps, limits::GRID_STEPS, "raise step_kbps"),
        None => (problem.packets, problem.codes.longest_block(), "shorten block_ms"),
    };
    let first = grid.covering(least).max(1);
    let usable = most.min(title.fastest_kbps).min(problem.budget_kbps.max(2.0 * grid.kbps(first)));
    if grid.within(usable) > most_units {
        let message = format!(
            "serving rates up to {} make over {most_units} choices; lower max_kbps, or {remedy}",
            words::kbps(usable)
        );
        return Err(Error::over_limit("method.max_kbps", message));
    }
    if first > grid.within(most) {
        return Ok(if fits(most, title.fastest_kbps) { vec![most] } else { Vec::new() });
    }
    Ok((first..=grid.within(usable)).map(|units| grid.kbps(units)).collect())
}
