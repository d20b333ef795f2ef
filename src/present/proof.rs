//! What is known about how much better a plan could be.

use crate::questions::scores::Scores;
use crate::scenario::Scenario;
use crate::words;

/// A plan's distance from `bound`, which no plan of whole packets can pass.
pub fn of_bound(scenario: &Scenario, scores: &Scores, bound: f64) -> String {
    let gap = (bound - scores.mean_utility) / bound.abs().max(scores.mean_utility.abs()).max(f64::MIN_POSITIVE);
    // In percent and rounded up, so that it claims no more than is proven.
    let parts = if gap < 0.001 { 100.0 } else { 10.0 };
    let percent = (100.0 * gap * parts).ceil().max(1.0) / parts;
    let document = &scenario.document;
    let left_out = if document.max_mean_delivered_kbps.is_some() || document.rungs.is_some() {
        " That leaves out the limits on egress and rungs, so the plan may be nearer still."
    } else {
        ""
    };
    let rival = match document.titles.len() {
        _ if document.promise.is_some() => " that does as well by the promise",
        2.. => " that gives each title a layer",
        _ => "",
    };
    format!(
        "It is within {}% of the best possible: no plan of whole packets{rival} can pass {}.{left_out}",
        words::exact(percent),
        scores.utility_metric().quality(bound)
    )
}
