//! Settles which column holds each field, in what unit and with what decimal mark, or asks.

use csv::StringRecord;

use super::field::{Field, Fit, METRICS, key};
use super::number::{Decimal, Marks, Number, is_date, is_missing};
use super::options::Options;
use super::question::ask;
use super::range::Range;
use super::rows::{self, Flaw, Rows, cell};
use super::table::Table;
use super::text::{among, words_of, wrong_kind};
use super::trace::status::Status;
use super::unit::{self, Dimension, Unit};
use super::{listed, note};
use crate::error::{Error, Result, Warning};
use crate::words;

const NO_MEASURE: &str = "frame frames index time duration size height width fps qp crf cq preset year";

/// How one field is read.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub field: Field,
    pub index: usize,
    /// The unit of cells that have none of their own.
    pub unit: Option<Unit>,
    decimal: Decimal,
    /// Whether any cell is a range, such as `1-5`.
    pub has_ranges: bool,
    pub largest: f64,
}

impl Column {
    pub fn text<'a>(&self, row: &'a StringRecord) -> &'a str {
        cell(row, self.index)
    }

    #[inline]
    pub fn value(&self, row: &StringRecord) -> std::result::Result<f64, Flaw> {
        self.converted(rows::number(self.field.digits_of(self.text(row)), self.index)?)
    }

    /// The number in the scenario's own unit.
    #[inline]
    pub fn converted(&self, number: Number) -> std::result::Result<f64, Flaw> {
        let value = number.value(self.decimal);
        match (number.unit.or(self.unit), self.field.dimension()) {
            _ if value < 0.0 && self.field != Field::Quality => Err(Flaw::Negative(self.index)),
            (Some(unit), Some(dimension)) if unit.dimension == dimension => Ok(unit.convert(value)),
            (None, None) => Ok(value),
            (Some(unit), None) if matches!(unit.dimension, Dimension::Share | Dimension::Decibels) => Ok(value),
            _ => Err(Flaw::Unreadable(self.index)),
        }
    }
}

/// The columns that are settled, and the questions about those that are not.
#[derive(Default)]
pub struct Columns {
    pub settled: Vec<Column>,
    pub questions: Vec<Error>,
    pub notes: Vec<Warning>,
}

impl Columns {
    /// The first `required` of `fields` must be found; the others are left out with a note when unclear.
    pub fn settle(rows: &Rows, options: &Options, fields: &[Field], required: usize) -> Result<Self> {
        options.check(fields)?;
        let table = rows.table;
        if !table.sample.is_empty()
            && required > 0
            && fields[..required].iter().all(|&field| table.best_fit(field) < Fit::Strong)
            && !table.has_numbers()
        {
            return Err(wrong_kind(
                "found no table of numbers; give CSV, xlsx or JSON with a header and a rate in each row",
            ));
        }
        let mut chooser = Chooser { table, options, taken: Vec::new(), columns: Self::default() };
        for &field in fields {
            if let Some(name) = options.column_of(field).filter(|&name| name != "none") {
                let index = table.column(name).map_err(|e| e.under(&format!("column.{}", field.name())))?;
                chooser.taken.push((field, index));
            }
        }
        for (i, &field) in fields.iter().enumerate() {
            chooser.choose(field, i < required, fields)?;
        }
        chooser.taken.sort_by_key(|(field, _)| fields.iter().position(|known| known == field));
        let taken = chooser.taken.clone();
        for ((field, index), survey) in taken.iter().zip(Survey::of(rows, &taken)?) {
            // Where nothing else gives the packets lost, their share is needed.
            let has = |wanted| taken.iter().any(|(field, _)| *field == wanted);
            let is_only_count =
                *field == Field::Loss && (has(Field::Sent) != has(Field::Received)) && !has(Field::Lost);
            chooser.interpret(*field, *index, &survey, is_only_count || fields[..required].contains(field))?;
        }
        Ok(chooser.columns)
    }

    pub fn get(&self, field: Field) -> Option<Column> {
        self.settled.iter().copied().find(|column| column.field == field)
    }

    /// The first open question, if there is one.
    pub fn check(&self) -> Result<()> {
        self.questions.first().cloned().map_or(Ok(()), Err)
    }

    /// A field that `settle` was told is required.
    pub fn required(&self, field: Field) -> Result<Column> {
        self.check().map(|()| self.get(field).expect("a required field is settled or asked about"))
    }

    /// Such as `rate from "Download" in bit/s, loss from "plr" in percent`.
    pub fn described(&self, table: &Table) -> String {
        let described = |column: &Column| {
            let unit = column.unit.map_or(String::new(), |unit| {
                format!(" {} {}", if unit == unit::FRACTION { "as a" } else { "in" }, unit.name)
            });
            format!("{} from {}{unit}", column.field.label(), words::quoted(&table.names[column.index]))
        };
        self.settled.iter().map(described).collect::<Vec<_>>().join(", ")
    }
}

