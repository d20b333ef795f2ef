//! A bad block of each layer, packet by packet.

use super::Scene;
use super::layers::PARITY_OPACITY;
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table, sample};
use crate::words;

const BLOCKS: usize = 100;

pub fn figure(scene: &Scene) -> Option<Figure> {
    // A viewer takes only part of a priority block, so only its base is shown.
    let layers = &scene.planned.layers[..if scene.planned.base.is_some() { 1 } else { scene.planned.layers.len() }];
    let longest = layers.iter().map(|layer| layer.n).max()?;
    scene.watching().find(|(link, ..)| !link.is_lossless())?;
    let mut plot = Plot::new(Axis::whole("Packets of the block", 0.0, longest.into()), Axis::rows(layers.len()));
    plot.key("Parity", Ink::Muted).opacity(PARITY_OPACITY);
    plot.key("Lost", Ink::Text);
    let mut table = Table::new(&[
        &words::capitalised(scene.terms.layer),
        "Viewer's loss (%)",
        "Packets",
        "Lost",
        "Parity",
        "Outcome",
    ]);
    for (index, layer) in layers.iter().enumerate() {
        let members = scene.watching().filter(|(.., outcome)| outcome.layer() == Some(index));
        let Some((link, ..)) = members.max_by(|a, b| a.2.failure.total_cmp(&b.2.failure)) else { continue };
        let blocks = sample::blocks(link.channel().chain(layer.n as usize), layer.n as usize, scene.problem.seed);
        let runs = blocks.take(BLOCKS).max_by_key(|runs| sample::lost(runs))?;
        let (lost, parity) = (sample::lost(&runs) as u32, layer.n - layer.k);
        let (verdict, ink) = if lost <= parity { ("Decodes", Ink::Muted) } else { ("Fails", Ink::Danger) };
        let (name, row) = (scene.terms.name(Some(index)), index as f64);
        let words = format!("{name} · {lost} lost, {parity} of parity");
        let bar = |from: f64, to: f64| Shape::Bar((from, row + 0.1), (to, row + 0.52));
        let tip = format!("{words}\nat {} loss", words::loss(link.loss()));
        plot.add(bar(0.0, layer.k.into()), Ink::Layer(index)).tip(&tip);
        plot.add(bar(layer.k.into(), layer.n.into()), Ink::Layer(index)).opacity(PARITY_OPACITY).tip(tip);
        for run in runs {
            plot.add(bar(run.start as f64, run.end as f64), Ink::Text);
        }
        plot.label((0.0, row + 0.75), words, Side::Right, Ink::Text);
        plot.label((longest.into(), row + 0.75), verdict, Side::Left, ink);
        let [packets, lost, parity] = [layer.n, lost, parity].map(|count| Cell::amount(count.into()));
        let loss = Cell::percent(link.loss());
        table.add(Some(index), [Cell::text(name), loss, packets, lost, parity, Cell::text(verdict)]);
    }
    let summary = format!(
        "The worst of {BLOCKS} blocks sent to each {}'s worst-off viewer. A block decodes if it loses no more packets than it has parity.",
        scene.terms.layer
    );
    Some(Figure { height: 76 + 42 * layers.len(), ..Figure::new("packets", "A bad block", summary, plot, table) })
}
