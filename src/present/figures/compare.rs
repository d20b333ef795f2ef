//! The methods' scores on one scenario, best first.

use crate::plan::report::PlanKind;
use crate::present::charts::Figure;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::scores;
use crate::questions::compare::joint_gain;
use crate::questions::scores::Scores;
use crate::words::{self, Metric};

/// `chosen` is the label of the scenario's own method.
pub fn figure(mut reports: Vec<&Scores>, chosen: &str) -> Option<Figure> {
    let joint_gain = joint_gain(|name| Some(reports.iter().find(|report| report.method == name)?.mean_utility));
    reports.sort_by(|a, b| b.mean_utility.total_cmp(&a.mean_utility));
    // Methods that serve each client apart assume other things, so they do not take the prize from the rest.
    // Nor do those that break the promise or a limit.
    let layered = || reports.iter().filter(|report| report.kind == PlanKind::Layers);
    let best = *layered().find(|report| !report.is_in_breach).or(layered().next()).or(reports.first())?;
    let metric = Metric(&best.metric);
    let by_quality = reports.iter().all(|report| report.mean_utility == report.mean_quality);
    let scored_in = if by_quality { metric } else { Metric("utility") };

    let (low, high) = extent(reports.iter().map(|report| report.mean_utility).chain([0.0]));
    let mut plot =
        Plot::new(Axis::linear(&format!("Mean {}", scored_in.heading()), low, high), Axis::rows(reports.len()));
    let table = scores::table("Method", reports.iter().map(|&report| (marked(report), report)));
    for (rank, report) in reports.iter().enumerate() {
        let row = (reports.len() - 1 - rank) as f64;
        let (ink, mark) = if report.label == chosen { (Ink::Accent, " (chosen)") } else { (Ink::Neutral, "") };
        let tip = format!(
            "{}\nmean {}\n{} unserved\nsends {}",
            report.label,
            metric.quality(report.mean_quality),
            words::percent(report.unserved_share),
            words::rate(report.sent_kbps)
        );
        plot.add(Shape::Bar((0.0, row + 0.14), (report.mean_utility, row + 0.42)), ink).tip(tip);
        plot.label((high, row + 0.68), words::score(report.mean_utility), Side::Left, Ink::Text);
        plot.label((low, row + 0.68), format!("{}{mark}", marked(report)), Side::Right, Ink::Text);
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
    let among = match (
        reports.iter().any(|report| report.kind != best.kind),
        reports.iter().any(|report| report.is_in_breach != best.is_in_breach),
    ) {
        (true, true) => " of those without a * or a †",
        (true, false) => " of those without a *",
        (false, true) => " of those without a †",
        (false, false) => "",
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

fn marked(report: &Scores) -> String {
    let mark = |is_marked: bool, mark| if is_marked { mark } else { "" };
    format!("{}{}{}", report.label, mark(report.kind == PlanKind::Streams, " *"), mark(report.is_in_breach, " †"))
}
