//! FEC against retransmission, on one link and under one limit on delay.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Channel, Code, CodeFamily, Ideal, within_limit};
use crate::error::{Error, Result};
use crate::units::{BlockMillis, Burst, PacketBytes, PositiveKbps, Probability, Share, partition_point, round_down};

/// Residual loss takes the slow reference, so longer blocks are not tried. They would gain little.
const LONGEST_BLOCK: usize = 2000;
/// The delay limit is taken to hold no more round trips than this.
const MOST_RETRIES: usize = 64;

/// A link, a stream and a limit on delay.
///
/// ```
/// let query = layerplan::RecoveryQuery::new(0.02, 80.0, 200.0).burst(2.0);
/// let answer = query.answer()?;
/// assert_eq!(answer.retransmission.retries, 2);
/// assert!(answer.retransmission.overhead < answer.fec.overhead);
/// # Ok::<(), layerplan::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RecoveryQuery {
    loss: f64,
    burst: Option<f64>,
    rtt_ms: f64,
    max_delay_ms: f64,
    kbps: f64,
    packet_bytes: f64,
    max_residual_loss: f64,
}

/// What each way of recovering costs and leaves.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Recovery {
    /// The least parity that meets the target, in a block as long as the delay allows.
    pub fec: FecRecovery,
    /// As many retransmissions as the delay allows.
    pub retransmission: Retransmission,
    /// Retransmission meets the target up to this round trip, and past it only FEC can; absent if it
    /// never does, or if the link meets the target unaided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crossing_rtt_ms: Option<f64>,
    /// At the link's own round trip, the least delay limit under which retransmission meets the target.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crossing_delay_ms: Option<f64>,
    /// Retransmission at the longest round trip that allows 1, 2, … retries.
    pub by_round_trip: Vec<Retransmission>,
}

/// An ideal code on the link.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FecRecovery {
    /// Source packets in a block.
    pub source: u32,
    /// Parity packets in a block.
    pub parity: u32,
    /// Extra packets for each source packet.
    pub overhead: f64,
    /// The share of source packets that stay missing.
    pub residual_loss: f64,
    /// Whether that meets the target.
    pub meets_target: bool,
}

/// Retransmission on request, with a round trip for each retry.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Retransmission {
    /// The round trip.
    pub rtt_ms: f64,
    /// The retries that fit in the delay.
    pub retries: u32,
    /// Extra packets for each source packet.
    pub overhead: f64,
    /// The share of source packets that stay missing.
    pub residual_loss: f64,
    /// Whether that meets the target.
    pub meets_target: bool,
}

impl RecoveryQuery {
    /// `max_delay_ms` is what recovery may add to the path's own delay. The stream is 2,000 kbit/s in
    /// packets of 1,200 bytes, and the target a residual loss of 1e-4, until they are set.
    pub fn new(loss: f64, rtt_ms: f64, max_delay_ms: f64) -> Self {
        Self { loss, burst: None, rtt_ms, max_delay_ms, kbps: 2000.0, packet_bytes: 1200.0, max_residual_loss: 1e-4 }
    }

    /// Makes losses come in runs of this mean length.
    #[must_use]
    pub fn burst(self, packets: f64) -> Self {
        Self { burst: Some(packets), ..self }
    }

    /// Sets the stream's rate and the payload of its packets.
    #[must_use]
    pub fn stream(self, kbps: f64, packet_bytes: u32) -> Self {
        Self { kbps, packet_bytes: packet_bytes.into(), ..self }
    }

    /// Sets the share of source packets that may stay missing.
    #[must_use]
    pub fn max_residual_loss(self, share: f64) -> Self {
        Self { max_residual_loss: share, ..self }
    }

    pub(crate) fn loss(&self) -> f64 {
        self.loss
    }

    /// Scores both ways, and finds where they cross.
    pub fn answer(&self) -> Result<Recovery> {
        let at = |path: &'static str| move |error: Error| error.under(path);
        let burst = self.burst.map(Burst::new).transpose().map_err(at("burst"))?;
        let channel = Channel::new(Probability::new(self.loss).map_err(at("loss"))?, burst)?;
        let rtt_ms = BlockMillis::new(self.rtt_ms).map_err(at("rtt_ms"))?.get();
        let delay_ms = BlockMillis::new(self.max_delay_ms).map_err(at("max_delay_ms"))?.get();
        let packet_bits = 8.0 * f64::from(PacketBytes::new(self.packet_bytes).map_err(at("packet_bytes"))?.get());
        let packets_per_ms = PositiveKbps::new(self.kbps).map_err(at("kbps"))?.get() / packet_bits;
        let target = Share::new(self.max_residual_loss).map_err(at("max_residual_loss"))?.get();

        let retrying =
            |rtt_ms: f64, retries: usize| retransmission(&channel, rtt_ms, rtt_ms * packets_per_ms, retries, target);
        let mut by_round_trip: Vec<Retransmission> =
            (1..=MOST_RETRIES).map(|retries| retrying(delay_ms / retries as f64, retries)).collect();
        let is_needed = !within_limit(channel.loss, target);
        let enough = by_round_trip.iter().position(|tried| tried.meets_target);
        let crossing_rtt_ms = enough.filter(|_| is_needed).map(|index| by_round_trip[index].rtt_ms);
        by_round_trip.truncate(enough.unwrap_or(0).max(5) + 3);
        let least_retries =
            (1..=MOST_RETRIES).find(|&retries| retrying(rtt_ms, retries).meets_target).filter(|_| is_needed);
        Ok(Recovery {
            fec: fec(&channel, round_down(delay_ms * packets_per_ms).clamp(1, LONGEST_BLOCK), target),
            retransmission: retrying(rtt_ms, round_down(delay_ms / rtt_ms).min(MOST_RETRIES)),
            crossing_rtt_ms,
            crossing_delay_ms: least_retries.map(|retries| retries as f64 * rtt_ms),
            by_round_trip,
        })
    }
}

fn fec(channel: &Channel, k: usize, target: f64) -> FecRecovery {
    let residual = |parity: usize| Ideal.outcome(channel, Code::with_parity(k, parity)).residual_loss;
    // Residual loss is never above block failure, so that much parity is enough.
    let most = Ideal.least_parity(channel, k, target).unwrap_or(usize::MAX).min(LONGEST_BLOCK);
    let parity = partition_point(0..most, |parity| !within_limit(residual(parity), target));
    let residual_loss = residual(parity);
    FecRecovery {
        source: k as u32,
        parity: parity as u32,
        overhead: parity as f64 / k as f64,
        residual_loss,
        meets_target: within_limit(residual_loss, target),
    }
}

fn retransmission(channel: &Channel, rtt_ms: f64, packets_between: f64, retries: usize, target: f64) -> Retransmission {
    // The chain forgets a loss by `stay − enter` with each packet, so a quick retry meets the same burst.
    let memory = libm::pow(channel.stay - channel.enter, packets_between.round().max(1.0));
    let lost_again = channel.loss + (1.0 - channel.loss) * memory;
    let (overhead, residual_loss) =
        (0..retries).fold((0.0, channel.loss), |(sent, missing), _| (sent + missing, missing * lost_again));
    Retransmission {
        rtt_ms,
        retries: retries as u32,
        overhead,
        residual_loss,
        meets_target: within_limit(residual_loss, target),
    }
}
