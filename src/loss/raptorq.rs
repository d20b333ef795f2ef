//! RaptorQ (RFC 6330): nearly an ideal code, but a block with few spare packets sometimes fails.

use super::family::Outcome;
use super::kernel::block_failure;
use super::{Channel, Code, CodeFamily, Ideal};

/// The chance that decoding fails with 0, 1 and 2 packets more than the source. The first is as
/// measured on the `raptorq` crate, and each spare packet is one more equation over 256 values.
/// The RFC promises at most 1e-2, 1e-4 and 1e-6.
const DECODER_FAILURE: [f64; 3] = [5e-3, 5e-3 / 256.0, 5e-3 / 65_536.0];

/// For each count of spare packets, the chance that a block fails which an ideal code would decode.
fn near_misses(channel: &Channel, code: Code) -> impl Iterator<Item = (usize, f64)> {
    let parity = code.parity();
    // A block whose source all arrives needs no decoding, whatever becomes of its parity.
    let source_arrives = (1.0 - channel.loss) * libm::pow(1.0 - channel.enter, (code.k - 1) as f64);
    let after_source = Channel { loss: channel.enter, ..*channel };
    let at_least = |channel: &Channel, packets: usize, lost: usize| {
        if lost > packets { 0.0 } else { block_failure(channel, Code { k: packets + 1 - lost, n: packets }) }
    };
    let channel = *channel;
    let needs_decoding =
        move |lost| at_least(&channel, code.n, lost) - source_arrives * at_least(&after_source, parity, lost);
    (0..parity).zip(DECODER_FAILURE).map(move |(spare, failure)| {
        let lost = parity - spare;
        (lost, failure * (needs_decoding(lost) - needs_decoding(lost + 1)).max(0.0))
    })
}

#[derive(Debug)]
pub struct RaptorQ;

impl CodeFamily for RaptorQ {
    fn outcome(&self, channel: &Channel, code: Code) -> Outcome {
        // A near miss has lost its share of source packets, and at least one.
        let missing = |lost: usize| (lost as f64 / code.n as f64).max(1.0 / code.k as f64);
        let extra: f64 = near_misses(channel, code).map(|(lost, chance)| chance * missing(lost)).sum();
        let residual_loss = Ideal.outcome(channel, code).residual_loss + extra;
        Outcome { block_failure: self.failure(channel, code), residual_loss, standard_error: None }
    }

    fn failure(&self, channel: &Channel, code: Code) -> f64 {
        (block_failure(channel, code) + near_misses(channel, code).map(|(_, chance)| chance).sum::<f64>()).min(1.0)
    }
}
