//! The rates and quality of `relay`'s classes over time.

use super::tree::{add_class_keys, class_ink};
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::present::clients::CLASSES;
use crate::questions::replay::{Moment, Replay};
use crate::words::{self, Metric};

/// A little after the last change; `None` if nothing ever happens.
pub fn end_s(replay: &Replay) -> Option<f64> {
    Some((replay.moments.last()?.at_s * 1.05 + 1.0).ceil())
}

/// The rates from the start to `end_s`, with a rule at `at_s`.
pub fn rates(replay: &Replay, at_s: f64, end_s: f64) -> Figure {
    let (_, most) = extent(replay.moments.iter().map(|moment| moment.sent_kbps));
    let mut plot = Plot::new(Axis::linear("Time (s)", 0.0, end_s), Axis::linear("Rate", 0.0, most * 1.08).of_rates());
    let steps = |rate: &dyn Fn(&Moment) -> f64| {
        super::steps(replay.moments.iter().map(|moment| (moment.at_s, rate(moment))), end_s)
    };
    plot.add(Shape::Dashes(steps(&|moment| moment.sent_kbps)), Ink::Muted);
    let now = replay.moments.iter().rfind(|moment| moment.at_s <= at_s).unwrap_or(&replay.moments[0]);
    let mut table = Table::new(&["Class", "Rate now (kbit/s)"]);
    for (index, (class, name)) in CLASSES.into_iter().enumerate() {
        plot.add(Shape::Line(steps(&|moment| moment.class_kbps[index])), class_ink(class));
        plot.add(Shape::Dot((at_s, now.class_kbps[index]), 5.0), class_ink(class))
            .tip(format!("{name} class\n{}", words::rate(now.class_kbps[index])));
        table.add(Some(index), [Cell::text(name), Cell::amount(now.class_kbps[index])]);
    }
    plot.rule(at_s, Ink::Text);
    add_class_keys(&mut plot);
    plot.dashed_key("All that the server sends", Ink::Muted);
    let [high, mid, low] = now.class_kbps.map(words::amount);
    let figure = Figure::new(
        "rates",
        "Rates over time",
        format!("At {} s the classes get {high}, {mid} and {low} kbit/s.", words::significant(at_s, 4)),
        plot,
        table,
    );
    let is_hidden = |moment: &Moment| moment.class_kbps.windows(2).any(|pair| pair[0] > 0.0 && pair[0] == pair[1]);
    let legend =
        if replay.moments.iter().any(is_hidden) { "Where classes have one rate, the lowest is drawn." } else { "" };
    Figure { legend: legend.into(), ..figure }
}

/// Each class's quality while it has clients.
pub fn quality(replay: &Replay, end_s: f64) -> Figure {
    let (moments, heading) = (&replay.moments, Metric(&replay.metric).heading());
    let y = Axis::around(&heading, moments.iter().flat_map(|moment| moment.class_quality).flatten());
    let mut plot = Plot::new(Axis::linear("Time (s)", 0.0, end_s), y);
    let mut table = Table::new(&["Class", "At first", "Lowest", "Highest", "At last"]);
    for (index, (class, name)) in CLASSES.into_iter().enumerate() {
        let at = |moment: &Moment| Some((moment.at_s, moment.class_quality[index]?));
        for run in moments.split_inclusive(|moment| at(moment).is_none()) {
            let until = run.last().filter(|last| at(last).is_none()).map_or(end_s, |last| last.at_s);
            plot.add(Shape::Line(super::steps(run.iter().filter_map(at), until)), class_ink(class))
                .tip(format!("{name} class"));
        }
        let qualities: Vec<f64> = moments.iter().filter_map(|moment| moment.class_quality[index]).collect();
        if let Some((&first, &last)) = qualities.first().zip(qualities.last()) {
            let (lowest, highest) = extent(qualities);
            table.add(
                Some(index),
                [Cell::text(name)].into_iter().chain([first, lowest, highest, last].map(Cell::score)),
            );
        }
    }
    add_class_keys(&mut plot);
    Figure::new(
        "class-quality",
        "Quality over time",
        format!("Each class's {heading}, while it has clients."),
        plot,
        table,
    )
}
