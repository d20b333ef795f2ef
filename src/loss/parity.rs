//! Limits on block failure, and the parity that meets them.

use super::{Channel, Code, block_failure};
use crate::limits;

/// The least parity that holds a block of `k` source packets to `target`, within the limit on packets.
pub fn least_parity(channel: &Channel, k: usize, target: f64) -> Option<usize> {
    least_parity_by(block_failure, channel, k, target)
}

/// The same for any code whose `failure` falls as its parity grows.
pub(super) fn least_parity_by(
    failure: fn(&Channel, Code) -> f64,
    channel: &Channel,
    k: usize,
    target: f64,
) -> Option<usize> {
    // A failure that underflows to 0 is still a failure.
    if target == 0.0 && !channel.is_lossless() {
        return None;
    }
    let most = (limits::BLOCK_PACKETS as usize).checked_sub(k)?;
    let too_little = |parity| !within_limit(failure(channel, Code::with_parity(k, parity)), target);
    Some(crate::units::partition_point(0..most + 1, too_little)).filter(|&parity| parity <= most)
}

/// Whether a block failure meets `limit`. The slack is relative, so that tiny limits still bind.
pub fn within_limit(failure: f64, limit: f64) -> bool {
    failure <= limit * (1.0 + crate::units::TOLERANCE)
}
