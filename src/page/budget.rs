//! Questions about the budget: what more buys, what a target costs, and what layering saves.

use super::answer::{Action, AnswerView, Finding};
use crate::present::charts::text::{self, Metric};
use crate::present::figures::split;
use crate::{Result, Scenario, Target};

pub fn more(scenario: &Scenario) -> Result<AnswerView> {
    const QUESTION: &str = "One more Mbit/s buys";
    let (finding, now, larger) = if scenario.document.budget_kbps.is_some() {
        let more = crate::more_budget(scenario, 1000.0)?;
        let (metric, then) = (Metric(&more.now.metric), &more.with_extra);
        let detail = format!(
            "The mean would be {}, and {} would be sent.",
            metric.mean_and_worst(then),
            text::rate(then.sent_kbps)
        );
        (Finding::new(QUESTION, metric.signed_gap(more.quality_gain), detail), more.now, Some(more.with_extra))
    } else {
        (Finding::new(QUESTION, "Nothing", "There is no limit on the budget."), crate::plan(scenario)?, None)
    };
    let figures = (now.titles.len() > 1).then(|| split::figure(&now, larger.as_ref())).into_iter().collect();
    Ok(AnswerView { figures, ..AnswerView::of(finding) })
}

pub fn target(scenario: &Scenario, target: &str) -> Result<AnswerView> {
    let target: Target = super::parsed(target)?;
    let least = crate::least_budget_for(scenario, target)?;
    let (metric, plan) = (Metric(&least.result.metric), &least.result);
    let detail = match target.share {
        Some(_) => format!(
            "It gives {} or better to {} of viewers.",
            metric.quality(target.quality),
            text::percent(least.reached)
        ),
        None => format!("It gives a mean of {}.", metric.mean_and_worst(plan)),
    };
    let action = Action { label: "Use this budget", path: "budget_kbps", value: least.budget_kbps.ceil().into() };
    Ok(AnswerView::of(Finding {
        action: Some(action),
        ..Finding::new("Least budget for the target", text::rate(least.budget_kbps), detail)
    }))
}

pub fn delivery(scenario: &Scenario) -> Result<AnswerView> {
    let both = crate::compare_delivery(scenario)?;
    let metric = Metric(&both.layered.metric);
    let more = both.layered_kbps / both.simulcast_kbps - 1.0;
    let answer = match more {
        ..-1e-9 => format!("Saves {}", text::percent(-more)),
        1e-9.. => format!("Costs {} more", text::percent(more)),
        _ => "No difference".into(),
    };
    let detail = format!(
        "For the same score it needs {}, against {}. On the same budget it gives {}, against {}. Each layer costs {} in coding efficiency.",
        text::rate(both.layered_kbps),
        text::rate(both.simulcast_kbps),
        metric.mean_and_worst(&both.layered),
        metric.mean_and_worst(&both.simulcast),
        text::rate(scenario.document.layer_overhead_kbps.get()),
    );
    Ok(AnswerView::of(Finding::new("Layered delivery, against simulcast", answer, detail)))
}
