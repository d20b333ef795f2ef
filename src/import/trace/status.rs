//! The column that says which packets of a table were lost: a flag, a word, or a round-trip time that is missing.

use crate::import::field::{Field, Fit, key};
use crate::import::number::{Number, is_missing};
use crate::import::rows::distinct;
use crate::import::table::Table;
use crate::import::text::{among, words_of};

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// True means this: lost, or not.
    Flag {
        means_lost: bool,
    },
    Time {
        zero_is_lost: bool,
    },
    Words,
}

impl Status {
    pub fn of(table: &Table, column: usize) -> Self {
        let (name, words) = (&table.names[column], words_of(&table.names[column]));
        let has = |list: &str| words.iter().any(|word| among(word, list));
        let numbers = || table.sample_of(column).filter_map(Number::parse).map(Number::plain);
        let is_time = Field::RttMs.fit(name) >= Fit::Strong
            || has("delay response")
            || (has("time duration") && has("ms"))
            || (has("received recv rx arrival") && numbers().any(|number| number > 1.0));
        if is_time && numbers().count() > 0 {
            // A log in whole milliseconds shows a near host as 0 or 1. Any other writes 0 for no reply.
            Self::Time { zero_is_lost: numbers().any(|time| time > 0.0) && numbers().all(|time| time != 1.0) }
        } else if has("total count cumulative cum percent pct rate ratio")
            || name.contains('%')
            || (has("loss") && table.best_fit(Field::Seq) < Fit::Strong)
        {
            // A tally or a share, which may be 0 and 1 by chance.
            Self::Words
        } else if has("lost dropped loss timeout failed") || key(name) == "timedout" {
            Self::Flag { means_lost: true }
        } else if has("received delivered ok success replied alive reachable") {
            Self::Flag { means_lost: false }
        } else {
            Self::Words
        }
    }

    /// Whether the packet was lost, if the cell tells.
    pub fn is_lost(self, cell: &str) -> Option<bool> {
        const LOST: [&str; 8] = ["timeout", "timedout", "unreachable", "lost", "fail", "drop", "noreply", "noresponse"];
        match self {
            Self::Time { zero_is_lost } => Some(
                Number::parse(cell)
                    .map(Number::plain)
                    .map_or_else(|| !cell.starts_with('<'), |time| time < 0.0 || (time == 0.0 && zero_is_lost)),
            ),
            // irtt adds the direction, as in `true_up`.
            Self::Flag { means_lost } if among(cell, "1 1.0 true yes y x true_up true_down") => Some(means_lost),
            Self::Flag { means_lost } if among(cell, "0 0.0 false no n") || is_missing(cell) => Some(!means_lost),
            _ if cell.is_empty() || among(cell, "ok success reply received delivered alive") => Some(false),
            _ => (among(cell, "error loss") || LOST.iter().any(|word| key(cell).contains(word))).then_some(true),
        }
    }

    /// A column that shows a loss is better than one that shows none.
    pub fn fit(table: &Table, column: usize) -> Fit {
        let (status, values) = (Self::of(table, column), distinct(table.sample_of(column)));
        let is_named = matches!(status, Self::Flag { .. })
            || words_of(&table.names[column]).iter().any(|word| among(word, "status result state outcome"));
        let fates: Option<Vec<bool>> = table.sample_of(column).map(|cell| status.is_lost(cell)).collect();
        let is_time = matches!(status, Self::Time { .. });
        match fates {
            _ if values.is_empty() || Field::Seq.fit(&table.names[column]) > Fit::No => Fit::No,
            Some(fates) if !fates.contains(&true) => Fit::Near,
            Some(_) if is_time => Fit::Strong,
            Some(_) => Fit::Exact,
            None if is_named && values.len() > 1 => Fit::Weak,
            None => Fit::No,
        }
    }
}
