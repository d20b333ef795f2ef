//! The best layer rates, and split among titles, when nothing is lost.
//!
//! Source: Liu, Li, Hou and Chlamtac, "On Optimal Layering and Bandwidth Allocation for Multisession
//! Video Broadcasting". Recurrence π (their figure 2) is in `recurrence`, and ω (figure 3) in `budget`.
//! Both are exact on the grid of steps, given no loss and a utility that never falls as the rate rises.

mod demand;
pub mod exponential;
mod memory;
mod recurrence;
mod transition;
#[cfg(feature = "tools")]
pub mod workings;

use std::sync::Arc;

pub use memory::Memory;
use recurrence::{Extent, Menu};
pub use recurrence::{Speed, StepRange, search_steps};

use super::budget;
use crate::error::Result;
use crate::plan::{Layer, Plan};
use crate::scenario::method::{LayeringOptions, Split};
use crate::scenario::problem::{Problem, Title};
use crate::units::Grid;

pub fn plan(problem: &Problem, options: LayeringOptions, memory: &mut Memory) -> Result<Plan> {
    let rates =
        Menus::remembering(problem, problem.steps, options, Speed::Fast, memory)?.best_within(problem.budget_kbps)?;
    // With these, a layer that is worse than the one below can pay, which the recurrence does not see.
    let is_narrowed = |title: &Title| {
        title.worth.has_layer_axis()
            || (title.worth.depends_on_layers() && (title.min_top_kbps > 0.0 || options.all_layers))
    };
    let narrowed = problem.titles.iter().any(is_narrowed);
    Ok(Plan {
        proven_optimal: problem.is_lossless()
            && !narrowed
            && (options.split == Split::Optimal || problem.titles.len() == 1),
        ..Plan::of_layers(rates.into_iter().map(|rates| Layer::at_steps(rates, problem.steps, problem.packets)))
    })
}

/// Every title's best layers at every cost, on one grid of rates.
pub struct Menus {
    grid: Grid,
    /// `None` for a title that can serve nobody.
    menus: Vec<Option<Arc<Menu>>>,
    split: Split,
}

impl Menus {
    pub fn new(problem: &Problem, grid: Grid, speed: Speed) -> Result<Self> {
        Self::remembering(problem, grid, LayeringOptions::default(), speed, &mut Memory::default())
    }

    fn remembering(
        problem: &Problem,
        grid: Grid,
        options: LayeringOptions,
        speed: Speed,
        memory: &mut Memory,
    ) -> Result<Self> {
        let range = |title| StepRange::for_layering(problem, title, grid, options.all_layers);
        let ranges: Vec<Option<StepRange>> = problem.titles.iter().map(range).collect();
        let least_kbps = ranges.iter().flatten().map(|range| grid.kbps(range.least_top));
        let budget = grid.within(match options.split {
            Split::Optimal => budget::require_lowest_layers(problem, least_kbps.sum()).map(|()| problem.budget_kbps),
            Split::Equal => budget::equal_share(problem, least_kbps),
        }?);
        let extent = |range: StepRange| {
            Extent::new(problem, grid, range, budget.max(range.least_top), options.all_layers, speed)
        };
        let extents = ranges.iter().map(|range| range.map(extent).transpose()).collect::<Result<_>>()?;
        let menus = Self { grid, menus: recurrence::menus(problem, extents, budget, memory)?, split: options.split };
        budget::require(problem, grid.kbps(*menus.cost_range().start()), "all of max_layers in each title")?;
        Ok(menus)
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
        let mut rates_of = |menu: &Arc<Menu>| menu.rates(chosen.next().expect("one choice for each menu"));
        Ok(self.menus.iter().map(|menu| menu.as_ref().map(&mut rates_of).unwrap_or_default()).collect())
    }
}
