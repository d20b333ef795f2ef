//! What more budget would buy.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use super::variant::solve_within;
use crate::error::{Error, Result};
use crate::methods::solve;
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::problem::Problem;
use crate::units::PositiveKbps;

/// How much more.
#[derive(Deserialize, JsonSchema)]
pub struct MoreRequest {
    /// What to add to the budget.
    pub extra_kbps: f64,
}

impl Question for MoreRequest {
    type About = Scenario;
    type Answer = MoreBudget;

    fn answer(&self, scenario: &Self::About) -> Result<MoreBudget> {
        more_budget(scenario, self.extra_kbps)
    }
}

/// A plan, and the plan for a larger budget.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct MoreBudget {
    /// What was added to the budget.
    pub extra_kbps: f64,
    /// The mean quality that it buys.
    pub quality_gain: f64,
    /// The plan for the scenario's budget.
    pub now: Report,
    /// The plan with the extra.
    pub with_extra: Report,
}

/// Plans the scenario as it is, and again with `extra_kbps` more budget.
pub fn more_budget(scenario: &Scenario, extra_kbps: f64) -> Result<MoreBudget> {
    let extra_kbps = PositiveKbps::new(extra_kbps).map_err(|e| e.under("extra_kbps"))?.get();
    let problem = Problem::new(&scenario.document)?;
    if problem.budget_kbps.is_infinite() {
        return Err(Error::missing("budget_kbps", "there is no budget to add to; set one"));
    }
    let method = scenario.document.method.without_bound();
    let (now, with_extra) = (
        solve(&problem, &method)?.report,
        solve_within(&problem, &method, problem.budget_kbps + extra_kbps / problem.counted(1.0))?.report,
    );
    Ok(MoreBudget { extra_kbps, quality_gain: with_extra.mean_quality - now.mean_quality, now, with_extra })
}
