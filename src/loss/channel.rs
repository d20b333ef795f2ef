//! The two-state Markov chain that loses packets.

use crate::error::{Error, Result};
use crate::units::{Burst, Probability, fits};
use crate::words;

/// The kernel divides by the chances of staying in a state, so they are kept from being 0.
/// That moves a result by less than 1e-25, and only where `burst` or `p` is exactly 1.
const LEAST_STAY: f64 = 1e-30;

/// A link's loss process. A packet is lost exactly in the bad state, and a block starts in the
/// stationary distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    /// The chance that a block's first packet is lost, which is also the mean loss.
    pub loss: f64,
    /// The chance of a loss after a received packet (`p`).
    pub enter: f64,
    /// The chance of a loss after a lost packet (`1 − r`).
    pub stay: f64,
}

impl Channel {
    pub const LOSSLESS: Self = Self::independent(0.0);

    pub const fn independent(loss: f64) -> Self {
        Self { loss, enter: loss, stay: loss }
    }

    /// The chain with this mean loss and mean run of losses. Without `burst`, loss is independent.
    pub fn new(loss: Probability, burst: Option<Burst>) -> Result<Self> {
        let loss = loss.get();
        let Some(burst) = burst.map(Burst::get).filter(|_| loss > 0.0 && loss < 1.0) else {
            return Ok(Self::independent(loss));
        };
        let enter = loss / (1.0 - loss) / burst;
        if !fits(enter, 1.0) {
            let least = (loss / (1.0 - loss) * 1000.0).ceil() / 1000.0;
            let message = format!(
                "found {}, but a loss of {} cannot come in runs that short; give a burst of at least {}, or none for independent loss",
                words::exact(burst),
                words::rounded(loss),
                words::exact(least),
            );
            return Err(Error::invalid("burst", message));
        }
        Ok(Self { loss, enter: enter.min(1.0), stay: 1.0 - 1.0 / burst })
    }

    /// The channel as every `depth`-th packet sees it, which is what one of `depth` interleaved blocks does.
    pub fn every(&self, depth: usize) -> Self {
        if depth == 1 {
            return *self;
        }
        // The chain's memory of its state shrinks by this factor with each packet.
        let memory = libm::pow(self.stay - self.enter, depth as f64);
        let (enter, stay) = (self.loss * (1.0 - memory), self.loss + (1.0 - self.loss) * memory);
        Self { loss: self.loss, enter: enter.clamp(0.0, 1.0), stay: stay.clamp(0.0, 1.0) }
    }

    /// Each of the three chances combined with `other`'s. Failure rises with each, so `f64::max` gives a channel as bad as both.
    pub fn combined(self, other: Self, pick: fn(f64, f64) -> f64) -> Self {
        Self {
            loss: pick(self.loss, other.loss),
            enter: pick(self.enter, other.enter),
            stay: pick(self.stay, other.stay),
        }
    }

    /// The highest loss that can come in runs of `burst`.
    pub fn highest_loss(burst: Burst) -> f64 {
        burst.get() / (burst.get() + 1.0)
    }

    pub fn is_lossless(&self) -> bool {
        self.loss == 0.0
    }

    /// Whether every packet is lost.
    pub fn is_dead(&self) -> bool {
        self.loss == 1.0
    }

    /// The chances of staying in the good and the bad state, kept above 0.
    pub(super) fn stay_chances(&self) -> (f64, f64) {
        ((1.0 - self.enter).max(LEAST_STAY), self.stay.max(LEAST_STAY))
    }
}
