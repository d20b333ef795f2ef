//! Seeded packets through a channel. It uses none of the loss kernel, and derives each chain again from the mean loss
//! and burst, so that what it draws is evidence for the kernel.

use std::ops::Range;

use rand_core::Rng;
use rand_pcg::Pcg64Mcg;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Bursts, LossPattern};

/// Bursts have draws of their own, so that two codes that are given the same dice meet the same bursts.
pub struct Dice {
    bursts: Pcg64Mcg,
    others: Pcg64Mcg,
}

impl Dice {
    /// Each `stream` of one seed is independent of the others.
    pub fn new(seed: u64, stream: u64) -> Self {
        // The generator only multiplies, so seeds that are close must first be spread out.
        let spread = |x: u64| {
            let x = (x ^ (x >> 32)).wrapping_add(1).wrapping_mul(0xd6e8_feb8_6659_fd93);
            (x ^ (x >> 32)).wrapping_mul(0xd6e8_feb8_6659_fd93)
        };
        let first = spread(spread(spread(seed) ^ stream));
        let generator = |high: u64| Pcg64Mcg::new(u128::from(high) << 64 | u128::from(spread(high)));
        Self { bursts: generator(first), others: generator(spread(!first)) }
    }

    /// Between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        uniform(&mut self.others)
    }
}

fn uniform(random: &mut Pcg64Mcg) -> f64 {
    ((random.next_u64() >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
}

/// A length of at least 1, where each packet is followed by another with the chance whose logarithm is `log_stay`.
fn run_length(random: &mut Pcg64Mcg, log_stay: f64) -> usize {
    ((libm::log(uniform(random)) / log_stay) as usize).saturating_add(1)
}

/// A two-state chain. Each pair has the good state first.
#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
pub struct Sampler {
    bad: f64,
    /// The logarithms of the chances of staying in a state.
    log_stay: [f64; 2],
    losses: [f64; 2],
}

impl Sampler {
    /// For packets that are `gap_ms` apart.
    pub fn new(pattern: &LossPattern, gap_ms: f64) -> Self {
        let bad = pattern.bad_share();
        let bad_run = match pattern.bursts {
            Bursts::None => 1.0 / (1.0 - bad),
            Bursts::Packets(burst) => burst,
            Bursts::Millis(ms) => 1.0 / ((1.0 - bad) * -libm::expm1(-gap_ms / (ms * (1.0 - bad)))),
        };
        let good_run = (bad_run * (1.0 - bad) / bad).max(1.0);
        // JSON holds neither an infinity nor the sign of 0.
        let log_stay = [good_run, bad_run].map(|run| libm::log1p(-1.0 / run).clamp(-1e3, -1e-300));
        Self { bad, log_stay, losses: pattern.losses }
    }

    /// Gives `lose` each run of lost packets in a block. It draws whole runs, so clean links cost little.
    pub fn send(&self, packets: usize, dice: &mut Dice, mut lose: impl FnMut(Range<usize>)) {
        let (mut sent, mut state) = (0, usize::from(uniform(&mut dice.bursts) < self.bad));
        while sent < packets {
            let run = run_length(&mut dice.bursts, self.log_stay[state]).min(packets - sent);
            match self.losses[state] {
                0.0 => {}
                1.0 => lose(sent..sent + run),
                loss => {
                    let log_arrival = libm::log1p(-loss);
                    let mut next = run_length(&mut dice.others, log_arrival);
                    while next <= run {
                        lose(sent + next - 1..sent + next);
                        next = next.saturating_add(run_length(&mut dice.others, log_arrival));
                    }
                }
            }
            (sent, state) = (sent + run, 1 - state);
        }
    }

    pub fn draws_per_packet(&self) -> f64 {
        let drawn = |share: f64, loss: f64| if loss < 1.0 { share * loss } else { 0.0 };
        2.0 * self.bad * -libm::expm1(self.log_stay[1])
            + drawn(1.0 - self.bad, self.losses[0])
            + drawn(self.bad, self.losses[1])
    }
}
