//! The paper's baseline: rates in geometric progression.

use super::StepRange;
use super::demand::Demand;
use crate::error::Result;
use crate::methods::budget::{self, Offer};
use crate::methods::search::spaced;
use crate::plan::{Layer, Plan, sent_kbps};
use crate::scenario::method::{ExponentialOptions, Split};
use crate::scenario::problem::{Problem, Title};
use crate::units::{fits, partition_point, round_down};
use crate::{limits, order};

pub fn plan(problem: &Problem, options: &ExponentialOptions) -> Result<Plan> {
    let progressions: Vec<Option<Progression>> =
        problem.titles.iter().map(|title| Progression::new(problem, title, options.parity_share.get())).collect();
    let serving: Vec<&Progression> = progressions.iter().flatten().collect();
    let least_kbps = || serving.iter().map(|progression| progression.cost_kbps(progression.least_top));
    let tops: Vec<usize> = if options.split == Split::Equal || serving.len() == 1 {
        let share = budget::equal_share(problem, least_kbps())?;
        serving.iter().map(|progression| progression.top_within(share)).collect()
    } else {
        // Shares are whole steps.
        let least = least_kbps().map(|kbps| problem.steps.covering(kbps)).sum();
        budget::require_lowest_layers(problem, problem.steps.kbps(least))?;
        best_tops(problem, &serving)?
    };
    let mut tops = tops.into_iter();
    let layers = progressions
        .iter()
        .map(|progression| progression.as_ref().and_then(|own| Some(own.layers(tops.next()?))).unwrap_or_default());
    Ok(Plan::of_layers(layers))
}

/// Each title's top step in the best split. A higher top is not always better, since it moves the layers under it.
fn best_tops(problem: &Problem, serving: &[&Progression]) -> Result<Vec<usize>> {
    /// Scoring one layer of a progression, in `effort`'s steps, and the most progressions that are held at once.
    const LAYER_STEPS: f64 = 100.0;
    const MOST_PLANS: f64 = 5e6;
    /// No range of rates spans more factors of e than this.
    const WIDEST_RANGE: f64 = 30.0;
    // Every step is tried up to thousands of them, and then a sample. It does not depend on the budget, so that more
    // budget only adds choices.
    let plans = MOST_PLANS.min(limits::SEARCH_STEPS / LAYER_STEPS / problem.max_layers as f64);
    let ratio = 1.0 + WIDEST_RANGE * serving.len() as f64 / plans;
    let affordable = |own: &Progression| {
        let most = problem.steps.within(problem.budget_kbps).max(own.least_top);
        spaced(own.least_top, own.highest, ratio).into_iter().take_while(move |&top| top <= most)
    };
    let menu = |progression: &&Progression| {
        let demand = Demand::new(progression.title);
        let offer = |top| Offer {
            cost: problem.steps.covering(progression.cost_kbps(top)),
            gain: demand.lossless_gain(&progression.layers(top)),
        };
        let mut offers: Vec<(Offer, usize)> = affordable(progression).map(|top| (offer(top), top)).collect();
        order::sort(&mut offers, |(offer, _)| -offer.gain);
        order::sort(&mut offers, |(offer, _)| offer.cost as f64);
        budget::worthwhile(offers.into_iter())
    };
    let (offers, tops): (Vec<_>, Vec<_>) = serving.iter().map(menu).unzip();
    let chosen = budget::best_split(&offers, problem.steps.within(problem.budget_kbps))?;
    Ok(tops.iter().zip(chosen).map(|(tops, offer)| tops[offer]).collect())
}

/// A title's progressions, one for each top step.
struct Progression<'a> {
    problem: &'a Problem<'a>,
    title: &'a Title<'a>,
    parity_share: f64,
    lowest: usize,
    least_top: usize,
    highest: usize,
}

impl<'a> Progression<'a> {
    /// `None` if no viewer can take the lowest layer with its parity.
    fn new(problem: &'a Problem, title: &'a Title, parity_share: f64) -> Option<Self> {
        let StepRange { lowest, least_top, .. } = StepRange::new(problem, title, problem.steps)?;
        let mut own = Self { problem, title, parity_share, lowest, least_top, highest: lowest };
        own.highest = own.highest_top(problem.steps.within(title.fastest_kbps), |top| {
            fits(own.layer(top).total_kbps(), title.fastest_kbps)
        })?;
        own.least_top = least_top.min(own.highest);
        Some(own)
    }

    fn layer(&self, step: usize) -> Layer {
        Layer::at_rate(self.problem.steps.kbps(step), self.parity_share, self.problem.packets)
    }

    fn layers(&self, top: usize) -> Vec<Layer> {
        let count = self.problem.max_layers;
        let ratio = top as f64 / self.lowest as f64;
        let step = |i: usize| {
            if i + 1 == count {
                top
            } else {
                round_down(self.lowest as f64 * libm::pow(ratio, i as f64 / (count - 1) as f64))
            }
        };
        let mut steps: Vec<usize> = (0..count).map(step).collect();
        steps.dedup();
        let mut layers = Vec::new();
        for layer in steps.into_iter().map(|step| self.layer(step)) {
            if self.title.worth.quality(layer.source_kbps, layers.len() + 1).is_some() {
                layers.push(layer);
            }
        }
        layers
    }

    fn cost_kbps(&self, top: usize) -> f64 {
        sent_kbps(&self.layers(top), self.problem.delivery)
    }

    fn top_within(&self, share_kbps: f64) -> usize {
        self.highest_top(self.highest, |top| fits(self.cost_kbps(top), share_kbps))
            .unwrap_or(self.lowest)
            .max(self.least_top)
    }

    /// The highest step up to `most` that is `allowed`.
    fn highest_top(&self, most: usize, allowed: impl Fn(usize) -> bool) -> Option<usize> {
        /// Rounding to packets makes costs rise unevenly, so bisection can stop a few steps short.
        const UNEVEN_STEPS: usize = 64;
        let first_refused = partition_point(self.lowest..most.saturating_add(1), &allowed);
        (self.lowest..=most.min(first_refused.saturating_add(UNEVEN_STEPS))).rev().find(|&top| allowed(top))
    }
}
