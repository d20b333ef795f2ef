//! The best that separate steps do: exact `layering` under each cap, then one parity share for all.
//!
//! This is what a careful planner could do without `joint`, and so the fair measure of its gain.

use super::layering::{Menus, Speed};
use super::search::{Bias, Merging, best_by, scorers, spaced, thinned};
use crate::error::Result;
use crate::limits;
use crate::order;
use crate::plan::tally::{Sum, mean_under};
use crate::plan::{Layer, Plan, sent_kbps};
use crate::scenario::problem::Problem;
use crate::units::fits;

/// The caps on the source rate that are tried, shared among the titles.
pub const CAPS: usize = 200;
pub const LEAST_CAPS: usize = 12;
/// The plans that score best on merged cohorts go to the evaluator.
pub const COHORTS: usize = 512;
pub const FINALISTS: usize = 24;

pub fn plan(problem: &Problem) -> Result<Plan> {
    let menus = Menus::new(problem, problem.steps, Speed::Fast)?;
    let costs = menus.cost_range();
    let most = problem.steps.within(problem.budget_kbps).clamp(*costs.start(), *costs.end());
    let caps = thinned(&spaced(*costs.start(), most, 1.002), (CAPS / problem.titles.len()).max(LEAST_CAPS));
    let scorers =
        scorers(problem, Merging { ceiling_kbps: problem.budget_kbps, grid: None, most: COHORTS, bias: Bias::Typical });
    // Whole percents to 20%, and then about a tenth more each time, to 300%.
    let percents = if problem.is_lossless() { vec![0] } else { spaced(0, 300, 1.1) };

    let mut ranked: Vec<(f64, Vec<Vec<Layer>>)> = Vec::new();
    for cap in caps {
        let rates = menus.best_within(problem.steps.kbps(cap))?;
        for &percent in &percents {
            let layer =
                |&step: &usize| Layer::at_rate(problem.steps.kbps(step), percent as f64 / 100.0, problem.packets);
            let titles: Vec<Vec<Layer>> = rates.iter().map(|rates| rates.iter().map(layer).collect()).collect();
            let is_short = titles.iter().flatten().all(|layer| layer.code.n <= problem.codes.longest_block());
            let is_affordable =
                fits(titles.iter().map(|layers| sent_kbps(layers, problem.delivery)).sum(), problem.budget_kbps);
            if !(ranked.is_empty() || (is_short && is_affordable)) {
                break;
            }
            ranked.push((scorers.iter().zip(&titles).filter_map(|(scorer, layers)| scorer.gain(layers)).sum(), titles));
        }
        order::sort(&mut ranked, |(gain, _)| -gain);
        ranked.dedup_by(|a, b| a.1 == b.1);
        ranked.truncate(FINALISTS);
    }
    let finalists =
        ranked.into_iter().take(limits::ROWS.div_ceil(problem.rows())).map(|(_, titles)| Plan::of_layers(titles));
    let utility = |plan: &Plan| Some(mean_under(problem, plan, Sum::Utility));
    Ok(best_by(finalists, utility).expect("the cheapest plan is always kept").0)
}
