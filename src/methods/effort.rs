//! The work that planning would take, judged before any is done.
//!
//! Each field has its own limit, but the work is their product. A step is about a nanosecond of one
//! core. The constants are rough fits to timed runs, meant only to tell seconds from hours.

use super::layering::{StepRange, search_steps};
use crate::error::{Error, Result};
use crate::limits;
use crate::scenario::method::{Method, Solver};
use crate::scenario::problem::{Problem, Title};
use crate::units::Grid;

/// Refuses `plans` plans by `method` that would take too long.
pub fn check(problem: &Problem, method: &Method, plans: usize) -> Result<()> {
    check_steps(steps(problem, method) * plans as f64, plans)
}

/// The same for `steps` in all.
pub fn check_steps(steps: f64, plans: usize) -> Result<()> {
    let excess = steps / if plans > 1 { limits::CALL_STEPS } else { limits::PLAN_STEPS };
    if excess <= 1.0 {
        return Ok(());
    }
    let work = if plans > 1 { format!("the {plans} plans that this takes are") } else { "this plan is".into() };
    let message = format!(
        "{work} {excess:.1} times over the limit on work; use fewer titles, rows or layers, a shorter block_ms, a larger step_kbps or a lower budget"
    );
    Err(Error::over_limit("", message))
}

/// Refuses to score `plans` plans of so many `layers` where that would take too long.
pub fn check_scorings(problem: &Problem, title: &Title, layers: usize, plans: usize) -> Result<()> {
    check_steps(scoring_steps(title, layers as f64, cell_steps(problem, title)) * plans as f64, plans)
}

fn scoring_steps(title: &Title, layers: f64, cell: f64) -> f64 {
    title.links.len() as f64 * (100.0 + 10.0 * layers + cell * layers.sqrt())
}

/// The steps of one plan.
pub fn steps(problem: &Problem, method: &Method) -> f64 {
    let searches: f64 = problem.titles.iter().map(|title| title_steps(problem, title, method)).sum();
    let exact = |grid: Grid| exact_steps(problem, grid);
    searches
        + match method {
            Method::Layering(_) | Method::Exponential(_) => exact(problem.steps),
            Method::Separate(_) => 4.0 * exact(problem.steps),
            Method::Joint(_) => exact(problem.packets).min(limits::SEARCH_STEPS / 10.0),
            _ => 0.0,
        }
}

/// What one link's failure on one code costs.
pub fn cell_steps(problem: &Problem, title: &Title) -> f64 {
    cell_steps_in(longest_block(problem, title), problem, title)
}

/// The kernel takes a term for each run of losses in a block, and more where the far tail decides.
fn cell_steps_in(packets: f64, problem: &Problem, title: &Title) -> f64 {
    let runs = packets * title.links.mean_run_chance();
    let tail = if problem.max_block_failure < 1e-10 { 50.0 } else { 10.0 };
    10.0 + runs + tail * runs.sqrt()
}

fn longest_block(problem: &Problem, title: &Title) -> f64 {
    let useful_kbps = title.worth.saturation_kbps(problem.max_layers).min(problem.budget_kbps).min(title.fastest_kbps);
    problem.packets.within(useful_kbps).min(limits::BLOCK_PACKETS as usize) as f64
}

fn title_steps(problem: &Problem, title: &Title, method: &Method) -> f64 {
    let (rows, titles) = (title.links.len() as f64, problem.titles.len() as f64);
    let given_packets = if let Method::Clusters(options) = method { options.block_packets } else { None };
    let packets = given_packets.map_or(longest_block(problem, title), |packets| packets.get().into());
    let cell = cell_steps_in(packets, problem, title);
    let layers = (problem.max_layers as f64).min(rows + 1.0).min(packets + 1.0);
    let scoring = |layers: f64| scoring_steps(title, layers, cell);
    let table = |codes: f64, most_cohorts: f64| codes.min(packets * packets) * (rows.min(most_cohorts) + 4.0) * cell;
    match method {
        Method::Joint(options) => {
            let search = (1e5 * layers * layers + 1500.0 * packets).min(2e10 / titles);
            let bound = if options.bound { table(8e3 / titles.min(10.0), 1000.0) + 1e9 / titles } else { 0.0 };
            2.0 * scoring(layers) + table(2000.0, 300.0) + search + bound
        }
        Method::Separate(_) => {
            let finalists = (limits::ROWS as f64 / problem.rows() as f64).clamp(2.0, 25.0);
            finalists * scoring(layers) + table(20.0 * (200.0 / titles).max(12.0) * layers, 512.0)
        }
        Method::Clusters(options) => {
            let every_code =
                if options.max_rates.get() == 1 { table(2e7 / titles / rows.min(5000.0), 5000.0) } else { 0.0 };
            let scorings = if options.solver == Solver::Descent { 14.0 } else { 3.0 };
            let search = 1e3 * layers * layers * (rows.min(256.0) + 20.0);
            scorings * scoring(layers) + table(600.0 * layers, 256.0) + search + every_code
        }
        Method::Uep(_) => {
            let grouping = 300.0 * rows * layers;
            let moves = 4e6 * layers.min(16.0).powi(2) * (1.0 + title.worth.classes() as f64 / 16.0);
            8.0 * scoring(layers) + table(2000.0, if rows > 5000.0 { 1000.0 } else { rows }) + grouping + moves
        }
        Method::Ladder(options) => scoring(options.rates_kbps.len() as f64),
        Method::Fixed(_) => scoring(title.given.layers.as_ref().map_or(layers, |given| given.len() as f64)),
        Method::Layering(_) | Method::Exponential(_) => scoring(layers),
        Method::Unicast(options) => {
            let top_kbps = title.worth.curve.highest_kbps().min(title.fastest_kbps);
            let stream = options.duration_s.get() * top_kbps * 125.0 / problem.packet_bytes as f64;
            500.0 * rows + 150.0 * (8.0 * stream).min(limits::SIMULATED_PACKETS) / titles
        }
        Method::Relay(_) => 1000.0 * rows + 1e7,
    }
}

/// `layering`'s two recurrences, each as far as its own limit.
fn exact_steps(problem: &Problem, grid: Grid) -> f64 {
    let budget = grid.within(problem.budget_kbps);
    let highest = |title| StepRange::new(problem, title, grid).map_or(0, |range| range.highest.min(budget));
    let tops: Vec<usize> = problem.titles.iter().map(|title| highest(title).min(limits::GRID_STEPS)).collect();
    let layers: f64 =
        problem.titles.iter().zip(&tops).map(|(title, &top)| search_steps(problem, title, top, budget)).sum();
    let dearest = tops.iter().sum::<usize>() as f64;
    let split = if tops.len() > 1 { dearest.min(budget as f64) * dearest / 2.0 } else { 0.0 };
    layers.min(limits::SEARCH_STEPS) + split.min(limits::SEARCH_STEPS)
}
