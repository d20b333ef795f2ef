//! Loss traces, and the channel that fits them.

mod calculators;
mod counts;
mod fitted;
mod marks;
mod ping;
mod sequence;
pub mod status;
mod streams;

use schemars::JsonSchema;
use serde::Serialize;

use super::columns::Columns;
use super::field::{Field, Fit};
use super::options::Options;
use super::preview::Preview;
use super::rows::Rows;
use super::table::{Table, Tables};
use super::text::{self, wrong_kind};
use super::{Kind, counted, note};
use crate::error::{Error, Result, Warning};
use crate::loss::fit::Runs;
use crate::loss::replay::{LossTrace, RunList};
use crate::scenario::{Edit, Scenario};
use crate::units::{Millis, PositiveKbps, Probability};
use crate::words;

pub use fitted::{FitIntervals, FittedChannel};
pub use ping::is_ping;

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
    /// Runs of lost packets; 0 if the file only counts packets.
    pub bursts: u64,
    /// The share of packets lost.
    pub loss: f64,
    /// The mean run of lost packets; null if none was lost, or the file only counts packets.
    pub burst: Option<f64>,
    /// Where the trace has times: how long such a run lasts on average, or the bound on that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst_ms: Option<f64>,
    /// What plans take from the trace: the figures above, or the wider channel where the trace favours it.
    pub channel: FittedChannel,
    /// How sure those are.
    pub intervals: FitIntervals,
    /// The first packets in order, for replays; absent if the file only counts packets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) loss_trace: Option<LossTrace>,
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
    /// Gives every link of the scenario its `channel`, through `all_links`, and keeps its packets for replays.
    pub fn put_in(&self, scenario: &mut Scenario) -> Result<()> {
        scenario.document.file_warnings.trace = super::lasting(self.notes.iter().chain(&self.warnings));
        scenario.apply(self.edits())
    }

    pub(crate) fn edits(&self) -> Vec<Edit> {
        self.channel.edits(self.loss_trace.as_ref())
    }
}

/// What a reader of one kind of trace finds.
#[derive(Default)]
struct Reading {
    runs: Runs,
    /// Whether the file only counts packets, so that `runs` has nothing but the totals.
    lacks_order: bool,
    interval_ms: Option<f64>,
    notes: Vec<Warning>,
}

/// Whether a text is a string of 0 and 1, or a list of numbers that count up.
pub fn is_list(text: &str) -> bool {
    marks::is_marks(text) || sequence::bare_list(text).is_some_and(|list| sequence::counts_up(&list))
}

/// Whether a table's names show that it is of packets.
pub fn is_trace(table: &Table, options: &Options) -> bool {
    table.best_fit(Field::Seq) >= Fit::Strong || counts::is_counts(table, options) || sequence::marks_losses(table)
}

/// A table's fields, and how many of them are required.
pub fn fields(table: &Table, options: &Options) -> (&'static [Field], usize) {
    if counts::is_counts(table, options) {
        return (&counts::FIELDS, 0);
    }
    let is_in_order = table.best_fit(Field::Seq) < Fit::Strong
        && (options.column_of(Field::Status).is_some() || sequence::marks_losses(table));
    (&sequence::FIELDS, usize::from(!is_in_order))
}

fn of_table(rows: &Rows, columns: &Columns, options: &Options) -> Result<Reading> {
    let table = rows.table;
    let lacks_evidence = options.columns.is_empty() && !is_trace(table, options);
    if lacks_evidence && (table.names.len() < 2 || table.best_fit(Field::Kbps) >= Fit::Strong || !table.has_numbers()) {
        return Err(wrong_kind(
            "this is no loss trace; give ping output, a string of 0 and 1, a column of sequence numbers named seq, or counts of packets sent and lost",
        ));
    }
    if lacks_evidence && table.best_fit(Field::Loss) >= Fit::Strong {
        let remedy = options.with("column", "sent=NAME");
        let message = format!(
            "the table gives losses, but not of how many packets; add a column named sent, or choose one{remedy}"
        );
        return Err(Error::missing("column.sent", message));
    }
    let read = if counts::is_counts(table, options) { counts::read } else { sequence::of_table };
    let mut reading = read(rows, columns, options)?;
    reading.notes.extend(table.notes.iter().chain(&columns.notes).cloned());
    Ok(reading)
}

