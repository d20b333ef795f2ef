//! Finds the row of names among titles, export details, group names and units.

use std::cmp::Reverse;

use crate::import::field::{Field, Fit};
use crate::import::number::{Number, is_missing};
use crate::import::unit::Unit;

/// A header further down than this is taken for a stray line among the data.
const DEEPEST_ROW: usize = 50;
const MEASURES: [Field; 6] = [Field::Kbps, Field::Count, Field::Loss, Field::Quality, Field::Percentile, Field::Seq];

pub struct Header {
    pub names: Vec<String>,
    /// The header takes the rows `first_row..body_row`, which are none if the table has no header.
    pub first_row: usize,
    pub body_row: usize,
}

/// The value that occurs most often, the largest on a tie; 0 if there are none.
pub fn commonest(values: impl Iterator<Item = usize>) -> usize {
    let values: Vec<usize> = values.collect();
    values
        .iter()
        .copied()
        .max_by_key(|&value| (values.iter().filter(|&&other| other == value).count(), value))
        .unwrap_or(0)
}

fn filled(row: &[String]) -> impl Iterator<Item = &String> {
    row.iter().filter(|cell| !is_missing(cell))
}

fn has_numbers(row: &[String]) -> bool {
    row.iter().any(|cell| Number::parse(cell).is_some())
}

fn known_names(row: &[String]) -> usize {
    filled(row)
        .filter(|name| Number::parse(name).is_none() && MEASURES.iter().any(|field| field.fit(name) >= Fit::Weak))
        .count()
}

fn is_units(row: &[String]) -> bool {
    let units = filled(row).filter(|cell| Unit::parse(cell).is_some()).count();
    let bracketed = filled(row).all(|cell| cell.starts_with(['(', '[']));
    !has_numbers(row) && filled(row).count() > 0 && (bracketed || 2 * units >= filled(row).count())
}

/// The unit of rate in a cell of words. `1-5 Mbit/s` is data.
fn rate_unit(cell: &str) -> Option<Unit> {
    Unit::rates_in(cell).first().copied().filter(|_| !cell.contains(|c: char| c.is_ascii_digit()))
}

/// Whether `row` names the columns afresh, so that `above` is a title, however like a header it looks.
fn renames(above: &[String], row: &[String]) -> bool {
    let names = || {
        let is_name = |cell: &String| Unit::parse(cell).is_none() && !cell.starts_with(['(', '[']);
        row.iter().enumerate().filter(move |(_, cell)| is_name(cell))
    };
    // `count` may be the unit of `Viewers`, but not of `March`.
    let is_new = |(column, name): (usize, &String)| {
        let was = |field: &Field| above.get(column).is_none_or(|old| old.is_empty() || field.fit(old) > Fit::No);
        let was_unit = above.get(column).is_some_and(|old| Unit::parse(old).is_some());
        MEASURES.iter().any(|field| field.fit(name) >= Fit::Strong && (was_unit || !was(field)))
    };
    let is_known = |name: &str| MEASURES.iter().chain([&Field::Id]).any(|field| field.fit(name) >= Fit::Strong);
    let units = |row: &[String]| row.iter().filter_map(|cell| rate_unit(cell)).collect::<Vec<_>>();
    let (old, new) = (units(above), units(row));
    let changes_unit = !old.is_empty() && new.iter().any(|unit| !old.contains(unit));
    (is_units(row) && !new.is_empty() && names().any(is_new))
        || (changes_unit && names().any(|(_, name)| rate_unit(name).is_none() && is_known(name)))
}

