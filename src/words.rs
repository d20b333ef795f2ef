//! The one set of number formats, for messages, the terminal, the page and the report.

/// A user's own number, digit for digit.
pub fn exact(value: f64) -> String {
    if value != 0.0 && !(1e-6..1e15).contains(&value.abs()) { format!("{value:e}") } else { value.to_string() }
}

/// A computed number, to at most three decimals.
pub fn rounded(value: f64) -> String {
    exact((value * 1000.0).round() / 1000.0)
}

/// A rate that the user may have to type, so with its decimals.
pub fn kbps(value: f64) -> String {
    format!("{} kbit/s", rounded(value))
}

/// A share as a percentage, never rounded to none or to all.
pub fn percent(share: f64) -> String {
    match share * 100.0 {
        value if value > 0.0 && value < 0.05 => "under 0.1%".into(),
        value if value > 99.95 && value < 100.0 - 1e-9 => "over 99.9%".into(),
        value => format!("{}%", (value * 10.0).round() / 10.0),
    }
}

/// A number of things, such as "1 row" or "3 rows".
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a", "a and b", or "a, b and c".
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// A user's text in quotes, escaped and cut short so that it cannot garble a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// Work that is `excess` times its limit, to follow "is".
pub fn over_the_limit(excess: f64) -> String {
    match excess {
        ..1.95 => format!("{}% over the limit on work", (100.0 * (excess - 1.0)).ceil()),
        _ => format!("{} times the limit on work", significant(excess, 2)),
    }
}

/// Whether a character drives a terminal, or turns the text after it around.
pub fn is_control(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A user's text with spaces for its control characters.
pub fn plain(text: &str) -> String {
    text.replace(is_control, " ")
}

/// Unicode's marks around text whose direction is its own.
pub const ISOLATE: [char; 2] = ['\u{2068}', '\u{2069}'];

/// The start of a user's name, for a chart's label. One that runs right to left does not take the words after it along.
pub fn label(name: &str, most_letters: usize) -> String {
    let name: String = plain(name).chars().take(most_letters).collect();
    // No script before Hebrew runs right to left.
    if name.contains(|letter| letter >= '\u{590}') { format!("{}{name}{}", ISOLATE[0], ISOLATE[1]) } else { name }
}

/// An enum's variant as JSON spells it, such as `over_limit`.
pub fn name_of(variant: impl serde::Serialize) -> String {
    serde_json::json!(variant).as_str().unwrap_or_default().into()
}

/// The known name that `found` most resembles.
pub fn nearest<'a>(found: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let found: String = found.chars().take(100).flat_map(char::to_lowercase).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let overlaps = name.contains(&found) || found.contains(&name);
        strsim::normalized_damerau_levenshtein(&found, &name) + if overlaps { 0.3 } else { 0.0 }
    };
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

/// To `digits` significant digits, as a person would type it.
pub fn round(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// To `digits` significant digits, without trailing zeros.
pub fn significant(value: f64, digits: usize) -> String {
    let short = round(value, digits);
    if short != 0.0 && !(1e-4..1e9).contains(&short.abs()) { format!("{short:e}") } else { (short + 0.0).to_string() }
}

/// A count, or a rate in a column of kbit/s: whole when large, with thousands marked.
pub fn amount(value: f64) -> String {
    if value < 100.0 {
        return significant(value, 3);
    }
    let mut digits = format!("{value:.0}");
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// A rate to take in at a glance.
pub fn rate(kbps: f64) -> String {
    match kbps {
        ..999.5 => format!("{} kbit/s", significant(kbps, 3)),
        _ => format!("{} Mbit/s", significant(kbps / 1e3, 3)),
    }
}

/// A loss, in which small values matter.
pub fn loss(share: f64) -> String {
    format!("{}%", significant(share * 100.0, 2))
}

pub fn chance(value: f64) -> String {
    match value {
        0.0 => "never".into(),
        ..1e-9 => "under 1 in a billion".into(),
        ..0.1 => format!("1 in {}", amount(round(1.0 / value, 2))),
        _ => percent(value),
    }
}

/// A quality or a utility. Those near 1, such as SSIM and fairness, need more decimals.
pub fn score(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        ..2.0 => format!("{value:.3}"),
        _ => format!("{value:.2}"),
    }
}

pub fn duration(seconds: f64) -> String {
    let units = [(86_400.0, "days"), (3600.0, "hours"), (60.0, "min")];
    let (unit, name) = units.into_iter().find(|&(unit, _)| seconds >= 2.0 * unit).unwrap_or((1.0, "s"));
    if seconds > 365.0 * 86_400.0 { "over a year".into() } else { format!("{} {name}", significant(seconds / unit, 2)) }
}

/// A phrase as it starts a sentence or a label.
pub fn capitalised(phrase: &str) -> String {
    phrase.chars().take(1).map(|first| first.to_ascii_uppercase()).chain(phrase.chars().skip(1)).collect()
}

/// What quality is measured in.
#[derive(Clone, Copy, Debug)]
pub struct Metric<'a>(pub &'a str);

impl Metric<'_> {
    fn in_decibels(self) -> bool {
        self.0.to_ascii_lowercase().contains("psnr")
    }

    fn name(self) -> String {
        let name = self.0.to_ascii_uppercase();
        let is_initials = ["PSNR", "VMAF", "SSIM", "MOS"].iter().any(|known| name.contains(known));
        (if is_initials { name.as_str() } else { self.0 }).chars().take(30).collect()
    }

    /// For an axis or a column.
    pub fn heading(self) -> String {
        if self.in_decibels() { format!("{} (dB)", self.name()) } else { self.name() }
    }

    pub fn quality(self, value: f64) -> String {
        if self.in_decibels() { format!("{} dB", score(value)) } else { format!("{} {}", self.name(), score(value)) }
    }

    /// A difference in quality, with its sign.
    pub fn signed_gap(self, value: f64) -> String {
        match value {
            ..-1e-9 => format!("−{}", self.gap(value)),
            1e-9.. => format!("+{}", self.gap(value)),
            _ => self.gap(0.0),
        }
    }

    /// The size of a difference in quality.
    pub fn gap(self, value: f64) -> String {
        format!("{} {}", significant(value.abs(), 3), if self.in_decibels() { "dB".into() } else { self.name() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_cannot_turn_a_label_around() {
        assert_eq!([label("News\u{202e}\u{1b}!", 40), label("חדשות 2", 40)], ["News  !", "\u{2068}חדשות 2\u{2069}"]);
    }

    #[test]
    fn numbers_read_as_people_write_them() {
        assert_eq!([amount(1_234_567.8), amount(999.0), amount(2.345_6)], ["1,234,568", "999", "2.35"]);
        assert_eq!([rate(999.7), rate(537.6)], ["1 Mbit/s", "538 kbit/s"]);
        assert_eq!([chance(8.9e-5), chance(0.25)], ["1 in 11,000", "25%"]);
        assert_eq!([Metric("psnr").quality(38.4), Metric("vmaf").quality(68.312)], ["38.40 dB", "VMAF 68.31"]);
    }
}
