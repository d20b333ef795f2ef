//! The rows of a table that count, and the tally of those that do not.

use csv::StringRecord;

use super::field::{Field, is_clip};
use super::number::{Number, is_missing};
use super::options::Options;
use super::table::Table;
use super::text::among;
use super::{Kind, counted, listed, note};
use crate::error::{Error, ErrorCode, Result, Warning};
use crate::{limits, words};

const TOTALS: &str = "total totals subtotal sum summe gesamt gesamtergebnis totale totaal 合計 合计";
/// These name real rows too, so they count as summaries only at the foot of a table.
const STATISTICS: &str =
    "average avg mean median minimum maximum min max stdev std count durchschnitt mittelwert moyenne";

struct Filter {
    column: usize,
    text: String,
    is_exact: bool,
}

impl Filter {
    fn new(condition: &str, table: &Table) -> Result<Self> {
        let Some(at) = condition.find(['=', '~']) else {
            return Err(Error::invalid(
                "",
                format!("found {}; give COLUMN=TEXT or COLUMN~TEXT", words::quoted(condition)),
            ));
        };
        let text = condition[at + 1..].trim().to_lowercase();
        Ok(Self { column: table.column(&condition[..at])?, text, is_exact: condition[at..].starts_with('=') })
    }

    fn keeps(&self, row: &StringRecord) -> bool {
        let cell = cell(row, self.column).to_lowercase();
        let same_number = || cell.parse::<f64>().is_ok_and(|number| self.text.parse() == Ok(number));
        if self.is_exact { cell == self.text || same_number() } else { cell.contains(&self.text) }
    }
}

/// A cell without the spaces around it. A short row's last cells are empty.
#[inline]
pub fn cell(row: &StringRecord, column: usize) -> &str {
    let cell = trimmed(row.get(column).unwrap_or_default());
    // After a space, the CSV reader takes quotes for text.
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
}

/// `str::trim`, without decoding the ends of a cell that plainly has no spaces there.
#[inline]
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim(),
    }
}

/// Why a row, or one value of it, is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Total,
    Comment,
    ExtraCells,
    Missing(usize),
    Unreadable(usize),
    Negative(usize),
    NoViewers,
    ZeroRate,
}

/// How often each flaw was seen, and at which byte first.
#[derive(Default)]
pub struct Tally(Vec<(Flaw, usize, usize)>);

impl Tally {
    pub fn add(&mut self, flaw: Flaw, start: usize) {
        match self.0.iter_mut().find(|seen| seen.0 == flaw) {
            Some(seen) => seen.1 += 1,
            None => self.0.push((flaw, 1, start)),
        }
    }

    /// Such as `35 rows with no value in "Download" (first at line 7)`.
    pub fn described<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = String> + 'a {
        self.0.iter().map(|&(flaw, count, start)| {
            let name = |column: usize| words::quoted(&table.names[column]);
            let why = match flaw {
                Flaw::Total => "of totals or statistics".into(),
                Flaw::Comment => "of comment".into(),
                Flaw::ExtraCells => "with more cells than the header".into(),
                Flaw::Missing(column) => format!("with no value in {}", name(column)),
                Flaw::Unreadable(column) => format!("with no usable number in {}", name(column)),
                Flaw::Negative(column) => format!("with a negative number in {}", name(column)),
                Flaw::NoViewers => "with a count of 0".into(),
                Flaw::ZeroRate => "with a rate of 0".into(),
            };
            format!(
                "{} {why} ({}{})",
                counted(count, "row"),
                if count > 1 { "first at " } else { "" },
                table.place(start)
            )
        })
    }
}

/// A table and the user's filters on it.
pub struct Rows<'a> {
    pub table: &'a Table<'a>,
    filters: Vec<Filter>,
    /// The byte at which the lines of statistics under the table start.
    foot: usize,
    /// The columns in which a blank cell stands for the name above it.
    named_once: Vec<usize>,
}

/// What one pass over the rows saw.
#[derive(Default)]
pub struct Pass {
    pub taken: usize,
    filtered: usize,
    skipped: Tally,
}

impl<'a> Rows<'a> {
    pub fn new(table: &'a Table, kind: Kind, options: &Options) -> Result<Self> {
        let filters =
            options.filters.iter().map(|condition| Filter::new(condition, table).map_err(|e| e.under("where")));
        let foot = table.tail(|line| {
            let first = line
                .split(char::from(table.separator))
                .map(|cell| cell.trim().trim_matches(['"', ':']))
                .find(|cell| !cell.is_empty());
            first.is_none_or(|cell| among(cell, STATISTICS) || is_total(cell))
        });
        let title = options.column_of(Field::Title).and_then(|name| table.column(name).ok());
        let first_row = table.sample.iter().find(|row| row.iter().any(|cell| Number::parse(cell).is_some()));
        let is_named_once = |&column: &usize| {
            let blanks = table.sample_of(column).filter(|cell| cell.is_empty()).count();
            let is_label = !table.is_numeric(column) || is_clip(&table.names[column]);
            first_row.and_then(|row| row.get(column)).is_some_and(|first| !first.is_empty())
                && 2 * blanks >= table.sample.len()
                && (title == Some(column) || (kind == Kind::Curve && is_label))
        };
        let named_once = (0..table.names.len()).filter(is_named_once).collect();
        Ok(Self { table, filters: filters.collect::<Result<_>>()?, foot, named_once })
    }

