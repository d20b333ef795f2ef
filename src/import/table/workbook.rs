//! The sheets of an xlsx workbook (ECMA-376): a zip archive of XML.
//!
//! Only cell values are needed, which this reads in a small part of the size that a full
//! spreadsheet library would add to the page, and with a cap on what the archive may unpack to.

use std::borrow::Cow;

use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use rawzip::{CompressionMethod, ZipArchive};

use super::{Sheet, stored_number, write_row};
use crate::error::{Error, ErrorCode, Result};
use crate::import::text::{check_size, wrong_kind};
use crate::import::xml::{Attributes, Event, walk};
use crate::limits;

/// The most rows that a sheet can have.
const SHEET_ROWS: usize = 1 << 20;

/// No workbook within the limit on bytes has more, unless they are empty.
const MOST_STRINGS: usize = limits::WORKBOOK_BYTES / "<si><t>a</t></si>".len();
/// Sheets, and the files that a workbook refers to.
const MOST_PARTS: usize = 10_000;

fn too_many(things: &str, most: usize) -> Error {
    Error::over_limit("", format!("the workbook has over {most} {things}; save the sheet that you need as CSV"))
}

fn damaged() -> Error {
    Error::new(ErrorCode::BadWorkbook, "", "the workbook is cut off or damaged; save it again, or as CSV")
}

struct Archive<'a> {
    bytes: &'a [u8],
    /// What may still be unpacked.
    room: usize,
}

impl Archive<'_> {
    /// The text of a file in the archive; empty if there is none.
    fn text(&mut self, path: &str) -> Result<String> {
        let too_large = || {
            Error::over_limit(
                "",
                format!(
                    "the workbook unpacks to over {} MiB; save the sheet that you need as CSV",
                    limits::WORKBOOK_BYTES >> 20
                ),
            )
        };
        let archive = ZipArchive::from_slice(self.bytes).map_err(|_| damaged())?;
        for entry in archive.entries() {
            let entry = entry.map_err(|_| damaged())?;
            if !entry.file_path().as_ref().eq_ignore_ascii_case(path.as_bytes()) {
                continue;
            }
            if entry.uncompressed_size_hint() > self.room as u64 {
                return Err(too_large());
            }
            let packed = archive.get_entry(entry.wayfinder()).map_err(|_| damaged())?.data();
            let bytes = if entry.compression_method() == CompressionMethod::STORE {
                packed.to_vec()
            } else {
                decompress_to_vec_with_limit(packed, self.room)
                    .map_err(|error| if error.status == TINFLStatus::HasMoreOutput { too_large() } else { damaged() })?
            };
            self.room = self.room.checked_sub(bytes.len()).ok_or_else(too_large)?;
            if rawzip::crc32(&bytes) != entry.crc32() {
                return Err(damaged());
            }
            return String::from_utf8(bytes).map_err(|_| damaged());
        }
        Ok(String::new())
    }
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut archive = Archive { bytes, room: limits::WORKBOOK_BYTES };
    let names = pairs(&archive.text("xl/workbook.xml")?, "sheet", "id", "name")?;
    if names.is_empty() {
        return Err(wrong_kind(
            "this is a zip archive but no xlsx workbook; unpack it, or save the table as xlsx or CSV",
        ));
    }
    if names.len() > limits::SHEETS {
        return Err(Error::over_limit("", format!("found {} sheets; keep at most {}", names.len(), limits::SHEETS)));
    }
    let targets = pairs(&archive.text("xl/_rels/workbook.xml.rels")?, "Relationship", "Id", "Target")?;
    let strings = shared_strings(&archive.text("xl/sharedStrings.xml")?)?;
    let styles = styles(&archive.text("xl/styles.xml")?)?;
    let (mut sheets, mut size) = (Vec::new(), 0);
    for (id, name) in names {
        let (_, target) = targets.iter().find(|(known, _)| *known == id).ok_or_else(damaged)?;
        let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
        let csv = cells(&archive.text(&path)?, &strings, &styles)?;
        size += csv.len();
        check_size(size)?;
        sheets.push(Sheet::of_csv(&name, csv));
    }
    Ok(sheets)
}

