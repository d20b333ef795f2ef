//! Loss traces, and the channel that fits them.

pub mod marks;
mod ping;
mod sequence;

use schemars::JsonSchema;
use serde::Serialize;

use super::field::Field;
use super::options::Options;
use super::text::{self, wrong_kind};
use super::{Kind, counted, note};
use crate::error::{Result, Warning};
use crate::loss::fit::Runs;
use crate::scenario::{Edit, Scenario};
use crate::units::PositiveKbps;
use crate::words;

pub use ping::is_ping;

pub const FIELDS: [Field; 1] = [Field::Seq];

/// With fewer runs of loss than this, the fit is off by over a third one time in twenty.
const ENOUGH_BURSTS: u64 = 30;

/// A measured link, and the two-state channel that fits it.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Trace {
    /// Packets sent.
    pub sent: u64,
    /// Packets lost.
    pub lost: u64,
    /// Runs of lost packets.
    pub bursts: u64,
    /// The share of packets lost.
    pub loss: f64,
    /// The mean run of lost packets; null if none was lost.
    pub burst: Option<f64>,
    /// The time between packets, where the trace shows it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval_ms: Option<f64>,
    /// How many runs have each length, as measured and as fitted.
    pub run_lengths: Vec<RunLength>,
    /// Reasons to doubt the fit.
    pub warnings: Vec<Warning>,
    /// What was read, what was assumed and what was skipped.
    #[serde(skip)]
    pub notes: Vec<Warning>,
}

/// The runs of lost packets whose length is in one range.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct RunLength {
    /// The shortest run in the range.
    pub from_packets: u64,
    /// The longest; absent for the last range, which has no end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_packets: Option<u64>,
    /// The runs in the trace.
    pub measured: u64,
    /// The runs that the fitted channel gives on average.
    pub fitted: f64,
}

impl RunLength {
    /// The range in words, such as `9 to 16`.
    pub fn lengths(&self) -> String {
        match self.to_packets {
            Some(to) if to == self.from_packets => to.to_string(),
            Some(to) => format!("{} to {to}", self.from_packets),
            None => format!("{} or more", self.from_packets),
        }
    }
}

impl Trace {
    /// Gives every link of the scenario this loss and burst, through `all_links`.
    pub fn put_in(&self, scenario: &mut Scenario) -> Result<()> {
        scenario.apply(self.edits())
    }

    pub(crate) fn edits(&self) -> Vec<Edit> {
        // A trace's cut-off ends can make its runs a little shorter than its loss allows.
        let least = if self.loss < 1.0 { self.loss / (1.0 - self.loss) } else { 1.0 };
        let burst = self.burst.map(|burst| burst.max(least).min(1e6));
        vec![Edit::new("all_links.burst", burst), Edit::new("all_links.loss", self.loss)]
    }
}

/// What a reader of one kind of trace finds.
#[derive(Default)]
struct Reading {
    runs: Runs,
    interval_ms: Option<f64>,
    notes: Vec<Warning>,
}

pub fn read(file: &[u8], options: &Options) -> Result<Trace> {
    let stream_kbps =
        PositiveKbps::new(options.stream_kbps.unwrap_or(1000.0)).map_err(|e| e.under("stream_kbps"))?.get();
    let Reading { runs, interval_ms, notes } = if file.starts_with(b"PK") {
        sequence::read(file, options)?
    } else {
        let text = text::decode(file)?.content;
        match Kind::of_text(&text) {
            Some(Kind::Trace) => ping::read(&text)?,
            Some(kind) => return Err(kind.in_place_of("a loss trace")),
            None if marks::is_marks(&text) && options.columns.is_empty() => marks::read(&text, options)?,
            None => sequence::read(text.as_bytes(), options)?,
        }
    };
    if runs.sent == 0 {
        return Err(wrong_kind("found no packets; give ping output, a string of 0 and 1, or sequence numbers"));
    }
    let run_lengths = (runs.by_length().into_iter())
        .map(|(lengths, measured, fitted)| RunLength {
            from_packets: lengths.0,
            to_packets: lengths.1,
            measured,
            fitted,
        })
        .collect();
    let warnings =
        [too_short(&runs), poor_fit(&runs), interval_ms.and_then(|interval| too_sparse(interval, stream_kbps))];
    Ok(Trace {
        sent: runs.sent,
        lost: runs.lost,
        bursts: runs.bursts(),
        loss: runs.loss(),
        burst: runs.burst(),
        interval_ms,
        run_lengths,
        warnings: warnings.into_iter().flatten().collect(),
        notes,
    })
}

fn too_short(runs: &Runs) -> Option<Warning> {
    let message = match runs.bursts() {
        ENOUGH_BURSTS.. => return None,
        // The rule of three: a 95% bound after no events.
        0 => format!(
            "none of {} packets was lost, which shows only that loss is likely under {}%; measure longer to find it",
            runs.sent,
            words::rounded((300.0 / runs.sent as f64).clamp(0.001, 100.0))
        ),
        bursts => format!(
            "the trace holds only {} of loss, too few to trust the fit; measure about {} packets, for {ENOUGH_BURSTS} runs",
            counted(bursts as usize, "run"),
            runs.sent.saturating_mul(ENOUGH_BURSTS) / bursts
        ),
    };
    Some(note("trace_too_short", message))
}

fn poor_fit(runs: &Runs) -> Option<Warning> {
    let message = format!(
        "the longest run, of {} packets, is far longer than the fitted channel gives; plans will be too hopeful about such outages, so also try a larger burst",
        runs.longest()
    );
    (runs.chance_of_longest() < 1e-3).then(|| note("poor_fit", message))
}

fn too_sparse(interval_ms: f64, stream_kbps: f64) -> Option<Warning> {
    const PACKET_BITS: f64 = 1200.0 * 8.0;
    let stream_ms = PACKET_BITS / stream_kbps;
    let message = format!(
        "the trace has a packet every {} ms, but a stream of {} has one every {} ms, so one outage takes more packets in a row; trust the loss, but measure the burst at the stream's pace",
        words::rounded(interval_ms),
        words::kbps(stream_kbps),
        words::rounded(stream_ms)
    );
    (interval_ms > 5.0 * stream_ms).then(|| note("trace_too_sparse", message))
}

/// Whether a character only separates the items of a list.
fn is_gap(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '[' | ']' | '"')
}

/// Adds the packets `first..=last`, of which those in `received` arrived, in any order and perhaps twice.
fn add_stretch(runs: &mut Runs, received: &mut [i64], first: i64, last: i64) {
    received.sort_unstable();
    let mut next = first;
    for &number in received.iter() {
        if number >= next {
            runs.add(true, (number - next) as u64);
            runs.add(false, 1);
            next = number + 1;
        }
    }
    runs.add(true, (last + 1 - next).max(0) as u64);
    runs.end_stretch();
}

/// The number nearest to `previous` that a counter of this size shows as `shown`.
fn unwrapped(shown: i64, previous: i64, counter: i64) -> i64 {
    previous + (shown - previous + counter / 2).rem_euclid(counter) - counter / 2
}
