//! The least budget that meets a target.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use super::variant::{adapting_method, best_method, least_budget, reaches, solve_within};
use crate::error::{Error, ErrorCode, Result};
use crate::methods::{Solved, score};
use crate::plan::report::Report;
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
}

/// Finds the least budget that meets `target`. The scenario's own budget and utility are set aside.
pub fn least_budget_for(scenario: &Scenario, target: Target) -> Result<LeastBudget> {
    let quality = Score::new(target.quality).map_err(|e| e.under("quality"))?.get();
    let share = target.share.map(Share::new).transpose().map_err(|e| e.under("share"))?;
    let mut problem = Problem::new(&scenario.document)?;
    for title in &mut problem.titles {
        (title.worth.utility, title.worth.outage) = (&BY_QUALITY, problem.outage_quality);
    }
    let (solved, reached) = match share {
        None => for_mean(&problem, &scenario.document.method, quality),
        Some(share) => for_share(problem, quality, share.get()),
    }?;
    let budget_kbps = solved.report.sent_kbps;
    Ok(LeastBudget { target, budget_kbps, reached, result: Report { budget_kbps: Some(budget_kbps), ..solved.report } })
}

fn for_mean(problem: &Problem, own: &Method, quality: f64) -> Result<(Solved, f64)> {
    let method = adapting_method(problem, own);
    let unlimited = solve_within(problem, &method, f64::INFINITY)?;
    if !reaches(unlimited.report.mean_quality, quality) {
        let best = words::rounded(unlimited.report.mean_quality);
        let message = format!(
            "found {}, but with no limit on the budget the mean is {best}; ask for less, or allow more layers",
            words::exact(quality)
        );
        return Err(Error::new(ErrorCode::Unreachable, "quality", message));
    }
    let solved = least_budget(problem, &method, unlimited, |report| reaches(report.mean_quality, quality))?;
    let reached = solved.report.mean_quality;
    Ok((solved, reached))
}

/// The best mean is not the widest reach, so this plans on curves that are 1 at the target and 0 under it.
fn for_share(mut problem: Problem, quality: f64, share: f64) -> Result<(Solved, f64)> {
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
    let least = least_budget(&stepped, &method, unlimited, |report| reaches(share_with(report, 1.0), share))?;
    // That plan cares nothing for the other viewers. One that does is better, if it too meets the target.
    let mut caring = problem.clone();
    for (title, planned) in caring.titles.iter_mut().zip(&least.report.titles) {
        title.min_top_kbps = planned.layers.last().map_or(0.0, |top| top.source_kbps);
    }
    let caring = solve_within(&caring, &method, least.report.sent_kbps)
        .ok()
        .filter(|solved| reaches(share_with(&solved.report, quality), share));
    let plan = caring.map_or(least.plan, |solved| solved.plan);
    let solved = score(&problem, &method, crate::plan::Plan { proven_optimal: false, ..plan });
    let reached = share_with(&solved.report, quality);
    Ok((solved, reached))
}

/// The share of viewers whose layer has at least `quality`.
fn share_with(report: &Report, quality: f64) -> f64 {
    let layers = report.titles.iter().flat_map(|title| &title.layers);
    layers.filter(|layer| reaches(layer.quality, quality)).fold(0.0, |sum, layer| sum + layer.viewers) / report.viewers
}
