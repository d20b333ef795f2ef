//! Viewers side by side, each as tall as the quality that they get, so that the area is the mean.

use super::Scene;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

pub fn figure(scene: &Scene) -> Figure {
    let at_best = |kbps| scene.title.worth.quality(kbps, 1).unwrap_or(scene.problem.outage_quality);
    let mut viewers: Vec<_> = scene.watching().collect();
    viewers.sort_by(|a, b| a.0.kbps.total_cmp(&b.0.kbps));
    let (_, tallest) = extent(viewers.iter().map(|(link, ..)| at_best(link.kbps)));
    let mut plot = Plot::new(
        Axis::linear("Viewers, slowest link first", 0.0, 1.0).of_shares(),
        Axis::linear(&scene.metric.heading(), 0.0, tallest * 1.12),
    );
    let mut table = Table::new(&["Layer", "Link (kbit/s)", "Viewers", "Gets", "The link could carry"]);
    let mut left = 0.0;
    for (link, count, outcome) in viewers {
        let (right, name, best) = (left + scene.share(count), scene.terms.name(outcome.layer()), at_best(link.kbps));
        let bar = |quality| Shape::Bar((left + 0.002, 0.0), (right - 0.002, quality));
        let tip = format!("{name}\nlink of {}\n{}", words::rate(link.kbps), scene.metric.quality(outcome.quality));
        plot.add(bar(best), Ink::Neutral).opacity(0.3).tip(&tip);
        plot.add(bar(outcome.quality), Ink::of(outcome.layer())).tip(tip);
        plot.label((left, best + 0.05 * tallest), words::amount(link.kbps), Side::Right, Ink::Muted);
        let amounts = [link.kbps, count].map(Cell::amount);
        let qualities = [outcome.quality, best].map(Cell::score);
        table.add(outcome.layer(), [Cell::text(name)].into_iter().chain(amounts).chain(qualities));
        left = right;
    }
    for (index, layer) in scene.planned.layers.iter().enumerate() {
        plot.key(words::rate(layer.source_kbps), Ink::Layer(index));
    }
    plot.key("Unused", Ink::Neutral).opacity(0.3);
    let summary = "The number over each bar is its link, in kbit/s. The coloured area is the mean quality.";
    Figure { height: 250, ..Figure::new("staircase", "Who gets what", summary.into(), plot, table) }
}
