//! Plans' scores, side by side.

use super::charts::{Cell, Table};
use super::terms::Terms;
use crate::plan::report::Report;
use crate::questions::scores::Scores;
use crate::scenario::uses::Use;
use crate::words::{self, Metric};

/// One row for each named plan. A column that would say nothing is left out.
pub fn table<'a>(heading: &str, plans: impl Iterator<Item = (String, &'a Scores)> + Clone) -> Table {
    let any = |holds: fn(&Scores) -> bool| plans.clone().any(|(_, plan)| holds(plan));
    let layers = format!("{}s", words::capitalised(Terms::of(plans.clone().find_map(|(_, plan)| plan.usage)).layer));
    let columns = [
        (heading, true),
        ("Mean quality", true),
        ("Quality seen", any(Scores::sees_more)),
        ("Worst 5%", true),
        ("Unserved (%)", true),
        ("Unserved by loss (%)", any(|plan| plan.over_failure_limit_share > 0.0)),
        ("Sent (kbit/s)", true),
        ("Egress (kbit/s)", any(|plan| plan.is_in_breach || matches!(plan.usage, Some(Use::Ladder | Use::Call)))),
        (&layers, true),
        ("Mean utility", any(|plan| plan.mean_utility != plan.mean_quality)),
    ];
    let mut table = Table::new(&columns.map(|(name, _)| name));
    for (name, plan) in plans {
        let cells = [
            Cell::text(name),
            Cell::score(plan.mean_quality),
            Cell::score(plan.seen()),
            Cell::score(plan.worst_5_percent_quality),
            Cell::percent(plan.unserved_share),
            Cell::percent(plan.over_failure_limit_share),
            Cell::amount(plan.sent_kbps),
            Cell::amount(plan.mean_delivered_kbps.unwrap_or(0.0)),
            Cell::amount(plan.layers as f64),
            Cell::score(plan.mean_utility),
        ];
        table.add(None, cells);
    }
    table.keeping(|column| columns[column].1)
}

/// What viewers see, and the share that is outside the promise or has no layer at all.
pub fn seen_and_unserved(plan: &Report) -> String {
    let seen = Metric(&plan.metric).quality(plan.seen_quality);
    match plan.unserved_share {
        0.0 => format!("{seen} with every viewer served"),
        share if plan.seen_quality == plan.mean_quality => {
            format!("{seen} with {} of viewers unserved", words::percent(share))
        }
        share => {
            format!("{seen} with {} of viewers outside the promised quality or rate of glitches", words::percent(share))
        }
    }
}

pub fn mean_and_worst(plan: &Report) -> String {
    let mean = Metric(&plan.metric).quality(plan.mean_quality);
    format!("{mean} (worst 5%: {})", words::score(plan.worst_5_percent_quality))
}

impl Scores {
    /// What `mean_utility` is measured in.
    pub fn utility_metric(&self) -> Metric<'_> {
        Metric(if self.mean_utility == self.mean_quality { &self.metric } else { "utility" })
    }
}
