//! The plain way to score a code: follow the chain packet by packet, counting losses.
//!
//! It takes `O(n · (n − k))` steps. The kernel is tested against it, and it is the only source of
//! residual loss. It adds only positive terms, so tiny tails keep their digits.

use super::family::Outcome;
use super::{Channel, Code};

/// The paths of the chain that end in one state with one count of losses.
#[derive(Clone, Copy, Default)]
struct Paths {
    chance: f64,
    /// Source packets lost on these paths, each path weighted by its chance.
    source_lost: f64,
}

impl Paths {
    fn add(&mut self, from: Paths, step_chance: f64, loses_source: bool) {
        let lost_now = if loses_source { from.chance } else { 0.0 };
        self.chance += from.chance * step_chance;
        self.source_lost += (from.source_lost + lost_now) * step_chance;
    }
}

pub fn outcome(channel: &Channel, code: Code) -> Outcome {
    let chain = channel.chain(code.n);
    // Every count past the parity fails alike, so they share the last slot.
    let failed = code.parity() + 1;
    let mut by_losses = vec![[Paths::default(); 2]; failed + 1];
    by_losses[0][0].chance = 1.0;
    for packet in 0..code.n {
        let bad_after = if packet == 0 { [chain.bad; 2] } else { [chain.enter, chain.stay] };
        let mut next = vec![[Paths::default(); 2]; failed + 1];
        for (losses, states) in by_losses.iter().enumerate() {
            // Subnormal numbers are slow, and too small to report.
            for (&paths, bad) in states.iter().zip(bad_after).filter(|(paths, _)| paths.chance >= f64::MIN_POSITIVE) {
                for (state, (chance, loss)) in [1.0 - bad, bad].into_iter().zip(chain.losses).enumerate() {
                    next[losses][state].add(paths, chance * (1.0 - loss), false);
                    next[failed.min(losses + 1)][state].add(paths, chance * loss, packet < code.k);
                }
            }
        }
        by_losses = next;
    }
    let [good, bad] = by_losses[failed];
    Outcome {
        block_failure: (good.chance + bad.chance).min(1.0),
        residual_loss: ((good.source_lost + bad.source_lost) / code.k as f64).min(1.0),
        standard_error: None,
    }
}
