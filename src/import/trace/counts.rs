//! Packets that a table only counts, as those of iperf, mtr and SRT do. They give the loss, but not its order.

use csv::StringRecord;

use super::Reading;
use super::streams::Streams;
use crate::error::{Error, Result};
use crate::import::columns::Columns;
use crate::import::field::{Field, Fit, key};
use crate::import::number::Number;
use crate::import::options::Options;
use crate::import::question::ask;
use crate::import::rows::{Flaw, Rows, cell, distinct};
use crate::import::table::Table;
use crate::import::{Kind, counted, note};

pub const FIELDS: [Field; 5] = [Field::Sent, Field::Received, Field::Lost, Field::Loss, Field::Stream];

/// A larger number in a column named `sent` is a time.
const MOST_PACKETS: f64 = 1e9;

/// Whether each row stands for many packets.
pub fn is_counts(table: &Table, options: &Options) -> bool {
    let is_tools = table.tool.is_some_and(|tool| tool.kind == Kind::Trace);
    if is_tools || FIELDS[..4].iter().any(|&field| options.column_of(field).is_some()) {
        return true;
    }
    let values = |field: Field| {
        let column = (0..table.names.len()).find(|&column| table.fit(field, column) >= Fit::Strong)?;
        let values = distinct(table.sample_of(column));
        values.iter().any(|cell| Number::parse(cell).is_some_and(|count| count.plain() > 1.0)).then_some(values.len())
    };
    let named = FIELDS[..4].iter().filter(|&&field| table.best_fit(field) >= Fit::Strong).count();
    // Beside a sequence number, `sent` is a time unless it is the same in every row.
    let has_numbers = table.best_fit(Field::Seq) >= Fit::Strong || options.column_of(Field::Seq).is_some();
    named > 1
        && if has_numbers {
            values(Field::Sent) == Some(1)
        } else {
            values(Field::Sent).or(values(Field::Received)).is_some()
        }
}

/// The packets sent and lost in a row.
fn packets(columns: &Columns, row: &StringRecord) -> std::result::Result<(f64, f64), Flaw> {
    let value = |field| columns.get(field).map(|column| column.value(row)).transpose();
    let (sent, lost) = match (value(Field::Sent)?, value(Field::Received)?, value(Field::Lost)?) {
        (Some(sent), _, Some(lost)) => (sent, lost),
        (Some(sent), Some(received), None) => (sent, sent - received),
        (None, Some(received), Some(lost)) => (received + lost, lost),
        (sent, received, _) => {
            let loss = value(Field::Loss)?.unwrap_or_default();
            let sent = sent.unwrap_or_else(|| (received.unwrap_or_default() / (1.0 - loss)).round());
            (sent, (sent * loss).round())
        }
    };
    let is_sound = (0.0..=sent).contains(&lost) && sent < MOST_PACKETS && sent.fract() + lost.fract() == 0.0;
    if is_sound { Ok((sent, lost)) } else { Err(Flaw::Unreadable(columns.settled[0].index)) }
}

/// Counters that run on from row to row, and may start over, rise in nearly every row.
fn are_running_totals(rows: &[(f64, f64)]) -> bool {
    let steps = || rows.iter().zip(&rows[1..]);
    let falls = steps().filter(|(before, after)| after.0 < before.0 || after.1 < before.1).count();
    let rises = steps().filter(|(before, after)| after.0 > before.0).count();
    rows.len() > 2
        && 10 * falls < rows.len()
        && 2 * rises > rows.len()
        && rows.iter().any(|row| row.0 > 1.5 * rows[0].0)
}

pub(super) fn read(rows: &Rows, columns: &Columns, options: &Options) -> Result<Reading> {
    let table = rows.table;
    columns.check()?;
    if FIELDS[..4].iter().filter(|&&field| columns.get(field).is_some()).count() < 2
        || FIELDS[..2].iter().all(|&field| columns.get(field).is_none())
    {
        let field = if columns.get(Field::Sent).is_none() { Field::Sent } else { Field::Lost };
        let free = (0..table.names.len())
            .filter(|&i| table.is_numeric(i) && columns.settled.iter().all(|used| used.index != i));
        let remedy = options.with("column", &format!("{}=NAME", field.name()));
        let message = format!("no one column's name says that it holds the {}; choose one{remedy}", field.label());
        return Err(ask(&format!("column.{}", field.name()), message, free.map(|i| table.handle(i))));
    }
    // mtr's JSON calls a hop's number `count`.
    let named = |name: &str| table.names.iter().position(|own| key(own) == name);
    let hop = named("hop").or(named("snt").and(named("count")));
    let hop_of = |row: &StringRecord| cell(row, hop?).parse::<u32>().ok();
    let mut streams = Streams::<Vec<(f64, f64)>>::new(table, columns, options);
    let mut keep = |start: usize, row: &StringRecord, (sent, lost): (f64, f64)| {
        if hop.is_some() && sent == lost {
            let remedy = options.with("where", "hop=NUMBER");
            let message = format!(
                "the last hop never answered, so its loss is unknown; to use an earlier one, keep its row{remedy}"
            );
            return Err(Error::invalid(table.place(start), message));
        }
        streams.of_row(row, true).map(|part| part.push((sent, lost)))
    };
    // A row waits until the next shows whether it is the last hop of its route.
    let mut waiting: Option<(usize, StringRecord, _)> = None;
    let pass = rows.each(|start, row| match packets(columns, row) {
        Ok(counts) => match waiting.replace((start, row.clone(), counts)) {
            Some((start, last, counts)) if hop_of(&last) >= hop_of(row) => keep(start, &last, counts).map(|()| None),
            _ => Ok(None),
        },
        Err(flaw) => Ok(Some(flaw)),
    })?;
    waiting.map_or(Ok(()), |(start, last, counts)| keep(start, &last, counts))?;
    let mut reading = Reading { lacks_order: true, ..Reading::default() };
    reading.notes.push(note("read", format!("read {}: {}", counted(pass.taken, "row"), columns.described(table))));
    reading.notes.extend(rows.account(&pass)?);
    if hop.is_some() {
        reading
            .notes
            .push(note("last_hop", "took the last hop alone, as routers on the way often drop probes but not traffic"));
    }
    for part in streams.parts(table, options)? {
        let are_totals = are_running_totals(&part);
        if are_totals {
            reading
                .notes
                .push(note("running_totals", "the counts rise from row to row, so they were read as running totals"));
        }
        for (_, (sent, lost)) in
            part.iter().enumerate().filter(|(i, row)| !are_totals || part.get(i + 1).is_none_or(|next| next.0 < row.0))
        {
            (reading.runs.sent, reading.runs.lost) =
                (reading.runs.sent + *sent as u64, reading.runs.lost + *lost as u64);
        }
    }
    reading.notes.dedup();
    Ok(reading)
}
