//! What layered delivery saves or costs against simulcast.

use schemars::JsonSchema;
use serde::Serialize;

use super::least_budget::{Goal, least_budget};
use super::variant::{advising_method, best_method, keeps_promise_like, reaches};
use crate::error::Result;
use crate::methods::{Solved, solve};
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::document::Delivery;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;

super::plain_request!(DeliveryRequest, Scenario => DeliveryComparison, compare_delivery);

/// Layered delivery against simulcast.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct DeliveryComparison {
    /// The layered plan within the budget, which pays `layer_overhead_kbps`.
    pub layered: Report,
    /// The simulcast plan within the same budget.
    pub simulcast: Report,
    /// The mean quality of `layered` less that of `simulcast`.
    pub quality_gain: f64,
    /// The mean utility of the worse of the two, at which the next two figures are taken.
    pub matched_utility: f64,
    /// The least that layered delivery sends for that utility.
    pub layered_kbps: f64,
    /// The least that simulcast sends for it.
    pub simulcast_kbps: f64,
}

/// Plans the scenario both ways, at its own `layer_overhead_kbps`.
pub fn compare_delivery(scenario: &Scenario) -> Result<DeliveryComparison> {
    let problem = Problem::new(&scenario.document)?;
    let method = advising_method(&problem, &scenario.document.method);
    let method = if matches!(method, Method::Uep(_) | Method::Unicast(_) | Method::Relay(_)) {
        best_method(&problem)
    } else {
        method
    };
    let [as_layered, as_simulcast] =
        [Delivery::Layered, Delivery::Simulcast].map(|delivery| problem.delivered(delivery));
    let (layered, simulcast) = (solve(&as_layered, &method)?, solve(&as_simulcast, &method)?);
    let matched_utility = layered.report.mean_utility.min(simulcast.report.mean_utility);
    let least = |problem, enough: &Solved| {
        let is_met = &|report: &Report| {
            reaches(report.mean_utility, matched_utility) && keeps_promise_like(report, &enough.report)
        };
        let least = least_budget(problem, &method, enough.clone(), &Goal { is_met, utility: &|_| matched_utility });
        least.map(|least| least.report.sent_kbps)
    };
    Ok(DeliveryComparison {
        quality_gain: layered.report.mean_quality - simulcast.report.mean_quality,
        matched_utility,
        layered_kbps: least(&as_layered, &layered)?,
        simulcast_kbps: least(&as_simulcast, &simulcast)?,
        layered: layered.report,
        simulcast: simulcast.report,
    })
}
