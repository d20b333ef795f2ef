//! The FEC calculator: questions about one code on one link.

mod search;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::raptorq::RaptorQ;
use super::replay::{LossTrace, TraceReplay};
use super::xor::{LONGEST_SIDE, Matrix, Order};
use super::{Bursts, Channel, Code, CodeFamily, IDEAL, LossFields, LossPattern, settings};
use crate::error::{Error, Result, Warning};
use crate::limits;
use crate::units::{Factor, Millis, PacketBytes, Packets, PositiveKbps, Probability};

/// A kind of code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FecCode {
    /// Any `k` packets of a block give back its source, as with Reed-Solomon.
    #[default]
    Ideal,
    /// RaptorQ (RFC 6330).
    Raptorq,
    /// The row and column XOR of SMPTE 2022-1 (Pro-MPEG).
    Smpte,
    /// The row and column XOR of SRT's packet filter, in its `even` layout.
    Srt,
}

/// A link and a stream, to ask about parity.
///
/// ```
/// let query = layerplan::FecQuery::new(0.1, 20).burst(4.0);
/// assert!((query.with_parity(10)?.block_failure - 0.058).abs() < 1e-3);
/// assert!(query.least_parity(1e-4)?.parity > 10);
/// assert_eq!(query.best_within(0.25)?.parity, 5);
/// # Ok::<(), layerplan::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FecQuery {
    losses: LossFields,
    size: Size,
    code: FecCode,
    interleave: u32,
    kbps: f64,
    packet_bytes: u32,
}

#[derive(Clone, Copy, Debug)]
enum Size {
    Source(u32),
    MaxDelayMs(f64),
}

/// How a code fares on a link.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FecReport {
    /// The kind of code.
    pub code: FecCode,
    /// Source packets in a block.
    pub source: u32,
    /// Parity packets in a block.
    pub parity: u32,
    /// Parity packets for each source packet.
    pub overhead: f64,
    /// XOR: the packets in a row of the matrix.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<u32>,
    /// XOR: the packets in a column.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rows: Option<u32>,
    /// XOR: whether the rows have parity too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row_parity: Option<bool>,
    /// The chance that a block does not decode.
    pub block_failure: f64,
    /// XOR: the standard error of `block_failure`, which is an estimate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<f64>,
    /// The expected share of source packets still missing after decoding.
    pub residual_loss: f64,
    /// With bursts: the block failure if the same loss were independent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub independent_block_failure: Option<f64>,
    /// The source rate that the times are for.
    pub kbps: f64,
    /// How long a receiver waits for a block and its parity.
    pub delay_ms: f64,
    /// The mean time between failed blocks, which a viewer sees as glitches; absent if there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_interval_s: Option<f64>,
    /// The code in the words of a tool that sends it, to copy.
    pub setting: String,
    /// With a trace: what a replay of it through the code gives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replay: Option<TraceReplay>,
    /// What to know before using the code.
    pub warnings: Vec<Warning>,
}

/// A query whose numbers are checked.
struct Link {
    pattern: LossPattern,
    /// The blocks that are sent at once.
    depth: usize,
    /// The time from one source packet to the next.
    packet_ms: f64,
}

impl Link {
    /// As one block of `k` source packets sees it, after interleaving.
    fn channel(&self, k: usize) -> Channel {
        self.pattern.channel(k as f64 * self.packet_ms).every(self.depth)
    }
}

impl FecQuery {
    /// Blocks of `source` packets under independent `loss`, a fraction. An XOR matrix holds at most that many.
    pub fn new(loss: f64, source: u32) -> Self {
        Self {
            losses: LossFields::independent(loss),
            size: Size::Source(source),
            code: FecCode::Ideal,
            interleave: 1,
            kbps: 4000.0,
            packet_bytes: 1200,
        }
    }

    /// Blocks as large as a delay of `max_delay_ms` allows at the stream's rate.
    pub fn within_delay(loss: f64, max_delay_ms: f64) -> Self {
        Self { size: Size::MaxDelayMs(max_delay_ms), ..Self::new(loss, 1) }
    }

    /// Makes losses come in runs of this mean length.
    #[must_use]
    pub fn burst(self, packets: f64) -> Self {
        self.on(LossFields { burst: Some(packets), ..self.losses })
    }

    /// In place of `burst`: makes bursts last this long on average, however many packets that is.
    #[must_use]
    pub fn burst_ms(self, ms: f64) -> Self {
        self.on(LossFields { burst_ms: Some(ms), ..self.losses })
    }

