//! One thing that a client can join.

use crate::loss::Code;
use crate::scenario::document::Delivery;
use crate::units::{Grid, round_up};

/// The source up to this layer, with a parity stream of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub source_kbps: f64,
    pub code: Code,
    /// Width and height, where the plan chooses them. Exports otherwise take those of the curve's nearest point.
    pub resolution: Option<(u16, u16)>,
}

impl Layer {
    pub fn new(source_kbps: f64, code: Code) -> Self {
        Self { source_kbps, code, resolution: None }
    }

    /// A layer whose source fills its `k` packets.
    pub fn of_packets(code: Code, packets: Grid) -> Self {
        Self::new(packets.kbps(code.k), code)
    }

    /// A layer at any rate, with `parity_share` parity packets for each source packet, rounded up.
    pub fn at_rate(source_kbps: f64, parity_share: f64, packets: Grid) -> Self {
        let k = packets.covering(source_kbps).max(1);
        Self::new(source_kbps, Code::with_parity(k, round_up(parity_share * k as f64)))
    }

    /// Layers without parity, at these steps of `grid`.
    pub fn at_steps(steps: impl IntoIterator<Item = usize>, grid: Grid, packets: Grid) -> Vec<Self> {
        steps.into_iter().map(|step| Self::at_rate(grid.kbps(step), 0.0, packets)).collect()
    }

    pub fn parity_kbps(&self) -> f64 {
        self.source_kbps * self.code.parity() as f64 / self.code.k as f64
    }

    /// What a client's link must carry.
    pub fn total_kbps(&self) -> f64 {
        self.source_kbps + self.parity_kbps()
    }
}

/// What the server sends for these layers.
pub fn sent_kbps(layers: &[Layer], delivery: Delivery) -> f64 {
    let parity = layers.iter().fold(0.0, |sum, layer| sum + layer.parity_kbps());
    match delivery {
        Delivery::Layered => layers.last().map_or(0.0, |top| top.source_kbps) + parity,
        Delivery::Simulcast => layers.iter().fold(parity, |sum, layer| sum + layer.source_kbps),
    }
}
