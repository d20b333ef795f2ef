//! The plans that coordinate descent went through.

use super::Scene;
use crate::plan::report::LayerReport;
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

pub fn figure(scene: &Scene) -> Option<Figure> {
    let rounds = &scene.planned.iterations;
    let (first, last) = (rounds.first()?, rounds.last()?);
    let points: Vec<_> = (0..).map(f64::from).zip(rounds.iter().map(|round| round.mean_utility)).collect();
    let x = Axis::whole("Round", -0.2, rounds.len() as f64 - 0.8);
    let mut plot = Plot::new(x, Axis::around("Mean utility", points.iter().map(|point| point.1)));
    plot.add(Shape::Line(points.clone()), Ink::Accent);
    let mut table = Table::new(&["Round", "Mean utility", "Serving rates and their codes (n, k)"]);
    for (round, at) in rounds.iter().zip(points) {
        let name = if at.0 == 0.0 { "Start".into() } else { format!("Round {}", at.0) };
        let codes = codes_by_rate(&round.layers);
        plot.add(Shape::Dot(at, 4.0), Ink::Accent).tip(format!("{name}: {}\n{}", words::score(at.1), codes.join("\n")));
        table.add(None, [Cell::text(name), Cell::score(at.1), Cell::text(codes.join("; "))]);
    }
    let summary = format!(
        "Descent moves the clusters' boundaries, their codes and the rates in turn. In {} the mean utility went from {} to {}.",
        words::counted(rounds.len() - 1, "round"),
        words::score(first.mean_utility),
        words::score(last.mean_utility)
    );
    Some(Figure { height: 220, ..Figure::new("descent", "The descent, round by round", summary, plot, table) })
}

fn codes_by_rate(layers: &[LayerReport]) -> Vec<String> {
    let rate = |layer: &LayerReport| words::rate(layer.source_kbps + layer.parity_kbps);
    let line = |same: &[LayerReport]| {
        same.iter().fold(format!("{}:", rate(&same[0])), |line, layer| format!("{line} ({}, {})", layer.n, layer.k))
    };
    layers.chunk_by(|a, b| rate(a) == rate(b)).map(line).collect()
}
