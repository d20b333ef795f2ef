//! Each layer's source and parity, and their sum against the budget.

use super::Scene;
use crate::plan::report::LayerReport;
use crate::present::charts::axis::Axis;
use crate::present::charts::handle::{Handle, HandleKind, Target};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::present::terms::Terms;
use crate::scenario::document::Delivery;
use crate::scenario::uses::Use;
use crate::words::{self, Metric};

pub(super) const PARITY_OPACITY: f64 = 0.38;
/// Heights within a row.
const BAR: (f64, f64) = (0.14, 0.5);
const PINNED: (f64, f64) = (0.02, 0.09);
const WORDS: f64 = 0.74;

pub fn figure(scene: &Scene) -> Option<Figure> {
    let (layers, sent) = (&scene.planned.layers, scene.planned.sent_kbps);
    let (noun, shows_codes) = (scene.terms.layer, scene.terms.shows_codes(layers));
    let rows = layers.len().max(scene.pinned.len()) + 1;
    // A far budget would squeeze the bars, and a shared one is not this title's.
    let budget = Some(scene.problem.budget_kbps).filter(|&kbps| scene.problem.titles.len() == 1 && kbps < 2.5 * sent);
    let widest = scene.pinned.iter().map(|(source, parity)| source + parity).fold(budget.unwrap_or(0.0), f64::max);
    let mut plot = Plot::new(Axis::linear("Rate", 0.0, widest.max(sent) * 1.04).of_rates(), Axis::rows(rows));
    if layers.iter().any(|layer| layer.n > layer.k) {
        plot.key("Video", Ink::Muted);
        plot.key("Parity, with its code (n, k)", Ink::Muted).opacity(PARITY_OPACITY);
    }
    add_sent(&mut plot, scene, budget);
    let mut handles = Vec::new();
    for (index, layer) in layers.iter().enumerate() {
        add_layer(&mut plot, scene, index, layer);
        handles.extend(handles_of(scene, index, layer));
    }
    for (row, &(source, parity)) in (1..).map(f64::from).zip(&scene.pinned) {
        let tip = format!("Pinned {noun} {row}\n{} of video\n{} of parity", words::rate(source), words::rate(parity));
        add_bars(&mut plot, (row + PINNED.0, row + PINNED.1), [0.0, source, parity], Ink::Text, &tip);
    }
    if !scene.pinned.is_empty() {
        plot.key("Thin: pinned", Ink::Text);
    }
    let parity: f64 = layers.iter().map(|layer| layer.parity_kbps).sum();
    let summary = match layers.len() {
        0 => format!("This title gets no {noun}s."),
        _ if !shows_codes => format!("{} sent.", words::rate(sent)),
        _ if parity == 0.0 => format!("{} sent, with no parity.", words::rate(sent)),
        _ => format!("{} sent, {} of it parity.", words::rate(sent), words::percent(parity / sent)),
    };
    let title = format!("{}s{}", words::capitalised(noun), if shows_codes { " and parity" } else { "" });
    let figure = Figure::new("layers", &title, summary, plot, table(layers, scene.metric, scene.problem.usage));
    Some(Figure {
        handles,
        hint: "Drag to try your own.",
        height: if rows <= 2 && scene.problem.usage == Some(Use::Link) {
            170
        } else {
            figure.height.max(66 + 36 * rows)
        },
        ..figure
    })
}

fn add_bars(plot: &mut Plot, (low, high): (f64, f64), [start, source, parity]: [f64; 3], ink: Ink, tip: &str) {
    plot.add(Shape::Bar((start, low), (start + source, high)), ink).tip(tip);
    plot.add(Shape::Bar((start + source, low), (start + source + parity, high)), ink).opacity(PARITY_OPACITY).tip(tip);
}

fn add_layer(plot: &mut Plot, scene: &Scene, index: usize, layer: &LayerReport) {
    let row = (index + 1) as f64;
    let (name, source) = (scene.terms.name(Some(index)), words::rate(layer.source_kbps));
    let viewers = words::percent(scene.share(layer.viewers));
    let mut tip = format!("{name}, {viewers} of viewers\n{source} of video at {}", scene.metric.quality(layer.quality));
    if layer.n > layer.k {
        tip +=
            &format!("\n{} of parity: any {} of {} packets decode", words::rate(layer.parity_kbps), layer.k, layer.n);
    }
    add_bars(plot, (row + BAR.0, row + BAR.1), [0.0, layer.source_kbps, layer.parity_kbps], Ink::Layer(index), &tip);
    let height = layer.height.map_or(String::new(), |height| format!(" · {height}p"));
    let code = if layer.n > layer.k { format!(" · ({}, {})", layer.n, layer.k) } else { String::new() };
    plot.label((0.0, row + WORDS), format!("{name} · {source}{height}{code}"), Side::Right, Ink::Text);
    if scene.title.viewers != 1.0 || layer.viewers == 0.0 {
        plot.label((plot.x.value(1.0), row + WORDS), format!("{viewers} join"), Side::Left, Ink::Muted);
    }
}

