//! Units as people write them, in headers, cells and flags.

use super::text::{among, plain};

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Rate,
    Share,
    Time,
    Decibels,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub name: &'static str,
    pub dimension: Dimension,
    /// One of it in thousandths of kbit/s, of a whole or of a ms.
    thousandths: f64,
}

const fn unit(name: &'static str, dimension: Dimension, thousandths: f64) -> Unit {
    Unit { name, dimension, thousandths }
}

const BIT_S: Unit = unit("bit/s", Dimension::Rate, 1.0);
const KBIT_S: Unit = unit("kbit/s", Dimension::Rate, 1e3);
const MBIT_S: Unit = unit("Mbit/s", Dimension::Rate, 1e6);
const BYTE_S: Unit = unit("B/s", Dimension::Rate, 8.0);
pub const FRACTION: Unit = unit("fraction", Dimension::Share, 1e3);
pub const PERCENT: Unit = unit("percent", Dimension::Share, 10.0);
pub const MILLISECONDS: Unit = unit("ms", Dimension::Time, 1e3);
const SECONDS: Unit = unit("s", Dimension::Time, 1e6);
const MICROSECONDS: Unit = unit("us", Dimension::Time, 1.0);
const DECIBELS: Unit = unit("dB", Dimension::Decibels, 1e3);

/// Each prefix of a rate, with its unit in bits and in bytes. Longer spellings come first.
const RATES: [(&str, Unit, Unit); 6] = [
    ("kilo k", KBIT_S, unit("kB/s", Dimension::Rate, 8e3)),
    ("mega m", MBIT_S, unit("MB/s", Dimension::Rate, 8e6)),
    ("giga g", unit("Gbit/s", Dimension::Rate, 1e9), unit("GB/s", Dimension::Rate, 8e9)),
    ("ki", unit("Kibit/s", Dimension::Rate, 1024.0), unit("KiB/s", Dimension::Rate, 8192.0)),
    ("mi", unit("Mibit/s", Dimension::Rate, 1_048_576.0), unit("MiB/s", Dimension::Rate, 8_388_608.0)),
    ("", BIT_S, BYTE_S),
];

impl Dimension {
    /// The units to offer, commonest first.
    pub fn choices(self) -> &'static [&'static str] {
        match self {
            Self::Rate => &["kbit/s", "Mbit/s", "bit/s", "Gbit/s", "B/s", "kB/s", "MB/s"],
            Self::Share => &["percent", "fraction"],
            Self::Time => &["ms", "s", "us"],
            Self::Decibels => &[],
        }
    }
}

impl Unit {
    /// The value in kbit/s, as a fraction, or in ms.
    pub fn convert(self, value: f64) -> f64 {
        if self.thousandths == 1e3 {
            return value;
        }
        // 1.1 Mbit/s is 1100 kbit/s, without the product's noise in the last digit.
        let product = value * self.thousandths / 1e3;
        let tidied = (product * 1e9).round() / 1e9;
        if (tidied - product).abs() <= 4.0 * f64::EPSILON * product.abs() { tidied } else { product }
    }

    /// The unit that the whole of `text` spells, brackets aside.
    pub fn parse(text: &str) -> Option<Self> {
        let text = plain(text);
        let text = text.trim_matches([' ', '(', ')', '[', ']', '.']);
        match text {
            // As encoders write rates.
            "k" | "K" => Some(KBIT_S),
            "M" => Some(MBIT_S),
            _ => rate_at_start(text)
                .filter(|&(_, length)| length == text.len())
                .map(|found| found.0)
                .or_else(|| named(text)),
        }
    }

    /// The unit of this dimension that a column's name holds, as in `download_mbps` or `Loss (%)`.
    pub fn in_name(name: &str, dimension: Dimension) -> Option<Self> {
        if dimension == Dimension::Rate {
            return Self::rates_in(name).first().copied();
        }
        let name = plain(name);
        if dimension == Dimension::Share && name.contains('%') {
            return Some(PERCENT);
        }
        super::text::words_of(&name)
            .iter()
            .rev()
            .filter_map(|word| named(word))
            .find(|unit| unit.dimension == dimension)
    }