    /// Sets the share of packets lost during a burst. Default: 1.
    #[must_use]
    pub fn loss_in_burst(self, share: f64) -> Self {
        self.on(LossFields { loss_in_burst: Some(share), ..self.losses })
    }

    /// Sets the share of packets lost between bursts. Default: 0.
    #[must_use]
    pub fn loss_between(self, share: f64) -> Self {
        self.on(LossFields { loss_between: Some(share), ..self.losses })
    }

    pub(crate) fn on(self, losses: LossFields) -> Self {
        Self { losses, ..self }
    }

    /// Chooses the kind of code. Default: ideal.
    #[must_use]
    pub fn code(self, code: FecCode) -> Self {
        Self { code, ..self }
    }

    /// Sends this many blocks at once, a packet of each in turn. Default: 1.
    #[must_use]
    pub fn interleave(self, depth: u32) -> Self {
        Self { interleave: depth, ..self }
    }

    /// Gives the source rate and the payload of a packet, which set the times. Default: 4000 and 1200.
    #[must_use]
    pub fn stream(self, kbps: f64, packet_bytes: u32) -> Self {
        Self { kbps, packet_bytes, ..self }
    }

    /// Scores an ideal or RaptorQ code with this many parity packets.
    pub fn with_parity(&self, parity: u32) -> Result<FecReport> {
        let link = self.link()?;
        if self.order().is_some() {
            return Err(Error::invalid(
                "parity",
                "an XOR code's parity follows from its matrix; give its columns and rows",
            ));
        }
        let k = self.most_source(&link)?;
        if parity as usize > limits::BLOCK_PACKETS as usize - k {
            let message =
                format!("found {parity}; a block holds at most {} packets, source included", limits::BLOCK_PACKETS);
            return Err(Error::over_limit("parity", message));
        }
        Ok(self.block_report(&link, Code::with_parity(k, parity as usize)))
    }

    /// Scores an XOR matrix, which sets the block's size itself. With one row, only that row has parity.
    pub fn with_matrix(&self, columns: u32, rows: u32, row_parity: bool) -> Result<FecReport> {
        let link = self.link()?;
        let order =
            self.order().ok_or_else(|| Error::invalid("code", "only XOR codes have a matrix; choose smpte or srt"))?;
        let matrix = Matrix { order, columns: columns as usize, rows: rows as usize, has_row_parity: row_parity };
        if !matrix.is_allowed() {
            let allowed = match order {
                Order::Smpte => {
                    "SMPTE 2022-1 takes 4 to 20 of each and at most 100 packets; without row parity, from 1 column"
                        .into()
                }
                Order::Srt => format!(
                    "for SRT give 2 to {LONGEST_SIDE} columns and 1 to {LONGEST_SIDE} rows; without row parity, from 2 rows"
                ),
            };
            return Err(Error::invalid("columns", format!("found {columns} columns and {rows} rows; {allowed}")));
        }
        Ok(self.matrix_report(&link, matrix))
    }

    /// Finds the least parity, or the matrix of least overhead, whose block failure is at most `max_block_failure`.
    pub fn least_parity(&self, max_block_failure: f64) -> Result<FecReport> {
        let target = Probability::new(max_block_failure).map_err(|e| e.under("max_block_failure"))?;
        self.cheapest(&self.link()?, target.get())
    }

    /// Finds the code that leaves the least loss, with at most `max_overhead` parity packets for each source packet.
    pub fn best_within(&self, max_overhead: f64) -> Result<FecReport> {
        let cap = Factor::new(max_overhead).map_err(|e| e.under("max_overhead"))?;
        self.strongest(&self.link()?, cap.get())
    }

    /// Adds a replay to this query's `report`. RaptorQ is replayed as an ideal code.
    pub(crate) fn replay(&self, report: &mut FecReport, trace: Option<&LossTrace>) {
        let (Some(trace), Ok(link)) = (trace, self.link()) else { return };
        let code = Code::with_parity(report.source as usize, report.parity as usize);
        let stream = trace.stream(self.delay_ms(&link, code.k) / code.n as f64, link.depth);
        let failures = match (self.order(), report.columns, report.rows) {
            (Some(order), Some(columns), Some(rows)) => {
                let has_row_parity = report.row_parity == Some(true);
                let fails = Matrix { order, columns: columns as usize, rows: rows as usize, has_row_parity }.fails();
                let first = |block: u64| block * code.n as u64;
                let blocks = stream.lossy_blocks(code.n).into_iter();
                blocks.filter(|&(block, _)| fails(&|place| stream.is_lost(first(block) + place as u64))).count()
            }
            _ => stream.failed_blocks(code).len(),
        };
        let replay = stream.replay(failures, code.n, report.block_failure);
        report.warnings.extend(replay.doubt("loss_trace"));
        report.replay = Some(replay);
    }

