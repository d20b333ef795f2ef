//! A trace's runs of loss, against those of the channel that is fitted to it.

use crate::import::Trace;
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

pub fn figure(trace: &Trace) -> Option<Figure> {
    let start_of_last = trace.run_lengths.last()?.from_packets;
    // A wide range is drawn at its mean for each length, so that the bars' heights compare.
    let end_of =
        |to: Option<u64>| to.unwrap_or(if start_of_last <= 8 { start_of_last } else { 2 * start_of_last - 2 }) as f64;
    let ranges = || trace.run_lengths.iter().map(|runs| (runs, runs.from_packets as f64, end_of(runs.to_packets)));
    let tallest =
        ranges().map(|(runs, from, to)| runs.fitted.max(runs.measured as f64) / (to - from + 1.0)).fold(0.0, f64::max);
    let (across, end) = ("Packets lost in a row", end_of(None).max(4.0) + 0.5);
    let x = if end > 20.0 { Axis::log(across, 0.55, end) } else { Axis::whole(across, 0.5, end) };
    let mut plot = Plot::new(x, Axis::whole("Runs", 0.0, tallest * 1.1));
    let (mut table, mut fitted) = (Table::new(&["Run length", "Measured", "Fitted"]), Vec::new());
    for (runs, from, to) in ranges() {
        let name = runs.lengths();
        let tip = format!("Runs of {name}\nmeasured {}, fitted {}", runs.measured, words::amount(runs.fitted));
        plot.add(Shape::Bar((from - 0.4, 0.0), (to + 0.4, runs.measured as f64 / (to - from + 1.0))), Ink::Neutral)
            .tip(tip);
        fitted.push((f64::midpoint(from, to), runs.fitted / (to - from + 1.0)));
        table.add(None, [Cell::text(name), Cell::amount(runs.measured as f64), Cell::amount(runs.fitted)]);
    }
    for &point in &fitted {
        plot.add(Shape::Dot(point, 3.5), Ink::Accent);
    }
    plot.add(Shape::Line(fitted), Ink::Accent);
    plot.key("Measured", Ink::Neutral);
    plot.key("Fitted", Ink::Accent);
    let legend = "The closer the line is to the bars, the better the planner's channel stands for this link.".into();
    Some(Figure { height: 220, legend, ..Figure::new("runs", "Run lengths", String::new(), plot, table) })
}