    /// The different units of rate that a name holds, from the left.
    pub fn rates_in(name: &str) -> Vec<Self> {
        let (name, mut units, mut end) = (plain(name), Vec::new(), 0);
        for (at, _) in name.char_indices().take(200) {
            let Some((unit, length)) = rate_at_start(&name[at..]).filter(|_| at >= end) else { continue };
            let starts_word = !name[..at].ends_with(char::is_alphabetic)
                || name[at..].starts_with("Bit")
                || name[at..].starts_with("Byte");
            if starts_word || ![BIT_S, BYTE_S].contains(&unit) {
                end = at + length;
                units.extend(Some(unit).filter(|unit| !units.contains(unit)));
            }
        }
        units
    }
}

fn named(word: &str) -> Option<Unit> {
    let spellings = [
        ("% percent percentage pct perc prozent", PERCENT),
        ("fraction frac ratio probability prob", FRACTION),
        ("ms msec millis millisecond milliseconds", MILLISECONDS),
        ("s sec secs second seconds", SECONDS),
        ("us µs μs usec microseconds", MICROSECONDS),
        ("db", DECIBELS),
    ];
    spellings.into_iter().find(|(list, _)| among(word, list)).map(|(_, unit)| unit)
}

fn after<'a>(text: &'a str, start: &str) -> Option<&'a str> {
    text.split_at_checked(start.len()).filter(|(head, _)| head.eq_ignore_ascii_case(start)).map(|(_, rest)| rest)
}

/// The rate unit that `text` begins with, and its length.
fn rate_at_start(text: &str) -> Option<(Unit, usize)> {
    let prefixes =
        RATES.iter().flat_map(|(prefixes, bits, bytes)| prefixes.split(' ').map(move |prefix| (prefix, *bits, *bytes)));
    for (prefix, bits, bytes) in prefixes {
        let Some(body) = after(text, prefix) else { continue };
        for base in ["bits", "bit", "bytes", "byte", "b", "o"] {
            let Some(tail) = after(body, base) else { continue };
            let per_second =
                after_per_second(tail).filter(|_| base != "o" || (!prefix.is_empty() && tail.starts_with('/')));
            // People say "20 Mbit" for a rate, but "20 MB" for a size.
            let Some(rest) = per_second.or((base.starts_with("bit") && !prefix.is_empty()).then_some(tail)) else {
                continue;
            };
            if rest.starts_with(char::is_lowercase) {
                continue;
            }
            let length = text.len() - rest.len();
            // A capital B is bytes, but KBPS is only a header in capitals.
            let capital_b = base == "b" && body.starts_with('B') && !tail.starts_with("PS");
            return Some((if capital_b || base.starts_with("byte") || base == "o" { bytes } else { bits }, length));
        }
    }
    None
}

fn after_per_second(text: &str) -> Option<&str> {
    let gaps = [' ', '_', '-', '/'];
    let rest = text.trim_start_matches(gaps);
    let rest = after(rest, "per").or_else(|| after(rest, "p")).unwrap_or(rest).trim_start_matches(gaps);
    let marked = rest.len() < text.len();
    ["second", "sec", "s"].iter().find_map(|second| after(rest, second)).filter(|_| marked)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_tells_bits_from_bytes() {
        let names = [
            ("download_mbps", Some("Mbit/s")),
            ("DOWNLOAD_MBPS", Some("Mbit/s")),
            ("MeanThroughputMbps", Some("Mbit/s")),
            ("Speed (MB/s)", Some("MB/s")),
            ("Speed [Mb/s]", Some("Mbit/s")),
            ("rate_kBps", Some("kB/s")),
            ("Débit (ko/s)", Some("kB/s")),
            ("bits_per_second", Some("bit/s")),
            ("bytes_sec", Some("B/s")),
            ("KiB/s", Some("KiB/s")),
            ("down_mbit", Some("Mbit/s")),
            ("DL_bitrate", None),
            ("download_bytes", None),
            ("size_MB", None),
            ("web_s", None),
        ];
        for (name, unit) in names {
            assert_eq!(Unit::in_name(name, Dimension::Rate).map(|unit| unit.name), unit, "{name}");
        }
    }

    #[test]
    fn every_offered_unit_is_read_as_itself() {
        for name in
            [Dimension::Rate, Dimension::Share, Dimension::Time].iter().flat_map(|dimension| dimension.choices())
        {
            assert_eq!(Unit::parse(name).unwrap().name, *name);
        }
    }
}
