//! The sequence numbers of packets: a bare list of those that arrived, or a table with a row for each.

use super::status::Status;
use super::streams::Streams;
use super::{Reading, add_stretch, unwrapped};
use crate::error::{Error, Result};
use crate::import::columns::Columns;
use crate::import::field::{Field, Fit};
use crate::import::number::{Number, is_missing};
use crate::import::options::Options;
use crate::import::question::ask;
use crate::import::rows::{Flaw, Rows, cell, distinct};
use crate::import::table::Table;
use crate::import::text::{among, words_of, wrong_kind};
use crate::import::unit::{Dimension, Unit};
use crate::import::{counted, listed, note};
use crate::{limits, words};

pub const FIELDS: [Field; 3] = [Field::Seq, Field::Status, Field::Stream];

/// A step back by more than this is a restart of the sender, not reordering (RFC 3550, appendix A.1).
const MOST_REORDERING: i64 = 100;
/// A step forward by more than this is a restart too.
const LONGEST_DROPOUT: i64 = 3000;

/// A packet's number, and whether it arrived.
type Packet = (i64, bool);

/// How the numbers moved from each to the next.
#[derive(Default)]
struct Steps {
    by_one: usize,
    gaps: usize,
    repeats: usize,
    back: usize,
    /// Steps far back that each carry on from the last such, as those of a slower stream do.
    behind: usize,
    restarts: usize,
    /// Whether they came back to where they were before a jump.
    resume: bool,
}

fn add_packets(packets: &[Packet], reading: &mut Reading) -> Steps {
    let counter = if packets.iter().all(|&(number, _)| number < 1 << 16) { 1 << 16 } else { 1 << 32 };
    let (mut received, mut steps, mut left_at) = (Vec::new(), Steps::default(), [i64::MIN / 2; 8]);
    let Some(&(first, _)) = packets.first() else { return steps };
    let (mut lowest, mut highest, mut last_back) = (first, first, None);
    for (i, &(shown, has_arrived)) in packets.iter().enumerate() {
        let mut number = unwrapped(shown, highest, counter);
        let step = number - highest;
        if step.abs() > MOST_REORDERING {
            steps.resume |= left_at.iter().any(|left| (1..=10).contains(&(shown - left)));
            left_at.rotate_right(1);
            left_at[0] = highest.rem_euclid(counter);
        }
        // A short run of ping is followed by another, which counts up from 0 or 1 again.
        let goes_on = |next: &Packet| next.0 > shown && next.0 <= highest;
        let starts_over = shown <= 2 && step < -1 && packets.get(i + 1).is_some_and(goes_on);
        match step {
            _ if starts_over || !(-MOST_REORDERING..=LONGEST_DROPOUT).contains(&step) => {
                steps.restarts += 1;
                add_stretch(&mut reading.runs, &mut std::mem::take(&mut received), lowest, highest);
                reading.runs.end_stretch();
                (number, lowest, highest) = (shown, shown, shown);
            }
            1 => steps.by_one += 1,
            2.. => steps.gaps += 1,
            0 => steps.repeats += usize::from(i > 0),
            _ => {
                steps.back += 1;
                let carries_on =
                    last_back.replace((i, number)).is_some_and(|(at, last)| i > at + 1 && number == last + 1);
                steps.behind += usize::from(carries_on && step < -10);
            }
        }
        (lowest, highest) = (lowest.min(number), highest.max(number));
        received.extend(has_arrived.then_some(number));
    }
    add_stretch(&mut reading.runs, &mut received, lowest, highest);
    steps
}

/// Adds one stream, if its numbers behave as one's do.
fn add_stream(packets: &[Packet], reading: &mut Reading, options: &Options) -> Result<Steps> {
    let steps = add_packets(packets, reading);
    if steps.resume || 20 * steps.behind > packets.len() + 20 || 4 * steps.back > packets.len() + 4 {
        return Err(wrong_kind(format!(
            "these numbers jump back and forth, as those of several streams do; keep one stream, or choose the column that tells them apart{}",
            options.with("column", "stream=NAME")
        )));
    }
    if 10 * steps.by_one < packets.len() {
        return Err(wrong_kind(
            "these numbers seldom rise by 1, so they are no sequence numbers of one stream; give ping output, 0 and 1, or one stream's numbers",
        ));
    }
    if steps.restarts > 0 {
        let message = format!(
            "took {} to the start, or of over {LONGEST_DROPOUT} forward or {MOST_REORDERING} back, for a restart of the sender, not for loss",
            counted(steps.restarts, "jump")
        );
        reading.notes.push(note("restarts", message));
    }
    Ok(steps)
}

