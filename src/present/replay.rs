//! A trace's replay, beside the model.

use super::charts::Cell;
use crate::loss::replay::TraceReplay;
use crate::words;

pub const COLUMNS: [&str; 2] = ["Failures in the replay", "Failures by the model"];

/// None without a replay.
pub fn cells(replay: Option<TraceReplay>) -> impl Iterator<Item = Cell> {
    let both = |own: TraceReplay| {
        [Cell::amount(own.failures as f64), Cell::number(own.expected_failures, |value| words::significant(value, 2))]
    };
    replay.into_iter().flat_map(both)
}

pub fn sentence(replay: &TraceReplay) -> String {
    format!("A replay has {}.", replay.words())
}
