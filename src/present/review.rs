//! The answers about a ladder.

use super::figures::rungs;
use super::scores::mean_and_worst;
use super::{Action, Finding, Presented, View};
use crate::plan::report::Report;
use crate::questions::review::{LadderChange, LadderReview, ReviewRequest};
use crate::questions::variant::reaches;
use crate::scenario::{Edit, Scenario};
use crate::units::fits;
use crate::words::{self, Metric};

impl Presented for ReviewRequest {
    fn view(&self, scenario: &Scenario, review: &LadderReview, title: usize) -> View {
        let LadderReview {
            ladder,
            unused_rungs_kbps,
            same_budget,
            same_quality,
            same_egress,
            least_egress,
            best_change,
        } = review;
        let (metric, title) = (Metric(&ladder.metric), title.min(ladder.titles.len() - 1));
        let rates = |plan: &Report| plan.titles[title].layers.iter().map(|layer| layer.source_kbps).collect::<Vec<_>>();
        // The curve says nothing of these, so they are in no plan.
        let is_scored = |kbps: &f64| {
            ladder.titles.iter().flat_map(|title| &title.layers).any(|rung| (rung.source_kbps - kbps).abs() < 1e-6)
        };
        let (idle, unscored): (Vec<f64>, Vec<f64>) = unused_rungs_kbps.iter().copied().partition(is_scored);
        let finding = |question, answer: String, plan: &Report| {
            let detail = format!(
                "{} kbit/s give {}, and send {}. Egress is {} a viewer{}.{}",
                listed(&rates(plan)),
                mean_and_worst(plan),
                words::rate(plan.sent_kbps),
                words::rate(plan.mean_delivered_kbps),
                against(plan.mean_delivered_kbps, ladder.mean_delivered_kbps)
                    .map_or(String::new(), |change| format!(", {change}")),
                stalled(plan),
            );
            let mut edits = vec![Edit::new("method.rates_kbps", [unscored.clone(), rates(plan)].concat())];
            if plan.titles.iter().flat_map(|title| &title.layers).all(|layer| layer.n == layer.k) {
                edits.push(Edit::new("method.parity_share", ()));
            }
            let action = Action { label: "Use these rates", edits, shown: Some(plan.clone()) };
            Finding {
                action: (plan.titles != ladder.titles).then_some(action),
                ..Finding::new(question, answer, detail)
            }
        };
        let gain = |plan: &Report| metric.signed_gap(plan.mean_quality - ladder.mean_quality);
        let is_over = scenario.document.budget_kbps.is_some_and(|budget| !fits(ladder.spent_kbps, budget.get()));
        let less = |figure: fn(&Report) -> f64, plan: &Report| {
            against(figure(plan), figure(ladder)).unwrap_or("No less".into())
        };
        const SAME_QUALITY: &str = "Least budget for the same quality";
        const ONE_CHANGE: &str = "The one change that gains most";
        let same_budget_question =
            if is_over { "Best quality within the budget" } else { "Best quality for the same budget" };
        let has_match = reaches(same_quality.mean_utility, ladder.mean_utility);
        let mut findings = vec![
            finding(same_budget_question, gain(same_budget), same_budget),
            if has_match {
                finding(SAME_QUALITY, less(|plan| plan.sent_kbps, same_quality), same_quality)
            } else {
                Finding::new(
                    SAME_QUALITY,
                    "Out of reach",
                    "No ladder that keeps the limits and the promise scores as high as yours.",
                )
            },
            match best_change {
                Some(change) => {
                    finding(ONE_CHANGE, format!("{}: {}", worded(change), gain(&change.result)), &change.result)
                }
                None => Finding::new(
                    ONE_CHANGE,
                    "None gains",
                    "No rung is worth moving, adding or removing within the limits.",
                ),
            },
        ];
        let by_egress = [
            same_egress.as_ref().map(|plan| finding("Best quality for the same egress", gain(plan), plan)),
            least_egress.as_ref().map(|plan| {
                finding("Least egress for the same quality", less(|plan| plan.mean_delivered_kbps, plan), plan)
            }),
        ];
        findings.splice(2..2, by_egress.into_iter().flatten());
        let is_played = ladder.playback.is_some();
        findings.retain(|finding| !(is_played && finding.question == SAME_QUALITY));
        let unused = if idle.is_empty() {
            format!("Every {}rung is used.", if unscored.is_empty() { "" } else { "scored " })
        } else {
            format!("Nobody uses {} kbit/s.", listed(&idle))
        };
        let unscored = (!unscored.is_empty()).then(|| {
            format!("The curve does not reach down to {} kbit/s, so that is not scored, and stays in your ladder. Add a lower point to score it.", listed(&unscored))
        });
        let note = format!(
            "Your whole ladder sends {}{}, gives {}, and leaves out {} of viewers. Its egress is {} a viewer.{} {unused}",
            words::rate(ladder.spent_kbps),
            if is_over { ", which does not fit the budget" } else { "" },
            mean_and_worst(ladder),
            words::percent(ladder.unserved_share),
            words::rate(ladder.mean_delivered_kbps),
            stalled(ladder),
        );
        let mut plans =
            vec![("Your ladder", ladder), (if is_over { "Within the budget" } else { "Same budget" }, same_budget)];
        plans.extend((has_match && !is_played).then_some(("Same quality", same_quality)));
        plans.extend(same_egress.iter().map(|plan| ("Same egress", plan)));
        plans.extend(least_egress.iter().map(|plan| ("Least egress", plan)));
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

fn stalled(plan: &Report) -> String {
    plan.playback
        .map_or(String::new(), |own| format!(" Viewers stall for {} of their time.", words::loss(own.stall_share)))
}

/// "12% less" or "3% more"; `None` if they are the same.
fn against(own: f64, ladder: f64) -> Option<String> {
    let change = own / ladder - 1.0;
    (change.abs() > 1e-9 && change.is_finite())
        .then(|| format!("{} {}", words::percent(change.abs()), if change < 0.0 { "less" } else { "more" }))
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
