//! The one place that answers "how often does this code fail on this channel?".

use super::series::Series;
use super::{Channel, Code, kernel, reference};
use crate::limits;
use crate::units::{TOLERANCE, partition_point};

/// What a channel does to a block.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// The chance that the block does not decode.
    pub block_failure: f64,
    /// The expected share of source packets that stay missing, with the source sent first.
    pub residual_loss: f64,
    /// The standard error of `block_failure`, where that is an estimate.
    pub standard_error: Option<f64>,
}

/// A kind of erasure code: [`Ideal`], RaptorQ or an XOR matrix. Only `outcome` is needed; the rest may be made faster.
///
/// It is a trait and not an enum so that the page's first load holds only the families that planning uses.
pub trait CodeFamily: std::fmt::Debug + Sync {
    fn outcome(&self, channel: &Channel, code: Code) -> Outcome;

    fn failure(&self, channel: &Channel, code: Code) -> f64 {
        self.outcome(channel, code).block_failure
    }

    /// The failure on each channel. One under `negligible` may come back as 0.
    fn failures(&self, channels: &[Channel], code: Code, _negligible: f64) -> Vec<f64> {
        channels.iter().map(|channel| self.failure(channel, code)).collect()
    }

    /// A recurrence that gives every parity at once for up to four channels, if the family has one.
    fn series(&self, _channels: &[Channel]) -> Option<Series> {
        None
    }

    /// The most packets in a block.
    fn longest_block(&self) -> usize {
        limits::BLOCK_PACKETS as usize
    }

    /// The least parity that holds a block of `k` source packets to `target`, within the limit on packets.
    fn least_parity(&self, channel: &Channel, k: usize, target: f64) -> Option<usize> {
        // A failure that underflows to 0 is still a failure.
        if target == 0.0 && !channel.is_lossless() {
            return None;
        }
        let mut most = self.longest_block().checked_sub(k)?;
        // Where bursts last a time, more packets only sample the same block's time more finely.
        if channel.is_timed() {
            most = most.min(20 * k + 100);
        }
        let too_little =
            |parity| !within_limit(self.failures(&[*channel], Code::with_parity(k, parity), target / 2.0)[0], target);
        // Long blocks cost the most to score, so the range grows only as it must.
        let (mut low, mut high) = (0, (k / 4 + 8).min(most));
        while too_little(high) {
            if high == most {
                return None;
            }
            (low, high) = (high + 1, (2 * high).min(most));
        }
        Some(partition_point(low..high, too_little))
    }
}

/// Any `k` packets give back the source.
#[derive(Debug)]
pub struct Ideal {
    longest_block: usize,
}

pub const IDEAL: Ideal = Ideal { longest_block: limits::BLOCK_PACKETS as usize };
/// Over symbols of 8 bits.
pub const REED_SOLOMON: Ideal = Ideal { longest_block: 255 };

impl CodeFamily for Ideal {
    fn longest_block(&self) -> usize {
        self.longest_block
    }

    fn outcome(&self, channel: &Channel, code: Code) -> Outcome {
        reference::outcome(channel, code)
    }

    fn failure(&self, channel: &Channel, code: Code) -> f64 {
        kernel::block_failure(channel, code)
    }

    fn failures(&self, channels: &[Channel], code: Code, negligible: f64) -> Vec<f64> {
        kernel::block_failures(channels, code, negligible)
    }

    fn series(&self, channels: &[Channel]) -> Option<Series> {
        Series::new(channels)
    }
}

/// The glitches in a block that fails with this chance. One that fails most of the time holds several, so a long block
/// that always fails does not look better than short ones.
pub fn glitches_a_block(failure: f64) -> f64 {
    -libm::log1p(-failure.min(1.0 - 1e-15))
}

/// Whether a block failure meets `limit`. The slack is relative, so that tiny limits still bind.
pub fn within_limit(failure: f64, limit: f64) -> bool {
    failure <= limit * (1.0 + TOLERANCE)
}
