//! Numbers and names as messages show them.

/// A user's own number, digit for digit.
pub fn exact(value: f64) -> String {
    if value != 0.0 && !(1e-6..1e15).contains(&value.abs()) { format!("{value:e}") } else { value.to_string() }
}

/// A computed number, to at most three decimals.
pub fn rounded(value: f64) -> String {
    exact((value * 1000.0).round() / 1000.0)
}

/// A rate with its unit.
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

/// A user's text in quotes, escaped and cut short so that it cannot garble a message.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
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
