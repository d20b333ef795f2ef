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
        let finding = |question, answer: String, plan: &Report| {
            // A ladder is one list of rates for all titles, with one parity share.
            let is_ladder = plan.method == "ladder"
                || (plan.method == "layering"
                    && plan.titles.len() == 1
                    && plan.titles[0].layers.iter().all(|layer| layer.n == layer.k));
            let detail = format!(
                "{} kbit/s give {}, and send {}.",
                listed(&rates(plan)),
                mean_and_worst(plan),
                words::rate(plan.sent_kbps)
            );
            let action = Action { label: "Use these rates", edits: vec![Edit::new("method.rates_kbps", rates(plan))] };
            Finding {
                action: (is_ladder && rates(plan) != rates(ladder)).then_some(action),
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
        let unused = if unused_rungs_kbps.is_empty() {
            "Every rung is used.".into()
        } else {
            format!("Nobody uses {} kbit/s.", listed(unused_rungs_kbps))
        };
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
        View { findings, figures, warnings: ladder.warnings.clone(), ..View::saying(note) }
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
