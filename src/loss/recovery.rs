//! FEC against retransmission, on one link and under one limit on delay.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::advice::{LinkAdvice, OneLink};
use super::chain::{Chain, sum};
use super::replay::{LossTrace, TraceReplay};
use super::{Channel, Code, CodeFamily, IDEAL, LossFields, LossPattern, within_limit};
use crate::error::{Error, Result, Warning};
use crate::units::{BlockMillis, Interval, PacketBytes, PositiveKbps, Share, partition_point, round_down};

/// Residual loss takes the slow reference, so longer blocks are not tried. They would gain little.
const LONGEST_BLOCK: usize = 2000;
/// Every count of retries up to this is tried, and above it only its doublings.
const FEW_RETRIES: usize = 64;
/// No crossing is looked for past this.
const LONGEST_DELAY_MS: f64 = 60_000.0;
/// Those of IP, UDP and RTP, which count against a link's capacity.
const HEADER_BYTES: f64 = 40.0;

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
    burst_ms: Option<f64>,
    loss_in_burst: Option<f64>,
    loss_between: Option<f64>,
    rtt_ms: f64,
    max_delay_ms: f64,
    kbps: f64,
    packet_bytes: f64,
    max_residual_loss: f64,
    capacity_kbps: Option<f64>,
    glitch_every_s: Option<f64>,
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
    /// With a capacity: which way to use, at what video rate and latency.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<LinkAdvice>,
    /// What to know before acting on it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(default)]
    pub warnings: Vec<Warning>,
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
    /// With a trace: the blocks that fail in a replay of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replay: Option<TraceReplay>,
}

/// Retransmission by a sender that learns of each loss in a round trip, and spreads its retries over the delay.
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
    /// With a trace: the packets that stay missing in a replay of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replay: Option<TraceReplay>,
}

impl RecoveryQuery {
    /// `max_delay_ms` is what recovery may add to the path's own delay. The stream is 2,000 kbit/s in
    /// packets of 1,200 bytes, and the target a residual loss of 1e-4, until they are set.
    pub fn new(loss: f64, rtt_ms: f64, max_delay_ms: f64) -> Self {
        let (burst, burst_ms, loss_in_burst, loss_between, capacity_kbps, glitch_every_s) = Default::default();
        let (kbps, packet_bytes, max_residual_loss) = (2000.0, 1200.0, 1e-4);
        Self {
            loss,
            burst,
            burst_ms,
            loss_in_burst,
            loss_between,
            rtt_ms,
            max_delay_ms,
            kbps,
            packet_bytes,
            max_residual_loss,
            capacity_kbps,
            glitch_every_s,
        }
    }

    /// Makes losses come in runs of this mean length.
    #[must_use]
    pub fn burst(self, packets: f64) -> Self {
        Self { burst: Some(packets), ..self }
    }

    /// In place of `burst`: makes bursts last this long on average, however many packets that is.
    #[must_use]
    pub fn burst_ms(self, ms: f64) -> Self {
        self.on(LossFields { burst_ms: Some(ms), ..self.losses() })
    }

    /// Sets the share of packets lost during a burst. Default: 1.
    #[must_use]
    pub fn loss_in_burst(self, share: f64) -> Self {
        self.on(LossFields { loss_in_burst: Some(share), ..self.losses() })
    }

    /// Sets the share of packets lost between bursts. Default: 0.
    #[must_use]
    pub fn loss_between(self, share: f64) -> Self {
        self.on(LossFields { loss_between: Some(share), ..self.losses() })
    }

    /// Gives the link's capacity, headers included, for [`Recovery::link`] to choose a way and a video rate.
    #[must_use]
    pub fn capacity_kbps(self, kbps: f64) -> Self {
        Self { capacity_kbps: Some(kbps), ..self }
    }

