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
    let percent_styles = percent_styles(&archive.text("xl/styles.xml")?)?;
    let (mut sheets, mut size) = (Vec::new(), 0);
    for (id, name) in names {
        let (_, target) = targets.iter().find(|(known, _)| *known == id).ok_or_else(damaged)?;
        let path = target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), String::from);
        let csv = cells(&archive.text(&path)?, &strings, &percent_styles)?;
        size += csv.len();
        check_size(size)?;
        sheets.push(Sheet { name, csv });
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
            strings.push(std::mem::take(&mut content.text).into());
        }
        if strings.len() > MOST_STRINGS { Err(too_many("texts", MOST_STRINGS)) } else { Ok(()) }
    })?;
    Ok(strings)
}

/// Whether each cell style shows 0.05 as 5%. Under a header that says %, the stored value would be misread.
fn percent_styles(xml: &str) -> Result<Vec<bool>> {
    const BUILT_IN: [usize; 2] = [9, 10];
    const MOST_FORMATS: usize = 1000;
    let (mut formats, mut styles, mut in_cell_styles) = (BUILT_IN.to_vec(), Vec::new(), false);
    // A % in quotes or after a backslash is only a label.
    let scales = |code: &str| code.replace("\\%", "").split('"').step_by(2).any(|part| part.contains('%'));
    walk(xml, |event| {
        match event {
            Event::Open("numFmt", format)
                if formats.len() < MOST_FORMATS && format.get("formatCode").is_some_and(|code| scales(&code)) =>
            {
                formats.extend(format.number("numFmtId"));
            }
            Event::Open("cellXfs", _) => in_cell_styles = true,
            Event::Close("cellXfs") => in_cell_styles = false,
            Event::Open("xf", style) if in_cell_styles => {
                styles.push(style.number("numFmtId").is_some_and(|id| formats.contains(&id)))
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

fn cells(xml: &str, strings: &[Box<str>], percent_styles: &[bool]) -> Result<String> {
    // Counting the rows' ends is many times quicker than reading them.
    if xml.matches("</row>").nth(limits::ROWS + 1).is_some() {
        return Err(too_many("rows in a sheet", limits::ROWS));
    }
    let (mut csv, mut row, mut rows) = (String::new(), Vec::<Cow<str>>::new(), 0);
    let (mut content, mut next_column, mut kind, mut is_percent) = (Content::default(), 0, None, false);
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
                is_percent = cell.number("s").is_some_and(|style| percent_styles.get(style) == Some(&true));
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
                    ("n", Ok(share)) if is_percent => {
                        (stored_number(&((share * 1e14).round() / 1e12).to_string()) + "%").into()
                    }
                    ("n", Ok(number)) => stored_number(&number.to_string()).into(),
                    _ => content.text.clone().into(),
                };
            }
            Event::Close("row") => write_row(&mut csv, &std::mem::take(&mut row))?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(csv)
}
