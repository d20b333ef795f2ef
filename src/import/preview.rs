//! A file of any kind with all that a person needs to say how it is read: its first rows, and what was settled.

use schemars::JsonSchema;
use serde::Serialize;

use super::columns::Columns;
use super::field::{Field, Fit};
use super::imported::Imported;
use super::rows::{Rows, cell, distinct};
use super::{Kind, Options};
use crate::error::{Error, Result};

const SHOWN_ROWS: usize = 5;
const SHOWN_CHARACTERS: usize = 48;

#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct Preview {
    /// The tables to choose from, and the one that is read.
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    pub columns: Vec<PreviewColumn>,
    pub pickers: Vec<Picker>,
    /// In a 0/1 trace, the symbol that is taken for a lost packet.
    pub lost: Option<char>,
    /// The answers to the question that stopped the reading, likeliest first.
    pub choices: Vec<String>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct PreviewColumn {
    pub name: String,
    /// Its cells in the first rows that pass the filters.
    pub cells: Vec<String>,
    /// Some of its values, to filter by.
    pub values: Vec<String>,
}

/// Where one field comes from.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Picker {
    pub field: Field,
    pub label: &'static str,
    pub is_required: bool,
    pub column: Option<usize>,
    /// The columns whose names suit the field, best first.
    pub likely: Vec<usize>,
    pub unit: Option<&'static str>,
    pub units: &'static [&'static str],
}

/// The preview goes as far as the reading does.
pub fn read(file: &[u8], kind: Kind, options: &Options) -> (Preview, Result<Imported>) {
    let mut preview = Preview::default();
    let imported = match kind {
        Kind::Audience => super::read_audience(file, options, Some(&mut preview)).map(Imported::Audience),
        Kind::Sessions => super::read_sessions(file, options, Some(&mut preview)).map(Imported::Audience),
        Kind::Curve => super::read_curve(file, options, Some(&mut preview)).map(Imported::Curve),
        Kind::Trace => super::trace::read(file, options, Some(&mut preview)).map(Imported::Trace),
        Kind::Ladder => super::read_ladder(file, options, Some(&mut preview)).map(Imported::Ladder),
    };
    preview.choices = imported.as_ref().err().map_or(Vec::new(), |question| question.choices().into());
    (preview, imported)
}

impl Preview {
    pub(super) fn show(&mut self, rows: &Rows, columns: Option<&Columns>, fields: &[Field], required: usize) {
        let table = rows.table;
        let picker = |(place, &field): (usize, &Field)| {
            let column = columns.and_then(|columns| columns.get(field));
            let fits: Vec<Fit> = (0..table.names.len()).map(|column| table.fit(field, column)).collect();
            Picker {
                field,
                label: field.label(),
                is_required: place < required,
                column: column.map(|column| column.index),
                likely: [Fit::Exact, Fit::Strong, Fit::Weak, Fit::Near]
                    .into_iter()
                    .flat_map(|fit| (0..fits.len()).filter(|&i| fits[i] == fit).collect::<Vec<_>>())
                    .collect(),
                unit: column.and_then(|column| column.unit).map(|unit| unit.name),
                units: field.dimension().map_or(&[], |dimension| dimension.choices()),
            }
        };
        (self.sheet, self.columns) = (Some(table.name.clone()), first_rows(rows));
        self.pickers = fields.iter().enumerate().map(picker).collect();
    }
}

fn first_rows(rows: &Rows) -> Vec<PreviewColumn> {
    let short = |text: &str| text.chars().take(SHOWN_CHARACTERS).collect::<String>();
    let mut columns: Vec<PreviewColumn> = (rows.table.names.iter().enumerate())
        .map(|(i, name)| PreviewColumn {
            name: name.clone(),
            cells: Vec::new(),
            values: distinct(rows.table.sample_of(i)).into_iter().take(20).map(String::from).collect(),
        })
        .collect();
    let mut shown = 0;
    // An error is the only way to end a pass early, and any real one comes up again in the reading.
    let _: Result<_> = rows.each(|_, row| {
        columns.iter_mut().enumerate().for_each(|(i, column)| column.cells.push(short(cell(row, i))));
        shown += 1;
        if shown < SHOWN_ROWS { Ok(None) } else { Err(Error::invalid("", "")) }
    });
    columns
}
