//! The packets of a `uep` plan: the base's, then the priority block's.

use super::Scene;
use super::layers::PARITY_OPACITY;
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};

pub fn figure(scene: &Scene) -> Option<Figure> {
    let (base, block) = (scene.planned.base.as_ref()?, scene.planned.block.as_ref()?);
    let packet_bytes = scene.problem.packet_bytes as f64;
    let x = Axis::whole("Packets sent in each block time", 0.0, f64::from(base.n + block.n));
    let mut plot = Plot::new(x, Axis::whole("Bytes of each packet", 0.0, packet_bytes));
    let mut table = Table::new(&["Layer", "Packets (n)", "Needed (k)", "Bytes of each"]);
    let mut add = |index: usize, (left, floor): (f64, f64), n: u32, k: u32, height: f64| {
        let (name, ink) = (scene.terms.name(Some(index)), Ink::Layer(index));
        let tip = format!("{name}\n{height} bytes of each packet\nany {k} of {n} packets decode it");
        let (split, right) = (left + f64::from(k), left + f64::from(n));
        plot.add(Shape::Bar((left, floor), (split, floor + height)), ink).tip(&tip);
        plot.add(Shape::Bar((split, floor), (right, floor + height)), ink).opacity(PARITY_OPACITY).tip(tip);
        plot.key(&name, ink);
        let numbers = [n.into(), k.into(), height].map(Cell::amount);
        table.add(Some(index), [Cell::text(name)].into_iter().chain(numbers));
    };
    add(0, (0.0, 0.0), base.n, base.k, packet_bytes);
    let mut floor = 0.0;
    for (index, stripe) in (1..).zip(&block.layers) {
        add(index, (base.n.into(), floor), block.n, stripe.k, stripe.height_bytes.into());
        floor += f64::from(stripe.height_bytes);
    }
    plot.key("Parity", Ink::Muted).opacity(PARITY_OPACITY);
    let summary = match block.layers.len() {
        0 => format!("Only the base is sent, in {} packets.", base.n),
        _ => format!(
            "The base has {} packets of its own. The layers above it share the next {}, and the lower a layer, the fewer of them it needs.",
            base.n, block.n
        ),
    };
    Some(Figure { height: 260, ..Figure::new("block", "Priority block", summary, plot, table) })
}