/// What all the cells of a column say about how to read it.
#[derive(Clone, Default)]
struct Survey {
    numbers: usize,
    bare_numbers: usize,
    largest: f64,
    has_ranges: bool,
    /// The first two different units.
    units: Vec<Unit>,
    marks: Vec<Decimal>,
    /// A cell such as `1.234`, its mark and the byte of its row.
    ambiguous: Option<(String, Decimal, usize)>,
}

impl Survey {
    fn of(rows: &Rows, columns: &[(Field, usize)]) -> Result<Vec<Self>> {
        let mut surveys = vec![Self::default(); columns.len()];
        rows.each(|start, row| {
            for (survey, &(field, index)) in surveys.iter_mut().zip(columns).filter(|(_, (field, _))| !field.is_text())
            {
                let text = field.digits_of(cell(row, index));
                if let Some(number) = Number::parse(text) {
                    survey.add(number, text, start);
                } else if let Some(range) = Range::parse(text).filter(|_| field == Field::Kbps) {
                    survey.has_ranges = true;
                    range.ends().for_each(|number| survey.add(number, text, start));
                } else if field == Field::Kbps && row.len() == rows.table.names.len() && is_date(text) {
                    let message = format!(
                        "found the date {} for a rate; a spreadsheet makes a date of a range such as 1-5, so format the column as text and type it again",
                        words::quoted(text)
                    );
                    return Err(Error::invalid(rows.table.place(start), message));
                }
            }
            Ok(None)
        })?;
        Ok(surveys)
    }

    fn add(&mut self, number: Number, text: &str, start: usize) {
        self.numbers += 1;
        match number.unit {
            Some(unit) if self.units.len() < 2 && !self.units.contains(&unit) => self.units.push(unit),
            Some(_) => {}
            None => {
                self.bare_numbers += 1;
                self.largest = self.largest.max(number.value(Decimal::Point).min(number.value(Decimal::Comma)));
            }
        }
        match number.marks {
            Marks::Shows(mark) if !self.marks.contains(&mark) => self.marks.push(mark),
            Marks::Ambiguous(mark) if self.ambiguous.is_none() => self.ambiguous = Some((text.into(), mark, start)),
            _ => {}
        }
    }
}

fn has_two_units(name: &str) -> bool {
    Unit::rates_in(name).len() > 1
}

struct Chooser<'a> {
    table: &'a Table<'a>,
    options: &'a Options,
    taken: Vec<(Field, usize)>,
    columns: Columns,
}

