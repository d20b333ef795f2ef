//! Any table, as named columns over rows of text that are read one at a time.
//!
//! A sheet of a workbook and a table in JSON are first written as CSV, so one reader serves all.

mod header;
mod iperf;
mod json;
pub mod logs;
mod separator;
mod stack;
mod workbook;

use std::borrow::Cow;

use csv::StringRecord;

use super::field::{Field, Fit, key};
use super::number::{Marks, Number};
use super::options::Options;
use super::question::ask;
use super::text::{self, wrong_kind};
use super::tool::Tool;
use super::{Kind, listed, note};
use crate::error::{Error, ErrorCode, Result, Warning};
use crate::{limits, words};

/// The rows that the layout is judged by.
const SAMPLE_ROWS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Text,
    Workbook,
    Json,
    /// Made from a log or a manifest, with one row of names.
    Made,
}

pub struct Table<'a> {
    /// Its name among the tables of its file.
    pub name: String,
    pub names: Vec<String>,
    /// The first rows under the header.
    pub sample: Vec<Vec<String>>,
    pub notes: Vec<Warning>,
    pub tool: Option<&'static Tool>,
    /// The packets sent and received, where the file gives them beside the table.
    pub totals: Option<(u64, u64)>,
    format: Format,
    pub separator: u8,
    pub has_header: bool,
    text: Cow<'a, str>,
    /// The byte at which the rows under the header start.
    body: usize,
}

/// A table that is not stored as text, written as CSV.
#[derive(Default)]
pub struct Sheet {
    name: String,
    csv: String,
    /// Those that `add` added.
    pub rows: usize,
    pub notes: Vec<Warning>,
    totals: Option<(u64, u64)>,
    is_made: bool,
}

impl Sheet {
    pub fn new(name: &str, names: &[&str]) -> Result<Self> {
        let mut sheet = Self { name: name.into(), is_made: true, ..Self::default() };
        write_row(&mut sheet.csv, names).map(|()| sheet)
    }

    fn of_csv(name: &str, csv: String) -> Self {
        Self { name: name.into(), csv, ..Self::default() }
    }

    pub fn add(&mut self, cells: &[impl AsRef<str>]) -> Result<()> {
        self.rows += 1;
        if self.rows > limits::ROWS {
            return Err(Error::over_limit("", format!("found over {} measurements; split the file", limits::ROWS)));
        }
        write_row(&mut self.csv, cells)
    }
}

/// Every table in a file, to choose from.
pub struct Tables<'a>(pub Vec<Table<'a>>);

impl<'a> Tables<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        text::check_size(bytes.len())?;
        if bytes.starts_with(b"PK\x03\x04") {
            return Self::in_format(workbook::sheets(bytes)?, Format::Workbook);
        }
        let text = text::decode(bytes)?;
        if let Some(kind) = Kind::of_text(&text.content) {
            Err(kind.in_place_of("a table"))
        } else if let Some(sheets) = logs::sheets(&text.content) {
            Self::of_sheets(sheets?)
        } else if json::is_json(&text.content) {
            Self::of_sheets(json::sheets(&text.content)?)
        } else if ["<?xml", "<!", "<VMAF"].iter().any(|start| text.content.trim_start().starts_with(start)) {
            Err(wrong_kind("this is XML or a web page, not a table; save the data as CSV, xlsx or JSON"))
        } else {
            Ok(Self(vec![Table::of_text(text)?]))
        }
    }

    pub fn of_sheets(sheets: Vec<Sheet>) -> Result<Self> {
        Self::in_format(sheets, Format::Json)
    }

    fn in_format(sheets: Vec<Sheet>, format: Format) -> Result<Self> {
        let table = |sheet: Sheet| {
            let mut table = Table::new(sheet.csv.into(), b',', if sheet.is_made { Format::Made } else { format })?;
            table.notes.extend(sheet.notes);
            Ok(Table { name: sheet.name, totals: sheet.totals, ..table })
        };
        let tables =
            sheets.into_iter().filter(|sheet| !sheet.csv.trim().is_empty()).map(table).collect::<Result<Vec<_>>>()?;
        if tables.is_empty() {
            return Err(Error::new(ErrorCode::EmptyFile, "", "the file holds no table; give rows with a rate in each"));
        }
        Ok(Self(tables))
    }

    pub fn names(&self) -> Vec<String> {
        self.0.iter().map(|table| table.name.clone()).collect()
    }

    /// The table that the user named, or else the only one that has what is wanted.
    pub fn choose(mut self, kind: Kind, options: &Options) -> Result<Table<'a>> {
        let names = self.names();
        let passing =
            |test: &dyn Fn(&Table) -> bool| -> Vec<usize> { (0..names.len()).filter(|&i| test(&self.0[i])).collect() };
        let candidates = match &options.sheet {
            Some(wanted) => (0..names.len()).filter(|&i| names[i].trim().eq_ignore_ascii_case(wanted.trim())).collect(),
            None => [
                passing(&|table| match kind {
                    Kind::Trace => super::trace::is_trace(table, &Options::default()),
                    _ => table.best_fit(Field::Kbps) >= Fit::Weak,
                }),
                passing(&|table| table.has_numbers()),
                passing(&|_| true),
            ]
            .into_iter()
            .find(|candidates| !candidates.is_empty())
            .unwrap_or_default(),
        };
        let remedy = options.with("sheet", "NAME");
        let &[index] = candidates.as_slice() else {
            return Err(match &options.sheet {
                Some(wanted) => Error::invalid(
                    "sheet",
                    format!("found no table named {}; the file has {}", words::quoted(wanted), listed(&names)),
                ),
                None => ask(
                    "sheet",
                    format!(
                        "the file holds several tables: {}; choose one{remedy}",
                        listed(candidates.iter().map(|&i| &names[i]))
                    ),
                    candidates.iter().map(|&i| &names[i]),
                ),
            });
        };
        let (name, mut table) = (&names[index], self.0.swap_remove(index));
        if names.len() > 1 && !table.is_made() {
            let others = listed(names.iter().filter(|&other| other != name));
            table.notes.insert(0, note("sheet", format!("read the table {}, not {others}", words::quoted(name))));
        }
        Ok(table)
    }
}

