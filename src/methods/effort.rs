//! The work that planning would take, judged before any is done.
//!
//! Each field has its own limit, but the work is their product. A step is about a nanosecond of one
//! core. The constants are rough fits to timed runs, meant only to tell seconds from hours.

use super::layering::{StepRange, search_steps};
use super::{clusters, separate, uep, unicast};
use crate::error::{Error, Result};
use crate::limits;
use crate::loss::LANES;
use crate::scenario::method::{Method, Solver};
use crate::scenario::player::Player;
use crate::scenario::problem::{Problem, Title};
use crate::units::Grid;
use crate::words;

/// Scoring one row, and each of its layers.
const PER_ROW: f64 = 100.0;
const PER_ROW_AND_LAYER: f64 = 10.0;
/// One failure in the kernel, and its terms for each standard deviation in the number of runs. A limit on failure
/// under `FAR_TAIL` takes more.
const PER_CELL: f64 = 10.0;
const TAIL_TERMS: f64 = 10.0;
const FAR_TAIL_TERMS: f64 = 50.0;
const FAR_TAIL: f64 = 1e-10;
/// What a burst in time adds to a cell, and one cell of a wider chain's lattice. Without time, codes share its rows.
const PER_TIMED_CELL: f64 = 40.0;
const PER_LATTICE_CELL: f64 = 0.3;
const ROWS_SHARED: f64 = 10.0;
/// The codes that a search typically asks the loss table for.
const SEARCHED_CODES: f64 = 2000.0;
const DESCENT_CODES_PER_LAYER: f64 = 600.0;
const BOUND_CODES: f64 = 8e3;
const SEPARATE_SHARES: f64 = 20.0;
/// The cohorts that it typically has then, where the method has no fixed number.
const JOINT_COHORTS: f64 = 300.0;
const BOUND_COHORTS: f64 = 1000.0;
/// The searches' own work, most of it for each pair of layers.
const JOINT_PER_PAIR: f64 = 1e5;
const JOINT_PER_PACKET: f64 = 1500.0;
const JOINT_AT_MOST: f64 = 2e10;
const BOUND_SEARCH: f64 = 1e9;
const CLUSTERS_PER_PAIR_AND_COHORT: f64 = 1e3;
const UEP_PER_PAIR: f64 = 4e6;
const UEP_PER_ROW_AND_LAYER: f64 = 300.0;
const UNICAST_PER_ROW: f64 = 500.0;
const UNICAST_PER_PACKET: f64 = 150.0;
const RELAY_PER_ROW: f64 = 1000.0;
const RELAY_SETTLING: f64 = 1e7;

/// Refuses `plans` plans by `method` that would take too long.
pub fn check(problem: &Problem, method: &Method, plans: usize) -> Result<()> {
    if matches!(method, Method::Unicast(_) | Method::Relay(_)) {
        check_listing(problem.rows(), method.name())?;
    }
    check_steps(steps(problem, method) * plans as f64, plans)
}

/// Refuses a result that would list too many `rows`.
pub fn check_listing(rows: usize, subject: &str) -> Result<()> {
    if rows <= limits::LISTED_ROWS {
        return Ok(());
    }
    let message = format!(
        "{subject} lists every link of every title, which here makes {rows} rows; keep to {} with fewer titles, or by giving like clients one row with a count",
        limits::LISTED_ROWS
    );
    Err(Error::over_limit("titles", message))
}

/// The same for `steps` in all.
pub fn check_steps(steps: f64, plans: usize) -> Result<()> {
    let excess = steps / if plans > 1 { limits::CALL_STEPS } else { limits::PLAN_STEPS };
    if excess <= 1.0 {
        return Ok(());
    }
    let work = if plans > 1 { format!("the {plans} plans that this takes are") } else { "this plan is".into() };
    let message = format!(
        "{work} {}; use fewer titles, rows or layers, a shorter block_ms, a larger step_kbps, a lower budget or, with a player, fewer or shorter sessions",
        words::over_the_limit(excess)
    );
    Err(Error::over_limit("", message))
}

/// Refuses to score `plans` plans of so many `layers` where that would take too long.
pub fn check_scorings(problem: &Problem, title: &Title, layers: usize, plans: usize) -> Result<()> {
    check_steps(scoring_steps(title, layers as f64, cell_steps(problem, title)) * plans as f64, plans)
}

fn scoring_steps(title: &Title, layers: f64, cell: f64) -> f64 {
    title.links.len() as f64 * (PER_ROW + PER_ROW_AND_LAYER * layers + cell * layers.sqrt())
}

/// The steps of one plan.
pub fn steps(problem: &Problem, method: &Method) -> f64 {
    let searches: f64 = problem.titles.iter().map(|title| title_steps(problem, title, method)).sum();
    let exact = |grid: Grid| exact_steps(problem, grid);
    searches
        + viewing_steps(problem, method)
        + match method {
            Method::Layering(_) | Method::Exponential(_) => exact(problem.steps),
            // It splits the budget again under each cap.
            Method::Separate(_) => 4.0 * exact(problem.steps),
            // Its start is a brief search.
            Method::Joint(_) => exact(problem.packets).min(limits::SEARCH_STEPS / 10.0),
            _ => 0.0,
        }
}

/// What screens and a player add: playing for the score, the report and the stress, and `joint`'s own search.
fn viewing_steps(problem: &Problem, method: &Method) -> f64 {
    const PER_SEGMENT: f64 = 50.0;
    const PLAYING_SEARCH: f64 = 1.5e9;
    const STEADY_SEARCH: f64 = 3e8;
    let (is_searched, titles) =
        (matches!(method, Method::Joint(_)) && problem.has_viewing(), problem.titles.len() as f64);
    let segments = problem.player().map_or(0, Player::segments) as f64;
    // The search plays at least some sessions of each title, for at least some ladders.
    let search = if segments > 0.0 {
        (PLAYING_SEARCH * titles).max(1e6 * segments * titles)
    } else {
        STEADY_SEARCH * titles.sqrt()
    };
    let plays = PER_SEGMENT * segments * problem.rows() as f64;
    if is_searched { search + 8.0 * plays } else { 3.0 * plays }
}

