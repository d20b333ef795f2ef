//! The least budget that meets a target.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use super::least_budget::{Goal, least_budget};
use super::variant::{
    advising_method, best_method, for_egress, keeps_limits, keeps_promise_like, least_egress, reaches, solve_within,
};
use crate::error::{Error, ErrorCode, Result, Warning};
use crate::methods::{Solved, score};
use crate::plan::Plan;
use crate::plan::report::{PlanKind, Report};
use crate::scenario::Scenario;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::scenario::utility::{Utility, UtilityName};
use crate::units::{Score, Share};
use crate::words;

/// A viewer has a quality only on a layer that fails at most this often, unless the scenario sets a limit.
pub const WATCHABLE_FAILURE: f64 = 1e-3;

static BY_QUALITY: Utility = Utility::Named(UtilityName::Quality);

/// What a plan must reach.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Target {
    /// A quality, in the curve's metric.
    pub quality: f64,
    /// The share of viewers who must get that quality; absent if it is a target for the mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
}

impl Target {
    /// A mean quality over all viewers.
    pub fn mean(quality: f64) -> Self {
        Self { quality, share: None }
    }

    /// A layer of at least this quality for a share of the viewers.
    pub fn for_share(quality: f64, share: f64) -> Self {
        Self { quality, share: Some(share) }
    }
}

impl Question for Target {
    type About = Scenario;
    type Answer = LeastBudget;

    fn answer(&self, scenario: &Scenario) -> Result<LeastBudget> {
        least_budget_for(scenario, *self)
    }
}

/// The least budget found for a target, and the plan that meets it there.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LeastBudget {
    /// What was asked for.
    pub target: Target,
    /// The budget.
    pub budget_kbps: f64,
    /// The mean quality, or the share of viewers, that the plan reaches.
    pub reached: f64,
    /// The plan.
    pub result: Report,
    /// The plan that meets the target with the least egress, on this budget or the scenario's, whichever is more.
    /// Absent where that would take too long, and where each client has its own rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_egress: Option<Report>,
}

/// Finds the least budget that meets `target`, within the scenario's other limits and keeping its promise. Its own
/// budget is set aside. A plan of the scenario on the budget that is found reaches a target for the mean.
pub fn least_budget_for(scenario: &Scenario, target: Target) -> Result<LeastBudget> {
    let quality = Score::new(target.quality).map_err(|e| e.under("quality"))?.get();
    let share = target.share.map(Share::new).transpose().map_err(|e| e.under("share"))?;
    let problem = Problem::new(&scenario.document)?;
    let (solved, thrifty) = match share {
        None => for_mean(&problem, &scenario.document.method, quality),
        Some(share) => for_share(by_quality(&problem), quality, share.get()),
    }?;
    let reached = if share.is_some() { share_with(&solved.report, quality) } else { solved.report.mean_quality };
    let budget_kbps = solved.report.budget_kbps.unwrap_or(solved.report.spent_kbps);
    let result = Report { budget_kbps: Some(budget_kbps), ..solved.report };
    Ok(LeastBudget { target, budget_kbps, reached, result, least_egress: thrifty.map(|solved| solved.report) })
}

fn by_quality<'a>(problem: &Problem<'a>) -> Problem<'a> {
    let mut problem = problem.clone();
    for title in &mut problem.titles {
        (title.worth.utility, title.worth.outage) = (&BY_QUALITY, problem.outage_quality);
    }
    problem
}

/// The plan on the least budget, and the one with the least egress.
type Least = (Solved, Option<Solved>);

/// Both, for plans whose `figure` is `wanted` or more.
fn both(
    problem: &Problem,
    method: &Method,
    unlimited: Solved,
    figure: fn(&Report) -> f64,
    wanted: f64,
) -> Result<Least> {
    let best = unlimited.report.clone();
    let is_enough = |report: &Report| reaches(figure(report), wanted) && keeps_promise_like(report, &best);
    let utility = &|report: &Report| report.mean_utility * wanted / figure(report);
    let least = least_budget(problem, method, unlimited, &Goal { is_met: &is_enough, utility })?;
    let within = Problem { budget_kbps: problem.budget_kbps.max(least.report.sent_kbps), ..problem.clone() };
    if !keeps_limits(&within, &least.report) {
        let message = "this method cannot reach the target within the cap; raise the cap, or ask for less";
        return Err(Error::new(ErrorCode::Unreachable, "max_mean_delivered_kbps", message));
    }
    let within = for_egress(&within).filter(|_| least.report.kind == PlanKind::Layers);
    let thrifty = within.map(|problem| least_egress(&problem, least.clone(), is_enough));
    Ok((least, thrifty))
}

