//! Viewers as dots, of which there are few enough to draw in a frame however many rows there are.

use rustc_hash::FxHashMap;

use super::Scene;
use crate::plan::evaluate::{Outcome, Service};
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Point, Shape};
use crate::scenario::link::Link;
use crate::words;

const MOST_DOTS: usize = 500;

/// Links that lie close together and get the same, shown as the first of them.
struct Spot<'a> {
    link: &'a Link,
    outcome: &'a Outcome,
    viewers: f64,
    links: usize,
}

/// Holds the layers and the links. Those far too slow to play lie at its start.
pub fn bandwidth_axis(scene: &Scene) -> Axis {
    let layers = scene.planned.layers.iter().map(|layer| layer.source_kbps + layer.parity_kbps);
    let links = scene.watching().map(|(link, ..)| link.kbps.max(scene.title.worth.lowest_kbps(1) / 2.0));
    let (low, high) = extent(links.chain(layers));
    Axis::log("Bandwidth", low / 1.25, high * 1.25).of_rates()
}

pub fn add_dots(plot: &mut Plot, scene: &Scene, height: fn(&Link, &Outcome) -> f64) {
    let place = |link: &Link, outcome: &Outcome| -> Point { (link.kbps, height(link, outcome)) };
    let mut spots: Vec<Spot> =
        scene.watching().map(|(link, viewers, outcome)| Spot { link, outcome, viewers, links: 1 }).collect();
    for cells in [400.0, 64.0, 48.0, 36.0, 24.0] {
        let cell = |spot: &Spot| {
            let (x, y) = place(spot.link, spot.outcome);
            ((plot.x.position(x) * cells) as u16, (plot.y.position(y) * cells * 0.6) as u16, spot.outcome.layer())
        };
        spots = merged(spots, cell);
        if spots.len() <= MOST_DOTS {
            break;
        }
    }
    let largest = spots.iter().map(|spot| spot.viewers).fold(0.0, f64::max);
    let widest = (55.0 / (spots.len() as f64).sqrt()).clamp(3.4, 11.0);
    for spot in spots {
        let radius = (widest * (spot.viewers / largest).sqrt()).max(2.0);
        let dot = Shape::Dot(place(spot.link, spot.outcome), radius);
        plot.add(dot, Ink::of(spot.outcome.layer())).opacity(0.78).tip(tip(scene, &spot));
    }
}

fn merged<'a>(spots: Vec<Spot<'a>>, cell: impl Fn(&Spot) -> (u16, u16, Option<usize>)) -> Vec<Spot<'a>> {
    let (mut kept, mut places) = (Vec::<Spot>::new(), FxHashMap::default());
    for spot in spots {
        let index = *places.entry(cell(&spot)).or_insert(kept.len());
        match kept.get_mut(index) {
            Some(first) => (first.viewers, first.links) = (first.viewers + spot.viewers, first.links + spot.links),
            None => kept.push(spot),
        }
    }
    kept
}

fn tip(scene: &Scene, spot: &Spot) -> String {
    let name: String = match scene.title.name_of(spot.link).filter(|_| spot.links == 1) {
        Some(name) => words::label(name, 40) + ": ",
        None => String::new(),
    };
    let gets = match spot.outcome.service {
        Service::Layer(_) => {
            format!("{}, {}", scene.terms.name(spot.outcome.layer()), scene.metric.quality(spot.outcome.quality))
        }
        Service::Stream(_) => scene.metric.quality(spot.outcome.quality),
        Service::NotAdmitted => "Unserved: not admitted".into(),
        Service::TooSlow => format!("Unserved: too slow for any {}", scene.terms.layer),
        Service::UnderMinQuality => "Unserved: under the promised quality".into(),
        Service::OverFailureLimit => "Unserved: too many blocks would fail".into(),
        Service::NotWorthJoining => format!("Unserved: no {} is worth joining", scene.terms.layer),
    };
    let (index, conditions) = (usize::from(spot.link.condition), scene.problem.conditions);
    let (under, viewers) = match conditions.get(index).filter(|_| spot.links == 1 && conditions.len() > 1) {
        Some(own) => (format!("\nUnder {}", words::label(&own.name(index), 40)), spot.link.heads * scene.title.share),
        None => (String::new(), spot.viewers),
    };
    format!(
        "{gets}\n{name}{} viewer{}\n{}{}, {} loss{under}",
        words::amount(viewers),
        if viewers == 1.0 { "" } else { "s" },
        if spot.links > 1 { "About " } else { "" },
        words::rate(spot.link.kbps),
        words::loss(spot.link.loss())
    )
}
