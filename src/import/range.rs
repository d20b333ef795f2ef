//! The bins of a histogram as people label them: `1-5`, `2 to 4 Mbit/s`, `[0, 500)`, `<1`, `50+`.

use super::number::Number;
use super::text::plain;

/// At least one end is given.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub low: Option<Number>,
    pub high: Option<Number>,
}

impl Range {
    pub fn parse(cell: &str) -> Option<Self> {
        if cell.len() > 60 {
            return None;
        }
        let cell = plain(cell);
        let cell = cell.trim();
        let after = |starts: &[&str]| {
            let matches = |start: &&&str| cell.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start));
            Number::parse(&cell[starts.iter().find(matches)?.len()..])
        };
        if let Some(high) = after(&["<=", "<", "≤", "under", "below", "less than", "up to"]) {
            return Some(Self { low: None, high: Some(high) });
        }
        let open_ended = || {
            ["+", "or more", "and above", "and over"]
                .iter()
                .find(|&end| cell.contains(end))
                .and_then(|end| Number::parse(&cell.replacen(end, "", 1)))
        };
        if let Some(low) = after(&[">=", ">", "≥", "over", "above", "more than"]).or_else(open_ended) {
            return Some(Self { low: Some(low), high: None });
        }
        let interval = cell.strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')']));
        let (low, high) = match interval {
            Some(ends) => ends.split_once(';').or(ends.split_once(", ")).or(ends.split_once(','))?,
            None => [" to ", "..", "-", "~"].iter().find_map(|gap| cell.split_once(gap))?,
        };
        let mut low = Number::parse(low)?;
        if high.trim() == "inf" {
            return Some(Self { low: Some(low), high: None });
        }
        let high = Number::parse(high.trim().trim_start_matches('<'))?;
        low.unit = low.unit.or(high.unit);
        Some(Self { low: Some(low), high: Some(high) })
    }

    pub fn ends(self) -> impl Iterator<Item = Number> {
        self.low.into_iter().chain(self.high)
    }
}