/// Whole numbers, one on each line or all on one.
pub fn bare_list(text: &str) -> Option<Vec<Packet>> {
    let words = |text| str::split(text, super::is_gap).filter(|word: &&str| !word.is_empty());
    let mut lines = text.lines().filter(|line| !line.is_empty()).take(limits::TRACE_NUMBERS + 1);
    let is_list = !text.trim().contains('\n') || lines.all(|line| words(line).nth(1).is_none());
    let packet = |word: &str| Some((word.parse::<u32>().ok()?.into(), true));
    is_list.then(|| words(text).take(limits::TRACE_NUMBERS + 1).map(packet).collect())?
}

pub fn counts_up(packets: &[Packet]) -> bool {
    add_stream(packets, &mut Reading::default(), &Options::default()).is_ok()
}

pub(super) fn of_list(packets: &[Packet], options: &Options) -> Result<Reading> {
    if packets.len() > limits::TRACE_NUMBERS {
        let message = format!("found over {} sequence numbers; split the file", limits::TRACE_NUMBERS);
        return Err(Error::over_limit("", message));
    }
    let read = format!(
        "read {}; losses before the first and after the last do not show",
        counted(packets.len(), "sequence number")
    );
    let mut reading = Reading { notes: vec![note("read", read)], ..Reading::default() };
    let steps = add_stream(packets, &mut reading, options)?;
    reading.runs.end_stretch();
    // No header vouches for a list, so its numbers must.
    if 20 * steps.repeats > packets.len() + 20 || 4 * steps.gaps > packets.len() + 4 {
        return Err(wrong_kind(format!(
            "these numbers repeat or skip too often for a loss trace, and may be times, as in a Mahimahi trace of bandwidth; if they are sequence numbers, put seq on a line above them, or say so{}",
            options.with("column", "seq=#1")
        )));
    }
    Ok(reading)
}

/// A cell's time in ms, where its size or its column's name tells the unit.
fn time_ms(name: &str, cell: &str) -> Option<f64> {
    let time = Number::parse(cell)?.plain();
    let since_1970 = [1e-3, 1.0, 1e3, 1e6].into_iter().map(|per_ms| time / per_ms).find(|ms| (1e12..1e13).contains(ms));
    since_1970.or((name == "frame.time_relative").then_some(time * 1e3)).or_else(|| {
        Unit::in_name(name, Dimension::Time)
            .filter(|_| name.to_lowercase().contains("stamp"))
            .map(|unit| unit.convert(time))
    })
}

fn time_column(table: &Table) -> Option<usize> {
    let is_time = |name: &str| words_of(name).iter().any(|word| among(word, "time timestamp timestamps ts epoch"));
    (0..table.names.len())
        .find(|&i| is_time(&table.names[i]) && table.sample_of(i).all(|cell| time_ms(&table.names[i], cell).is_some()))
}

