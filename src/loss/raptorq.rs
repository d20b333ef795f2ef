//! RaptorQ (RFC 6330): nearly an ideal code, but a block with few spare packets sometimes fails.

use super::chain::{Chain, sum};
use super::family::Outcome;
use super::kernel::block_failures;
use super::{Channel, Code, CodeFamily, IDEAL};

/// The chance that decoding fails with 0, 1 and 2 packets more than the source. The first is as
/// measured on the `raptorq` crate, and each spare packet is one more equation over 256 values.
/// The RFC promises at most 1e-2, 1e-4 and 1e-6.
pub const DECODER_FAILURE: [f64; 3] = [5e-3, 5e-3 / 256.0, 5e-3 / 65_536.0];

/// The chance that all of a block's `k` source packets arrive, and the chain that its parity then meets.
fn after_source(chain: Chain, k: usize) -> (f64, Channel) {
    let states = if chain.is_simple() {
        chain.step([(1.0 - chain.bad) * libm::pow(1.0 - chain.enter, (k - 1) as f64), 0.0])
    } else {
        (0..k).fold(chain.start(), |states, _| chain.step(chain.deliver(states)))
    };
    let bad = states[1] / sum(states).max(f64::MIN_POSITIVE);
    // The kernel takes a mean loss of 0 for a link that never loses.
    (sum(states), Channel::of_chain(Chain { bad: bad.max(f64::MIN_POSITIVE), ..chain }))
}

/// For each count of spare packets: the packets lost, and on each channel the chance that a block with so many
/// losses fails, which an ideal code would decode.
fn near_misses(channels: &[Channel], code: Code, negligible: f64) -> Vec<(usize, Vec<f64>)> {
    let parity = code.parity();
    // A block whose source all arrives needs no decoding, whatever becomes of its parity.
    let (source_arrives, after): (Vec<f64>, Vec<Channel>) =
        channels.iter().map(|channel| after_source(channel.chain(code.n), code.k)).unzip();
    let at_least = |channels: &[Channel], packets: usize, lost: usize| match (packets + 1).checked_sub(lost) {
        Some(k @ 1..) => block_failures(channels, Code { k, n: packets }, negligible),
        _ => vec![0.0; channels.len()],
    };
    let needs_decoding = |lost: usize| -> Vec<f64> {
        let of_parity = at_least(&after, parity, lost).into_iter().zip(&source_arrives);
        at_least(channels, code.n, lost)
            .into_iter()
            .zip(of_parity)
            .map(|(all, (own, whole))| all - whole * own)
            .collect()
    };
    let mut above = if parity > 0 { needs_decoding(parity + 1) } else { Vec::new() };
    let near_miss = |(spare, failure): (usize, f64)| {
        let more = std::mem::replace(&mut above, needs_decoding(parity - spare));
        (parity - spare, above.iter().zip(more).map(|(own, more)| failure * (own - more).max(0.0)).collect())
    };
    (0..parity).zip(DECODER_FAILURE).map(near_miss).collect()
}

#[derive(Debug)]
pub struct RaptorQ;

impl CodeFamily for RaptorQ {
    fn outcome(&self, channel: &Channel, code: Code) -> Outcome {
        // A near miss has lost its share of source packets, and at least one.
        let missing = |lost: usize| (lost as f64 / code.n as f64).max(1.0 / code.k as f64);
        let misses = near_misses(&[*channel], code, 0.0);
        let extra: f64 = misses.iter().map(|(lost, chance)| chance[0] * missing(*lost)).sum();
        let residual_loss = IDEAL.outcome(channel, code).residual_loss + extra;
        Outcome { block_failure: self.failure(channel, code), residual_loss, standard_error: None }
    }

    fn failure(&self, channel: &Channel, code: Code) -> f64 {
        self.failures(&[*channel], code, 0.0)[0]
    }

    fn failures(&self, channels: &[Channel], code: Code, negligible: f64) -> Vec<f64> {
        // The parts are sums and differences, so each is wanted to more digits than the whole.
        let negligible = negligible * 1e-10;
        let mut failures = block_failures(channels, code, negligible);
        for (_, chances) in near_misses(channels, code, negligible) {
            failures.iter_mut().zip(chances).for_each(|(failure, chance)| *failure = (*failure + chance).min(1.0));
        }
        failures
    }
}
