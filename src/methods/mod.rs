//! The ways to choose a plan. None of them scores its own: [`solve`] hands each to the evaluator.

mod adaptive;
mod budget;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod budget_tests;
mod clusters;
pub mod effort;
mod explain;
mod fixed;
mod joint;
pub mod ladder;
pub mod layering;
pub mod relay;
#[cfg(test)]
mod seam_tests;
pub mod search;
mod separate;
mod uep;
pub mod unicast;
mod water;

pub use explain::explain;
use layering::Memory;

use crate::error::{Error, Result};
use crate::lean::{IS_LEAN, needs_tools};
use crate::plan::evaluate::{Outcome, evaluate};
use crate::plan::report::Report;
use crate::plan::tally::Tally;
use crate::plan::{Plan, TitlePlan};
use crate::scenario::method::Method;
use crate::scenario::problem::{Problem, Title};
use crate::words;

/// A plan, and all that the evaluator found about it.
#[derive(Clone, Debug)]
pub struct Solved {
    pub plan: Plan,
    /// One for each title.
    pub tallies: Vec<Tally>,
    pub report: Report,
}

impl Solved {
    /// The outcome of each of a title's links, found anew. `problem` is the one that was solved.
    pub fn outcomes(&self, problem: &Problem, title: &Title) -> Vec<Outcome> {
        evaluate(problem, title, &self.plan.titles[title.index])
    }
}

pub fn solve(problem: &Problem, method: &Method) -> Result<Solved> {
    solve_remembering(problem, method, &mut Memory::default())
}

/// The same, reusing what it can of the last plan that was made with `memory`.
pub fn solve_remembering(problem: &Problem, method: &Method, memory: &mut Memory) -> Result<Solved> {
    memory.begin();
    effort::check(problem, method, 1)?;
    let plan = match method {
        Method::Separate(_) | Method::Uep(_) | Method::Unicast(_) | Method::Relay(_) if IS_LEAN => Err(needs_tools()),
        Method::Joint(options) => joint::plan(problem, options),
        Method::Layering(options) => layering::plan(problem, *options, memory),
        Method::Separate(_) => separate::plan(problem),
        Method::Exponential(options) => layering::exponential::plan(problem, options),
        Method::Ladder(options) => ladder::plan(problem, options),
        Method::Fixed(_) => fixed::plan(problem),
        Method::Clusters(options) => clusters::plan(problem, options),
        Method::Uep(options) => uep::plan(problem, options),
        Method::Unicast(options) => adaptive::in_each_condition(problem, &|one| unicast::plan(one, options)),
        Method::Relay(options) => adaptive::in_each_condition(problem, &|one| relay::plan(one, options)),
    }?;
    check_block_lengths(problem, &plan)?;
    let mut solved = score(problem, method, plan);
    if matches!(method, Method::Joint(options) if options.bound) {
        let Solved { plan, report, .. } = &mut solved;
        report.utility_upper_bound = upper_bound(problem, plan, report.bounded_share(problem), report.mean_utility);
    }
    crate::work_done::PLANS.add_one();
    Ok(solved)
}

/// `joint`'s bound, given a plan that serves `served_share` with this `mean_utility`.
pub fn upper_bound(problem: &Problem, plan: &Plan, served_share: f64, mean_utility: f64) -> Option<f64> {
    // A tight bound can come out a rounding error under the plan that it bounds.
    joint::upper_bound(problem, plan, served_share).map(|bound| bound.max(mean_utility))
}

/// A quick answer for while a slider moves, which starts from `last`, the plan of a like problem. It may
/// be worse than [`solve`]'s, and depends on `last`. `None` where the method has no quicker way.
#[cfg_attr(not(any(target_arch = "wasm32", feature = "page")), allow(dead_code, reason = "only the page previews"))]
pub fn quick(problem: &Problem, method: &Method, last: &Plan) -> Option<Solved> {
    let has_one = matches!(method, Method::Joint(_)) && last.titles.len() == problem.titles.len();
    let plan = (has_one && effort::check(problem, method, 1).is_ok()).then(|| joint::quick(problem, last).ok())??;
    Some(score(problem, method, plan))
}

/// Scores a plan as the work of `method`.
pub fn score(problem: &Problem, method: &Method, mut plan: Plan) -> Solved {
    let tallies = Tally::of_plan(problem, &plan);
    let report = Report::new(problem, method, &mut plan, &tallies);
    Solved { plan, tallies, report }
}

fn check_block_lengths(problem: &Problem, plan: &Plan) -> Result<()> {
    match plan.titles.iter().flat_map(TitlePlan::layers).find(|layer| layer.code.n > problem.codes.longest_block()) {
        None => Ok(()),
        Some(layer) => {
            let message = format!(
                "a layer of {} needs {} packets a block, over the limit of {}; shorten block_ms, use larger packets, or set a budget",
                words::kbps(layer.total_kbps()),
                layer.code.n,
                problem.codes.longest_block()
            );
            Err(Error::over_limit("block_ms", message))
        }
    }
}
