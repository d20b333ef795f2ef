//! Each viewer's rate before and after moving to another cell's plan, and how large the changes are.

use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::questions::handoff::Handoff;
use crate::words;

/// The largest groups of viewers.
const MOST_MOVES: usize = 200;

pub fn figure(handoff: &Handoff) -> Figure {
    let top = 1.08 * extent(handoff.moves.iter().flat_map(|one| [one.from_kbps, one.to_kbps])).1;
    let axis = |label| Axis::linear(label, -0.03 * top, top).of_rates();
    let mut plot = Plot::new(axis("Rate on the baseline's plan"), axis("Rate on this plan"));
    plot.add(Shape::Dashes(vec![(0.0, 0.0), (top, top)]), Ink::Muted);
    plot.key("Up", Ink::Layer(2));
    plot.key("Down", Ink::Layer(5));
    plot.dashed_key("No change", Ink::Muted);
    let (least, largest) = {
        let mut sizes: Vec<f64> = handoff.moves.iter().map(|one| one.viewers).collect();
        sizes.sort_by(|a, b| b.total_cmp(a));
        (sizes.get(MOST_MOVES).copied().unwrap_or(0.0), extent(sizes).1)
    };
    let mut table = Table::new(&["Title", "From (kbit/s)", "To (kbit/s)", "Viewers"]);
    for one in handoff.moves.iter().filter(|one| one.viewers > least) {
        let ink = if one.to_kbps > one.from_kbps {
            Ink::Layer(2)
        } else if one.to_kbps < one.from_kbps {
            Ink::Layer(5)
        } else {
            Ink::Neutral
        };
        let tip = format!(
            "{} viewers\nfrom {} to {}",
            words::amount(one.viewers),
            words::rate(one.from_kbps),
            words::rate(one.to_kbps)
        );
        plot.add(Shape::Dot((one.from_kbps, one.to_kbps), 3.0 + 10.0 * (one.viewers / largest).sqrt()), ink)
            .opacity(0.8)
            .tip(tip);
        let numbers = [one.from_kbps, one.to_kbps, one.viewers].map(Cell::amount);
        table.add(None, [Cell::text(&one.title)].into_iter().chain(numbers));
    }
    let legend = "A larger dot is more viewers. A rate of 0 is no video.".into();
    Figure { legend, ..Figure::new("handoff", "Rates before and after a handoff", String::new(), plot, table) }
}

/// The cumulative distribution of the relative change. `None` if no viewer had a layer.
pub fn changes(handoff: &Handoff) -> Option<Figure> {
    let (changes, under) = (&handoff.relative_changes, handoff.under_20_percent_share?);
    let end = changes.last()?.0.max(0.25) * 1.05;
    let x = Axis::linear("Change of rate, up or down", -0.02 * end, end).of_shares();
    let mut plot = Plot::new(x, Axis::linear("Viewers with at most that", 0.0, 1.03).of_shares());
    plot.rule(0.2, Ink::Muted);
    plot.add(Shape::Line(super::steps([(0.0, 0.0)].iter().chain(changes).copied(), end)), Ink::Accent);
    for &(change, share) in changes.iter().take(MOST_MOVES) {
        let tip = format!("{} of viewers see at most {}", words::percent(share), words::percent(change));
        plot.add(Shape::Dot((change, share), 2.5), Ink::Accent).tip(tip);
    }
    let mut table = Table::new(&["Change of at most (%)", "Viewers (%)"]);
    for most in [0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0] {
        let share = changes.iter().rfind(|own| own.0 <= most).map_or(0.0, |own| own.1);
        table.add(None, [most, share].map(Cell::percent));
    }
    let (under, mean) = (words::percent(under), words::percent(handoff.mean_relative_change?));
    let summary =
        format!("Of the viewers who had video, {under} see their rate change by under 20%. The mean change is {mean}.");
    Some(Figure::new("handoff-changes", "How much the rate changes", summary, plot, table))
}
