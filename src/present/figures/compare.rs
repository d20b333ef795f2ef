//! The methods' scores on one scenario, best first.

use super::summary::Summary;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::text::{self, Metric};
use crate::present::charts::{Cell, Figure, Table};
use crate::questions::compare::joint_gain;

/// `chosen` is the label of the scenario's own method.
pub fn figure(mut reports: Vec<&Summary>, chosen: &str) -> Option<Figure> {
    let joint_gain = joint_gain(|name| Some(reports.iter().find(|report| report.method == name)?.mean_utility));
    reports.sort_by(|a, b| b.mean_utility.total_cmp(&a.mean_utility));
    // Methods that serve each client apart assume other things, so they do not take the prize from the rest.
    let best = *reports.iter().find(|report| report.assumes.is_none()).or(reports.first())?;
    let metric = Metric(&best.metric);
    let by_quality = reports.iter().all(|report| report.mean_utility == report.mean_quality);
    let scored_in = if by_quality { metric } else { Metric("utility") };

    let (low, high) = extent(reports.iter().map(|report| report.mean_utility).chain([0.0]));
    let mut plot =
        Plot::new(Axis::linear(&format!("Mean {}", scored_in.heading()), low, high), Axis::rows(reports.len()));
    let mut columns =
        vec!["Method", "Mean quality", "Worst 5%", "Unserved (%)", "Unserved by loss (%)", "Sent (kbit/s)"];
    columns.extend((!by_quality).then_some("Mean utility"));
    let mut table = Table::new(&columns);
    for (rank, report) in reports.iter().enumerate() {
        let row = (reports.len() - 1 - rank) as f64;
        let (ink, mark) = if report.label == chosen { (Ink::Accent, " (chosen)") } else { (Ink::Neutral, "") };
        let tip = format!(
            "{}\nmean {}\n{} unserved\nsends {}",
            report.label,
            metric.quality(report.mean_quality),
            text::percent(report.unserved_share),
            text::rate(report.sent_kbps)
        );
        plot.add(Shape::Bar((0.0, row + 0.14), (report.mean_utility, row + 0.42)), ink).tip(tip);
        plot.label((high, row + 0.68), text::score(report.mean_utility), Side::Left, Ink::Text);
        plot.label((low, row + 0.68), format!("{}{mark}", marked(report)), Side::Right, Ink::Text);
        let mut cells = vec![
            Cell::text(marked(report)),
            Cell::number(report.mean_quality, text::score),
            Cell::number(report.worst_5_percent_quality, text::score),
            Cell::percent(report.unserved_share),
            Cell::percent(report.over_failure_limit_share),
            Cell::number(report.sent_kbps, text::amount),
        ];
        cells.extend((!by_quality).then(|| Cell::number(report.mean_utility, text::score)));
        table.add(None, cells);
    }
    let gain = match joint_gain {
        Some(gain) if gain.abs() < 1e-4 * high.abs() => {
            " Choosing rates and parity together gains nothing here over choosing them in turn.".into()
        }
        Some(gain) => format!(
            " Choosing rates and parity together {} {} against choosing them in turn.",
            if gain > 0.0 { "gains" } else { "loses" },
            scored_in.gap(gain)
        ),
        None => String::new(),
    };
    let ladder = reports.iter().find(|report| report.method == "ladder" && report.mean_utility < best.mean_utility);
    let lead =
        ladder.map(|ladder| format!(", {} above the ladder", scored_in.gap(best.mean_utility - ladder.mean_utility)));
    let among = if best.assumes.is_none() && reports.iter().any(|report| report.assumes.is_some()) {
        " of those without a *"
    } else {
        ""
    };
    let summary = format!(
        "{} scores highest{among}, at {}{}.{gain}",
        best.label,
        scored_in.quality(best.mean_utility),
        lead.unwrap_or_default()
    );
    Some(Figure {
        height: 46 + 34 * reports.len().max(3),
        ..Figure::new("compare", "Methods compared", summary, plot, table)
    })
}

fn marked(report: &Summary) -> String {
    format!("{}{}", report.label, if report.assumes.is_some() { " *" } else { "" })
}