/// Two attributes of each `element`.
fn pairs(xml: &str, element: &str, key: &str, value: &str) -> Result<Vec<(String, String)>> {
    let mut pairs = Vec::new();
    walk(xml, |event| {
        if let Event::Open(name, attributes) = event
            && name == element
        {
            pairs.extend(attributes.get(key).zip(attributes.get(value)).map(|(key, value)| (key.into(), value.into())));
        }
        if pairs.len() > MOST_PARTS { Err(too_many("parts", MOST_PARTS)) } else { Ok(()) }
    })?;
    Ok(pairs)
}

/// Gathers the text of a cell or shared string, without formulas and pronunciation hints.
#[derive(Default)]
struct Content {
    text: String,
    in_value: bool,
    in_hint: bool,
}

impl Content {
    fn follow(&mut self, event: &Event) {
        match event {
            Event::Open("v" | "t", _) => self.in_value = true,
            Event::Close("v" | "t") => self.in_value = false,
            Event::Open("rPh", _) => self.in_hint = true,
            Event::Close("rPh") => self.in_hint = false,
            Event::Text(text) if self.in_value && !self.in_hint => self.text += text,
            _ => {}
        }
    }
}

fn shared_strings(xml: &str) -> Result<Vec<Box<str>>> {
    let (mut strings, mut content) = (Vec::new(), Content::default());
    walk(xml, |event| {
        content.follow(&event);
        if let Event::Close("si") = event {
            strings.push(unescaped(&std::mem::take(&mut content.text)).into());
        }
        if strings.len() > MOST_STRINGS { Err(too_many("texts", MOST_STRINGS)) } else { Ok(()) }
    })?;
    Ok(strings)
}

/// How a cell shows its number.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Plain,
    /// 0.05 as 5%. Under a header that says %, the stored value would be misread.
    Percent,
    /// The stored value counts days, and would pass for a rate.
    Date,
}

impl Style {
    fn built_in(id: usize) -> Self {
        match id {
            9 | 10 => Self::Percent,
            14..=22 | 27..=36 | 45..=47 | 50..=58 => Self::Date,
            _ => Self::Plain,
        }
    }

    fn of_code(code: &str) -> Self {
        // What is in quotes or brackets, or after a backslash, is only a label.
        let unquoted: String = code.split(['"', '[', ']']).step_by(2).collect();
        let has = |marks: &[char]| unquoted.match_indices(marks).any(|(at, _)| !unquoted[..at].ends_with('\\'));
        match (
            has(&['%']),
            has(&['d', 'm', 'y', 'h', 'D', 'M', 'Y']) && !has(&['#', '?']) && !unquoted.starts_with('0'),
        ) {
            (true, _) => Self::Percent,
            (_, true) => Self::Date,
            _ => Self::Plain,
        }
    }
}

/// A day that is counted from 30 December 1899, as `2024-01-05 13:30:00`.
fn date(days: f64) -> String {
    let seconds = (days.clamp(0.0, 3e6) * 86_400.0).round() as i64;
    // From 1 March 1600, so that each leap day ends a year.
    let day = seconds / 86_400 + 109_511;
    let start_of = |year: i64| 365 * year + year / 4 - year / 100 + year / 400;
    let year = (0..=day / 365).rfind(|&year| start_of(year) <= day).unwrap_or(0);
    let month = (5 * (day - start_of(year)) + 2) / 153;
    let of_month = day - start_of(year) - (153 * month + 2) / 5 + 1;
    let time = format!(" {:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    format!(
        "{}-{:02}-{of_month:02}{}",
        1600 + year + month / 10,
        (month + 2) % 12 + 1,
        if seconds % 86_400 > 0 { &time } else { "" }
    )
}

