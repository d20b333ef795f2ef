//! A chart, with the sentence and the table that stand in for it.

use schemars::JsonSchema;
use serde::{Serialize, Serializer, ser};

use super::handle::Handle;
use super::plot::Plot;
use crate::words;

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Figure {
    /// Its name in the element's `charts` attribute, and in saved files.
    pub name: &'static str,
    pub title: String,
    /// What it finds, in words that need no picture; may be empty.
    pub summary: String,
    /// How to read the picture; may be empty.
    pub legend: String,
    /// What can be done with its handles, where it has any.
    pub hint: &'static str,
    /// The height that suits it, in CSS pixels.
    pub height: usize,
    /// As JSON text, which crosses from the worker and back into wasm far faster than objects do.
    #[serde(serialize_with = "as_text")]
    #[schemars(with = "String")]
    pub plot: Plot,
    pub handles: Vec<Handle>,
    pub table: Table,
}

/// Figures as text.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Table {
    /// Each with its unit.
    pub columns: Vec<String>,
    /// The first cell of each names it.
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Row {
    /// The layer that it is about, counted from 0.
    pub layer: Option<usize>,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Cell {
    pub text: String,
    /// The number in full, in the column's unit, for CSV.
    pub value: Option<f64>,
    /// Whether it is for pasting into another tool.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schemars(default)]
    pub is_setting: bool,
}

fn as_text<S: Serializer>(plot: &Plot, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(&serde_json::to_string(plot).map_err(ser::Error::custom)?)
}

impl Figure {
    pub fn new(name: &'static str, title: &str, summary: String, plot: Plot, table: Table) -> Self {
        Self {
            name,
            title: title.into(),
            summary,
            legend: String::new(),
            hint: "",
            height: 300,
            plot,
            handles: Vec::new(),
            table,
        }
    }

    /// What stands under a still picture of it.
    pub fn caption(&self) -> String {
        format!("{} {}", self.summary, self.legend).trim().into()
    }
}

impl Table {
    pub(crate) fn new(columns: &[&str]) -> Self {
        Self { columns: columns.iter().map(|&column| column.into()).collect(), rows: Vec::new() }
    }

    /// The same with only the columns whose index `is_kept`.
    pub(crate) fn keeping(self, is_kept: impl Fn(usize) -> bool) -> Self {
        fn kept<T>(items: Vec<T>, is_kept: &impl Fn(usize) -> bool) -> Vec<T> {
            items.into_iter().enumerate().filter(|(column, _)| is_kept(*column)).map(|(_, item)| item).collect()
        }
        let rows = self.rows.into_iter().map(|row| Row { cells: kept(row.cells, &is_kept), ..row }).collect();
        Self { columns: kept(self.columns, &is_kept), rows }
    }

    pub(crate) fn add(&mut self, layer: Option<usize>, cells: impl IntoIterator<Item = Cell>) {
        self.rows.push(Row { layer, cells: cells.into_iter().collect() });
    }
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), value: None, is_setting: false }
    }

    pub fn setting(text: &str) -> Self {
        Self { is_setting: true, ..Self::text(text) }
    }

    pub fn number(value: f64, shown: fn(f64) -> String) -> Self {
        Self { text: shown(value), value: Some(value), is_setting: false }
    }

    pub fn amount(value: f64) -> Self {
        Self::number(value, words::amount)
    }

    pub fn score(value: f64) -> Self {
        Self::number(value, words::score)
    }

    /// A fraction, for a column in percent.
    pub fn percent(share: f64) -> Self {
        let shown = |percent: f64| match percent {
            ..1e-4 if percent > 0.0 => "under 0.0001".into(),
            _ => words::significant(percent, 3),
        };
        // Less than this is what rounding leaves of a difference.
        Self::number(if share.abs() < 1e-12 { 0.0 } else { share * 100.0 }, shown)
    }
}
