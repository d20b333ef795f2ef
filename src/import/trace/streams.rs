//! Keeps the streams of a table apart, since each has its own numbers and perhaps its own link.

use std::collections::HashMap;

use csv::StringRecord;

use crate::error::{Error, Result};
use crate::import::columns::Columns;
use crate::import::field::{Field, Fit};
use crate::import::options::Options;
use crate::import::question::which_rows;
use crate::import::rows::cell;
use crate::import::table::Table;

const MOST_STREAMS: usize = 10_000;

/// What is gathered from the rows of each stream.
pub struct Streams<T> {
    chosen: Option<usize>,
    /// Unless the user has chosen: the columns that are named like a stream's id, with the first values of each.
    suspects: Vec<(usize, Vec<String>)>,
    places: HashMap<String, usize>,
    parts: Vec<T>,
}

impl<T: Default> Streams<T> {
    pub fn new(table: &Table, columns: &Columns, options: &Options) -> Self {
        let is_open = options.column_of(Field::Stream).is_none();
        let named = |fit| (0..table.names.len()).filter(move |&i| is_open && Field::Stream.fit(&table.names[i]) == fit);
        Self {
            chosen: columns.get(Field::Stream).map(|column| column.index),
            suspects: [Fit::Exact, Fit::Strong, Fit::Weak]
                .into_iter()
                .flat_map(named)
                .map(|i| (i, Vec::new()))
                .collect(),
            places: HashMap::new(),
            parts: Vec::new(),
        }
    }

    /// The part that a row belongs to. Only a packet that `has_arrived` shows its stream: others may name a router.
    pub fn of_row(&mut self, row: &StringRecord, has_arrived: bool) -> Result<&mut T> {
        for (column, values) in self.suspects.iter_mut().filter(|(_, values)| has_arrived && values.len() < 50) {
            let value = cell(row, *column);
            if !value.is_empty() && values.iter().all(|known| known != value) {
                values.push(value.into());
            }
        }
        let name = self.chosen.map_or("", |column| cell(row, column));
        if !self.places.contains_key(name) {
            if self.parts.len() == MOST_STREAMS {
                return Err(Error::over_limit(
                    "column.stream",
                    format!("found over {MOST_STREAMS} streams; filter the rows"),
                ));
            }
            self.places.insert(name.into(), self.parts.len());
            self.parts.push(T::default());
        }
        Ok(&mut self.parts[self.places[name]])
    }

    pub fn parts(self, table: &Table, options: &Options) -> Result<Vec<T>> {
        let Some((column, values)) = self.suspects.iter().find(|(_, values)| values.len() > 1) else {
            return Ok(self.parts);
        };
        let others =
            format!(", or add them up by choosing the stream's column{}", options.with("column", "stream=NAME"));
        Err(which_rows(table, *column, '=', values, "streams", &others, options))
    }
}
