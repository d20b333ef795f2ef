//! A base, and one block in which lower layers need fewer packets.

use crate::loss::Code;
use crate::scenario::problem::Problem;

#[derive(Clone, Debug, PartialEq)]
pub struct PriorityPlan {
    pub base: Code,
    /// Packets in the enhancement block.
    pub packets: usize,
    /// The enhancement layers; `k` never falls.
    pub stripes: Vec<Stripe>,
}

/// A layer that owns `height_bytes` of every packet in the block, and decodes from any `k` of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stripe {
    pub k: usize,
    pub height_bytes: usize,
}

impl Stripe {
    /// The rate of this stripe's bytes in `packets` packets a block.
    pub fn kbps_in(&self, packets: usize, problem: &Problem) -> f64 {
        8.0 * (packets * self.height_bytes) as f64 / problem.block_ms
    }
}

impl PriorityPlan {
    /// The source rate through each layer, the base first.
    pub fn source_rates(&self, problem: &Problem) -> Vec<f64> {
        let mut rates = vec![problem.packets.kbps(self.base.k)];
        for stripe in &self.stripes {
            rates.push(rates[rates.len() - 1] + stripe.kbps_in(stripe.k, problem));
        }
        rates
    }

    /// The enhancement packets that a link of `capacity` packets takes, or `None` if the base does not fit.
    pub fn taken(&self, capacity: usize) -> Option<usize> {
        capacity.checked_sub(self.base.n).map(|spare| spare.min(self.packets))
    }
}
