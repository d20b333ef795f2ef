//! The sequence numbers of the packets that arrived: a bare list, or a column of a table.

use super::{FIELDS, Reading, add_stretch, unwrapped};
use crate::error::{Error, Result};
use crate::import::columns::Columns;
use crate::import::field::{Field, Fit, key};
use crate::import::options::Options;
use crate::import::rows::{Flaw, Rows, cell};
use crate::import::table::Tables;
use crate::import::text::{self, among, wrong_kind};
use crate::import::{counted, note};
use crate::{limits, words};

/// A step back by more than this is a restart of the sender, not reordering (RFC 3550, appendix A.1).
const MOST_REORDERING: i64 = 100;
/// A step forward by more than this is a restart too.
const LONGEST_DROPOUT: i64 = 3000;

pub fn read(file: &[u8], options: &Options) -> Result<Reading> {
    let mut reading = Reading::default();
    let numbers = match bare_list(file).filter(|_| options.columns.is_empty()) {
        Some(numbers) => numbers.into_iter().map(|number| (number, true)).collect(),
        None => of_table(file, options, &mut reading)?,
    };
    if numbers.len() > limits::TRACE_NUMBERS {
        return Err(Error::over_limit(
            "",
            format!("found over {} sequence numbers; split the file", limits::TRACE_NUMBERS),
        ));
    }
    let counter = if numbers.iter().all(|&(number, _)| number < 1 << 16) { 1 << 16 } else { 1 << 32 };
    let (mut received, mut ends, mut restarts, mut steps_of_one) = (Vec::new(), None::<(i64, i64)>, 0, 0);
    for &(shown, has_arrived) in &numbers {
        let (mut lowest, mut highest) = ends.unwrap_or((shown, shown));
        let mut number = unwrapped(shown, highest, counter);
        if !(-MOST_REORDERING..=LONGEST_DROPOUT).contains(&(number - highest)) {
            restarts += 1;
            add_stretch(&mut reading.runs, &mut std::mem::take(&mut received), lowest, highest);
            (number, lowest, highest) = (shown, shown, shown);
        }
        steps_of_one += usize::from(number == highest + 1);
        ends = Some((lowest.min(number), highest.max(number)));
        received.extend(has_arrived.then_some(number));
    }
    if let Some((lowest, highest)) = ends {
        add_stretch(&mut reading.runs, &mut received, lowest, highest);
    }
    if 10 * steps_of_one < numbers.len() {
        return Err(wrong_kind(
            "these numbers seldom rise by 1, so they are no sequence numbers of one stream; give ping output, 0 and 1, or one stream's numbers",
        ));
    }
    let read = format!(
        "read {}; losses before the first and after the last do not show",
        counted(numbers.len(), "sequence number")
    );
    reading.notes.insert(0, note("read", read));
    if restarts > 0 {
        let message = format!(
            "took {} of over {LONGEST_DROPOUT} forward or {MOST_REORDERING} back for a restart of the sender, not for loss",
            counted(restarts, "jump")
        );
        reading.notes.push(note("restarts", message));
    }
    Ok(reading)
}

/// Whole numbers, one on each line or all on one.
fn bare_list(file: &[u8]) -> Option<Vec<i64>> {
    let text = text::decode(file).ok()?.content;
    let words = |text| str::split(text, super::is_gap).filter(|word: &&str| !word.is_empty());
    let mut lines = text.lines().filter(|line| !line.is_empty()).take(limits::TRACE_NUMBERS + 1);
    let is_list = !text.trim().contains('\n') || lines.all(|line| words(line).nth(1).is_none());
    is_list.then(|| {
        words(&text).take(limits::TRACE_NUMBERS + 1).map(|word| word.parse::<u32>().ok().map(i64::from)).collect()
    })?
}

/// Each number, and whether its packet arrived.
fn of_table(file: &[u8], options: &Options, reading: &mut Reading) -> Result<Vec<(i64, bool)>> {
    let table = Tables::open(file)?.choose(options)?;
    if options.columns.is_empty()
        && table.best_fit(Field::Seq) < Fit::Strong
        && (table.names.len() < 2 || table.best_fit(Field::Kbps) >= Fit::Strong || !table.has_numbers())
    {
        return Err(wrong_kind(
            "this is no loss trace; give ping output, a string of 0 and 1, or a column of sequence numbers named seq",
        ));
    }
    let rows = Rows::new(&table, options)?;
    let columns = Columns::settle(&rows, options, &FIELDS, 1)?;
    let column = columns.required(Field::Seq)?;
    // A table may list every packet and mark the lost ones.
    let marked = |names: &str| table.names.iter().position(|name| among(&key(name), names));
    let mark = marked("lost islost dropped loss")
        .map(|index| (index, true))
        .or(marked("received delivered ok").map(|index| (index, false)));
    let mut numbers = Vec::new();
    let pass = rows.each(|_, row| {
        let is_lost = mark.is_some_and(|(index, means_lost)| {
            among(cell(row, index), if means_lost { "1 true yes" } else { "0 false no" })
        });
        Ok(match column.value(row) {
            Ok(number) if number.fract() == 0.0 && number <= u32::MAX.into() => {
                numbers.push((number as i64, !is_lost));
                None
            }
            Ok(_) => Some(Flaw::Unreadable(column.index)),
            Err(flaw) => Some(flaw),
        })
    })?;
    let by_mark = mark.map_or(String::new(), |(index, _)| {
        format!(", and which were lost from {}", words::quoted(&table.names[index]))
    });
    reading.notes.push(note("column", format!("took the {}{by_mark}", columns.described(&table))));
    reading.notes.extend(rows.account(&pass)?);
    Ok(numbers)
}