impl<'a> Table<'a> {
    fn of_text(text: text::Text<'a>) -> Result<Self> {
        if has_overlong_line(text.content.as_bytes()) {
            let message =
                format!("a line is over {} MiB long; put each row on a line of its own", limits::LINE_BYTES >> 20);
            return Err(Error::over_limit("", message));
        }
        let (content, separator) = separator::detect(text.content);
        let mut table = Self::new(content, separator, Format::Text)?;
        if let Some(encoding) = text.guessed_encoding {
            let message = format!(
                "the file is not clean UTF-8, and was read as {encoding}; save it as UTF-8 if names look wrong"
            );
            table.notes.push(note("encoding", message));
        }
        Ok(table)
    }

    fn new(text: Cow<'a, str>, separator: u8, format: Format) -> Result<Self> {
        let mut table = Self {
            name: String::new(),
            names: vec![],
            sample: vec![],
            notes: vec![],
            tool: None,
            totals: None,
            format,
            separator,
            has_header: false,
            text,
            body: 0,
        };
        let (mut starts, mut rows) = (Vec::new(), Vec::<Vec<String>>::new());
        table.read(|start, row| {
            if row.len() > limits::COLUMNS {
                return Err(Error::over_limit(
                    table.place(start),
                    format!("found {} columns; keep at most {}", row.len(), limits::COLUMNS),
                ));
            }
            starts.push(start);
            rows.push(row.iter().map(|cell| cell.trim().into()).collect());
            Ok(rows.len() < SAMPLE_ROWS)
        })?;
        let header = match format {
            Format::Made => header::Header { names: rows[0].clone(), first_row: 0, body_row: 1 },
            _ => header::find(&rows),
        };
        let above = rows[..header.first_row].iter().filter(|row| row.iter().any(|cell| !cell.is_empty())).count();
        if above > 0 {
            table
                .notes
                .push(note("above_header", format!("passed over {} above the header", super::counted(above, "line"))));
        }
        table.body = starts.get(header.body_row).copied().unwrap_or(table.text.len());
        table.sample = rows.split_off(header.body_row);
        (table.names, table.has_header) = (header.names, header.body_row > header.first_row);
        table.tool = Tool::behind(&table);
        Ok(table)
    }

