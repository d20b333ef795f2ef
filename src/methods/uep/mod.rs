//! A guaranteed base, and one block above it that protects lower layers more.
//!
//! Source: an excerpt on unequal error protection for layered multicast, whose equations the
//! comments cite. `docs/methods.md` lists the departures.

mod base;
mod groups;
mod stripes;

use stripes::Enhancement;

use super::budget;
use super::layering::StepRange;
use super::search::{Bias, Merging, Scorer, best_by, scorers};
use crate::error::{Error, Result};
use crate::order;
use crate::parallel;
use crate::plan::tally::total_utility;
use crate::plan::{Plan, TitlePlan};
use crate::scenario::document::Delivery;
use crate::scenario::method::{Thresholds, UepOptions};
use crate::scenario::problem::Problem;

/// Larger audiences are merged so that the base's guarantee still holds for every member.
pub const EXACT_ROWS: usize = 5000;
pub const MERGED_COHORTS: usize = 1000;
/// Of the bases that a rough search ranks, this many get the full one.
pub const FINALISTS: usize = 4;

pub fn plan(problem: &Problem, options: &UepOptions) -> Result<Plan> {
    if problem.delivery == Delivery::Simulcast {
        return Err(Error::invalid(
            "delivery",
            "found \"simulcast\", but the layers of uep build on each other; set it to \"layered\", or use joint",
        ));
    }
    let lowest_k = |title| StepRange::new(problem, title, problem.packets).map(|range| range.lowest);
    let lowest_ks: Vec<Option<usize>> = problem.titles.iter().map(lowest_k).collect();
    let share_kbps = budget::equal_share(problem, lowest_ks.iter().flatten().map(|&k| problem.packets.kbps(k)))?;
    let ceiling_kbps = share_kbps.min(problem.packets.kbps(problem.codes.longest_block()));
    let is_small = problem.titles.iter().all(|title| title.links.len() <= EXACT_ROWS);
    let most = if is_small { EXACT_ROWS } else { MERGED_COHORTS };
    let merging = Merging { ceiling_kbps, grid: Some(problem.packets), most, bias: Bias::Cautious };
    let title_plan = |(scorer, lowest_k): (&Scorer, Option<usize>)| {
        lowest_k.map_or(Ok(TitlePlan::NOTHING), |k| title_plan(problem, scorer, k, options))
    };
    let titles = parallel::map(scorers(problem, merging).iter().zip(lowest_ks), title_plan);
    Ok(Plan { titles: titles.into_iter().collect::<Result<_>>()?, ..Plan::default() })
}

fn title_plan(problem: &Problem, scorer: &Scorer, lowest_k: usize, options: &UepOptions) -> Result<TitlePlan> {
    let bases = base::candidates(problem, scorer, lowest_k, options)?;
    let mut ranked = Vec::new();
    for same_length in bases.chunk_by(|a, b| a.n == b.n) {
        let mut enhancement = Enhancement::new(problem, scorer, same_length[0].n, options.thresholds);
        ranked.extend(same_length.iter().map(|&base| (base, enhancement.rough_gain(base))));
    }
    order::sort(&mut ranked, |(_, gain)| -gain);
    // The first base covers the most viewers, so that the search never does worse than full coverage.
    let mut finalists: Vec<_> = ranked.iter().take(FINALISTS).map(|(base, _)| *base).collect();
    finalists.extend(Some(bases[0]).filter(|widest| !finalists.contains(widest)));
    let mut plans = Vec::new();
    for base in finalists {
        let mut enhancement = Enhancement::new(problem, scorer, base.n, options.thresholds);
        plans.push(TitlePlan::Priority(enhancement.best_plan(base)));
        if options.thresholds == Thresholds::Optimal {
            let papers = Enhancement::new(problem, scorer, base.n, Thresholds::Slowest).best_plan(base);
            plans.push(TitlePlan::Priority(enhancement.improved(papers)));
        }
    }
    plans.dedup();
    Ok(best_by(plans, |plan| Some(total_utility(problem, scorer.title, plan)))
        .map_or(TitlePlan::NOTHING, |(plan, _)| plan))
}
