//! Turns percentiles that run across a table (`p10`, `p50`, `p90`) into rows.

use super::{Format, SAMPLE_ROWS, Table, write_row};
use crate::error::Result;
use crate::import::field::{Field, Fit};
use crate::import::options::Options;
use crate::import::text::{among, words_of};
use crate::import::unit::{Dimension, Unit};
use crate::import::{listed, note};

/// The percentile in a name such as `p10`, `download_p90_mbps`, `5th percentile` or `median`.
fn percentile_in(name: &str) -> Option<String> {
    let words = words_of(name);
    let is_share = |word: &String| word.parse::<u8>().is_ok_and(|percent| percent <= 100);
    let marked = words.windows(2).find_map(|pair| match pair {
        [mark, number] if among(mark, "p pct percentile") && is_share(number) => Some(number.clone()),
        [number, mark] if among(mark, "th st nd rd percentile") && is_share(number) => Some(number.clone()),
        _ => None,
    });
    marked.or_else(|| words.iter().any(|word| word == "median").then(|| "50".into()))
}

impl Table<'_> {
    /// The table with a row for each percentile, if it has at least three and the user has not named one as the rate.
    pub fn stacked(self, options: &Options) -> Result<Self> {
        // With a unit added, any name passes for a rate's unless it says that it is something else.
        let may_be_rate = |name: &str| Field::Kbps.fit(&format!("{name} kbps")) >= Fit::Strong;
        let percentile =
            |(column, name): (usize, &String)| Some((column, percentile_in(name).filter(|_| may_be_rate(name))?));
        let across: Vec<(usize, String)> = self.names.iter().enumerate().filter_map(percentile).collect();
        let names_own_column =
            options.column_of(Field::Kbps).is_some_and(|name| !name.starts_with('#') && self.column(name).is_ok());
        if across.len() < 3 || names_own_column || self.sample.len() > SAMPLE_ROWS / 2 {
            return Ok(self);
        }
        let labels: Vec<usize> = (0..self.names.len())
            .filter(|&column| !self.is_numeric(column) && percentile_in(&self.names[column]).is_none())
            .collect();
        let unit = Unit::in_name(&self.names[across[0].0], Dimension::Rate);
        let rate = unit.map_or("bandwidth".into(), |unit| format!("bandwidth ({})", unit.name));
        let mut csv = String::new();
        write_row(
            &mut csv,
            &labels.iter().map(|&column| self.names[column].as_str()).chain(["percentile", &rate]).collect::<Vec<_>>(),
        )?;
        for row in &self.sample {
            let cell = |column: usize| row.get(column).map_or("", String::as_str);
            for (column, percentile) in &across {
                write_row(
                    &mut csv,
                    &labels.iter().map(|&label| cell(label)).chain([percentile, cell(*column)]).collect::<Vec<_>>(),
                )?;
            }
        }
        let mut notes = self.notes.clone();
        notes.push(note(
            "percentiles_across",
            format!(
                "took {} as percentiles of bandwidth",
                listed(across.iter().map(|(column, _)| &self.names[*column]))
            ),
        ));
        let others = (0..self.names.len())
            .filter(|column| !labels.contains(column) && across.iter().all(|(used, _)| used != column));
        if others.clone().count() > 0 {
            let names = listed(others.map(|column| &self.names[column]));
            notes.push(note(
                "left_out",
                format!("left out {names}, as a table of percentiles does not say which viewers they are of"),
            ));
        }
        Ok(Self { name: self.name.clone(), notes, ..Self::new(csv.into(), b',', Format::Json)? })
    }
}