    /// Gives each row under the header, with the byte at which it starts, while `visit` returns true.
    pub fn read(&self, mut visit: impl FnMut(usize, &StringRecord) -> Result<bool>) -> Result<()> {
        let mut reader = separator::reader(&self.text.as_bytes()[self.body..], self.separator);
        let mut row = StringRecord::new();
        loop {
            // The reader stops before any blank lines, and in the middle of `\r\n`.
            let stop = self.body + reader.position().byte() as usize;
            let start =
                stop + self.text.as_bytes()[stop..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            if !reader.read_record(&mut row).map_err(|error| Error::invalid(self.place(start), error.to_string()))? {
                return Ok(());
            }
            // A quote that is never closed would swallow the rows after it without a word.
            let raw = &self.text.as_bytes()[start..self.body + reader.position().byte() as usize];
            if row.as_slice().contains('\n') && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1 {
                return Err(Error::invalid(
                    self.place(start),
                    "a quote opens here and is never closed; close or remove it",
                ));
            }
            if !visit(start, &row)? {
                return Ok(());
            }
        }
    }

    /// Where the row that starts at this byte is, as its user would look for it. It counts from the top each time.
    pub fn place(&self, start: usize) -> String {
        let bytes = self.text.as_bytes();
        let line = 1 + bytes[..start].iter().filter(|&&byte| byte == b'\n').count();
        match self.format {
            Format::Text => format!("line {line}"),
            Format::Workbook => format!("row {line}"),
            Format::Json | Format::Made => format!("item {}", line - usize::from(self.has_header)),
        }
    }

    /// The byte at which the last lines start that all pass `test`.
    pub fn tail(&self, test: impl Fn(&str) -> bool) -> usize {
        let lines = self.text.split_inclusive('\n').rev().take_while(|line| test(line));
        self.text.len() - lines.map(str::len).sum::<usize>()
    }

    /// Whether its columns are ours, not the file's.
    pub fn is_made(&self) -> bool {
        self.format == Format::Made
    }

    pub fn sample_of(&self, column: usize) -> impl Iterator<Item = &str> {
        self.sample.iter().filter_map(move |row| row.get(column)).map(String::as_str)
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.sample_of(column).any(|cell| Number::parse(cell).is_some())
    }

    pub fn has_numbers(&self) -> bool {
        (0..self.names.len()).any(|column| self.is_numeric(column))
    }

    /// How well a column's name suits a field, in this table.
    pub fn fit(&self, field: Field, column: usize) -> Fit {
        let name = &self.names[column];
        match self.tool {
            Some(tool) if tool.unit(field, name).is_some() => Fit::Exact,
            // A tool that counts packets has many like columns.
            Some(tool)
                if tool.kind == Kind::Trace
                    && matches!(field, Field::Sent | Field::Received | Field::Lost | Field::Loss) =>
            {
                Fit::No
            }
            _ => field.fit(name),
        }
    }

    pub fn best_fit(&self, field: Field) -> Fit {
        (0..self.names.len()).map(|column| self.fit(field, column)).max().unwrap_or(Fit::No)
    }

    /// What to call a column in an option: its name or, where that would not do, its place.
    pub fn handle(&self, column: usize) -> String {
        let name = &self.names[column];
        let is_plain =
            name.len() < 60 && name != "none" && !name.contains(['=', '~', '#']) && !name.contains(char::is_control);
        let is_own = self.names.iter().filter(|&other| other == name).count() == 1;
        if is_plain && is_own { name.clone() } else { format!("#{}", column + 1) }
    }

    /// The column that a user means by `name`: its name, the same but for case, punctuation or unit, or `#3`.
    pub fn column(&self, name: &str) -> Result<usize> {
        let without_unit = |known: &str| key(known.split(['(', '[']).next().unwrap_or(known));
        let tests: [&dyn Fn(&str) -> bool; 3] =
            [&|known| known == name.trim(), &|known| key(known) == key(name), &|known| {
                without_unit(known) == key(name)
            }];
        let by_place = name.strip_prefix('#').and_then(|place| place.parse::<usize>().ok()?.checked_sub(1));
        if let Some(column) = by_place.filter(|&column| column < self.names.len()) {
            return Ok(column);
        }
        for test in tests {
            let found: Vec<usize> = (0..self.names.len()).filter(|&i| test(&self.names[i])).collect();
            match found[..] {
                [] => {}
                [column] => return Ok(column),
                [first, second, ..] => {
                    let (name, first, second) = (words::quoted(name), first + 1, second + 1);
                    return Err(Error::new(
                        ErrorCode::Ambiguous,
                        "",
                        format!("several columns are named {name}; give one by its place, as #{first} or #{second}"),
                    ));
                }
            }
        }
        let nearest = words::nearest(name, self.names.iter().map(String::as_str)).unwrap_or_default();
        let message = format!(
            "found no column {}; did you mean {}? The columns are {}",
            words::quoted(name),
            words::quoted(nearest),
            listed(&self.names)
        );
        Err(Error::new(ErrorCode::UnknownColumn, "", message))
    }
}

/// It leaps to the last line break within reach, so that it does not visit every line.
fn has_overlong_line(mut text: &[u8]) -> bool {
    while let Some(reach) = text.get(..=limits::LINE_BYTES) {
        let Some(end) = reach.iter().rposition(|&byte| byte == b'\n') else { return true };
        text = &text[end + 1..];
    }
    false
}

/// A number that a file stores as a number, written so that its point cannot pass for a thousands mark.
pub fn stored_number(digits: &str) -> String {
    let is_ambiguous = Number::parse(digits).is_some_and(|number| matches!(number.marks, Marks::Ambiguous(_)));
    format!("{digits}{}", if is_ambiguous { "0" } else { "" })
}

/// Adds a row to `csv` as one line.
fn write_row(csv: &mut String, cells: &[impl AsRef<str>]) -> Result<()> {
    for (i, cell) in cells.iter().map(AsRef::as_ref).enumerate() {
        if i > 0 {
            csv.push(',');
        }
        if cell.contains([',', '"', '\n', '\r']) {
            csv.extend(["\"", &cell.replace('"', "\"\"").replace(['\n', '\r'], " "), "\""]);
        } else {
            csv.push_str(cell);
        }
        // Shared strings and sparse rows can make a small file stand for a huge table.
        text::check_size(csv.len())?;
    }
    csv.push('\n');
    Ok(())
}
