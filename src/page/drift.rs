//! A scenario against the baseline that the user kept: drift, and handoff.

use super::answer::{AnswerView, Finding};
use crate::present::charts::text::{self, Metric};
use crate::present::figures::handoff;
use crate::{Result, Scenario};

const SIGNIFICANCE: f64 = 0.05;

/// The scenario with its plan pinned, so that two questions about it share one search.
fn planned(scenario: &Scenario) -> Result<Scenario> {
    let (mut pinned, report) = (scenario.clone(), crate::plan(scenario)?);
    if report.assumes.is_none() {
        pinned.pin(&report)?;
    }
    Ok(pinned)
}

pub fn drift(baseline: &Scenario, now: &Scenario) -> Result<AnswerView> {
    let (baseline, now) = (&planned(baseline)?, &planned(now)?);
    let drift = crate::drift(baseline, now, SIGNIFICANCE)?;
    let metric = Metric(&drift.fresh.metric);
    let p = if drift.p_value < 1e-4 { "under 0.0001".into() } else { text::significant(drift.p_value, 2) };
    let (held, fresh) = (metric.mean_and_worst(&drift.held), metric.mean_and_worst(&drift.fresh));
    let mut view = AnswerView::of(Finding::new(
        "Has the audience drifted?",
        if drift.has_drifted { "Yes" } else { "Not measurably" },
        format!("Kolmogorov–Smirnov tests give p {p}. Under {SIGNIFICANCE}, chance is an unlikely cause."),
    ));
    let detail = format!("On this audience it gives {held}, and a fresh plan {fresh}.");
    view.findings.push(Finding::new("Keeping the baseline's plan", metric.signed_gap(-drift.quality_lost), detail));
    match crate::handoff(baseline, now) {
        Ok(moved) => {
            let [up, down, dropped] = [moved.up_share, moved.down_share, moved.dropped_share].map(text::percent);
            let detail = format!(
                "If the baseline's viewers move to this plan, {up} go up and {down} down, and {dropped} lose the video."
            );
            view.findings.push(Finding::new(
                "Mean change of rate in a handoff",
                text::rate(moved.mean_change_kbps),
                detail,
            ));
            view.figures.push(handoff::figure(&moved));
        }
        Err(error) => view.notes.push(format!("There is no handoff to show: {}.", error.message)),
    }
    Ok(view)
}
