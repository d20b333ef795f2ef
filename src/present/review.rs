//! The three answers about a ladder.

use super::figures::rungs;
use super::scores::mean_and_worst;
use super::{Action, Finding, Presented, View};
use crate::plan::report::Report;
use crate::questions::review::{LadderChange, LadderReview, ReviewRequest};
use crate::scenario::{Edit, Scenario};
use crate::units::fits;
use crate::words::{self, Metric};

impl Presented for ReviewRequest {
    fn view(&self, scenario: &Scenario, review: &LadderReview, title: usize) -> View {
        let LadderReview { ladder, unused_rungs_kbps, same_budget, same_quality, best_change } = review;
        let (metric, title) = (Metric(&ladder.metric), title.min(ladder.titles.len() - 1));
        let rates = |plan: &Report| plan.titles[title].layers.iter().map(|layer| layer.source_kbps).collect::<Vec<_>>();
        // The curve says nothing of these, so they are in no plan.
        let is_scored = |kbps: &f64| {
            ladder.titles.iter().flat_map(|title| &title.layers).any(|rung| (rung.source_kbps - kbps).abs() < 1e-6)
        };
        let (idle, unscored): (Vec<f64>, Vec<f64>) = unused_rungs_kbps.iter().copied().partition(is_scored);
        let finding = |question, answer: String, plan: &Report| {
            let detail = format!(
                "{} kbit/s give {}, and send {}.",
                listed(&rates(plan)),
                mean_and_worst(plan),
                words::rate(plan.sent_kbps)
            );
            let mut edits = vec![Edit::new("method.rates_kbps", [unscored.clone(), rates(plan)].concat())];
            if plan.titles.iter().flat_map(|title| &title.layers).all(|layer| layer.n == layer.k) {
                edits.push(Edit::new("method.parity_share", ()));
            }
            if scenario.document.budget_kbps.is_some_and(|budget| !fits(plan.sent_kbps, budget.get())) {
                edits.push(Edit::new("budget_kbps", plan.sent_kbps.ceil()));
            }
            let action = Action { label: "Use these rates", edits, shown: plan.clone() };
            Finding {
                action: (plan.titles != ladder.titles).then_some(action),
                ..Finding::new(question, answer, detail)
            }
        };
        let gain = |plan: &Report| metric.signed_gap(plan.mean_quality - ladder.mean_quality);
        let saved = 1.0 - same_quality.sent_kbps / ladder.sent_kbps;
        const ONE_CHANGE: &str = "The one change that gains most";
        let findings = vec![
            finding("Best quality for the same budget", gain(same_budget), same_budget),
            finding(
                "Least budget for the same quality",
                if saved > 0.0 { format!("{} less", words::percent(saved)) } else { "No less".into() },
                same_quality,
            ),
            match best_change {
                Some(change) => {
                    finding(ONE_CHANGE, format!("{}: {}", worded(change), gain(&change.result)), &change.result)
                }
                None => Finding::new(
                    ONE_CHANGE,
                    "None gains",
                    "No rung is worth moving, adding or removing within the budget.",
                ),
            },
        ];
        let unused = if idle.is_empty() {
            format!("Every {}rung is used.", if unscored.is_empty() { "" } else { "scored " })
        } else {
            format!("Nobody uses {} kbit/s.", listed(&idle))
        };
        let unscored = (!unscored.is_empty()).then(|| {
            format!("The curve does not reach down to {} kbit/s, so that is not scored, and stays in your ladder. Add a lower point to score it.", listed(&unscored))
        });
        let is_over = scenario.document.budget_kbps.is_some_and(|budget| !fits(ladder.sent_kbps, budget.get()));
        let note = format!(
            "Your whole ladder sends {}{}, gives {}, and leaves out {} of viewers. {unused}",
            words::rate(ladder.sent_kbps),
            if is_over { " (more than the budget, which this review sets aside)" } else { "" },
            mean_and_worst(ladder),
            words::percent(ladder.unserved_share),
        );
        let mut plans = vec![("Your ladder", ladder), ("Same budget", same_budget), ("Same quality", same_quality)];
        plans.extend(best_change.iter().map(|change| ("One change", &change.result)));
        let figures = (ladder.titles[title].viewers > 0.0).then(|| rungs::figure(&plans, title)).into_iter().collect();
        View {
            findings,
            figures,
            warnings: ladder.warnings.clone(),
            sentences: [note].into_iter().chain(unscored).collect(),
            ..View::default()
        }
    }
}

fn listed(rates: &[f64]) -> String {
    rates.iter().map(|&kbps| format!("{kbps:.0}")).collect::<Vec<_>>().join(", ")
}

fn worded(change: &LadderChange) -> String {
    match (change.from_kbps, change.to_kbps) {
        (Some(from), Some(to)) => format!("Move {from:.0} to {to:.0}"),
        (Some(from), None) => format!("Remove {from:.0}"),
        (None, to) => format!("Add {:.0}", to.unwrap_or_default()),
    }
}