/// Text with its control characters back, which are stored as in `_x000D_`.
fn unescaped(text: &str) -> String {
    let mut parts = text.split("_x");
    let start = parts.next().unwrap_or_default().to_string();
    parts.fold(start, |mut text, part| {
        let code = part.split_at_checked(4).and_then(|(digits, rest)| {
            char::from_u32(u32::from_str_radix(digits, 16).ok()?).zip(rest.strip_prefix('_'))
        });
        match code {
            // The line feed after it is the break.
            Some(('\r', rest)) if rest.starts_with('\n') => text += rest,
            Some((letter, rest)) => text.extend([letter].into_iter().chain(rest.chars())),
            None => text.extend(["_x", part]),
        }
        text
    })
}

fn styles(xml: &str) -> Result<Vec<Style>> {
    const MOST_FORMATS: usize = 1000;
    let (mut formats, mut styles, mut in_cell_styles) = (Vec::new(), Vec::new(), false);
    walk(xml, |event| {
        match event {
            Event::Open("numFmt", format) if formats.len() < MOST_FORMATS => {
                formats
                    .extend(format.number("numFmtId").zip(format.get("formatCode").map(|code| Style::of_code(&code))));
            }
            Event::Open("cellXfs", _) => in_cell_styles = true,
            Event::Close("cellXfs") => in_cell_styles = false,
            Event::Open("xf", style) if in_cell_styles => {
                let id = style.number("numFmtId").unwrap_or(0);
                styles.push(formats.iter().find(|own| own.0 == id).map_or(Style::built_in(id), |own| own.1));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

/// The column of a reference such as `AB12`, from 0.
fn column_of(cell: &Attributes) -> Option<usize> {
    let reference = cell.get("r")?;
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(4);
    letters.fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1).checked_sub(1)
}

fn cells(xml: &str, strings: &[Box<str>], styles: &[Style]) -> Result<String> {
    // Counting the rows' ends is many times quicker than reading them.
    if xml.matches("</row>").nth(limits::ROWS + 1).is_some() {
        return Err(too_many("rows in a sheet", limits::ROWS));
    }
    let (mut csv, mut row, mut rows) = (String::new(), Vec::<Cow<str>>::new(), 0);
    let (mut content, mut next_column, mut kind, mut style) = (Content::default(), 0, None, Style::Plain);
    walk(xml, |event| {
        content.follow(&event);
        match event {
            Event::Open("row", attributes) => {
                // Empty rows are left out of the file, but messages give row numbers.
                let number = attributes.number("r").unwrap_or(0).min(SHEET_ROWS).max(rows + 1);
                csv.extend(std::iter::repeat_n('\n', number - rows - 1));
                (rows, next_column) = (number, 0);
                if rows > 2 * limits::ROWS {
                    return Err(too_many("rows in a sheet", limits::ROWS));
                }
            }
            Event::Open("c", cell) => {
                next_column = column_of(cell).unwrap_or(next_column) + 1;
                kind = cell.get("t").map(Cow::into_owned);
                style = cell.number("s").and_then(|index| styles.get(index).copied()).unwrap_or(Style::Plain);
                content.text.clear();
            }
            Event::Close("c") if !content.text.is_empty() => {
                if !(1..=limits::COLUMNS).contains(&next_column) {
                    return Err(Error::over_limit(
                        format!("row {rows}"),
                        format!("keep at most {} columns", limits::COLUMNS),
                    ));
                }
                row.resize(row.len().max(next_column), Cow::default());
                row[next_column - 1] = match (kind.as_deref().unwrap_or("n"), content.text.trim().parse::<f64>()) {
                    ("s", Ok(index)) => Cow::from(&**strings.get(index as usize).ok_or_else(damaged)?),
                    ("n", Ok(days)) if style == Style::Date => date(days).into(),
                    ("n", Ok(share)) if style == Style::Percent => {
                        (stored_number(&((share * 1e14).round() / 1e12).to_string()) + "%").into()
                    }
                    ("n", Ok(number)) => stored_number(&number.to_string()).into(),
                    _ => unescaped(&content.text).into(),
                };
            }
            Event::Close("row") => write_row(&mut csv, &std::mem::take(&mut row))?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(csv)
}
