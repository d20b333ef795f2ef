//! A ladder beside better ones: where the rungs lie, and who is on each.

use crate::plan::report::Report;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

/// Each named plan's rungs for one title, the user's own first.
pub fn figure(plans: &[(&str, &Report)], title: usize) -> Figure {
    let rates = plans.iter().flat_map(|(_, plan)| &plan.titles[title].layers).map(|layer| layer.source_kbps);
    let (low, high) = extent(rates);
    let mut plot = Plot::new(Axis::log("Rung", low / 1.5, high * 1.5).of_rates(), Axis::rows(plans.len()));
    for (rank, (name, plan)) in plans.iter().enumerate() {
        let (row, planned) = ((plans.len() - 1 - rank) as f64, &plan.titles[title]);
        plot.label((low / 1.5, row + 0.8), *name, Side::Right, Ink::Text);
        for (index, layer) in planned.layers.iter().enumerate() {
            let share = layer.viewers / planned.viewers;
            let tip = format!("{name}\n{}\n{} of viewers", words::rate(layer.source_kbps), words::percent(share));
            let ink = if share == 0.0 {
                Ink::Danger
            } else if rank == 0 {
                Ink::Layer(index)
            } else {
                Ink::Neutral
            };
            plot.add(Shape::Dot((layer.source_kbps, row + 0.35), 3.0 + 12.0 * share.sqrt()), ink)
                .opacity(0.85)
                .tip(tip);
        }
    }
    let own = &plans[0].1.titles[title];
    if own.layers.iter().any(|layer| layer.viewers == 0.0) {
        plot.key("A rung that nobody uses", Ink::Danger);
    }
    let mut table = Table::new(&["Your rung", "Viewers", "Viewers (%)", "Quality"]);
    for (index, layer) in own.layers.iter().enumerate() {
        let viewers = [Cell::amount(layer.viewers), Cell::percent(layer.viewers / own.viewers)];
        table.add(
            Some(index),
            [Cell::text(words::rate(layer.source_kbps))].into_iter().chain(viewers).chain([Cell::score(layer.quality)]),
        );
    }
    table.add(
        None,
        [
            Cell::text("Left out"),
            Cell::amount(own.unserved_share * own.viewers),
            Cell::percent(own.unserved_share),
            Cell::text(""),
        ],
    );
    let legend = "Each dot is a rung, and a larger one has more viewers.".into();
    Figure {
        legend,
        height: 60 + 56 * plans.len().max(4),
        ..Figure::new("review", "Rungs and their viewers", String::new(), plot, table)
    }
}
