//! Block failure for many links at once.
//!
//! A block fails when more than `m = n − k` packets are lost before the `k`-th arrives. Those losses
//! come in `J` runs, where `J ~ Bernoulli(loss) + Binomial(k − 1, p)`, and each lost packet ends its
//! run with chance `r`. They number more than `m` exactly when the first `m` end fewer than `J` runs:
//!
//! ```text
//! failure = P(X < J),  X ~ Binomial(m, r)
//!         = Σ_i P(Binomial(k − 1, p) = i) · (P(X < i) + loss · P(X = i))
//! ```
//!
//! The terms are positive and log-concave in `i`, so the sum is accurate in the far tail and can stop
//! soon after its peak: typically tens of terms, where the reference takes `n · m` steps. Failure
//! rises with each of `loss`, `p` and `1 − r`, which the merging of like clients relies on.
//!
//! That holds for simple chains. The others go to the [`Lattice`].
//!
//! No operation is fused, so native code and WebAssembly give the same bits.

use std::f64::consts::LN_2;

use wide::f64x4;

use super::Channel;
use super::chain::Chain;
use super::lattice::Lattice;
use crate::order;

pub const LANES: usize = 4;
/// Terms start at 1 and are scaled down by `2^RESCALE_BITS` before they can overflow.
const RESCALE_BITS: i32 = 512;
const RESCALE_AT: f64 = f64::from_bits(((1023 + RESCALE_BITS) as u64) << 52);
/// A share of a sum that no longer shows in an `f64`.
const INVISIBLE: f64 = 1e-17;

/// A block of `n` packets, any `k` of which give back the source. `1 <= k <= n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code {
    pub k: usize,
    pub n: usize,
}

impl Code {
    pub fn with_parity(k: usize, parity: usize) -> Self {
        Self { k, n: k + parity }
    }

    pub fn parity(self) -> usize {
        self.n - self.k
    }
}

/// The chance that `code` fails on one channel.
pub fn block_failure(channel: &Channel, code: Code) -> f64 {
    block_failures(&[*channel], code, 0.0)[0]
}

/// The chance that `code` fails on each channel; fastest when they are sorted by loss.
///
/// A chance under `negligible` may come back as 0. Pass 0 to have every one in full.
pub fn block_failures(channels: &[Channel], code: Code, negligible: f64) -> Vec<f64> {
    let negligible_exponent = -libm::log(negligible);
    let mut failures = vec![0.0; channels.len()];
    let (mut simple, mut wider) = (Vec::with_capacity(channels.len()), Vec::new());
    for (index, channel) in channels.iter().enumerate() {
        let chain = channel.chain(code.n);
        if channel.is_lossless() || channel.is_dead() {
            failures[index] = channel.loss;
        } else if !chain.is_simple() {
            wider.push((index, chain));
        } else if let Some(failure) = evident_failure(&chain, code, negligible_exponent) {
            failures[index] = failure;
        } else {
            simple.push((index, chain));
        }
    }
    for batch in simple.chunks(LANES) {
        for (&(index, _), failure) in batch.iter().zip(sum_lanes(lanes(batch, |own| own.1), code)) {
            failures[index] = failure;
        }
    }
    // These cost far more, and a trace or a preset gives many links the same one.
    order::sort(&mut wider, |(_, chain)| chain.bad + chain.enter);
    let alike: Vec<&[(usize, Chain)]> = wider.chunk_by(|a, b| a.1 == b.1).collect();
    for batch in alike.chunks(LANES) {
        for (same, failure) in batch.iter().zip(Lattice::new(lanes(batch, |same| same[0].1)).failures(code, negligible))
        {
            same.iter().for_each(|&(index, _)| failures[index] = failure);
        }
    }
    failures
}

/// One to four chains, with the last repeated.
pub(super) fn lanes<T>(batch: &[T], chain: impl Fn(&T) -> Chain) -> [Chain; LANES] {
    std::array::from_fn(|lane| chain(&batch[lane.min(batch.len() - 1)]))
}

/// Settles, without the sum, a block that is all but sure to fail or to decode.
fn evident_failure(chain: &Chain, code: Code, negligible_exponent: f64) -> Option<f64> {
    /// `e^-40` is invisible beside 1.
    const CERTAIN_EXPONENT: f64 = 40.0;
    // Bernstein's inequality, on J − X as a sum of independent trials.
    let runs = (code.k - 1) as f64 * chain.enter;
    let ends = code.parity() as f64 * (1.0 - chain.stay);
    let mean = chain.bad + runs - ends;
    let variance = chain.bad + runs * (1.0 - chain.enter) + ends * chain.stay;
    let out_of_reach = |gap: f64, exponent: f64| gap > 0.0 && gap * gap > 2.0 * exponent * (variance + gap / 3.0);
    if out_of_reach(mean, CERTAIN_EXPONENT) {
        Some(1.0)
    } else if out_of_reach(1.0 - mean, negligible_exponent) {
        Some(0.0)
    } else {
        None
    }
}

fn sum_lanes(chains: [Chain; LANES], code: Code) -> [f64; LANES] {
    let (gaps, parity) = ((code.k - 1) as f64, code.parity() as f64);
    let stays = chains.map(|chain| chain.stay_chances());
    let (stay_good, stay_bad) = (f64x4::from(stays.map(|s| s.0)), f64x4::from(stays.map(|s| s.1)));
    let loss = f64x4::from(chains.map(|chain| chain.bad));
    let run_odds = f64x4::from(chains.map(|chain| chain.enter)) / stay_good;
    let end_odds = (f64x4::ONE - stay_bad) / stay_bad;

    // With a = P(Binomial(k − 1, p) = i): `under` is a · P(X < i) and `level` is a · P(X = i),
    // both relative to their product at i = 0.
    let (mut under, mut level) = (f64x4::ZERO, f64x4::ONE);
    let (mut sum, mut rescales) = (loss, f64x4::ZERO);
    for step in 1..code.k {
        let (i, inverse) = ((step - 1) as f64, 1.0 / step as f64);
        let more_runs = run_odds * ((gaps - i) * inverse);
        under = (under + level) * more_runs;
        level *= more_runs * (end_odds * ((parity - i).max(0.0) * inverse));
        let term = under + loss * level;
        sum += term;
        if term.simd_le(sum * INVISIBLE).all() {
            break;
        }
        let large = (under + level).simd_gt(f64x4::splat(RESCALE_AT));
        if large.any() {
            let factor = large.select(f64x4::splat(1.0 / RESCALE_AT), f64x4::ONE);
            (under, level, sum) = (under * factor, level * factor, sum * factor);
            rescales += large & f64x4::ONE;
        }
    }

    let first_term = power(stay_good, code.k - 1) * power(stay_bad, code.parity());
    let (sum, rescales, first_term) = (sum.to_array(), rescales.to_array(), first_term.to_array());
    std::array::from_fn(|lane| {
        if rescales[lane] == 0.0 && first_term[lane] > 1e-290 {
            return (sum[lane] * first_term[lane]).min(1.0);
        }
        let (good, bad) = stays[lane];
        let scale = gaps * libm::log(good) + parity * libm::log(bad) + rescales[lane] * f64::from(RESCALE_BITS) * LN_2;
        libm::exp(libm::log(sum[lane]) + scale).min(1.0)
    })
}

pub(super) fn power(mut base: f64x4, mut exponent: usize) -> f64x4 {
    let mut result = f64x4::ONE;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result *= base;
        }
        base *= base;
        exponent >>= 1;
    }
    result
}
