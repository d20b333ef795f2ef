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
        let detail = format!("A budget of {} kbit/s gives {gives}.", words::amount(budget));
        let mut edits = vec![Edit::new("budget_kbps", budget)];
        if self.share.is_some() && scenario.document.max_block_failure.get() == 1.0 {
            edits.push(Edit::new("max_block_failure", WATCHABLE_FAILURE));
        }
        let action = Some(Action { label: "Use this budget", edits, shown: plan.clone() });
        let finding = Finding::new("Least budget for the target", words::rate(least.budget_kbps), detail);
        View {
            tables: plan::tables(plan, &plan.titles[title.min(plan.titles.len() - 1)]),
            warnings: plan.warnings.clone(),
            ..View::of(Finding { action, ..finding })
        }
    }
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
