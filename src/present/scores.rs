//! Plans' scores, side by side.

use super::charts::{Cell, Table};
use super::terms::Terms;
use crate::plan::report::Report;
use crate::questions::scores::Scores;
use crate::words::{self, Metric};

/// The column that is left out where loss leaves nobody unserved.
const BY_LOSS: usize = 4;

/// One row for each named plan.
pub fn table<'a>(heading: &str, plans: impl Iterator<Item = (String, &'a Scores)> + Clone) -> Table {
    let has_utility = plans.clone().any(|(_, plan)| plan.mean_utility != plan.mean_quality);
    let layers = format!("{}s", words::capitalised(Terms::of(plans.clone().find_map(|(_, plan)| plan.usage)).layer));
    let has_loss = plans.clone().any(|(_, plan)| plan.over_failure_limit_share > 0.0);
    let mut columns =
        vec![heading, "Mean quality", "Worst 5%", "Unserved (%)", "Unserved by loss (%)", "Sent (kbit/s)", &layers];
    columns.extend(has_utility.then_some("Mean utility"));
    let mut table = Table::new(&columns);
    for (name, plan) in plans {
        let cells = [
            Cell::text(name),
            Cell::score(plan.mean_quality),
            Cell::score(plan.worst_5_percent_quality),
            Cell::percent(plan.unserved_share),
            Cell::percent(plan.over_failure_limit_share),
            Cell::amount(plan.sent_kbps),
            Cell::amount(plan.layers as f64),
        ];
        table.add(None, cells.into_iter().chain(has_utility.then(|| Cell::score(plan.mean_utility))));
    }
    table.keeping(|column| has_loss || column != BY_LOSS)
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