/// What one link's failure on one code costs.
pub fn cell_steps(problem: &Problem, title: &Title) -> f64 {
    cell_steps_in(longest_block(problem, title), problem, title)
}

/// The kernel takes a term for each run of losses in a block, and more where the far tail decides.
fn cell_steps_in(packets: f64, problem: &Problem, title: &Title) -> f64 {
    let runs = packets * title.links.mean_run_chance;
    let tail = if problem.max_block_failure < FAR_TAIL { FAR_TAIL_TERMS } else { TAIL_TERMS };
    let kinds = title.links.kinds;
    // A lattice has a row for each packet, as wide as the losses may be. Like links share one.
    let width = (packets * kinds.wider_loss + 100.0).min(packets);
    let lattice = PER_LATTICE_CELL * packets * width * (kinds.wider as f64 / title.links.len() as f64);
    PER_CELL + runs + tail * runs.sqrt() + if kinds.is_timed { PER_TIMED_CELL + lattice } else { lattice / ROWS_SHARED }
}

fn longest_block(problem: &Problem, title: &Title) -> f64 {
    let useful_kbps = title.worth.saturation_kbps(problem.max_layers).min(problem.budget_kbps).min(title.fastest_kbps);
    problem.packets.within(useful_kbps).min(problem.codes.longest_block()) as f64
}

fn title_steps(problem: &Problem, title: &Title, method: &Method) -> f64 {
    let (rows, titles) = (title.links.len() as f64, problem.titles.len() as f64);
    let given_packets = if let Method::Clusters(options) = method { options.block_packets } else { None };
    let packets = given_packets.map_or(longest_block(problem, title), |packets| packets.get().into());
    let cell = cell_steps_in(packets, problem, title);
    let layers = (problem.max_layers as f64).min(rows + 1.0).min(packets + 1.0);
    let scoring = |layers: f64| scoring_steps(title, layers, cell);
    // The kernel works on whole batches of links, so a table takes up to one batch more than it has cohorts.
    let table = |codes: f64, cohorts: f64| codes.min(packets * packets) * (rows.min(cohorts) + LANES as f64) * cell;
    // Each arm starts with the number of finished plans that the method has the evaluator score.
    match method {
        Method::Joint(options) => {
            let search = (JOINT_PER_PAIR * layers * layers + JOINT_PER_PACKET * packets).min(JOINT_AT_MOST / titles);
            let bound = table(BOUND_CODES / titles.min(10.0), BOUND_COHORTS) + BOUND_SEARCH / titles;
            2.0 * scoring(layers)
                + table(SEARCHED_CODES, JOINT_COHORTS)
                + search
                + if options.bound { bound } else { 0.0 }
        }
        Method::Separate(_) => {
            let finalists = (limits::ROWS as f64 / problem.rows() as f64).clamp(2.0, separate::FINALISTS as f64 + 1.0);
            let caps = (separate::CAPS as f64 / titles).max(separate::LEAST_CAPS as f64);
            finalists * scoring(layers) + table(SEPARATE_SHARES * caps * layers, separate::COHORTS as f64)
        }
        Method::Clusters(options) => {
            let (cohorts, exact) = (clusters::COHORTS as f64, clusters::EXACT_COHORTS as f64);
            let codes = if options.max_rates.get() == 1 {
                clusters::EXACT_CELLS as f64 / titles / rows.min(exact)
            } else {
                0.0
            };
            let scorings = if options.solver == Solver::Descent { clusters::MOST_ROUNDS as f64 + 2.0 } else { 3.0 };
            let search =
                CLUSTERS_PER_PAIR_AND_COHORT * layers * layers * (rows.min(cohorts) + clusters::SAMPLED_RATES as f64);
            scorings * scoring(layers) + table(DESCENT_CODES_PER_LAYER * layers, cohorts) + search + table(codes, exact)
        }
        Method::Uep(_) => {
            // Past this many, more stripes are seldom used; and this many classes double the cost of a move.
            const MANY: f64 = 16.0;
            let moves = UEP_PER_PAIR * layers.min(MANY).powi(2) * (1.0 + title.worth.classes() as f64 / MANY);
            let cohorts = if title.links.len() > uep::EXACT_ROWS { uep::MERGED_COHORTS as f64 } else { rows };
            let scorings = 2.0 * uep::FINALISTS as f64;
            scorings * scoring(layers) + table(SEARCHED_CODES, cohorts) + UEP_PER_ROW_AND_LAYER * rows * layers + moves
        }
        Method::Ladder(options) => scoring(options.rates_kbps.len() as f64),
        Method::Fixed(_) => scoring(title.given.layers.as_ref().map_or(layers, |given| given.len() as f64)),
        Method::Layering(_) | Method::Exponential(_) => scoring(layers),
        Method::Unicast(options) => {
            let top_kbps = title.worth.curve.highest_kbps().min(title.fastest_kbps);
            let stream = options.duration_s.get() * top_kbps * (1000.0 / 8.0) / problem.packet_bytes as f64;
            let sent = (unicast::SIMULATED_CLIENTS as f64 * stream).min(limits::SIMULATED_PACKETS);
            UNICAST_PER_ROW * rows + UNICAST_PER_PACKET * sent / titles
        }
        Method::Relay(_) => RELAY_PER_ROW * rows + RELAY_SETTLING,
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
