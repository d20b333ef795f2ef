//! Recurrence π: one title's best layers at every cost.
//!
//! Layered delivery costs the top rate, so a state is a top step. Simulcast costs the sum of the
//! rates, so a state also holds that sum.

use std::sync::Arc;

use super::demand::Demand;
use super::memory::Memory;
use super::transition::{Level, Logs, NONE, Transition, is_linear};
use crate::error::{Error, Result};
use crate::limits;
use crate::methods::budget::{self, Offer, improves};
use crate::scenario::document::Delivery;
use crate::scenario::problem::{Problem, Title};
use crate::units::Grid;
use crate::words;

/// How long a search may be before it is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speed {
    /// Some seconds.
    Fast,
    /// A thirtieth of that, for a plan that only starts another search.
    Brief,
}

/// The steps at which a title's top layer can usefully lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StepRange {
    /// The lowest step that plays.
    pub lowest: usize,
    /// The same, or `min_top_kbps` as far as any viewer can take it.
    pub least_top: usize,
    pub highest: usize,
}

impl StepRange {
    /// `None` if no viewer can take any playable step.
    pub fn new(problem: &Problem, title: &Title, grid: Grid) -> Option<Self> {
        Self::for_layering(problem, title, grid, false)
    }

    /// The same, with room for every one of `max_layers` where `all_layers` asks for that.
    pub fn for_layering(problem: &Problem, title: &Title, grid: Grid, all_layers: bool) -> Option<Self> {
        let mut lowest = grid.covering(title.worth.lowest_kbps(1)).max(1);
        if title.worth.quality(grid.kbps(lowest), 1).is_none() {
            lowest = lowest.saturating_add(1);
        }
        let fastest = grid.within(title.fastest_kbps);
        let least_top = lowest.max(grid.covering(title.min_top_kbps).min(fastest));
        // Rates must differ, so where the layer count matters in itself, each layer needs a step.
        let counts_layers = title.worth.has_layer_axis() || all_layers;
        let spare = if counts_layers { problem.max_layers } else { 0 };
        let saturated = grid.covering(title.worth.saturation_kbps(problem.max_layers)).saturating_add(spare);
        (lowest <= fastest).then(|| Self { lowest, least_top, highest: saturated.max(least_top).min(fastest) })
    }
}

/// A title's rate-utility curve: its best plan at each cost, less those that gain no more than a cheaper one.
#[derive(Debug)]
pub struct Menu {
    pub offers: Vec<Offer>,
    plans: Vec<State>,
    /// For each layer count from 2 and each state, the step under the top.
    steps_under: Vec<Vec<u32>>,
    steps: usize,
}

#[derive(Clone, Copy, Debug)]
struct State {
    layers: usize,
    top: usize,
    /// The sum of the rates; 0 where that is not tracked.
    spent: usize,
}

impl Menu {
    /// The rising rates of an offer, in steps.
    pub fn rates(&self, offer: usize) -> Vec<usize> {
        let State { layers, mut top, mut spent } = self.plans[offer];
        let mut rates = vec![top];
        for steps_under in self.steps_under[..layers - 1].iter().rev() {
            (top, spent) = (steps_under[spent * self.steps + top] as usize, spent.saturating_sub(top));
            rates.push(top);
        }
        rates.reverse();
        rates
    }
}

/// The size of one title's table: the rates, layer counts and sums of rates that the recurrence ranges over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    grid: Grid,
    range: StepRange,
    /// The fewest and the most layers in a plan.
    layers: (usize, usize),
    /// The highest sum of rates to track; 0 to charge the top rate alone.
    most_spent: usize,
    speed: Speed,
}

impl Extent {
    /// Plans of up to `max_layers` whose top rate is within `budget` steps. With `all_layers`, of
    /// exactly that many.
    pub fn new(
        problem: &Problem,
        grid: Grid,
        range: StepRange,
        budget: usize,
        all_layers: bool,
        speed: Speed,
    ) -> Result<Self> {
        let highest = range.highest.min(budget);
        if highest > limits::GRID_STEPS {
            let message = format!(
                "found {}, which makes {highest} steps up to {}; the limit is {}, so raise step_kbps or set a budget",
                words::exact(grid.unit_kbps),
                words::kbps(grid.kbps(highest)),
                limits::GRID_STEPS
            );
            return Err(Error::over_limit("step_kbps", message));
        }
        let most = problem.max_layers.min(highest - range.lowest + 1);
        let layers = (if all_layers { problem.max_layers } else { 1 }, most);
        Ok(Self { grid, range: StepRange { highest, ..range }, layers, most_spent: 0, speed })
    }
}

