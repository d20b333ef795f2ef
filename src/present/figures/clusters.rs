//! The audience by bandwidth and loss, coloured by the layer that each viewer joins.

use super::{Scene, crowd, layers};
use crate::plan::tally::Cluster;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::handle::{Handle, HandleKind, Target};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::units::{Factor, Probability};
use crate::words;

/// More handles than this would hide the chart.
const MOST_HANDLES: usize = 12;
const BINS: usize = 36;

pub fn figure(scene: &Scene) -> Option<Figure> {
    let x = crowd::bandwidth_axis(scene);
    let has_loss = scene.watching().any(|(link, ..)| !link.is_lossless());
    let mut plot = if has_loss { plane(scene, x) } else { histogram(scene, x) };
    scene.add_cluster_keys(&mut plot);
    let mut handles = group_handles(scene, &mut plot, has_loss);
    let hint = if handles.is_empty() { "" } else { "Drag a ring to move viewers." };
    handles.extend(layer_lines(scene, &mut plot));
    let figure =
        Figure::new("clusters", &format!("Audience and {}s", scene.terms.cluster), String::new(), plot, table(scene));
    Some(Figure { handles, legend: format!("Dashes mark what each {} needs.", scene.terms.layer), hint, ..figure })
}

fn plane(scene: &Scene, x: Axis) -> Plot {
    let (_, worst) = extent(scene.watching().map(|(link, ..)| link.loss()));
    let top = (worst * 3.0).clamp(0.02, 1.0);
    let mut plot = Plot::new(x, Axis::log_from_zero("Packet loss", top / 400.0, top).of_shares());
    crowd::add_dots(&mut plot, scene, |link, _| link.loss());
    plot
}

/// Without loss the plane would be one line of dots.
fn histogram(scene: &Scene, x: Axis) -> Plot {
    let mut bins = vec![vec![0.0; scene.planned.layers.len() + 1]; BINS];
    for (link, viewers, outcome) in scene.watching() {
        let bin = ((x.position(link.kbps) * BINS as f64) as usize).min(BINS - 1);
        bins[bin][outcome.layer().map_or(0, |index| index + 1)] += scene.share(viewers);
    }
    let (_, tallest) = extent(bins.iter().map(|bin| bin.iter().sum()));
    let mut plot = Plot::new(x, Axis::linear("Viewers", 0.0, tallest * 1.6).of_shares());
    for (index, bin) in bins.iter().enumerate() {
        let edge = |part: f64| plot.x.value((index as f64 + part) / BINS as f64);
        let (left, right) = (edge(0.06), edge(0.94));
        let range = format!("{} to {}", words::rate(edge(0.0)), words::rate(edge(1.0)));
        let mut floor = 0.0;
        for (slot, &share) in bin.iter().enumerate().filter(|&(_, &share)| share > 0.0) {
            let layer = slot.checked_sub(1);
            let tip = format!("{}\n{} of viewers\n{range}", scene.terms.name(layer), words::percent(share));
            plot.add(Shape::Bar((left, floor), (right, floor + share)), Ink::of(layer)).opacity(0.85).tip(tip);
            floor += share;
        }
    }
    plot
}