fn reading(file: &[u8], options: &Options, preview: Option<&mut Preview>) -> Result<Reading> {
    if !file.starts_with(b"PK") {
        let text = text::decode(file)?.content;
        match Kind::of_text(&text) {
            Some(Kind::Trace) if options.filters.is_empty() => return ping::read(&text),
            Some(Kind::Trace) => {
                return Err(Error::invalid("where", "ping's output has no columns to filter; remove the filter"));
            }
            Some(kind) => return Err(kind.in_place_of("a loss trace")),
            None if !options.columns.is_empty() => {}
            None if marks::is_marks(&text) => {
                preview.into_iter().for_each(|preview| preview.lost = marks::lost_symbol(&text, options).ok());
                return marks::read(&text, options);
            }
            None => {
                if let Some(list) = sequence::bare_list(&text) {
                    return sequence::of_list(&list, options);
                }
            }
        }
    }
    super::read_table(Tables::open(file)?, Kind::Trace, options, preview, of_table)
}

pub fn read(file: &[u8], options: &Options, preview: Option<&mut Preview>) -> Result<Trace> {
    let stream_kbps =
        PositiveKbps::new(options.stream_kbps.unwrap_or(1000.0)).map_err(|e| e.under("stream_kbps"))?.get();
    let Reading { runs, lacks_order, interval_ms, notes } = reading(file, options, preview)?;
    let interval_ms = interval_ms.map(|ms| if ms < 1.0 { ms } else { (ms * 10.0).round() / 10.0 });
    if runs.sent == 0 {
        return Err(wrong_kind("found no packets; give ping output, a string of 0 and 1, or sequence numbers"));
    }
    let (sent, lost, loss) = (runs.sent, runs.lost, runs.loss());
    let fitted::Fitted { channel, intervals, simple_burst_ms, wider_bursts, warning } = fitted::fit(&runs, interval_ms);
    if lacks_order && lost > 0 {
        let warnings = vec![note(
            "burst_unknown",
            "the file counts lost packets but does not give their order, so the burst is unknown; links with no burst of their own are planned as if each loss came alone, which needs the least parity, so also try a burst of 3 or more",
        )];
        return Ok(Trace {
            sent,
            lost,
            bursts: 0,
            loss,
            burst: None,
            burst_ms: None,
            channel,
            intervals,
            loss_trace: None,
            interval_ms,
            run_lengths: Vec::new(),
            warnings,
            notes,
        });
    }
    let run_lengths = (runs.by_length().into_iter())
        .map(|(lengths, measured, fitted)| RunLength {
            from_packets: lengths.0,
            to_packets: lengths.1,
            measured,
            fitted,
        })
        .collect();
    let warnings = [
        too_short(&runs),
        wider_bursts.map_or_else(|| poor_fit(&runs), |bursts| few_outages(&runs, bursts)),
        warning.or_else(|| too_sparse(interval_ms.filter(|_| lost > 0)?, stream_kbps)),
    ];
    let loss_trace = LossTrace {
        loss: Probability::new(loss)?,
        interval_ms: interval_ms.and_then(|ms| Millis::new(ms).ok()),
        runs: RunList(runs.order.clone()),
    };
    Ok(Trace {
        sent,
        lost,
        bursts: runs.bursts(),
        loss,
        burst: runs.burst(),
        burst_ms: simple_burst_ms,
        channel,
        intervals,
        loss_trace: (!lacks_order).then_some(loss_trace),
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

fn few_outages(runs: &Runs, bursts: f64) -> Option<Warning> {
    let message = format!(
        "the wider channel rests on only about {}, such as the one with the longest run, of {} packets; measure longer to see how often they come",
        counted((bursts.round() as usize).max(1), "burst"),
        runs.longest()
    );
    (bursts < ENOUGH_BURSTS as f64).then(|| note("poor_fit", message))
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
        "the trace has a packet every {} ms, but a stream of {} has one every {} ms, so the trace cannot show bursts that are shorter than its own gaps; plans take each burst to last as fitted, so measure at the stream's pace to be sure",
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
}

/// The number nearest to `previous` that a counter of this size shows as `shown`.
fn unwrapped(shown: i64, previous: i64, counter: i64) -> i64 {
    previous + (shown - previous + counter / 2).rem_euclid(counter) - counter / 2
}
