//! The title's quality at each rate, with the layers on it.

use super::Scene;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::handle::{Handle, HandleKind, Target};
use crate::present::charts::plot::{Ink, Plot, Point, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::scenario::sizes::Sizes;
use crate::words;

/// More would lie on top of each other.
const MOST_HANDLES: usize = 24;

pub fn figure(scene: &Scene) -> Option<Figure> {
    if let Some(sizes) = scene.title.worth.sizes().filter(|sizes| sizes.following.is_none()) {
        return Some(by_height(scene, sizes));
    }
    let own = scene.title.given.curve.as_ref();
    let path = if own.is_some() { format!("{}.curve", scene.title.path()) } else { "curve".into() };
    let curve = scene.title.curve;
    let points: Vec<Point> = curve.points.iter().map(|(kbps, quality)| (kbps.get(), quality.get())).collect();
    let (first, last) = (*points.first()?, *points.last()?);

    let x = Axis::log("Video rate", first.0 / 1.3, last.0 * 1.3).of_rates();
    let mut plot = Plot::new(x, Axis::around(&scene.metric.heading(), [first.1, last.1]));
    plot.add(Shape::Line([points.as_slice(), &[(last.0 * 1.3, last.1)]].concat()), Ink::Neutral);
    add_layers(&mut plot, scene);

    let mut table = Table::new(&["Rate (kbit/s)", &scene.metric.heading()]);
    let mut handles = Vec::new();
    for (index, &(kbps, quality)) in points.iter().enumerate() {
        table.add(None, [Cell::amount(kbps), Cell::score(quality)]);
        if points.len() <= MOST_HANDLES {
            let least = points[..index].last().map_or((1.0, -1e12), |before| ((before.0 + 1.0).min(kbps), before.1));
            let most = points.get(index + 1).map_or((1e9, 1e12), |after| ((after.0 - 1.0).max(kbps), after.1));
            handles.push(Handle {
                name: format!("Curve point {}", index + 1),
                reading: format!("{}, {}", words::rate(kbps), scene.metric.quality(quality)),
                x: kbps,
                y: quality,
                kind: HandleKind::Point,
                layer: None,
                target: Target::Point { path: format!("{path}.points[{index}]"), least, most },
            });
        }
    }
    let summary = format!("Nothing plays under {}.", words::rate(first.0));
    let figure = Figure::new("curve", "Quality curve", summary, plot, table);
    Some(Figure {
        handles,
        height: 210,
        legend: format!("Dots are the {}s.", scene.terms.layer),
        hint: "Drag a ring to reshape it.",
        ..figure
    })
}

fn add_layers(plot: &mut Plot, scene: &Scene) {
    for (index, layer) in scene.planned.layers.iter().enumerate() {
        let (name, rate) = (scene.terms.name(Some(index)), words::rate(layer.source_kbps));
        let tip = format!("{name}\n{rate}\n{}", scene.metric.quality(layer.quality));
        plot.add(Shape::Dot((layer.source_kbps, layer.quality), 4.5), Ink::Layer(index)).tip(tip);
    }
}

fn by_height(scene: &Scene, sizes: &Sizes) -> Figure {
    let points = || sizes.all.iter().flat_map(|size| size.curve.points());
    let (lowest, highest) = extent(points().map(|point| point.0));
    let x = Axis::log("Video rate", lowest / 1.3, highest * 2.2).of_rates();
    let mut plot = Plot::new(x, Axis::around(&scene.metric.heading(), points().map(|point| point.1)));
    let mut table = Table::new(&["Height", "Rate (kbit/s)", &scene.metric.heading()]);
    for size in &sizes.all {
        let (name, line) = (format!("{}p", size.resolution.1), size.curve.points().collect::<Vec<Point>>());
        line.iter().for_each(|point| table.add(None, [Cell::text(&name), Cell::amount(point.0), Cell::score(point.1)]));
        plot.label(line[line.len() - 1], &name, Side::Right, Ink::Muted);
        plot.add(Shape::Line(line), Ink::Neutral).tip(name);
    }
    add_layers(&mut plot, scene);
    let figure =
        Figure::new("curve", "Quality curve", format!("Nothing plays under {}.", words::rate(lowest)), plot, table);
    Figure { height: 260, legend: format!("Each line is a height, and dots are the {}s.", scene.terms.layer), ..figure }
}
