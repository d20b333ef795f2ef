//! Finds what separates the cells of a text table.

use std::borrow::Cow;

use super::header::commonest;
use crate::import::number::Number;

/// Earlier ones win ties, since commas also occur inside numbers and text.
const SEPARATORS: [u8; 4] = *b"\t;|,";
const SAMPLE_BYTES: usize = 1 << 18;

pub fn reader(bytes: &[u8], separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(bytes)
}

/// The text to read and its separator. Columns that spaces separate are rewritten with tabs.
pub fn detect(text: Cow<'_, str>) -> (Cow<'_, str>, u8) {
    // Excel's own hint.
    if let [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] = *text.as_bytes() {
        return (text, separator);
    }
    let lines: Vec<&str> =
        text.lines().map(str::trim).filter(|line| !line.is_empty()).take(super::SAMPLE_ROWS).collect();
    let start = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
    let evidence = SEPARATORS.map(|separator| Evidence::of(start, separator));
    let best = (0..SEPARATORS.len())
        .rev()
        .filter(|&i| 3 * evidence[i].rows > lines.len().min(evidence[i].rows_seen))
        .max_by_key(|&i| (evidence[i].has_header, evidence[i].rows));
    // `1,5` or `1 200` under a header of one name is one number.
    let numbers = lines.iter().filter(|line| Number::parse(line).is_some()).count();
    let is_one_column = 2 * numbers >= lines.len();
    let has_title_line = lines.first().is_some_and(|line| Number::parse(line).is_none());
    match best {
        Some(i) if evidence[i].has_header || !(is_one_column && has_title_line) => (text, SEPARATORS[i]),
        None if !is_one_column || is_two_spaced_columns(&lines) => (with_tabs(&text, &lines).into(), b'\t'),
        _ => (text, b'\t'),
    }
}

/// Whether `kbps count` heads lines such as `800 120`, which alone would read as one number.
fn is_two_spaced_columns(lines: &[&str]) -> bool {
    use crate::import::field::{Field, Fit};
    let names: Vec<&str> = lines.first().map_or(Vec::new(), |line| line.split_whitespace().collect());
    names.len() == 2 && names.iter().any(|name| Field::Count.fit(name) >= Fit::Strong)
}

struct Evidence {
    rows_seen: usize,
    /// The rows of the commonest width above 1.
    rows: usize,
    /// Whether a row of that width holds no digits of its own.
    has_header: bool,
}

impl Evidence {
    fn of(bytes: &[u8], separator: u8) -> Self {
        let starts_with_digit = |cell: &[u8]| cell.trim_ascii().first().is_some_and(u8::is_ascii_digit);
        let rows: Vec<(usize, bool)> = (reader(bytes, separator).byte_records().take(super::SAMPLE_ROWS).flatten())
            .map(|row| (row.len(), row.iter().any(starts_with_digit)))
            .collect();
        let width = commonest(rows.iter().map(|row| row.0).filter(|&width| width > 1));
        let of_width = || rows.iter().filter(|row| row.0 == width);
        Self { rows_seen: rows.len(), rows: of_width().count(), has_header: of_width().any(|row| !row.1) }
    }
}

fn with_tabs(text: &str, sample: &[&str]) -> String {
    // In an aligned table, a single space is part of a cell such as `Rate (kbit/s)`.
    let widths = |gap: &str| sample.iter().map(|line| cells(line, gap).count()).collect::<Vec<_>>();
    let regular = |gap: &str| {
        let width = commonest(widths(gap).into_iter());
        widths(gap).into_iter().filter(|&own| own == width && width > 1).count()
    };
    let gap = if regular("  ") >= regular(" ") { 2 } else { 1 };
    let (mut tabbed, mut line_start, mut blanks) = (Vec::with_capacity(text.len()), 0, 0);
    for byte in text.bytes() {
        match byte {
            b'\n' => {
                tabbed.push(byte);
                (line_start, blanks) = (tabbed.len(), 0);
            }
            // A header that is written as a comment.
            b' ' if tabbed[line_start..] == *b"#" => tabbed.truncate(line_start),
            b' ' | b'\r' => blanks += 1,
            b'\t' => blanks += gap,
            _ => {
                if blanks > 0 && tabbed.len() > line_start {
                    tabbed.push(if blanks >= gap { b'\t' } else { b' ' });
                }
                tabbed.push(byte);
                blanks = 0;
            }
        }
    }
    String::from_utf8(tabbed).expect("only ASCII was changed")
}

fn cells<'a>(line: &'a str, gap: &'a str) -> impl Iterator<Item = &'a str> {
    line.split(gap).map(str::trim).filter(|cell| !cell.is_empty())
}
