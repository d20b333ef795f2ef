//! The quality that each viewer gets, against what their bandwidth could carry.

use super::{Scene, crowd};
use crate::plan::tally::Cluster;
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};

pub fn figure(scene: &Scene) -> Option<Figure> {
    let (x, curve) = (crowd::bandwidth_axis(scene), &scene.title.worth.curve);
    let rates = (0..=60).map(|step| x.value(f64::from(step) / 60.0));
    let ideal: Vec<_> = rates.filter_map(|kbps| Some((kbps, curve.at(kbps)?))).collect();
    let qualities = scene.watching().map(|(.., outcome)| outcome.quality).chain(ideal.iter().map(|point| point.1));
    let mut plot = Plot::new(x, Axis::around(&scene.metric.heading(), qualities));
    plot.add(Shape::Dashes(ideal), Ink::Muted);
    crowd::add_dots(&mut plot, scene, |_, outcome| outcome.quality);
    scene.add_cluster_keys(&mut plot);
    plot.dashed_key("A stream of their own, without loss", Ink::Muted);

    let mut table = Table::new(&["Cluster", "Viewers", "Mean quality", "With a stream of their own"]);
    let mut shortfall = 0.0;
    for layer in scene.clusters() {
        let Cluster { viewers, quality: got, .. } = scene.tally.cluster(layer);
        let (mut shown, mut ideal) = (0.0, 0.0);
        for (link, count, _) in scene.watching().filter(|(.., outcome)| outcome.layer() == layer) {
            shown += count;
            ideal += count * curve.at(link.kbps).unwrap_or(scene.problem.outage_quality);
        }
        let ideal = ideal / shown * viewers;
        if shown > 0.0 {
            let means = [got, ideal].map(|sum| Cell::score(sum / viewers));
            let first = [Cell::text(scene.terms.name(layer)), Cell::amount(viewers)];
            table.add(layer, first.into_iter().chain(means));
            shortfall += scene.share(ideal - got);
        }
    }
    let summary = format!(
        "On average a viewer gets {} less than a stream of their own would give on a link without loss.",
        scene.metric.gap(shortfall)
    );
    Some(Figure::new("quality", "Quality against bandwidth", summary, plot, table))
}
