//! FEC or resending, for one link under a limit on delay. The figures are `loss::recovery`'s.

use schemars::JsonSchema;
use serde::Deserialize;

use super::Question;
use crate::error::Result;
use crate::loss::replay::LossTrace;
use crate::loss::{LossFields, Recovery, RecoveryQuery};

/// A link, a stream and a limit on delay.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with loss, rtt_ms and max_delay_ms")]
#[schemars(rename = "RecoveryOptions")]
pub struct RecoveryRequest {
    /// The share of packets lost: 0.1 is 10%.
    pub loss: f64,
    /// The mean run of lost packets. Default: loss is independent.
    pub burst: Option<f64>,
    /// In place of `burst`: how long a burst lasts on average.
    pub burst_ms: Option<f64>,
    /// The share of packets lost during a burst. Default: 1.
    pub loss_in_burst: Option<f64>,
    /// The share lost between bursts. Default: 0.
    pub loss_between: Option<f64>,
    /// Packets to replay, from the import of a trace, whose `channel` gives the fields above.
    pub loss_trace: Option<LossTrace>,
    /// The round trip.
    pub rtt_ms: f64,
    /// The delay that recovery may add.
    pub max_delay_ms: f64,
    /// The stream's rate. Default: 2000.
    pub kbps: Option<f64>,
    /// The payload of a packet. Default: 1200.
    pub packet_bytes: Option<u32>,
    /// The share of source packets that may stay missing. Default: 0.0001.
    pub max_residual_loss: Option<f64>,
    /// The link's capacity, headers included. With it, the answer chooses a way and a video rate.
    pub capacity_kbps: Option<f64>,
    /// The time between glitches which that choice aims for. Default: 3600.
    pub glitch_every_s: Option<f64>,
}

/// The way that meets the target with the least overhead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Choice {
    /// The link meets it unaided.
    Unneeded,
    Resend,
    Fec,
    /// Neither way meets it.
    Neither,
}

impl Question for RecoveryRequest {
    type About = ();
    type Answer = Recovery;

    fn answer(&self, (): &()) -> Result<Recovery> {
        let Self { loss, burst, burst_ms, loss_in_burst, loss_between, .. } = *self;
        let query = RecoveryQuery::new(loss, self.rtt_ms, self.max_delay_ms)
            .on(LossFields { loss, burst, burst_ms, loss_in_burst, loss_between })
            .stream(self.kbps.unwrap_or(2000.0), self.packet_bytes.unwrap_or(1200))
            .max_residual_loss(self.max_residual_loss.unwrap_or(1e-4));
        let query = self.capacity_kbps.map_or(query, |kbps| query.capacity_kbps(kbps));
        self.glitch_every_s.map_or(query, |seconds| query.glitch_every_s(seconds)).answer_with(self.loss_trace.as_ref())
    }
}

impl Recovery {
    pub(crate) fn choice(&self) -> Choice {
        let (fec, resending) = (&self.fec, &self.retransmission);
        match (resending.meets_target, fec.meets_target) {
            (_, true) if fec.parity == 0 => Choice::Unneeded,
            (true, true) if fec.overhead < resending.overhead => Choice::Fec,
            (true, _) => Choice::Resend,
            (false, true) => Choice::Fec,
            (false, false) => Choice::Neither,
        }
    }
}