fn add_sent(plot: &mut Plot, scene: &Scene, budget: Option<f64>) {
    let mut start = 0.0;
    for (index, layer) in scene.planned.layers.iter().enumerate() {
        let source = if scene.problem.delivery == Delivery::Layered { layer.added_kbps } else { layer.source_kbps };
        let parity = (layer.n > layer.k).then(|| format!("\n{} of parity", words::rate(layer.parity_kbps)));
        let tip = format!(
            "{} adds\n{} of video{}",
            scene.terms.name(Some(index)),
            words::rate(source),
            parity.unwrap_or_default()
        );
        add_bars(plot, BAR, [start, source, layer.parity_kbps], Ink::Layer(index), &tip);
        start += source + layer.parity_kbps;
    }
    plot.label((0.0, WORDS), format!("All sent · {}", words::rate(scene.planned.sent_kbps)), Side::Right, Ink::Text);
    if let Some(budget) = budget {
        let ink = if scene.planned.sent_kbps > budget + 1e-6 { Ink::Danger } else { Ink::Muted };
        plot.add(Shape::Line(vec![(budget, 0.04), (budget, 0.58)]), ink);
        plot.label(
            (budget, WORDS),
            format!("{} {}", words::capitalised(scene.terms.budget), words::rate(scene.problem.counted(budget))),
            Side::Left,
            ink,
        );
    }
}

/// What dragging a layer's source rate does, on a chart that shows that rate `offset_kbps` higher.
pub(super) fn source_target(scene: &Scene, index: usize, offset_kbps: f64) -> Target {
    let (problem, layers) = (scene.problem, &scene.planned.layers);
    let below = index.checked_sub(1).map_or(0.0, |below| layers[below].source_kbps + 1e-3);
    let packet_kbps = problem.packets.unit_kbps * problem.block_ms / layers[index].block_ms;
    let parity = layers[index].n - layers[index].k;
    Target::Source {
        path: format!("{}.layers[{index}]", scene.title.path()),
        step_kbps: if parity == 0 { problem.steps.unit_kbps } else { packet_kbps },
        packet_kbps,
        least: below.max(scene.title.worth.lowest_kbps(index + 1)),
        most: layers.get(index + 1).map_or(1e9, |above| above.source_kbps - 1e-3),
        parity,
        offset_kbps,
    }
}

fn handles_of(scene: &Scene, index: usize, layer: &LayerReport) -> Vec<Handle> {
    // The layers of a priority block share packets, so one cannot move alone.
    if scene.planned.block.is_some() {
        return Vec::new();
    }
    let name = scene.terms.name(Some(index));
    let source = Handle {
        name: format!("{name} video rate"),
        reading: words::rate(layer.source_kbps),
        x: layer.source_kbps,
        y: (index + 1) as f64 + f64::midpoint(BAR.0, BAR.1),
        kind: HandleKind::Source,
        layer: Some(index),
        target: source_target(scene, index, 0.0),
    };
    if scene.title.links.iter().all(|link| link.is_lossless()) && layer.n == layer.k {
        return vec![source];
    }
    let path = format!("{}.layers[{index}]", scene.title.path());
    let parity = Handle {
        name: format!("{name} parity"),
        reading: words::counted((layer.n - layer.k) as usize, "packet"),
        x: layer.source_kbps + layer.parity_kbps,
        kind: HandleKind::Parity,
        target: Target::Parity { path, source_kbps: layer.source_kbps, k: layer.k as usize },
        ..source.clone()
    };
    vec![source, parity]
}

pub fn table(layers: &[LayerReport], metric: Metric, usage: Option<Use>) -> Table {
    let terms = Terms::of(usage);
    let mut table = Table::new(&[
        &words::capitalised(terms.layer),
        "Video (kbit/s)",
        "Parity (kbit/s)",
        "Code (n, k)",
        &metric.heading(),
        "Viewers",
        "Worst viewer's block failure",
        "Their time between failures",
        "Added delay (ms)",
        "Size",
    ]);
    for (index, layer) in layers.iter().enumerate() {
        let cells = [
            Cell::text(terms.name(Some(index))),
            Cell::amount(layer.source_kbps),
            Cell::amount(layer.parity_kbps),
            Cell::text(format!("({}, {})", layer.n, layer.k)),
            Cell::score(layer.quality),
            Cell::amount(layer.viewers),
            Cell::number(layer.worst_block_failure, words::chance),
            Cell::text(layer.worst_failure_interval_s.map_or("never fails".into(), words::duration)),
            Cell::amount(layer.delay_ms),
            Cell::text(
                layer.width.zip(layer.height).map_or(String::new(), |(width, height)| format!("{width} × {height}")),
            ),
        ];
        table.add(Some(index), cells);
    }
    /// Name, video rate, quality and viewers.
    const WITHOUT_CODES: [usize; 4] = [0, 1, 4, 5];
    const VIEWERS: usize = 5;
    const SIZE: usize = 9;
    let is_for_one = usage == Some(Use::Link) && layers.iter().all(|layer| layer.viewers == 1.0);
    table.keeping(|column| {
        if column == SIZE {
            return layers.iter().any(|layer| layer.height.is_some());
        }
        (terms.shows_codes(layers) || WITHOUT_CODES.contains(&column)) && !(is_for_one && column == VIEWERS)
    })
}