    /// The channel that a block of `k` source packets meets, before interleaving.
    #[cfg_attr(not(any(target_arch = "wasm32", feature = "page")), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn channel(&self, k: usize) -> Result<Channel> {
        Ok(Link { depth: 1, ..self.link()? }.channel(k))
    }

    fn order(&self) -> Option<Order> {
        match self.code {
            FecCode::Ideal | FecCode::Raptorq => None,
            FecCode::Smpte => Some(Order::Smpte),
            FecCode::Srt => Some(Order::Srt),
        }
    }

    fn link(&self) -> Result<Link> {
        let pattern = self.losses.pattern()?;
        let depth = Packets::new(self.interleave.into()).map_err(|e| e.under("interleave"))?;
        let kbps = PositiveKbps::new(self.kbps).map_err(|e| e.under("kbps"))?;
        let bytes = PacketBytes::new(self.packet_bytes.into()).map_err(|e| e.under("packet_bytes"))?;
        Ok(Link { pattern, depth: depth.get() as usize, packet_ms: 8.0 * f64::from(bytes.get()) / kbps.get() })
    }

    fn delay_ms(&self, link: &Link, packets: usize) -> f64 {
        packets as f64 * f64::from(self.interleave) * link.packet_ms
    }

    fn most_source(&self, link: &Link) -> Result<usize> {
        match self.size {
            Size::Source(packets) => Ok(Packets::new(packets.into()).map_err(|e| e.under("source"))?.get() as usize),
            Size::MaxDelayMs(delay) => {
                let delay = Millis::new(delay).map_err(|e| e.under("max_delay_ms"))?.get();
                match crate::units::round_down(delay / self.delay_ms(link, 1)) {
                    0 => {
                        let least = crate::words::rounded(self.delay_ms(link, 1));
                        Err(Error::invalid(
                            "max_delay_ms",
                            format!("even a block of one packet takes {least} ms at this rate; allow more delay"),
                        ))
                    }
                    // Half of the largest block is left for parity.
                    packets => Ok(packets.min(limits::BLOCK_PACKETS as usize / 2)),
                }
            }
        }
    }

    /// The family of a code that has no matrix.
    fn family(&self) -> &'static dyn CodeFamily {
        if self.code == FecCode::Raptorq { &RaptorQ } else { &IDEAL }
    }

    fn block_report(&self, link: &Link, code: Code) -> FecReport {
        /// Reed-Solomon's limit over symbols of 8 bits.
        const BYTE_SYMBOL_PACKETS: usize = 255;
        let mut report = self.report(link, self.family(), code);
        if self.code == FecCode::Ideal && code.n > BYTE_SYMBOL_PACKETS && code.parity() > 0 {
            let message =
                "Reed-Solomon over 8-bit symbols holds at most 255 packets a block; use 16-bit symbols or RaptorQ";
            report.warnings.push(Warning::new("long_block", "source", message));
        }
        report
    }

    fn matrix_report(&self, link: &Link, matrix: Matrix) -> FecReport {
        FecReport {
            columns: Some(matrix.columns as u32),
            rows: Some(matrix.rows as u32),
            row_parity: Some(matrix.has_row_parity),
            delay_ms: self.delay_ms(link, matrix.wait()),
            setting: settings::of_matrix(&matrix),
            ..self.report(link, &matrix, matrix.code())
        }
    }

    fn report(&self, link: &Link, family: &dyn CodeFamily, code: Code) -> FecReport {
        let outcome = family.outcome(&link.channel(code.k), code);
        FecReport {
            code: self.code,
            source: code.k as u32,
            parity: code.parity() as u32,
            overhead: code.parity() as f64 / code.k as f64,
            columns: None,
            rows: None,
            row_parity: None,
            block_failure: outcome.block_failure,
            standard_error: outcome.standard_error,
            residual_loss: outcome.residual_loss,
            independent_block_failure: (link.pattern.bursts != Bursts::None)
                .then(|| family.failure(&Channel::independent(link.pattern.loss), code)),
            kbps: self.kbps,
            delay_ms: if code.parity() > 0 { self.delay_ms(link, code.k) } else { 0.0 },
            failure_interval_s: Some(code.k as f64 * link.packet_ms / 1000.0 / outcome.block_failure)
                .filter(|seconds| seconds.is_finite()),
            setting: if self.code == FecCode::Raptorq { settings::of_raptorq(code) } else { settings::of_block(code) },
            replay: None,
            warnings: Vec::new(),
        }
    }
}
