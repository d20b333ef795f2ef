//! One session in the player: its bandwidth, its rungs and its buffer.

use super::Scene;
use crate::order;
use crate::plan::Layer;
use crate::plan::playback::{downloads, session, timed};
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Point, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

/// More steps of bandwidth than this are not drawn.
const MOST_STEPS: usize = 20_000;

/// The links that play, by rising quality.
pub fn worst_first(scene: &Scene) -> Vec<usize> {
    let links = &scene.title.links;
    let mut rows: Vec<usize> =
        (0..links.len()).filter(|&row| links[row].heads > 0.0 && scene.outcomes[row].received_kbps > 0.0).collect();
    order::sort(&mut rows, |&row| scene.outcomes[row].quality);
    rows
}

/// The two figures of the link at `row`.
pub fn figures(scene: &Scene, layers: &[Layer], row: usize) -> Option<[Figure; 2]> {
    let (player, link, outcome) = (scene.problem.player()?, &scene.title.links[row], &scene.outcomes[row]);
    let (session, segment_s) = (session(&scene.title, link)?, player.segment_s.get());
    let all = timed(&downloads(player, &scene.title, layers, link), segment_s);
    let end_s = all.last()?.to_s;
    let steps = session.bandwidth.steps().take_while(|step| step.0 < end_s).take(MOST_STEPS);
    let bandwidth: Vec<Point> = steps.map(|(at_s, kbps)| (at_s, kbps * session.scale)).collect();
    let played = all.iter().map(|own| layers[own.rung].source_kbps).fold(0.0, f64::max);
    let top = bandwidth.iter().map(|step| step.1).fold(0.0, f64::max).clamp(played, 3.0 * played) * 1.05;

    let time = || Axis::linear("Time (s)", 0.0, end_s);
    let mut rates = Plot::new(time(), Axis::linear("Rate", 0.0, top).of_rates());
    let mut buffer = Plot::new(time(), Axis::linear("Buffer (s)", 0.0, player.buffer_s.get()));
    let mut table = Table::new(&["Segment", "Asked for at (s)", "Rate (kbit/s)", "Took (s)", "Buffer then (s)"]);
    let (mut line, mut stalls) = (Vec::new(), 0);
    for (number, own) in (1..).zip(&all) {
        let (kbps, took_s) = (layers[own.rung].source_kbps, own.to_s - own.from_s);
        let tip = format!("Segment {number}\n{}, {}", scene.terms.name(Some(own.rung)), words::rate(kbps));
        rates.add(Shape::Bar((own.from_s, 0.0), (own.to_s, kbps)), Ink::Layer(own.rung)).tip(tip);
        line.push((own.from_s, own.buffer_s));
        if let Some(at_s) = own.stalls_at_s() {
            let tip = format!("Stalled for {}", words::duration(own.to_s - at_s));
            buffer.add(Shape::Bar((at_s, 0.0), (own.to_s, player.buffer_s.get())), Ink::Danger).opacity(0.3).tip(tip);
            line.push((at_s, 0.0));
            stalls += 1;
        }
        let left_s = (own.buffer_s - took_s).max(0.0);
        line.extend([(own.to_s, left_s), (own.to_s, left_s + segment_s)]);
        table.add(Some(own.rung), [f64::from(number), own.from_s, kbps, took_s, own.buffer_s].map(Cell::amount));
    }
    rates.add(
        Shape::Line(super::steps(bandwidth.into_iter().map(|(at_s, kbps)| (at_s, kbps.min(top))), end_s)),
        Ink::Text,
    );
    rates.key("Bandwidth", Ink::Text);
    for rung in (0..layers.len()).filter(|&rung| all.iter().any(|own| own.rung == rung)) {
        rates.key(scene.terms.name(Some(rung)), Ink::Layer(rung));
    }
    buffer.add(Shape::Line(line), Ink::Accent);
    buffer.key("Buffer", Ink::Accent);
    buffer.key("Stalled", Ink::Danger);

    let name = scene.title.name_of(link).map_or_else(|| format!("A link of {}", words::rate(link.kbps)), words::quoted);
    let screen = scene.problem.screens.get(usize::from(link.screen)).filter(|_| scene.title.worth.sizes().is_some());
    let condition =
        scene.problem.conditions.get(usize::from(link.condition)).map(|own| own.name(link.condition.into()));
    let place = words::listed(
        screen.map(|screen| screen.name.clone()).into_iter().chain(condition).map(|own| words::quoted(&own)),
    );
    let place = if place.is_empty() { place } else { format!(" ({place})") };
    let summary = format!(
        "{name}{place} plays {} on average, at {}.",
        words::rate(outcome.received_kbps),
        scene.metric.quality(outcome.quality)
    );
    let stalled =
        format!("It has {}, which take {} of its time.", words::counted(stalls, "stall"), words::loss(outcome.frozen));
    Some([
        Figure {
            legend: "Each bar is a download, as high as its rung.".into(),
            height: 240,
            ..Figure::new("playback", "Bandwidth and rungs", summary, rates, table.clone())
        },
        Figure {
            height: 180,
            ..Figure::new(
                "buffer",
                "Buffer",
                if stalls == 0 { "It never stalls.".into() } else { stalled },
                buffer,
                table,
            )
        },
    ])
}