impl Chooser<'_> {
    fn names(&self, columns: &[usize]) -> String {
        listed(columns.iter().map(|&i| &self.table.names[i]))
    }

    fn column_of(&self, field: Field) -> Option<usize> {
        self.taken.iter().find(|taken| taken.0 == field).map(|taken| taken.1)
    }

    fn fit(&self, field: Field, column: usize) -> Fit {
        let (table, name) = (self.table, &self.table.names[column]);
        let cells = || table.sample_of(column).map(|cell| field.digits_of(cell));
        let is_readable = |cell: &str| Number::parse(cell).is_some() || Range::parse(cell).is_some();
        let has_rate_unit = |cell: &str| Unit::in_name(cell, Dimension::Rate).is_some() && is_readable(cell);
        if self.taken.iter().any(|taken| taken.1 == column) {
            return Fit::No;
        }
        // Alone, `dl` may as well be a deadline.
        let is_bare = key(name) == "dl" && !table.names.iter().any(|other| among(&key(other), "ul up upload"));
        match table.fit(field, column) {
            _ if field == Field::Status => Status::fit(table, column),
            _ if field == Field::Kbps && is_bare && !cells().any(has_rate_unit) => Fit::No,
            Fit::No if field == Field::Kbps && cells().any(has_rate_unit) => Fit::Weak,
            Fit::No => Fit::No,
            Fit::Strong
                if field == Field::Kbps && Unit::in_name(name, Dimension::Rate).is_some() && cells().any(is_date) =>
            {
                Fit::Strong
            }
            fit if field.is_text() || cells().any(is_readable) || cells().all(is_missing) || fit == Fit::Exact => fit,
            _ => Fit::No,
        }
    }

    fn choose(&mut self, field: Field, is_required: bool, fields: &[Field]) -> Result<()> {
        let is_declined = self.options.column_of(field) == Some("none") && !is_required;
        // An upper end goes only with a lower end.
        let has_lower_end =
            self.column_of(Field::Kbps).is_some_and(|column| Field::is_lower_end(&self.table.names[column]));
        if self.column_of(field).is_some()
            || is_declined
            || field == Field::Stream
            || (field == Field::ToKbps && !has_lower_end)
        {
            return Ok(());
        }
        let all = 0..self.table.names.len();
        let fits: Vec<Fit> = all.clone().map(|column| self.fit(field, column)).collect();
        let at = |fit: Fit| all.clone().filter(|&i| fits[i] == fit && fit > Fit::No).collect::<Vec<_>>();
        let best_fit = fits.iter().copied().max().unwrap_or(Fit::No);
        let mut best = at(best_fit);
        if let (Field::Kbps, &[low, high]) = (field, best.as_slice())
            && fields.contains(&Field::ToKbps)
            && self.table.best_fit(Field::Count) >= Fit::Strong
        {
            let is_bin = |low: usize, high: usize| {
                Field::is_lower_end(&self.table.names[low]) && self.fit(Field::ToKbps, high) >= Fit::Strong
            };
            best = [(low, high), (high, low)]
                .into_iter()
                .find(|&(low, high)| is_bin(low, high))
                .map_or(best, |(low, _)| vec![low]);
        }
        let numeric =
            || all.clone().filter(|&i| self.table.is_numeric(i) && !self.taken.iter().any(|taken| taken.1 == i));
        let remedy = self.options.with("column", &format!("{}=NAME", field.name()));
        let (label, path) = (field.label(), format!("column.{}", field.name()));
        // The one column of numbers that is left is taken, unless its name says that it is something else.
        let may_be = |i: usize| {
            let is_other = words_of(&self.table.names[i]).iter().any(|word| among(word, NO_MEASURE));
            !self.table.has_header || (field != Field::Seq && !is_other)
        };
        let unnamed: Vec<usize> =
            numeric().filter(|&i| fields.iter().all(|other| other.fit(&self.table.names[i]) < Fit::Strong)).collect();
        let mut likely = if best.is_empty() { numeric().collect() } else { best.clone() };
        // The commonest metric first.
        let rank =
            |i: usize| METRICS.split(' ').position(|metric| words_of(&self.table.names[i]).contains(&metric.into()));
        likely.sort_by_cached_key(|&i| rank(i).unwrap_or(usize::MAX));
        let choices: Vec<String> = likely.iter().take(50).map(|&i| self.table.handle(i)).collect();
        match (best.as_slice(), unnamed.as_slice()) {
            (&[column, ..], _) if field == Field::Status => self.taken.push((field, column)),
            (&[column], _) if best_fit > Fit::Near => {
                self.taken.push((field, column));
                if field == Field::Kbps && !at(Fit::Near).is_empty() {
                    let message =
                        format!("passed over {}, as an upload or advertised rate", self.names(&at(Fit::Near)));
                    self.columns.notes.push(note("passed_over", message));
                }
            }
            ([], &[column]) if is_required && may_be(column) => self.taken.push((field, column)),
            _ if is_required => {
                let message = match best_fit {
                    Fit::No if numeric().count() == 0 => format!(
                        "found no column of numbers for the {label} among {}; add one",
                        listed(&self.table.names)
                    ),
                    Fit::No => format!(
                        "no column's name says that it holds the {label}; choose among {}{remedy}",
                        self.names(&numeric().collect::<Vec<_>>())
                    ),
                    Fit::Near if field == Field::Kbps => format!(
                        "found only an upload or advertised rate, {}; to use it all the same, choose it{remedy}",
                        self.names(&best)
                    ),
                    _ => format!("the {label} could be {}; choose one{remedy}", self.names(&best)),
                };
                self.columns.questions.push(ask(&path, message, choices));
            }
            ([], _) if self.options.unit_of(field)?.is_some() => {
                self.columns.questions.push(ask(
                    &path,
                    format!("the {label} has a unit but no column; choose one{remedy}"),
                    choices,
                ));
            }
            ([], _) => {}
            _ => self.columns.notes.push(Warning::new(
                "left_out",
                path,
                format!(
                    "left out the {label}, which could be {}; to use it, choose its column{remedy}",
                    self.names(&best)
                ),
            )),
        }
        Ok(())
    }

    fn interpret(&mut self, field: Field, index: usize, survey: &Survey, is_required: bool) -> Result<()> {
        let name = words::quoted(&self.table.names[index]);
        let is_wanted = is_required || self.options.column_of(field).is_some();
        let unit = self.unit(field, index, survey)?;
        if !field.is_text() && survey.numbers == 0 && !is_wanted {
            if !self.table.is_made() {
                self.columns.notes.push(note("left_out", format!("left out {name}, which holds no numbers")));
            }
            return Ok(());
        }
        if let Some(dimension) = field.dimension().filter(|_| unit.is_none() && survey.bare_numbers > 0) {
            let (path, choices) = (format!("unit.{}", field.name()), dimension.choices().join(", "));
            let remedy = self.options.with("unit", &format!("{}=UNIT", field.name()));
            if !is_wanted {
                let message =
                    format!("left out {name}, whose unit is unclear; to use it, give the unit ({choices}){remedy}");
                self.columns.notes.push(Warning::new("left_out", path, message));
                return Ok(());
            }
            let fault = if has_two_units(&self.table.names[index]) { "has two units" } else { "does not say its unit" };
            let message = format!(
                "{name} {fault}, and its values reach {}; give the unit ({choices}){remedy}",
                words::rounded(survey.largest)
            );
            let likeliest = match (dimension, survey.largest) {
                (Dimension::Rate, ..1000.0) => "Mbit/s",
                (Dimension::Rate, 1e6..) => "bit/s",
                _ => dimension.choices()[0],
            };
            self.columns.questions.push(ask(&path, message, [likeliest]));
        }
        let decimal = self.decimal(index, survey)?;
        self.columns.settled.push(Column {
            field,
            index,
            unit,
            decimal,
            has_ranges: survey.has_ranges,
            largest: survey.largest,
        });
        Ok(())
    }

    fn unit(&mut self, field: Field, index: usize, survey: &Survey) -> Result<Option<Unit>> {
        let (given, name) = (self.options.unit_of(field)?, &self.table.names[index]);
        let Some(dimension) = field.dimension().filter(|_| given.is_none()) else { return Ok(given) };
        if let Some((tool, unit)) =
            self.table.tool.and_then(|tool| Some((tool.name, Unit::parse(tool.unit(field, name)?)?)))
        {
            self.columns.notes.push(note(
                "known_tool",
                format!("the header is that of {tool}, whose unit for {} is {}", words::quoted(name), unit.name),
            ));
            return Ok(Some(unit));
        }
        if dimension == Dimension::Rate && has_two_units(name) {
            return Ok(None);
        }
        let in_cells = Some(survey.units.as_slice())
            .filter(|units| units.len() == 1)
            .map(|units| units[0])
            .filter(|unit| unit.dimension == dimension);
        let by_convention = match field {
            // The scenario's own `loss` is a fraction, and so is a loss rate.
            Field::Loss if survey.largest <= 1.0 && (key(name) == "loss" || key(name).ends_with("lossrate")) => {
                Some(unit::FRACTION)
            }
            // Beside a count of packets, what has decimals is no count, and what is over 1 is no fraction.
            Field::Loss
                if self.column_of(Field::Sent).is_some() && survey.largest > 1.0 && !survey.marks.is_empty() =>
            {
                Some(unit::PERCENT)
            }
            Field::RttMs if self.options.column_of(field).is_some() => Some(unit::MILLISECONDS),
            Field::ToKbps => self.columns.get(Field::Kbps).and_then(|low| low.unit),
            _ => None,
        };
        Ok(Unit::in_name(name, dimension).or(in_cells).or(by_convention))
    }

    fn decimal(&mut self, index: usize, survey: &Survey) -> Result<Decimal> {
        let given = self.options.decimal_mark()?;
        let Some((text, mark, start)) = survey.ambiguous.as_ref().filter(|_| given.is_none()) else {
            return Ok(given.unwrap_or(Decimal::Point));
        };
        let table = self.table;
        let shows = |mark| {
            table
                .sample
                .iter()
                .flatten()
                .any(|cell| Number::parse(cell).is_some_and(|number| number.marks == Marks::Shows(mark)))
        };
        let mut shown = survey.marks.clone();
        if shown.is_empty() {
            shown.extend([Decimal::Point, Decimal::Comma].into_iter().filter(|&mark| shows(mark)));
        }
        let remedy = self.options.with("decimal", "point|comma");
        let found =
            format!("{} in {} ({})", words::quoted(text), words::quoted(&table.names[index]), table.place(*start));
        match shown[..] {
            [only] => Ok(only),
            // Where the decimal mark is a comma, programs do not separate cells with one.
            [] if table.separator == b',' || (table.separator != b';' && *mark == Decimal::Point) => {
                let reading =
                    if *mark == Decimal::Point { "point as the decimal mark" } else { "comma as a thousands mark" };
                let message =
                    format!("read {found} with the {reading}; if that is wrong, give the decimal mark{remedy}");
                self.columns.notes.push(Warning::new("decimal_mark", "decimal", message));
                Ok(Decimal::Point)
            }
            _ => {
                self.columns.questions.push(ask(
                    "decimal",
                    format!("{found} may have decimals or thousands; give the decimal mark{remedy}"),
                    ["comma", "point"],
                ));
                Ok(Decimal::Point)
            }
        }
    }
}