pub(super) fn of_table(rows: &Rows, columns: &Columns, options: &Options) -> Result<Reading> {
    columns.check()?;
    let (table, seq, time) = (rows.table, columns.get(Field::Seq), time_column(rows.table));
    let status = columns.get(Field::Status).map(|column| match Status::of(table, column.index) {
        Status::Words if has_holes(table, column.index) => (column.index, Status::Time { zero_is_lost: false }),
        status => (column.index, status),
    });
    let mut streams = Streams::<Vec<Packet>>::new(table, columns, options);
    let (mut marked, mut times) = (0, None);
    let pass = rows.each(|_, row| {
        let number = match seq.map(|column| (column.index, column.value(row))) {
            None => None,
            Some((_, Ok(number))) if number.fract() == 0.0 && number <= u32::MAX.into() => Some(number as i64),
            Some((column, other)) => return Ok(Some(other.err().unwrap_or(Flaw::Unreadable(column)))),
        };
        let is_lost = match (status, &options.lost) {
            (None, _) => false,
            (Some((column, _)), Some(lost)) => cell(row, column).eq_ignore_ascii_case(lost),
            (Some((column, status)), None) => status
                .is_lost(cell(row, column))
                .ok_or_else(|| which_is_lost(table, column, cell(row, column), options))?,
        };
        marked += usize::from(is_lost);
        if let Some(ms) = time.and_then(|column| time_ms(&table.names[column], cell(row, column))) {
            times = Some((times.map_or(ms, |(first, _)| first), ms));
        }
        let packets = streams.of_row(row, !is_lost)?;
        packets.push((number.unwrap_or(packets.len() as i64), !is_lost));
        Ok(None)
    })?;
    let mut reading = Reading::default();
    reading.notes.push(note("read", format!("read {}: {}", counted(pass.taken, "packet"), columns.described(table))));
    reading.notes.extend(rows.account(&pass)?);
    let (parts, mut restarts) = (streams.parts(table, options)?, 0);
    for packets in &parts {
        reading.runs.end_stretch();
        restarts += add_stream(packets, &mut reading, options)?.restarts;
    }
    if parts.len() == 1 && restarts == 0 && reading.runs.sent > 1 {
        reading.interval_ms =
            times.map(|(first, last)| (last - first) / (reading.runs.sent - 1) as f64).filter(|&ms| ms > 0.0);
    }
    if options.column_of(Field::Status).is_none() {
        check_status(table, status, marked, &reading, options)?;
    }
    match table.totals.filter(|_| options.filters.is_empty()) {
        Some((sent, received)) if received == reading.runs.sent - reading.runs.lost && sent >= reading.runs.sent => {
            reading.runs.add(true, sent - reading.runs.sent);
        }
        Some((sent, received)) => {
            let listed = reading.runs.sent - reading.runs.lost;
            let message = format!(
                "the file counts {received} of {sent} packets as received, but its rows show {listed}; give the whole file, or choose the column that marks losses{}",
                options.with("column", "status=NAME")
            );
            return Err(Error::invalid("column.status", message));
        }
        None if marked == 0 => {
            reading.notes.push(note("ends", "losses before the first row and after the last do not show"))
        }
        None => {}
    }
    reading.runs.end_stretch();
    Ok(reading)
}

fn has_holes(table: &Table, column: usize) -> bool {
    table.is_numeric(column) && table.sample_of(column).any(is_missing)
}

/// Empty cells may mark the losses, or mean nothing.
fn check_status(
    table: &Table,
    status: Option<(usize, Status)>,
    marked: usize,
    reading: &Reading,
    options: &Options,
) -> Result<()> {
    let doubtful = match status {
        _ if table.totals.is_some() => None,
        Some((column, Status::Time { .. })) if 2 * marked as u64 > reading.runs.sent => Some(column),
        _ => (0..table.names.len()).find(|&column| has_holes(table, column)).filter(|_| reading.runs.lost == 0),
    };
    doubtful.map_or(Ok(()), |column| {
        let message = format!(
            "some rows have no value in {}; if those are the lost packets, choose it as the status{}, or else choose none",
            words::quoted(&table.names[column]),
            options.with("column", "status=NAME")
        );
        Err(ask("column.status", message, [table.handle(column), "none".into()]))
    })
}

fn which_is_lost(table: &Table, column: usize, found: &str, options: &Options) -> Error {
    let mut values = distinct(table.sample_of(column).chain([found]));
    values.sort_by_key(|&value| table.sample_of(column).filter(|&cell| cell == value).count());
    let message = format!(
        "{} holds {}; say which of them is a lost packet{}, or set the status column to none",
        words::quoted(&table.names[column]),
        listed(&values),
        options.with("lost", "TEXT")
    );
    ask("lost", message, values)
}

/// Whether a table without sequence numbers has a row for each packet, and marks some as lost.
pub fn marks_losses(table: &Table) -> bool {
    let least = if table.is_made() { Fit::Near } else { Fit::Strong };
    table.best_fit(Field::Kbps) < Fit::Weak && (0..table.names.len()).any(|column| Status::fit(table, column) >= least)
}
