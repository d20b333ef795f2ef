//! Numbers as people write them: `1.234,5`, `1 234.5`, `12 Mbit/s`, `5%`.

use super::text::{among, plain};
use super::unit::Unit;

/// The mark between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    fn of(mark: char) -> Self {
        if mark == '.' { Self::Point } else { Self::Comma }
    }
}

/// What a number's own marks say about the file's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marks {
    Silent,
    Shows(Decimal),
    /// Like `1.234`: its one mark, given here, may as well be a thousands mark.
    Ambiguous(Decimal),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    /// With an ambiguous mark read as the decimal mark.
    value: f64,
    pub marks: Marks,
    pub unit: Option<Unit>,
}

impl Number {
    #[inline]
    pub fn parse(cell: &str) -> Option<Self> {
        Self::of_plain_digits(cell.as_bytes()).or_else(|| Self::of_any_form(cell))
    }

    /// `900` or `0.05`, as nearly every cell of a large table is.
    #[inline]
    fn of_plain_digits(cell: &[u8]) -> Option<Self> {
        /// So few digits make an exact `f64`, and one division then rounds as parsing does.
        const POWERS: [f64; 16] =
            [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
        if cell.len() >= POWERS.len() || !cell.first()?.is_ascii_digit() {
            return None;
        }
        let (mut digits, mut point) = (0_i64, None);
        for (at, &byte) in cell.iter().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
                b'.' if point.is_none() => point = Some(at),
                _ => return None,
            }
        }
        let decimals = point.map_or(0, |at| cell.len() - at - 1);
        let marks = match point {
            None => Marks::Silent,
            Some(..=3) if decimals == 3 && cell[0] != b'0' => Marks::Ambiguous(Decimal::Point),
            Some(_) => Marks::Shows(Decimal::Point),
        };
        Some(Self { value: digits as f64 / POWERS[decimals], marks, unit: None })
    }

    fn of_any_form(cell: &str) -> Option<Self> {
        let cell = plain(cell);
        // A leading apostrophe is how spreadsheets keep a number as text.
        let cell = cell.trim().trim_start_matches('\'');
        let (sign, cell) =
            cell.strip_prefix('-').map_or((1.0, cell.strip_prefix('+').unwrap_or(cell)), |rest| (-1.0, rest));
        let (digits, suffix) = cell.split_at(digits_end(cell.as_bytes()));
        let unit = if suffix.is_empty() { None } else { Some(Unit::parse(suffix)?) };
        let (value, marks) = read_digits(digits.trim_end())?;
        value.is_finite().then_some(Self { value: sign * value, marks, unit })
    }

    /// The value where it only matters roughly, or the file's maker is known to write a decimal point.
    pub fn plain(self) -> f64 {
        self.value(Decimal::Point)
    }

    pub fn value(self, decimal: Decimal) -> f64 {
        match self.marks {
            Marks::Ambiguous(mark) if mark != decimal => (self.value * 1000.0).round(),
            _ => self.value,
        }
    }
}

fn digits_end(cell: &[u8]) -> usize {
    let end = cell.iter().position(|c| !matches!(c, b'0'..=b'9' | b'.' | b',' | b' ' | b'\'')).unwrap_or(cell.len());
    match &cell[end..] {
        [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', rest @ ..] => {
            end + 2 + rest.iter().take_while(|c| c.is_ascii_digit()).count()
        }
        _ => end,
    }
}

fn read_digits(text: &str) -> Option<(f64, Marks)> {
    let is_mark = |c: &u8| matches!(c, b'.' | b',' | b' ' | b'\'');
    let Some(last) = text.as_bytes().iter().rposition(is_mark) else {
        return Some((text.parse().ok()?, Marks::Silent));
    };
    let (whole, mark, decimals) = (&text[..last], char::from(text.as_bytes()[last]), &text[last + 1..]);
    if matches!(mark, ' ' | '\'') || whole.contains(mark) {
        let marks = if matches!(mark, '.' | ',') { Marks::Shows(Decimal::of(mark).other()) } else { Marks::Silent };
        return Some((ungrouped(text)?.parse().ok()?, marks));
    }
    let decimal = Decimal::of(mark);
    if whole.as_bytes().iter().any(is_mark) {
        return Some((format!("{}.{decimals}", ungrouped(whole)?).parse().ok()?, Marks::Shows(decimal)));
    }
    let value = if mark == '.' { text.parse() } else { text.replace(',', ".").parse() }.ok()?;
    let may_group = is_first_group(whole) && decimals.len() == 3 && decimals.bytes().all(|c| c.is_ascii_digit());
    Some((value, if may_group { Marks::Ambiguous(decimal) } else { Marks::Shows(decimal) }))
}

fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

/// The digits of `1,234,567` or, as grouped in India, `12,34,567`.
fn ungrouped(text: &str) -> Option<String> {
    let mark = text.chars().find(|c| !c.is_ascii_digit())?;
    let groups: Vec<&str> = text.split(mark).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return None };
    let regular = is_first_group(first)
        && last.len() == 3
        && middle.iter().all(|group| group.len() == 3 || (group.len() == 2 && mark == ','));
    Some(groups.concat()).filter(|digits| regular && digits.bytes().all(|c| c.is_ascii_digit()))
}

/// Whether a cell is a date, such as `2024-01-05`, `1/5/24` or `05-Jan`.
pub fn is_date(cell: &str) -> bool {
    const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec mrz mär mai okt dez";
    let is_figure = |part: &&str| part.len() <= 4 && part.parse::<u16>().is_ok();
    let parts: Vec<&str> = cell.split(['-', '/', '.', ' ']).filter(|part| !part.is_empty()).take(3).collect();
    match parts.iter().filter(|part| is_figure(part)).count() {
        3 => {
            parts[2].len() > 1
                && !cell.trim_end_matches(|c: char| c.is_ascii_digit() || c == ':').trim_end().contains(' ')
        }
        figures => figures + 1 == parts.len() && figures > 0 && parts.iter().any(|part| among(part, MONTHS)),
    }
}

/// Whether a cell says that it has no value.
pub fn is_missing(cell: &str) -> bool {
    const MARKS: &str = "na n/a n.a. nan null none nil missing unknown undefined \\n <na> #n/a #nv";
    let is_spreadsheet_error = cell.starts_with('#') && cell.ends_with(['!', '?']);
    plain(cell).chars().all(|c| matches!(c, '-' | '.' | '?' | ' ')) || is_spreadsheet_error || among(cell, MARKS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_shows_its_marks_reads_the_same_in_any_file() {
        let cells = [
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1\u{a0}234,5", 1234.5),
            ("1'234.5", 1234.5),
            ("1.234.567", 1_234_567.0),
            ("12,34,567", 1_234_567.0),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("1,5E+03", 1500.0),
            ("−2", -2.0),
            ("１２", 12.0),
            ("12 Mbit/s", 12.0),
        ];
        for (cell, value) in cells {
            let number = Number::parse(cell).expect(cell);
            assert_eq!([number.value(Decimal::Point), number.value(Decimal::Comma)], [value; 2], "{cell}");
        }
    }

    #[test]
    fn the_quick_way_reads_plain_digits_as_the_general_way_does() {
        for seed in 0..20_000_u64 {
            let digits = format!("{:020}", seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let mut cell = digits[6..7 + seed as usize % 14].to_string();
            if seed % 5 > 0 {
                cell.insert(1 + (seed as usize / 70) % cell.len(), '.');
            }
            assert_eq!(Number::of_plain_digits(cell.as_bytes()), Some(Number::of_any_form(&cell).unwrap()), "{cell}");
        }
    }

    #[test]
    fn three_digits_after_one_mark_depend_on_the_file() {
        let number = Number::parse("1.234").unwrap();
        assert_eq!([number.value(Decimal::Point), number.value(Decimal::Comma)], [1.234, 1234.0]);
    }

    #[test]
    fn dates_words_and_overflows_are_no_numbers() {
        for cell in ["", ".", "2019.12.16", "2020-01-02", "12:30", "1 2", "inf", "NaN", "1e999", "720p", "1,2,3", "e5"]
        {
            assert_eq!(Number::parse(cell), None, "{cell}");
        }
    }
}
