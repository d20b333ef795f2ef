//! The reports of iperf, as text or JSON: a table of rates for an audience, and one of datagrams for a trace.

use jiter::JsonValue as Value;

use super::json::{as_list, field, number};
use super::{Sheet, stored_number};
use crate::error::Result;
use crate::import::note;
use crate::import::number::Number;

/// What was measured over one interval, or over a whole test.
#[derive(Clone, Copy)]
struct Span {
    kbps: f64,
    /// Datagrams lost and sent. Only the receiver of UDP counts them.
    datagrams: Option<(f64, f64)>,
}

struct Tables {
    rates: Sheet,
    datagrams: Sheet,
}

impl Tables {
    fn new() -> Result<Self> {
        Ok(Self {
            rates: Sheet::new("rates", &["kbps", "loss"])?,
            datagrams: Sheet::new("datagrams", &["lost", "sent"])?,
        })
    }

    fn add_test(&mut self, intervals: &[Span], total: Option<Span>) -> Result<()> {
        let counts_loss = |spans: &[Span]| spans.iter().any(|span| span.datagrams.is_some());
        // A sender of UDP lists what it sent, so only the receiver's total tells what the link carried.
        let only_total = intervals.is_empty() || (counts_loss(total.as_slice()) && !counts_loss(intervals));
        for span in if only_total { total.as_slice() } else { intervals } {
            let loss = span.datagrams.filter(|&(_, sent)| sent > 0.0).map(|(lost, sent)| (lost / sent).clamp(0.0, 1.0));
            self.rates
                .add(&[stored_number(&span.kbps.to_string()), loss.map_or(String::new(), |loss| loss.to_string())])?;
        }
        let counted = if counts_loss(total.as_slice()) { total.as_slice() } else { intervals };
        let sum = counted.iter().filter_map(|span| span.datagrams).reduce(|a, b| (a.0 + b.0, a.1 + b.1));
        sum.map_or(Ok(()), |(lost, sent)| self.datagrams.add(&[lost.to_string(), sent.to_string()]))
    }

    fn sheets(mut self) -> Vec<Sheet> {
        self.rates.notes.push(note("iperf", "iperf measures the upload unless it is run with -R"));
        if self.datagrams.rows == 0 {
            return vec![self.rates];
        }
        self.rates
            .notes
            .push(note("offered_rate", "iperf sends UDP at the rate of its -b, so the link may carry more"));
        vec![self.rates, self.datagrams]
    }
}

/// Such as `[  5]   1.00-2.00   sec   480 KBytes  3.93 Mbits/sec  0.210 ms  7/345 (2%)`.
struct Line<'a> {
    text: &'a str,
    starts_at_zero: bool,
    span: Span,
}

fn line(text: &str) -> Option<Line<'_>> {
    let (before, after) = text.split_once(" sec ")?;
    let start: f64 = before.rsplit_once(']')?.1.split_once('-')?.0.trim().parse().ok()?;
    let mut words = after.split_whitespace().skip(2);
    let (figure, unit) = (words.next()?, words.next().filter(|unit| unit.ends_with("/sec"))?);
    let rate = Number::parse(&format!("{figure} {unit}"))?;
    let datagrams = after.split_once(" ms ").and_then(|(_, rest)| {
        let (lost, sent) = rest.split_once('(')?.0.split_once('/')?;
        lost.trim().parse().ok().zip(sent.trim().parse().ok())
    });
    Some(Line { text, starts_at_zero: start == 0.0, span: Span { kbps: rate.unit?.convert(rate.plain()), datagrams } })
}

pub fn is_line(text: &str) -> bool {
    line(text).is_some()
}

pub fn of_text(text: &str) -> Result<Vec<Sheet>> {
    let mut tables = Tables::new()?;
    // Each test starts by saying that it has connected. The server's copy of a test would count it twice.
    for (before, test) in std::iter::once("").chain(text.split(" connected ")).zip(text.split(" connected ")) {
        if before.contains("Server output:") {
            continue;
        }
        let mut lines: Vec<Line> = test.lines().filter_map(line).collect();
        // Of a test both ways take what was received, and of parallel streams their sum.
        for wanted in ["[RX", "[SUM]"] {
            if lines.iter().any(|line| line.text.contains(wanted)) {
                lines.retain(|line| line.text.contains(wanted));
            }
        }
        let (mut intervals, mut total) = (Vec::new(), None);
        for line in lines.iter().filter(|line| !line.text.contains("sender") && !line.text.contains("omitted")) {
            if line.text.contains("receiver") || (line.starts_at_zero && !intervals.is_empty()) {
                total = Some(line.span);
            } else if total.is_some() {
                tables.add_test(&std::mem::replace(&mut intervals, vec![line.span]), total.take())?;
            } else {
                intervals.push(line.span);
            }
        }
        tables.add_test(&intervals, total)?;
    }
    Ok(tables.sheets())
}

pub fn is_json(test: &Value) -> bool {
    ["start", "intervals", "end"].iter().all(|name| field(test, name).is_some_and(|part| number(part).is_none()))
}

pub fn of_json(tests: &[Value]) -> Result<Vec<Sheet>> {
    let span = |parent: &Value, name: &str| {
        let sum = field(parent, name).filter(|sum| field(sum, "omitted") != Some(&Value::Bool(true)))?;
        let figure = |name| number(field(sum, name)?);
        Some(Span {
            kbps: figure("bits_per_second")? / 1000.0,
            datagrams: figure("lost_packets").zip(figure("packets")),
        })
    };
    let mut tables = Tables::new()?;
    for test in tests {
        let intervals = field(test, "intervals").and_then(as_list).unwrap_or_default();
        let intervals: Vec<Span> = intervals.iter().filter_map(|interval| span(interval, "sum")).collect();
        let total = field(test, "end").and_then(|end| {
            let (received, sum) = (span(end, "sum_received"), span(end, "sum"));
            received.filter(|span| sum.is_none() || span.datagrams.is_some_and(|(_, sent)| sent > 0.0)).or(sum)
        });
        tables.add_test(&intervals, total)?;
    }
    Ok(tables.sheets())
}
