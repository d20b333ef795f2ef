//! Answers about the budget: what more buys, what a target costs, and what layering saves.

use super::figures::split;
use super::scores::mean_and_worst;
use super::{Action, Finding, Presented, View, plan};
use crate::plan::report::Report;
use crate::questions::delivery::{DeliveryComparison, DeliveryRequest};
use crate::questions::more::{MoreBudget, MoreRequest};
use crate::questions::target::{LeastBudget, Target, WATCHABLE_FAILURE};
use crate::scenario::{Edit, Scenario};
use crate::words::{self, Metric};

impl Presented for MoreRequest {
    fn view(&self, _: &Scenario, more: &MoreBudget, _: usize) -> View {
        self.beside(&more.now, Some(more))
    }
}

impl MoreRequest {
    /// `more` is absent where the plan has no budget to add to.
    pub(crate) fn beside(&self, now: &Report, more: Option<&MoreBudget>) -> View {
        let question = format!("{} more buys", words::rate(self.extra_kbps));
        let finding = match more {
            Some(MoreBudget { quality_gain, with_extra: then, .. }) => Finding::new(
                question,
                Metric(&now.metric).signed_gap(*quality_gain),
                format!(
                    "The mean would be {}, and {} would be sent.",
                    mean_and_worst(then),
                    words::rate(then.sent_kbps)
                ),
            ),
            None => Finding::new(question, "Nothing", "There is no limit on the budget."),
        };
        View {
            figures: (now.titles.len() > 1).then(|| split::figure(now, more)).into_iter().collect(),
            ..View::of(finding)
        }
    }
}

impl Presented for Target {
    fn view(&self, scenario: &Scenario, least: &LeastBudget, title: usize) -> View {
        let (metric, plan, budget) = (Metric(&least.result.metric), &least.result, least.budget_kbps.ceil());
        let gives = match self.share {
            Some(_) => {
                format!("{} or better to {} of viewers", metric.quality(self.quality), words::percent(least.reached))
            }
            None => format!("a mean of {}", mean_and_worst(plan)),
        };
        let detail = format!(
            "A budget of {} kbit/s gives {gives}. Egress is {} a viewer.",
            words::amount(budget),
            words::rate(plan.mean_delivered_kbps)
        );
        let mut edits = vec![Edit::new("budget_kbps", budget)];
        if self.share.is_some() && scenario.document.max_block_failure.get() == 1.0 {
            edits.push(Edit::new("max_block_failure", WATCHABLE_FAILURE));
        }
        let thrifty =
            least.least_egress.as_ref().map(|thrifty| of_least_egress(scenario, plan, thrifty, edits.clone()));
        let action = Some(Action { label: "Use this budget", edits, shown: Some(plan.clone()) });
        let finding = Finding::new("Least budget for the target", words::rate(least.budget_kbps), detail);
        View {
            tables: plan::tables(plan, &plan.titles[title.min(plan.titles.len() - 1)]),
            warnings: plan.warnings.clone(),
            findings: [Finding { action, ..finding }].into_iter().chain(thrifty).collect(),
            ..View::default()
        }
    }
}

/// `edits` give the plan on the least budget.
fn of_least_egress(scenario: &Scenario, least: &Report, thrifty: &Report, mut edits: Vec<Edit>) -> Finding {
    const QUESTION: &str = "Least egress for the target";
    let answer = format!("{} a viewer", words::rate(thrifty.mean_delivered_kbps));
    if thrifty.titles == least.titles {
        return Finding::new(QUESTION, answer, "It is the same plan.");
    }
    if scenario.document.budget_kbps.is_none_or(|budget| budget.get() >= thrifty.spent_kbps) {
        edits.remove(0);
    }
    edits.push(Edit::new("max_mean_delivered_kbps", thrifty.mean_delivered_kbps.ceil()));
    let detail = format!(
        "That plan sends {}, and gives a mean of {}.",
        words::rate(thrifty.spent_kbps),
        mean_and_worst(thrifty)
    );
    let action = Action { label: "Use this cap", edits, shown: Some(thrifty.clone()) };
    Finding { action: Some(action), ..Finding::new(QUESTION, answer, detail) }
}

impl Presented for DeliveryRequest {
    fn view(&self, scenario: &Scenario, both: &DeliveryComparison, _: usize) -> View {
        let more = both.layered_kbps / both.simulcast_kbps - 1.0;
        let answer = match more {
            ..-1e-9 => format!("Saves {}", words::percent(-more)),
            1e-9.. => format!("Costs {} more", words::percent(more)),
            _ => "No difference".into(),
        };
        let detail = format!(
            "For the same score it needs {}, against {}. On the same budget it gives {}, against {}. Each layer costs {} in coding efficiency.",
            words::rate(both.layered_kbps),
            words::rate(both.simulcast_kbps),
            mean_and_worst(&both.layered),
            mean_and_worst(&both.simulcast),
            words::rate(scenario.document.layer_overhead_kbps.get()),
        );
        View::of(Finding::new("Layered delivery, against simulcast", answer, detail))
    }
}
