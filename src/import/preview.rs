//! A file of any kind with all that a person needs to say how it is read: its first rows, and what was settled.

use schemars::JsonSchema;
use serde::Serialize;

use super::columns::Columns;
use super::field::{Field, Fit};
use super::imported::Imported;
use super::rows::{Rows, cell, distinct};
use super::table::{Table, Tables};
use super::{Kind, Options, audience, curve, text, trace};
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

/// What a file most likely holds. An error means that it is nothing that can be imported.
pub fn kind_of(file: &[u8]) -> Result<Kind> {
    if let Ok(text) = text::decode(file) {
        if let Some(kind) =
            Kind::of_text(&text.content).or_else(|| trace::marks::is_marks(&text.content).then_some(Kind::Trace))
        {
            return Ok(kind);
        }
        if curve::read_own_form(file).is_some() {
            return Ok(Kind::Curve);
        }
    }
    let tables = Tables::open(file)?;
    let any = |test: fn(&Table) -> bool| tables.0.iter().any(test);
    if any(|table| audience::is_of_encodes(table) || table.best_fit(Field::Quality) == Fit::Exact) {
        Ok(Kind::Curve)
    } else if any(|table| table.best_fit(Field::Kbps) >= Fit::Weak) {
        Ok(Kind::Audience)
    } else if any(|table| table.best_fit(Field::Seq) >= Fit::Strong)
        || (any(|table| !table.has_header) && trace::read(file, &Options::default()).is_ok())
    {
        Ok(Kind::Trace)
    } else if any(|table| table.has_numbers()) {
        Ok(Kind::Audience)
    } else {
        Err(text::wrong_kind(
            "found no scenario, table, loss trace or manifest in it; give JSON, CSV, xlsx, ping output, .m3u8 or .mpd",
        ))
    }
}

/// The preview goes as far as the reading does.
pub fn read(file: &[u8], kind: Kind, options: &Options) -> (Preview, Result<Imported>) {
    let mut preview = Preview::default();
    let imported = match kind {
        Kind::Audience => preview.of_table(file, options, &audience::FIELDS, 1, audience::read).map(Imported::Audience),
        Kind::Curve => match curve::read_own_form(file) {
            Some(curve) => Ok(Imported::Curve(curve)),
            None => preview.of_table(file, options, &curve::FIELDS, 2, curve::read).map(Imported::Curve),
        },
        Kind::Trace => {
            let marks = text::decode(file).ok().filter(|text| trace::marks::is_marks(&text.content));
            // Only some traces are tables; the reading itself reports what is wrong with one.
            let is_table = marks.is_none()
                && preview.of_table(file, options, &trace::FIELDS, 1, |rows, _, _| {
                    Ok(rows.table.has_header || rows.table.names.len() > 1)
                }) != Ok(false);
            if !is_table {
                preview = Preview {
                    lost: marks.and_then(|text| trace::marks::lost_symbol(&text.content, options).ok()),
                    ..Preview::default()
                };
            }
            super::trace(file, options).map(Imported::Trace)
        }
        Kind::Ladder => super::ladder(file).map(Imported::Ladder),
    };
    (preview, imported)
}

impl Preview {
    fn of_table<T>(
        &mut self,
        file: &[u8],
        options: &Options,
        fields: &[Field],
        required: usize,
        read: fn(&Rows, &Columns, &Options) -> Result<T>,
    ) -> Result<T> {
        let tables = Tables::open(file)?;
        self.sheets = tables.names();
        let mut table = tables.choose(options)?;
        if fields.contains(&Field::Percentile) {
            table = table.stacked(options)?;
        }
        self.sheet = Some(table.name.clone());
        let rows = Rows::new(&table, options)?;
        self.columns = first_rows(&rows);
        let columns = Columns::settle(&rows, options, fields, required);
        let picker = |(place, &field): (usize, &Field)| {
            let column = columns.as_ref().ok().and_then(|columns| columns.get(field));
            let fits: Vec<Fit> = table.names.iter().map(|name| field.fit(name)).collect();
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
        self.pickers = fields.iter().enumerate().map(picker).collect();
        read(&rows, &columns?, options)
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
