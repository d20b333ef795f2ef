//! Each viewer's rate before and after moving to another cell's plan.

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
