//! How the budget is split among titles, and where more of it would go.

use crate::plan::report::Report;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table, text};

/// The table lists them all.
const MOST_BARS: usize = 30;

/// `larger` is the plan with more budget, where there is a budget.
pub fn figure(now: &Report, larger: Option<&Report>) -> Figure {
    let pairs = || now.titles.iter().zip(&larger.unwrap_or(now).titles);
    let rows = now.titles.len().min(MOST_BARS);
    let (_, widest) = extent(pairs().map(|(now, then)| now.sent_kbps.max(then.sent_kbps)));
    let mut plot = Plot::new(Axis::linear("Sent", 0.0, widest * 1.04).of_rates(), Axis::rows(rows));
    let mut table =
        Table::new(&["Title", "Viewers", "Sent (kbit/s)", "Mean quality", "With more (kbit/s)", "Quality with more"]);
    for (rank, (own, then)) in pairs().enumerate() {
        if let Some(row) = rows.checked_sub(rank + 1).map(|row| row as f64) {
            let name: String = own.name.chars().take(40).collect();
            let tip = format!("{name}\n{} now\n{} with more", text::rate(own.sent_kbps), text::rate(then.sent_kbps));
            plot.add(Shape::Bar((0.0, row + 0.14), (then.sent_kbps, row + 0.44)), Ink::Accent).opacity(0.3).tip(&tip);
            plot.add(Shape::Bar((0.0, row + 0.14), (own.sent_kbps, row + 0.44)), Ink::Accent).tip(tip);
            plot.label(
                (0.0, row + 0.7),
                format!("{name} · {} of viewers", text::percent(own.viewers / now.viewers)),
                Side::Right,
                Ink::Text,
            );
        }
        let figures = [own, then].into_iter().flat_map(|title| {
            [Cell::number(title.sent_kbps, text::amount), Cell::number(title.mean_quality, text::score)]
        });
        table.add(
            None,
            [Cell::text(&own.name), Cell::number(own.viewers, text::amount)].into_iter().chain(figures).collect(),
        );
    }
    if larger.is_some() {
        plot.key("Now", Ink::Accent);
        plot.key("With 1 Mbit/s more", Ink::Accent).opacity(0.3);
    }
    let summary = format!("{} share {}.", text::count(now.titles.len(), "title"), text::rate(now.sent_kbps));
    Figure { height: 80 + 36 * rows.max(3), ..Figure::new("split", "The split among titles", summary, plot, table) }
}
