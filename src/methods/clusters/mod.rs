//! A few serving rates, each with a few codes for clients of different loss.
//!
//! Source: Chakareski and Frossard, "Multi-stream partitioning and parity rate allocation for
//! scalable IPTV delivery". `docs/methods.md` lists the departures.

mod descent;
mod dynamic;
mod family;

pub use descent::MOST_ROUNDS;
pub use dynamic::{EXACT_CELLS, SAMPLED_RATES};
use family::{Design, Family};

use super::budget;
use super::search::{Bias, Merging, Scorer, best_by, pruned, scorers};
use crate::error::Result;
use crate::parallel;
use crate::plan::tally::total_utility;
use crate::plan::{Layer, Plan, TitlePlan};
use crate::scenario::method::{ClustersOptions, Method, Solver};
use crate::scenario::problem::Problem;

/// With one serving rate the audience is kept whole up to this size, so that the optimum can be proven.
pub const EXACT_COHORTS: usize = 5000;
pub const COHORTS: usize = 256;
const ROUGH_RATES: usize = 5;

/// `None` for a title that can serve nobody.
fn families<'a>(problem: &'a Problem, options: &ClustersOptions) -> Result<Vec<Option<Family<'a>>>> {
    let mut families =
        problem.titles.iter().map(|title| Family::new(problem, title, options)).collect::<Result<Vec<_>>>()?;
    let least_kbps: f64 = families.iter().flatten().map(Family::least_kbps).sum();
    budget::require(problem, least_kbps, "each title's lowest serving rate")?;
    // The paper plans one title. Here each has its lowest rate and an equal part of the rest.
    let serving = families.iter().flatten().count();
    for family in families.iter_mut().flatten() {
        family.hold_to(family.least_kbps() + (problem.budget_kbps - least_kbps).max(0.0) / serving as f64);
    }
    Ok(families)
}

/// The dynamic programme's plan alone, for another search to start from.
pub fn rough_plan(problem: &Problem, scorers: &[Scorer]) -> Result<Plan> {
    let Method::Clusters(defaults) = Method::named("clusters")? else { unreachable!("a method has its name") };
    let families = families(problem, &defaults)?;
    let layers = |(family, scorer): (&Option<Family>, &Scorer)| {
        let best = |family: &Family| {
            dynamic::run(family, scorer, ROUGH_RATES).best.first().and_then(|design| family.layers(design))
        };
        family.as_ref().and_then(best).unwrap_or_default()
    };
    Ok(Plan::of_layers(parallel::map(families.iter().zip(scorers), layers)))
}

pub fn plan(problem: &Problem, options: &ClustersOptions) -> Result<Plan> {
    let families = families(problem, options)?;
    let serving = families.iter().flatten().count();
    let ceiling_kbps = families.iter().flatten().map(Family::highest_kbps).fold(0.0, f64::max);
    let codes: usize = families.iter().flatten().map(Family::code_count).fold(0, usize::saturating_add);
    let most =
        if options.max_rates.get() == 1 { (EXACT_CELLS / codes.max(1)).clamp(COHORTS, EXACT_COHORTS) } else { COHORTS };
    let scorers = scorers(problem, Merging { ceiling_kbps, grid: None, most, bias: Bias::Typical });
    let mut plan = Plan { proven_optimal: serving <= 1 || problem.budget_kbps.is_infinite(), ..Plan::default() };
    let solved = |(family, scorer): (&Option<Family>, _)| Some(solve(family.as_ref()?, scorer, options.solver));
    for found in parallel::map(families.iter().zip(&scorers), solved) {
        let Found { layers, iterations, is_proven } =
            found.unwrap_or(Found { is_proven: options.solver == Solver::Dynamic, ..Found::default() });
        plan.titles.push(TitlePlan::Layers(layers));
        plan.iterations.push(iterations);
        plan.proven_optimal &= is_proven;
    }
    Ok(plan)
}

#[derive(Default)]
struct Found {
    layers: Vec<Layer>,
    iterations: Vec<Vec<Layer>>,
    is_proven: bool,
}

fn solve(family: &Family, scorer: &Scorer, solver: Solver) -> Found {
    let layers_of = |design: &Design| family.layers(design).expect("every design that is kept is feasible");
    let best_of = |designs: &[Design]| {
        let best = best_by(designs.iter().map(layers_of), |layers| scorer.gain(layers));
        best.map(|(layers, _)| pruned(layers, |rest, all| scorer.gain(rest) >= scorer.gain(all))).unwrap_or_default()
    };
    let papers = || descent::run(family, scorer, descent::papers_start(family, scorer));
    if solver == Solver::Descent {
        let iterations = papers();
        let layers = best_of(&iterations);
        return Found { layers, iterations: iterations.iter().map(layers_of).collect(), is_proven: false };
    }
    let dynamic::Designs { best, is_proven } = dynamic::run(family, scorer, SAMPLED_RATES);
    if is_proven {
        return Found { layers: best_of(&best), is_proven: solver == Solver::Dynamic, ..Found::default() };
    }
    // The programme saw only a sample of rates and codes, so descent finishes its designs.
    let finished: Vec<Design> = best.into_iter().flat_map(|design| descent::run(family, scorer, design)).collect();
    let utility =
        |layers: &Vec<Layer>| Some(total_utility(family.problem, scorer.title, &TitlePlan::Layers(layers.clone())));
    let layers =
        best_by([best_of(&finished), best_of(&papers())], utility).map(|(layers, _)| layers).unwrap_or_default();
    Found { layers, ..Found::default() }
}
