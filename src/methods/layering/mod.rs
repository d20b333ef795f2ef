//! The best layer rates, and split among titles, when nothing is lost.
//!
//! Source: Liu, Li, Hou and Chlamtac, "On Optimal Layering and Bandwidth Allocation for Multisession
//! Video Broadcasting". Recurrence π (their figure 2) is in `recurrence`, and ω (figure 3) in `budget`.

mod demand;
pub mod exponential;
mod recurrence;
mod transition;

pub use recurrence::{Menu, StepRange};
pub use transition::Speed;

use super::budget;
use crate::error::Result;
use crate::plan::{Layer, Plan};
use crate::scenario::method::Split;
use crate::scenario::problem::Problem;
use crate::units::Grid;

pub fn plan(problem: &Problem, split: Split) -> Result<Plan> {
    let rates = Menus::new(problem, problem.steps, split, Speed::Fast)?.best_within(problem.budget_kbps)?;
    let layer = |steps| Layer::at_rate(problem.steps.kbps(steps), 0.0, problem.packets);
    // These two narrow the search to plans in which every layer is better than the one below.
    let narrowed = problem
        .titles
        .iter()
        .any(|title| title.worth.has_layer_axis() || (title.min_top_kbps > 0.0 && title.worth.depends_on_layers()));
    Ok(Plan {
        proven_optimal: problem.is_lossless() && !narrowed && (split == Split::Optimal || problem.titles.len() == 1),
        ..Plan::of_layers(rates.into_iter().map(|rates| rates.into_iter().map(layer).collect()))
    })
}

/// Every title's best layers at every cost, on one grid of rates.
pub struct Menus {
    grid: Grid,
    /// `None` for a title that can serve nobody.
    menus: Vec<Option<Menu>>,
    split: Split,
}

impl Menus {
    pub fn new(problem: &Problem, grid: Grid, split: Split, speed: Speed) -> Result<Self> {
        let ranges: Vec<Option<StepRange>> =
            problem.titles.iter().map(|title| StepRange::new(problem, title, grid)).collect();
        let least_kbps = || ranges.iter().flatten().map(|range| grid.kbps(range.least_top));
        let total_least: f64 = least_kbps().sum();
        let equal_share = match split {
            Split::Optimal => budget::require_lowest_layers(problem, total_least).map(|()| None),
            Split::Equal => budget::equal_share(problem, least_kbps()).map(Some),
        }?;
        let budget_of = |range: &StepRange| {
            let others = total_least - grid.kbps(range.least_top);
            grid.within(equal_share.unwrap_or(problem.budget_kbps - others)).max(range.least_top)
        };
        let menus = recurrence::menus(problem, grid, &ranges, budget_of, speed)?;
        Ok(Self { grid, menus, split })
    }

    /// What the titles' cheapest and dearest plans send in all.
    pub fn cost_range(&self) -> std::ops::RangeInclusive<usize> {
        let offers = || self.menus.iter().flatten().map(|menu| &menu.offers);
        offers().map(|offers| offers[0].cost).sum()..=offers().map(|offers| offers[offers.len() - 1].cost).sum()
    }

    /// Each title's rates in steps, in the best plan within a budget that holds the cheapest.
    pub fn best_within(&self, budget_kbps: f64) -> Result<Vec<Vec<usize>>> {
        let offers: Vec<_> = self.menus.iter().flatten().map(|menu| menu.offers.clone()).collect();
        // With an equal split each menu stops at its share, so its dearest plan is its best.
        let budget = if self.split == Split::Equal { usize::MAX } else { self.grid.within(budget_kbps) };
        let mut chosen = budget::best_split(&offers, budget)?.into_iter();
        let mut rates_of = |menu: &Menu| menu.rates(chosen.next().expect("one choice for each menu"));
        Ok(self.menus.iter().map(|menu| menu.as_ref().map(&mut rates_of).unwrap_or_default()).collect())
    }
}