/// A ring for each group, and for each client where there are few.
fn group_handles(scene: &Scene, plot: &mut Plot, has_loss: bool) -> Vec<Handle> {
    let (adjustments, audience) = (scene.problem.adjustments, &scene.title.audience);
    let (all, kbps_scale) = (adjustments.all_links, adjustments.usable_kbps(1.0));
    let loss_scale = all.loss_scale.map_or(1.0, Factor::get);
    let groups =
        audience.groups.iter().enumerate().map(|(i, g)| ("groups", i, g.name.as_deref(), g.kbps.get(), g.given_loss()));
    let clients = if audience.clients.len() <= MOST_HANDLES && audience.clients.iter().all(|c| c.trace().is_none()) {
        audience.clients.as_slice()
    } else {
        &[]
    };
    let clients =
        clients.iter().enumerate().map(|(i, c)| ("clients", i, c.id.as_deref(), c.bandwidth_kbps(), c.given_loss()));
    let mut handles: Vec<Handle> = Vec::new();
    for (list, index, name, kbps, given) in groups.chain(clients).take(MOST_HANDLES).filter(|_| kbps_scale > 0.0) {
        let numbered = format!("{} {}", if list == "groups" { "Group" } else { "Client" }, index + 1);
        let words = name.map_or_else(|| numbered.clone(), String::from);
        let loss = (all.loss.or(given.loss).map_or(0.0, Probability::get) * loss_scale).min(1.0);
        let at = (kbps * kbps_scale, if has_loss { loss } else { plot.y.value(0.7) });
        let is_taken = handles.iter().any(|other| other.name == words);
        handles.push(Handle {
            name: if is_taken { format!("{words} ({numbered})") } else { words.clone() },
            reading: words::rate(at.0)
                + &if has_loss { format!(", {} loss", words::loss(loss)) } else { String::new() },
            x: at.0,
            y: at.1,
            kind: HandleKind::Group,
            layer: None,
            target: Target::Group {
                path: format!("{}.{list}[{index}]", scene.title.audience_path),
                kbps_scale,
                loss_scale: Some(loss_scale).filter(|&scale| has_loss && scale > 0.0 && all.loss.is_none()),
                highest_loss: all.pattern(given).map_or(1.0, |pattern| pattern.highest_loss()),
            },
        });
        plot.label(at, words, Side::Above, Ink::Text);
    }
    handles
}

fn layer_lines(scene: &Scene, plot: &mut Plot) -> Vec<Handle> {
    let (mut handles, mut lines) = (Vec::new(), 0);
    let (mut last, mut step_down) = (f64::NEG_INFINITY, 0.0);
    for (index, layer) in scene.planned.layers.iter().enumerate() {
        let (name, packets) = (scene.terms.name(Some(index)), scene.problem.packets);
        let needs = match &scene.planned.base {
            Some(base) if index > 0 => packets.kbps((base.n + layer.k) as usize),
            _ => layer.source_kbps + layer.parity_kbps,
        };
        plot.rule(needs, Ink::Layer(index)).tip(format!("{name}\nneeds {}", words::rate(needs)));
        lines += 1;
        if scene.planned.base.is_none() {
            // Close lines get their handles at different heights.
            let position = plot.x.position(needs);
            step_down = if (position - last).abs() < 0.06 { (step_down + 0.13) % 0.78 } else { 0.0 };
            last = position;
            handles.push(Handle {
                name: format!("{name} line"),
                reading: format!("needs {}", words::rate(needs)),
                x: needs,
                y: plot.y.value(0.98 - step_down),
                kind: HandleKind::Source,
                layer: Some(index),
                target: layers::source_target(scene, index, layer.parity_kbps),
            });
        }
    }
    // Under the dots and their names.
    plot.marks.rotate_right(lines);
    handles
}

fn table(scene: &Scene) -> Table {
    let mut table = Table::new(&[
        &words::capitalised(scene.terms.cluster),
        "Viewers (%)",
        "Slowest (kbit/s)",
        "Fastest (kbit/s)",
        "Least loss (%)",
        "Most loss (%)",
    ]);
    for layer in scene.clusters() {
        let Cluster { viewers, kbps: (slowest, fastest), loss: (least, most), .. } = scene.tally.cluster(layer);
        let ranges = [Cell::amount(slowest), Cell::amount(fastest), Cell::percent(least), Cell::percent(most)];
        let ranges = ranges.map(|cell| if viewers > 0.0 { cell } else { Cell::text("") });
        let first = [Cell::text(scene.terms.name(layer)), Cell::percent(scene.share(viewers))];
        table.add(layer, first.into_iter().chain(ranges));
    }
    if scene.problem.adjustments.reliable { table.keeping(|column| column < 4) } else { table }
}
