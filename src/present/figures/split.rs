//! How the budget is split among titles, and where more of it would go.

use crate::plan::report::Report;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::questions::more::MoreBudget;
use crate::words;

/// The table lists them all.
const MOST_BARS: usize = 30;

/// `more` is absent where there is no budget to add to.
pub fn figure(now: &Report, more: Option<&MoreBudget>) -> Figure {
    let pairs = || now.titles.iter().zip(&more.map_or(now, |more| &more.with_extra).titles);
    let rows = now.titles.len().min(MOST_BARS);
    let (_, widest) = extent(pairs().map(|(now, then)| now.sent_kbps.max(then.sent_kbps)));
    let mut plot = Plot::new(Axis::linear("Sent", 0.0, widest * 1.04).of_rates(), Axis::rows(rows));
    let mut table =
        Table::new(&["Title", "Viewers", "Sent (kbit/s)", "Mean quality", "With more (kbit/s)", "Quality with more"]);
    for (rank, (own, then)) in pairs().enumerate() {
        if let Some(row) = rows.checked_sub(rank + 1).map(|row| row as f64) {
            let name = words::label(&own.name, 40);
            let tip = format!("{name}\n{} now\n{} with more", words::rate(own.sent_kbps), words::rate(then.sent_kbps));
            plot.add(Shape::Bar((0.0, row + 0.14), (then.sent_kbps, row + 0.44)), Ink::Accent).opacity(0.3).tip(&tip);
            plot.add(Shape::Bar((0.0, row + 0.14), (own.sent_kbps, row + 0.44)), Ink::Accent).tip(tip);
            plot.label(
                (0.0, row + 0.7),
                format!("{name} · {} of viewers", words::percent(own.viewers / now.viewers)),
                Side::Right,
                Ink::Text,
            );
        }
        let figures =
            [own, then].into_iter().flat_map(|title| [Cell::amount(title.sent_kbps), Cell::score(title.mean_quality)]);
        table.add(None, [Cell::text(&own.name), Cell::amount(own.viewers)].into_iter().chain(figures));
    }
    if let Some(more) = more {
        plot.key("Now", Ink::Accent);
        plot.key(format!("With {} more", words::rate(more.extra_kbps)), Ink::Accent).opacity(0.3);
    }
    let summary = format!("{} share {}.", words::counted(now.titles.len(), "title"), words::rate(now.sent_kbps));
    Figure { height: 80 + 36 * rows.max(3), ..Figure::new("split", "The split among titles", summary, plot, table) }
}
