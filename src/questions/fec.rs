//! One code on one link: how it fares, or which to choose.

use schemars::JsonSchema;
use serde::Deserialize;

use super::Question;
use crate::error::{Error, Result};
use crate::loss::replay::LossTrace;
use crate::loss::{FecCode, FecQuery, FecReport, LossFields};

/// A link, a block (`source` or `max_delay_ms`), and one question: `parity`, `max_block_failure` or `max_overhead`.
/// A `matrix` is both block and question.
#[derive(Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with loss, a block and a question")]
#[schemars(rename = "FecOptions")]
pub struct FecRequest {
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
    /// The kind of code.
    #[serde(default)]
    pub code: FecCode,
    /// Source packets in a block; an XOR matrix holds at most this many.
    pub source: Option<u32>,
    /// The longest that a receiver may wait for a block. It needs `kbps`.
    pub max_delay_ms: Option<f64>,
    /// Scores the code with this many parity packets in a block.
    pub parity: Option<u32>,
    /// Scores this XOR matrix.
    pub matrix: Option<XorMatrix>,
    /// Finds the least parity that fails at most this share of blocks.
    pub max_block_failure: Option<f64>,
    /// Finds the best code with at most this much parity for each source packet.
    pub max_overhead: Option<f64>,
    /// Blocks that are sent at once, a packet of each in turn. Default: 1.
    pub interleave: Option<u32>,
    /// The source rate, which sets the delay and the time between glitches. Default: 4000.
    pub kbps: Option<f64>,
    /// The payload of a packet. Default: 1200.
    pub packet_bytes: Option<u32>,
}

/// The shape of a row and column XOR code.
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with columns, rows and row_parity")]
pub struct XorMatrix {
    /// The packets in a row.
    pub columns: u32,
    /// The packets in a column.
    pub rows: u32,
    /// Whether the rows have parity too.
    pub row_parity: bool,
}

impl Question for FecRequest {
    type About = ();
    type Answer = FecReport;

    fn answer(&self, (): &()) -> Result<FecReport> {
        let query = self.query()?;
        let mut report = match (self.parity, self.max_block_failure, self.max_overhead, self.matrix) {
            (Some(parity), None, None, None) => query.with_parity(parity),
            (None, Some(target), None, None) => query.least_parity(target),
            (None, None, Some(cap), None) => query.best_within(cap),
            (None, None, None, Some(matrix)) => query.with_matrix(matrix.columns, matrix.rows, matrix.row_parity),
            _ => Err(Error::invalid("", "give one of parity, max_block_failure, max_overhead and matrix")),
        }?;
        query.replay(&mut report, self.loss_trace.as_ref());
        Ok(report)
    }
}

impl FecRequest {
    pub(crate) fn query(&self) -> Result<FecQuery> {
        let query = match (self.source, self.max_delay_ms, self.matrix) {
            (Some(source), None, None) => FecQuery::new(self.loss, source),
            (None, Some(_), None) if self.kbps.is_none() => {
                return Err(Error::missing("kbps", "a delay sets the block's size only at a known rate; give it"));
            }
            (None, Some(delay), None) => FecQuery::within_delay(self.loss, delay),
            (None, None, Some(_)) => FecQuery::new(self.loss, 1),
            _ => return Err(Error::invalid("", "give one of source, max_delay_ms and matrix")),
        };
        let Self { loss, burst, burst_ms, loss_in_burst, loss_between, .. } = *self;
        Ok((query.on(LossFields { loss, burst, burst_ms, loss_in_burst, loss_between }).code(self.code))
            .interleave(self.interleave.unwrap_or(1))
            .stream(self.kbps.unwrap_or(4000.0), self.packet_bytes.unwrap_or(1200)))
    }

    /// The same question of another kind of code, given the answer for an `ideal` one.
    pub(crate) fn of_code(self, code: FecCode, ideal: &FecReport) -> Self {
        // A matrix cannot have just any parity, so it gets the same overhead.
        if self.parity.is_some() && matches!(code, FecCode::Smpte | FecCode::Srt) {
            return Self { code, parity: None, max_overhead: Some(ideal.overhead.min(1000.0)), ..self };
        }
        Self { code, ..self }
    }

    pub(crate) fn has_bursts(&self) -> bool {
        self.burst.is_some() || self.burst_ms.is_some()
    }

    /// Asks how the `chosen` code fares when interleaved so deeply, or with `None`, under independent loss.
    pub(crate) fn on_channel(&self, chosen: &FecReport, interleave: Option<u32>) -> Result<FecReport> {
        let query = Self { source: Some(chosen.source), max_delay_ms: None, ..self.clone() }.query()?;
        let query = if interleave.is_some() { query } else { query.on(LossFields::independent(self.loss)) };
        query.interleave(interleave.unwrap_or(1)).with_parity(chosen.parity)
    }
}
