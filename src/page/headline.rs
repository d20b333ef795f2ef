//! The result in one sentence.

use crate::Report;
use crate::present::charts::text::{self, Metric};

pub fn headline(report: &Report) -> String {
    let layers = report.titles.iter().map(|title| title.layers.len()).sum();
    let is_by_client = report.assumes.is_some();
    if layers == 0 && !is_by_client {
        return "No layer can serve any of these viewers.".into();
    }
    let titles = if report.titles.len() > 1 { format!(" in {} titles", report.titles.len()) } else { String::new() };
    let sent = text::rate(report.sent_kbps);
    let sent = match (report.budget_kbps.map(text::rate), sent.split_once(' ')) {
        (Some(budget), Some((number, unit))) if budget.ends_with(unit) => format!("{number} of {budget}"),
        (Some(budget), _) => format!("{sent} of {budget}"),
        (None, _) => sent,
    };
    let viewers = match report.unserved_share {
        0.0 => "every viewer".into(),
        unserved => format!("{} of viewers", text::percent(1.0 - unserved)),
    };
    let s = if layers == 1 || is_by_client { "s" } else { "" };
    let subject = if is_by_client { "The server".into() } else { text::count(layers, "layer") + &titles };
    format!(
        "{subject} serve{s} {viewers} at a mean of {}, and send{s} {sent}.",
        Metric(&report.metric).quality(report.mean_quality),
    )
}

pub fn assurance(report: &Report) -> Option<String> {
    let metric = Metric(if report.mean_utility == report.mean_quality { &report.metric } else { "utility" });
    match report.utility_upper_bound {
        Some(bound) => Some(format!(
            "No plan of whole packets can pass {}, so at most {} is left to gain.",
            metric.quality(bound),
            metric.gap(bound - report.mean_utility)
        )),
        None if report.proven_optimal => Some("It is proven that this method can make no better plan.".into()),
        None => report.assumes.clone(),
    }
}
