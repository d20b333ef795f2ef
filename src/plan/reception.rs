//! What one link decodes, block by block, from seeded packets. It takes from the evaluator only which layer the link joins.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::TitlePlan;
use crate::loss::draw::{Dice, Sampler};
use crate::loss::raptorq::DECODER_FAILURE;
use crate::scenario::document::PlanCode;
use crate::scenario::link::Link;
use crate::scenario::problem::Problem;

/// A block that a link takes.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "ReceivedBlock")]
pub struct Block {
    pub packets: usize,
    /// The arrivals that each further layer in it needs.
    pub needs: Vec<usize>,
    /// None where nothing is lost.
    sampler: Option<Sampler>,
}

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct Reception {
    /// Each counts only if every layer in those before it decodes. There are none for a link that joins nothing.
    pub blocks: Vec<Block>,
    is_raptorq: bool,
}

impl Reception {
    pub fn new(problem: &Problem, plan: &TitlePlan, link: &Link, joined: Option<usize>) -> Self {
        let block = |packets: usize, needs| {
            let sampler = || Sampler::new(&link.pattern(), problem.block_ms / packets as f64);
            Block { packets, needs, sampler: (!link.is_lossless()).then(sampler) }
        };
        let blocks = match (joined, plan) {
            (None, _) | (_, TitlePlan::Streams(_)) => Vec::new(),
            (Some(index), TitlePlan::Layers(own)) => vec![block(own[index].code.n, vec![own[index].code.k])],
            (Some(_), TitlePlan::Priority(plan)) => {
                let taken = plan.taken(problem.packets.within(link.kbps)).unwrap_or(0);
                let needs = plan.stripes.iter().map(|stripe| stripe.k).filter(|&k| k <= taken).collect();
                vec![block(plan.base.n, vec![plan.base.k]), block(taken, needs)]
            }
        };
        Self { blocks, is_raptorq: problem.code == PlanCode::Raptorq }
    }

    /// The most layers that can decode: one, unless the plan has a priority block.
    pub fn layers(&self) -> usize {
        self.blocks.iter().map(|block| block.needs.len()).sum()
    }

    /// Whether every block fares alike.
    pub fn is_certain(&self) -> bool {
        self.blocks.iter().all(|block| block.sampler.is_none())
    }

    pub fn draws_per_block(&self) -> f64 {
        let draws = |block: &Block| Some(2.0 + block.packets as f64 * block.sampler?.draws_per_packet());
        self.blocks.iter().filter_map(draws).sum()
    }

    /// Sends one block time's packets, and counts the layers that decode. `lose` gets each run of lost packets, with its block.
    pub fn decode(&self, dice: &mut Dice, mut lose: impl FnMut(usize, Range<usize>)) -> usize {
        let mut layers = 0;
        for (index, block) in self.blocks.iter().enumerate() {
            let mut arrived = block.packets;
            if let Some(sampler) = &block.sampler {
                sampler.send(block.packets, dice, |run| {
                    arrived -= run.len();
                    lose(index, run);
                });
            }
            let decoded = block.decoded(arrived, self.is_raptorq, dice);
            layers += decoded;
            if decoded < block.needs.len() {
                break;
            }
        }
        layers
    }
}

impl Block {
    fn decoded(&self, arrived: usize, is_raptorq: bool, dice: &mut Dice) -> usize {
        let mut useful = arrived;
        if is_raptorq {
            let draw = dice.uniform();
            useful = arrived.saturating_sub(DECODER_FAILURE.iter().filter(|&&failure| draw < failure).count());
        }
        // A block whose source all arrives needs no decoder. The losses are taken to lie anywhere in it.
        let mut keeps_source = |k: usize| {
            let in_parity = |lost: usize| (self.packets - k - lost) as f64 / (self.packets - lost) as f64;
            dice.uniform() < (0..self.packets - arrived).map(in_parity).product()
        };
        self.needs.iter().take_while(|&&k| k <= useful || (k <= arrived && keeps_source(k))).count()
    }
}