    /// Gives `take` each row that is data and passes the filters. It returns the row's flaw, if any.
    pub fn each(&self, mut take: impl FnMut(usize, &StringRecord) -> Result<Option<Flaw>>) -> Result<Pass> {
        let (mut pass, mut above) = (Pass::default(), StringRecord::new());
        self.table.read(|start, row| {
            // Blank rows, and the rules of a Markdown table.
            if row.as_slice().bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'-' | b':' | b'=')) && !is_one_dash(row)
            {
                return Ok(true);
            }
            let flaw = self.flaw_of(start, row);
            let row = if flaw.is_none() && !self.named_once.is_empty() {
                let source = |column| {
                    if cell(row, column).is_empty() && self.named_once.contains(&column) { &above } else { row }
                };
                above = (0..self.table.names.len()).map(|column| cell(source(column), column)).collect();
                &above
            } else {
                row
            };
            let flaw = match flaw {
                None if !self.filters.iter().all(|filter| filter.keeps(row)) => {
                    pass.filtered += 1;
                    return Ok(true);
                }
                None => take(start, row)?,
                flaw => flaw,
            };
            match flaw {
                Some(flaw) => pass.skipped.add(flaw, start),
                None => pass.taken += 1,
            }
            if pass.taken > limits::ROWS {
                let message =
                    format!("found over {} rows; filter them, or give like clients one row with a count", limits::ROWS);
                return Err(Error::over_limit("", message));
            }
            Ok(true)
        })?;
        Ok(pass)
    }

    fn flaw_of(&self, start: usize, row: &StringRecord) -> Option<Flaw> {
        let first = cell(row, 0);
        if start >= self.foot || row.iter().any(|cell| is_total(trimmed(cell))) {
            Some(Flaw::Total)
        } else if first.starts_with("# ") || (first.starts_with('#') && row.len() == 1 && !is_missing(first)) {
            Some(Flaw::Comment)
        } else if row.len() <= self.table.names.len() {
            None
        } else {
            // Such a row has a separator inside a cell, so its values may be under the wrong names.
            row.iter().skip(self.table.names.len()).any(|cell| !cell.trim().is_empty()).then_some(Flaw::ExtraCells)
        }
    }

    /// Says what was left out, or why nothing is left.
    pub fn account(&self, pass: &Pass) -> Result<Vec<Warning>> {
        let skipped: Vec<String> = pass.skipped.described(self.table).collect();
        if pass.taken == 0 {
            return Err(match self.filters.last() {
                Some(last) if pass.filtered > 0 => self.nothing_matches(last),
                _ if skipped.is_empty() => Error::new(
                    ErrorCode::NoRows,
                    "",
                    "the table has a header but no rows; add a row for each measurement",
                ),
                _ => Error::new(
                    ErrorCode::NoRows,
                    "",
                    format!("found no usable row: {}; check the columns and separators", skipped.join(", ")),
                ),
            });
        }
        let is_misread = |seen: &&(Flaw, usize, usize)| matches!(seen.0, Flaw::ExtraCells | Flaw::Unreadable(_));
        if pass.skipped.0.iter().filter(is_misread).map(|seen| seen.1).sum::<usize>() > pass.taken + pass.filtered {
            let (taken, skipped) = (counted(pass.taken, "row"), skipped.join(", "));
            let message = format!(
                "could read only {taken}, beside {skipped}; make the header fit the rows, or remove those rows"
            );
            return Err(Error::invalid("", message));
        }
        let names = listed(self.named_once.iter().map(|&column| &self.table.names[column]));
        let filled =
            (!names.is_empty()).then(|| note("filled_down", format!("took a blank in {names} for the name above it")));
        let filtered = (!self.filters.is_empty())
            .then(|| note("filtered", format!("the filter left out {}", counted(pass.filtered, "row"))));
        Ok(filtered
            .into_iter()
            .chain(filled)
            .chain(skipped.iter().map(|rows| note("skipped_rows", format!("skipped {rows}"))))
            .collect())
    }

    fn nothing_matches(&self, last: &Filter) -> Error {
        let in_sample =
            |filter: &&Filter| self.table.sample.iter().any(|row| filter.keeps(&StringRecord::from(row.clone())));
        let column = self.filters.iter().find(|filter| !in_sample(filter)).unwrap_or(last).column;
        let values = listed(distinct(self.table.sample_of(column)));
        Error::new(
            ErrorCode::NoRows,
            "where",
            format!("no usable row passes the filter; {} holds {values}", words::quoted(&self.table.names[column])),
        )
    }
}

/// The different values, in the order of their first use.
pub fn distinct<'a>(values: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    values.filter(|value| !value.is_empty() && seen.insert(*value)).collect()
}

fn is_one_dash(row: &StringRecord) -> bool {
    row.iter().any(|cell| cell.trim() == "-")
}

#[inline]
fn is_total(cell: &str) -> bool {
    // Every cell of every row is asked, so most are told by their first and last bytes. 合 starts with 0xe5.
    let may_be = cell.len() <= 20
        && matches!(cell.as_bytes(), [b't' | b'T' | b's' | b'S' | b'g' | b'G' | 0xe5, .., b':'..=0xff]);
    may_be && (among(cell.trim_end_matches(':'), TOTALS) || cell.eq_ignore_ascii_case("grand total"))
}

/// The number in a cell, or what is wrong with it.
#[inline]
pub fn number(text: &str, column: usize) -> std::result::Result<Number, Flaw> {
    Number::parse(text).ok_or_else(|| if is_missing(text) { Flaw::Missing(column) } else { Flaw::Unreadable(column) })
}