fn for_mean(problem: &Problem, own: &Method, quality: f64) -> Result<Least> {
    let method = advising_method(problem, own);
    let meets = |report: &Report| reaches(report.mean_quality, quality);
    let unlimited = solve_within(problem, &method, f64::INFINITY)?;
    if meets(&unlimited.report) {
        return both(problem, &method, unlimited, |report| report.mean_quality, quality);
    }
    let problem = &by_quality(problem);
    let unlimited = solve_within(problem, &method, f64::INFINITY)?;
    if !meets(&unlimited.report) {
        let best = words::rounded(unlimited.report.mean_quality);
        let looser = if problem.is_constrained() { "loosen the promise or the limits" } else { "allow more layers" };
        let message = format!(
            "found {}, but with no limit on the budget the mean is {best}; ask for less, or {looser}",
            words::exact(quality)
        );
        return Err(Error::new(ErrorCode::Unreachable, "quality", message));
    }
    let (mut least, thrifty) = both(problem, &method, unlimited, |report| report.mean_quality, quality)?;
    let message = "no budget reaches the target under this utility, so the answer is for the utility \"quality\"; choose that too";
    least.report.warnings.push(Warning::new("utility_set_aside", "utility", message));
    Ok((least, thrifty))
}

/// The best mean is not the widest reach, so this plans on curves that are 1 at the target and 0 under it.
fn for_share(mut problem: Problem, quality: f64, share: f64) -> Result<Least> {
    if problem.max_block_failure == 1.0 {
        problem.max_block_failure = WATCHABLE_FAILURE;
    }
    let method = best_method(&problem);
    let mut stepped = Problem { outage_quality: 0.0, ..problem.clone() };
    for title in &mut stepped.titles {
        (title.worth.curve, title.worth.outage) = (title.worth.curve.step_at(quality), 0.0);
    }
    let unlimited = solve_within(&stepped, &method, f64::INFINITY)?;
    let widest = share_with(&unlimited.report, 1.0);
    if !reaches(widest, share) {
        let message = format!(
            "found {}, but with no limit on the budget {} of viewers can get {}; ask for less",
            words::exact(share),
            words::percent(widest),
            words::exact(quality)
        );
        return Err(Error::new(ErrorCode::Unreachable, "share", message));
    }
    let (least, thrifty) = both(&stepped, &method, unlimited, |report| share_with(report, 1.0), share)?;
    // That plan cares nothing for the other viewers. One that does is better, if it too meets the target.
    let mut caring = problem.clone();
    for (title, planned) in caring.titles.iter_mut().zip(&least.report.titles) {
        title.min_top_kbps = planned.layers.last().map_or(0.0, |top| top.source_kbps);
    }
    let caring = solve_within(&caring, &method, least.report.sent_kbps).ok().filter(|solved| {
        reaches(share_with(&solved.report, quality), share) && keeps_promise_like(&solved.report, &least.report)
    });
    problem.budget_kbps = f64::INFINITY;
    let rescored =
        |method: &Method, solved: Solved| score(&problem, method, Plan { proven_optimal: false, ..solved.plan });
    Ok((rescored(&method, caring.unwrap_or(least)), thrifty.map(|solved| rescored(&Method::default(), solved))))
}

/// The share of viewers whose layer has at least `quality`.
fn share_with(report: &Report, quality: f64) -> f64 {
    let layers = report.titles.iter().flat_map(|title| &title.layers);
    layers.filter(|layer| reaches(layer.quality, quality)).fold(0.0, |sum, layer| sum + layer.viewers) / report.viewers
}