pub fn find(rows: &[Vec<String>]) -> Header {
    let numeric: Vec<bool> = rows.iter().map(|row| has_numbers(row)).collect();
    let width = |i: usize| filled(&rows[i]).count();
    let usual = commonest((0..rows.len()).filter(|&i| numeric[i]).map(width));
    let is_data = |i: usize| numeric[i] && width(i) >= usual;
    let is_wide = |i: usize| 2 * width(i) > usual;
    let words_under = |i: usize| (i + 1..rows.len().min(DEEPEST_ROW)).take_while(|&below| !numeric[below]);
    let is_title = |i: usize| words_under(i).any(|below| width(below) >= usual && renames(&rows[i], &rows[below]));
    let is_candidate = |&i: &usize| {
        let is_under_names =
            i > 0 && is_units(&rows[i]) && !numeric[i - 1] && width(i - 1) >= width(i).max(usual) && !is_title(i - 1);
        // Names may be numbers too, such as years, so a row of mostly known names counts.
        let is_text = !numeric[i]
            || (i == 0
                && known_names(&rows[i]) > 1
                && rows[i].iter().filter(|cell| Number::parse(cell).is_some()).count() * 4 < width(i));
        let is_in_place = known_names(&rows[i]) > 0 || !(0..i).any(is_data);
        width(i) > 0 && is_text && is_wide(i) && !is_under_names && is_in_place && !is_title(i)
    };
    let rank = |&i: &usize| (known_names(&rows[i]), width(i), numeric.get(i + 1) == Some(&true), Reverse(i));
    let Some(at) = (0..rows.len().min(DEEPEST_ROW)).filter(is_candidate).max_by_key(rank) else {
        let columns = commonest((0..rows.len()).filter(|&i| numeric[i]).map(|i| rows[i].len()));
        return Header { names: named(vec![String::new(); columns]), first_row: 0, body_row: 0 };
    };
    let mut header = Header { names: rows[at].clone(), first_row: at, body_row: at + 1 };
    // Names may run on in the next row, which then also names columns that this one leaves blank.
    if let Some(more) =
        rows.get(at + 1).filter(|row| !numeric[at + 1] && !is_units(row) && numeric.get(at + 2) == Some(&true))
        && more.iter().zip(&header.names).any(|(below, name)| name.is_empty() && !is_missing(below))
        && width(at + 1) >= usual
    {
        header.body_row += 1;
        header.names.iter_mut().zip(more).for_each(|(name, below)| *name = format!("{name} {below}").trim().into());
    }
    while let Some(above) =
        header.first_row.checked_sub(1).filter(|&i| !numeric[i] && width(i) > 1 && has_repeats(&header.names))
    {
        header.first_row = above;
        add_groups(&mut header.names, &rows[above]);
    }
    if let Some(units) = rows.get(header.body_row).filter(|row| is_units(row)) {
        header.body_row += 1;
        for (name, unit) in header.names.iter_mut().zip(units).filter(|(_, unit)| !is_missing(unit)) {
            *name = format!("{name} ({})", unit.trim_matches(['(', ')', '[', ']']));
        }
    }
    // The unit of a row that could as well be the header joins the name too, so that the user is asked which holds.
    let rivals_above = (0..header.first_row).filter(|above| is_candidate(above) && width(*above) >= usual);
    for row in rivals_above.chain(words_under(header.body_row - 1)).map(|rival| &rows[rival]) {
        for (name, cell) in header.names.iter_mut().zip(row) {
            let own = Unit::rates_in(name);
            if let Some(other) = rate_unit(cell).filter(|unit| !own.is_empty() && !own.contains(unit)) {
                *name = format!("{name} ({})", other.name);
            }
        }
    }
    Header { names: named(header.names), ..header }
}

fn has_repeats(names: &[String]) -> bool {
    names.iter().enumerate().any(|(i, name)| !name.is_empty() && names[..i].contains(name))
}

/// A group's name, such as `Download` over `mean` and `max`, covers the columns up to the next.
fn add_groups(names: &mut [String], groups: &[String]) {
    let mut group = "";
    for (i, name) in names.iter_mut().enumerate() {
        group = groups.get(i).filter(|own| !own.is_empty()).map_or(group, String::as_str);
        *name = format!("{group} {name}");
    }
}

fn named(names: Vec<String>) -> Vec<String> {
    let name = |(place, name): (usize, String)| match name.strip_prefix("# ").unwrap_or(&name).trim() {
        "" => format!("column {place}"),
        name => name.into(),
    };
    (1..).zip(names).map(name).collect()
}
