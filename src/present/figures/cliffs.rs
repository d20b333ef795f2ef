//! What each code gives a viewer as independent loss rises, and the viewers on the code that each joins.

use super::Scene;
use crate::loss::{Channel, Code};
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Point, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

const POINTS: u32 = 200;

/// The ranges are given, so that the axes hold still from one plan to the next.
pub fn figure(scene: &Scene, highest_loss: f64, (floor, ceiling): (f64, f64)) -> Figure {
    let mut plot = Plot::new(
        Axis::linear("The viewer's packet loss", 0.0, highest_loss).of_shares(),
        Axis::linear(&scene.metric.heading(), floor, ceiling),
    );
    let mut table = Table::new(&["Code (n, k)", "Quality when it decodes", "Viewers (%)"]);
    for (index, layer) in scene.planned.layers.iter().enumerate() {
        let (name, code) = (format!("({}, {})", layer.n, layer.k), Code { k: layer.k as usize, n: layer.n as usize });
        let point = |step| {
            let loss = highest_loss * f64::from(step) / f64::from(POINTS);
            let failure = scene.problem.codes.failure(&Channel::independent(loss), code);
            (loss, (1.0 - failure) * layer.quality + failure * scene.problem.outage_quality)
        };
        let mut line: Vec<Point> = (0..=POINTS).map(point).collect();
        line.truncate(line.partition_point(|&(_, quality)| quality >= floor) + 1);
        plot.add(Shape::Line(line), Ink::Layer(index));
        plot.key(&name, Ink::Layer(index));
        let numbers = [Cell::score(layer.quality), Cell::percent(scene.share(layer.viewers))];
        table.add(Some(index), [Cell::text(name)].into_iter().chain(numbers));
    }
    for (link, _, outcome) in scene.watching() {
        let tip = format!("{} loss\n{}", words::loss(link.loss()), scene.metric.quality(outcome.quality));
        plot.add(Shape::Dot((link.loss(), outcome.quality), 4.0), Ink::of(outcome.layer())).opacity(0.6).tip(tip);
    }
    let summary =
        "A line is a code's mean quality, counting its failed blocks. Dots are viewers, each on their best code.";
    Figure::new("cliffs", "Each code against loss", summary.into(), plot, table)
}
