//! Questions about one code on one link.

use schemars::JsonSchema;
use serde::Serialize;

use super::{Channel, Code, block_failure, reference};
use crate::error::{Error, Result};
use crate::limits;
use crate::units::{Burst, Packets, Probability};
use crate::words;

/// A link and a block of source packets, to ask about parity.
///
/// ```
/// let query = layerplan::FecQuery::new(0.1, 20).burst(4.0);
/// assert!((query.with_parity(10)?.block_failure - 0.058).abs() < 1e-3);
/// assert!(query.least_parity(1e-4)?.parity > 10);
/// # Ok::<(), layerplan::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FecQuery {
    loss: f64,
    burst: Option<f64>,
    source: u32,
}

/// How a code fares on a link.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FecReport {
    /// Source packets in a block.
    pub source: u32,
    /// Parity packets in a block.
    pub parity: u32,
    /// The chance that a block does not decode.
    pub block_failure: f64,
    /// The expected share of source packets still missing after decoding.
    pub residual_loss: f64,
}

impl FecQuery {
    /// Blocks of `source` packets under independent `loss`, a fraction.
    pub fn new(loss: f64, source: u32) -> Self {
        Self { loss, burst: None, source }
    }

    /// Makes losses come in runs of this mean length.
    #[must_use]
    pub fn burst(self, packets: f64) -> Self {
        Self { burst: Some(packets), ..self }
    }

    /// Scores the code with this many parity packets.
    pub fn with_parity(&self, parity: u32) -> Result<FecReport> {
        let (channel, k) = self.checked()?;
        if parity > limits::BLOCK_PACKETS - self.source {
            let message =
                format!("found {parity}; a block holds at most {} packets, source included", limits::BLOCK_PACKETS);
            return Err(Error::over_limit("parity", message));
        }
        let reference::Outcome { block_failure, residual_loss } =
            reference::outcome(&channel, Code::with_parity(k, parity as usize));
        Ok(FecReport { source: self.source, parity, block_failure, residual_loss })
    }

    /// Finds the least parity whose block failure is at most `max_block_failure`.
    pub fn least_parity(&self, max_block_failure: f64) -> Result<FecReport> {
        let (channel, k) = self.checked()?;
        let target = Probability::new(max_block_failure).map_err(|e| e.under("max_block_failure"))?.get();
        let parity = least_parity(&channel, k, target).ok_or_else(|| {
            let message = format!(
                "no block of up to {} packets gets down to {} at a loss of {}; allow more failures",
                limits::BLOCK_PACKETS,
                words::exact(target),
                words::exact(self.loss),
            );
            Error::new("unreachable", "max_block_failure", message)
        })?;
        self.with_parity(parity as u32)
    }

    fn checked(&self) -> Result<(Channel, usize)> {
        let loss = Probability::new(self.loss).map_err(|e| e.under("loss"))?;
        let burst = self.burst.map(Burst::new).transpose().map_err(|e| e.under("burst"))?;
        let source = Packets::new(self.source.into()).map_err(|e| e.under("source"))?;
        Ok((Channel::new(loss, burst)?, source.get() as usize))
    }
}

/// The least parity that holds a block of `k` source packets to `target`, within the limit on packets.
pub fn least_parity(channel: &Channel, k: usize, target: f64) -> Option<usize> {
    // A failure that underflows to 0 is still a failure.
    if target == 0.0 && !channel.is_lossless() {
        return None;
    }
    let most = (limits::BLOCK_PACKETS as usize).checked_sub(k)?;
    let too_little = |parity| !within_limit(block_failure(channel, Code::with_parity(k, parity)), target);
    Some(crate::units::partition_point(0..most + 1, too_little)).filter(|&parity| parity <= most)
}

/// Whether a block failure meets `limit`. The slack is relative, so that tiny limits still bind.
pub fn within_limit(failure: f64, limit: f64) -> bool {
    failure <= limit * (1.0 + crate::units::TOLERANCE)
}