/// The menu of each title that has an extent, up to `budget` steps.
pub fn menus(
    problem: &Problem,
    mut extents: Vec<Option<Extent>>,
    budget: usize,
    memory: &mut Memory,
) -> Result<Vec<Option<Arc<Menu>>>> {
    let mut logs = Logs::default();
    let mut run_all = |extents: &[Option<Extent>]| {
        let searches =
            || problem.titles.iter().zip(extents).map(|(title, extent)| extent.map(|extent| Search { title, extent }));
        let sizes = searches().flatten().map(|search| search.size());
        let (steps, cells) = sizes.fold((0.0, 0.0), |sum, size| (sum.0 + size.0, sum.1 + size.1));
        budget::check_work(steps, cells)?;
        let mut menu = |search: Search| memory.recall_or(search.title, search.extent, || search.run(&mut logs));
        let menus: Vec<Option<Arc<Menu>>> = searches().map(|search| search.map(&mut menu)).collect();
        match menus.iter().position(|menu| menu.as_ref().is_some_and(|menu| menu.offers.is_empty())) {
            None => Ok(menus),
            Some(title) => {
                let name = words::quoted(&problem.titles[title].name);
                let message = format!(
                    "{name} has no room for {} useful layers; lower max_layers or step_kbps, or raise the budget",
                    problem.max_layers
                );
                Err(Error::invalid("method.all_layers", message))
            }
        }
    };
    let by_top = run_all(&extents)?;
    if problem.delivery == Delivery::Layered {
        return Ok(by_top);
    }
    // No simulcast plan is worth more than the best with no budget, so none need cost more.
    for (extent, menu) in extents.iter_mut().flatten().zip(by_top.iter().flatten()) {
        extent.most_spent = budget.max(extent.range.least_top).min(menu.rates(menu.offers.len() - 1).iter().sum());
    }
    run_all(&extents)
}

/// At most about the steps of one title's search, with top rates up to `highest` and `budget` steps to spend.
pub fn search_steps(problem: &Problem, title: &Title, highest: usize, budget: usize) -> f64 {
    let most_spent = if problem.delivery == Delivery::Layered { 0 } else { budget.min(highest * problem.max_layers) };
    let (range, layers) = (StepRange { lowest: 0, least_top: 0, highest }, (1, problem.max_layers));
    let (steps, cells) =
        Search { title, extent: Extent { grid: problem.steps, range, layers, most_spent, speed: Speed::Fast } }.size();
    steps + 3.0 * cells
}

struct Search<'a> {
    title: &'a Title<'a>,
    extent: Extent,
}

impl Search<'_> {
    /// Roughly the steps that it takes and the cells that it holds.
    fn size(&self) -> (f64, f64) {
        let Extent { range, layers: (_, layers), most_spent, speed, .. } = self.extent;
        let (steps, worth) = (range.highest as f64, &self.title.worth);
        let states = steps * (most_spent + 1) as f64 * if speed == Speed::Brief { 30.0 } else { 1.0 };
        let work_per_state = if is_linear(worth) { 10.0 } else { steps * worth.classes() as f64 };
        (states * (layers - 1) as f64 * work_per_state, states * (layers + 3) as f64)
    }

    fn run(&self, logs: &mut Logs) -> Menu {
        let Extent { grid, range, layers: (fewest_layers, most_layers), most_spent, .. } = self.extent;
        let demand = Demand::new(self.title);
        let mut transition = Transition::new(&demand, grid, range.highest);
        let (steps, sums) = (range.highest + 1, most_spent + 1);
        let spent_on = |top: usize| if most_spent > 0 { top } else { 0 };
        let mut best = Best { gains: vec![NONE; steps.max(sums)], states: vec![None; steps.max(sums)] };
        let mut lower: Level = transition.level(1, logs);
        let mut gains = vec![NONE; sums * steps];
        for top in (lower.lowest..steps).filter(|&top| spent_on(top) < sums) {
            gains[spent_on(top) * steps + top] = lower.gains[top];
        }
        let mut consider = |layers: usize, gains: &[f64]| {
            for (spent, by_top) in gains.chunks(steps).enumerate().filter(|_| layers >= fewest_layers) {
                best.consider(layers, spent, by_top, range.least_top);
            }
        };
        consider(1, &gains);
        let mut steps_under = Vec::new();
        for layers in 2..=most_layers {
            let upper = self.title.worth.depends_on_layers().then(|| transition.level(layers, logs));
            let (mut raised, mut under) = (vec![NONE; sums * steps], vec![0; sums * steps]);
            for (spent_below, below) in gains.chunks(steps).enumerate() {
                let end = if most_spent > 0 { steps.min(sums - spent_below) } else { steps };
                // In simulcast a higher top also spends more, so its state lies a row further on.
                let (first, stride) = (spent_below * steps, 1 + spent_on(steps));
                let (raised, under) = (&mut raised[first..], &mut under[first..]);
                transition.raise(&lower, upper.as_ref().unwrap_or(&lower), below, end, move |top, gain, step_under| {
                    (raised[top * stride], under[top * stride]) = (gain, step_under as u32);
                });
            }
            (gains, lower) = (raised, upper.unwrap_or(lower));
            steps_under.push(under);
            consider(layers, &gains);
        }

        let by_cost = best.gains.into_iter().zip(best.states).enumerate();
        let (offers, plans) =
            budget::worthwhile(by_cost.filter_map(|(cost, (gain, state))| Some((Offer { cost, gain }, state?))));
        Menu { offers, plans, steps_under, steps }
    }
}

/// The best plan so far at each cost.
struct Best {
    gains: Vec<f64>,
    states: Vec<Option<State>>,
}

impl Best {
    fn consider(&mut self, layers: usize, spent: usize, gains_by_top: &[f64], least_top: usize) {
        for (top, &gain) in gains_by_top.iter().enumerate().skip(least_top) {
            let cost = spent.max(top);
            if improves(gain, self.gains[cost]) {
                (self.gains[cost], self.states[cost]) = (gain, Some(State { layers, top, spent }));
            }
        }
    }
}