    /// Sets the time between glitches that this choice aims for. Default: an hour.
    #[must_use]
    pub fn glitch_every_s(self, seconds: f64) -> Self {
        Self { glitch_every_s: Some(seconds), ..self }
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

    pub(crate) fn on(self, LossFields { loss, burst, burst_ms, loss_in_burst, loss_between }: LossFields) -> Self {
        Self { loss, burst, burst_ms, loss_in_burst, loss_between, ..self }
    }

    fn losses(&self) -> LossFields {
        let Self { loss, burst, burst_ms, loss_in_burst, loss_between, .. } = *self;
        LossFields { loss, burst, burst_ms, loss_in_burst, loss_between }
    }

    /// Scores both ways, and finds where they cross.
    pub fn answer(&self) -> Result<Recovery> {
        self.answer_with(None)
    }

    pub(crate) fn answer_with(&self, trace: Option<&LossTrace>) -> Result<Recovery> {
        let at = |path: &'static str| move |error: Error| error.under(path);
        let pattern = self.losses().pattern()?;
        let rtt_ms = BlockMillis::new(self.rtt_ms).map_err(at("rtt_ms"))?.get();
        let delay_ms = BlockMillis::new(self.max_delay_ms).map_err(at("max_delay_ms"))?.get();
        let packet_bytes = f64::from(PacketBytes::new(self.packet_bytes).map_err(at("packet_bytes"))?.get());
        let packet_ms = 8.0 * packet_bytes / PositiveKbps::new(self.kbps).map_err(at("kbps"))?.get();
        let target = Share::new(self.max_residual_loss).map_err(at("max_residual_loss"))?.get();
        let glitch_every_s = Interval::new(self.glitch_every_s.unwrap_or(3600.0)).map_err(at("glitch_every_s"))?.get();
        let capacity = self.capacity_kbps.map(PositiveKbps::new).transpose().map_err(at("capacity_kbps"))?;

        let sender = Sender { chain: pattern.chain(packet_ms), packet_ms, target };
        let mut by_round_trip: Vec<Retransmission> =
            (1..=FEW_RETRIES).map(|retries| sender.best(delay_ms / retries as f64, delay_ms, None)).collect();
        let is_needed = !within_limit(pattern.loss, target);
        let enough = by_round_trip.iter().position(|tried| tried.meets_target);
        let crossing_rtt_ms = enough.filter(|_| is_needed).map(|index| by_round_trip[index].rtt_ms);
        by_round_trip.truncate(enough.unwrap_or(0).max(5) + 3);
        let suffices = |&retries: &usize| within_limit(sender.retrying(rtt_ms, retries).1, target);
        let least_retries =
            counts(round_down(LONGEST_DELAY_MS / rtt_ms).max(FEW_RETRIES)).find(suffices).filter(|_| is_needed);
        let fec = fec(&pattern, round_down(delay_ms / packet_ms).clamp(1, LONGEST_BLOCK), packet_ms, target, trace);
        let link = capacity.map(|capacity| {
            let link = OneLink {
                capacity_kbps: capacity.get() * packet_bytes / (packet_bytes + HEADER_BYTES),
                patterns: vec![pattern],
                most_video_kbps: f64::INFINITY,
                rtt_ms: Some(rtt_ms),
                max_delay_ms: delay_ms,
                glitch_every_s,
                packet_bytes,
                codes: &IDEAL,
                trace,
            };
            link.advice().ok_or_else(|| {
                Error::invalid("max_delay_ms", "neither a packet nor a retry fits in this delay; allow more")
            })
        });
        let link = link.transpose()?;
        let replay = link.as_ref().map_or(fec.replay, |advice| advice.best.replay);
        Ok(Recovery {
            fec,
            retransmission: sender.best(rtt_ms, delay_ms, trace),
            crossing_rtt_ms,
            crossing_delay_ms: least_retries.map(|retries| retries as f64 * rtt_ms),
            by_round_trip,
            link,
            warnings: Vec::from_iter(replay.and_then(|replay| replay.doubt("loss_trace"))),
        })
    }
}

fn fec(pattern: &LossPattern, k: usize, packet_ms: f64, target: f64, trace: Option<&LossTrace>) -> FecRecovery {
    let channel: Channel = pattern.channel(k as f64 * packet_ms);
    let outcome = |parity: usize| IDEAL.outcome(&channel, Code::with_parity(k, parity));
    // Residual loss is never above block failure, so that much parity is enough. None outlasts a long burst in time.
    let hopeless = if channel.is_timed() { 3 * k } else { usize::MAX };
    let most = IDEAL.least_parity(&channel, k, target).unwrap_or(hopeless).min(LONGEST_BLOCK);
    let parity = partition_point(0..most, |parity| !within_limit(outcome(parity).residual_loss, target));
    let (code, found) = (Code::with_parity(k, parity), outcome(parity));
    let stream = trace.map(|trace| trace.stream(k as f64 * packet_ms / code.n as f64, 1));
    FecRecovery {
        source: k as u32,
        parity: parity as u32,
        overhead: parity as f64 / k as f64,
        residual_loss: found.residual_loss,
        meets_target: within_limit(found.residual_loss, target),
        replay: stream.map(|stream| stream.replay(stream.failed_blocks(code).len(), code.n, found.block_failure)),
    }
}

/// The counts of retries to try, up to `most`. Those for a higher `most` include those for a lower one.
fn counts(most: usize) -> impl Iterator<Item = usize> {
    let next = |&count: &usize| Some(if count < FEW_RETRIES { count + 1 } else { 2 * count });
    std::iter::successors(Some(1), next).take_while(move |&count| count <= most)
}

struct Sender {
    /// It steps by one packet.
    chain: Chain,
    packet_ms: f64,
    target: f64,
}

impl Sender {
    fn packets_in(&self, ms: f64) -> usize {
        (ms / self.packet_ms).round().max(1.0) as usize
    }

    /// The overhead and the residual loss. A quick retry meets the same burst as the try before it.
    fn retrying(&self, gap_ms: f64, retries: usize) -> (f64, f64) {
        let later = self.chain.every(self.packets_in(gap_ms));
        let (mut sent, mut missing) = (0.0, later.lose(later.start()));
        for _ in 0..retries {
            if sum(missing) < 1e-300 {
                break;
            }
            (sent, missing) = (sent + sum(missing), later.lose(later.step(missing)));
        }
        (sent, sum(missing))
    }

    /// A sender may wait between retries, so whatever it can do on one round trip it can do on a shorter one.
    fn best(&self, rtt_ms: f64, delay_ms: f64, trace: Option<&LossTrace>) -> Retransmission {
        let fitting = round_down(delay_ms / rtt_ms);
        let tried = counts(fitting).map(|count| (count, self.retrying(delay_ms / count as f64, count)));
        let (count, (overhead, residual_loss)) =
            tried.fold((0, self.retrying(rtt_ms, 0)), |best, own| if own.1.1 < best.1.1 { own } else { best });
        let replay = trace.map(|trace| {
            let stream = trace.stream(self.packet_ms, 1);
            let gap = self.packets_in(delay_ms / count.max(1) as f64);
            stream.replay(stream.still_missing(count, gap as u64), 1, residual_loss)
        });
        let meets_target = within_limit(residual_loss, self.target);
        Retransmission { rtt_ms, retries: fitting as u32, overhead, residual_loss, meets_target, replay }
    }
}
