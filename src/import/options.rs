//! What a user says about a file, where the file does not say it itself.

use schemars::JsonSchema;
use serde::Deserialize;

use super::field::Field;
use super::number::Decimal;
use super::unit::Unit;
use crate::error::{Error, Result};
use crate::words;

/// Answers to what a file leaves open. Each is checked when a file is read.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "ImportOptions")]
pub struct Options {
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) units: Vec<(String, String)>,
    pub(crate) filters: Vec<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) decimal: Option<String>,
    pub(crate) lost: Option<String>,
    pub(crate) stream_kbps: Option<f64>,
    /// What a file of one session calls it.
    #[serde(skip)]
    pub(crate) file_name: Option<String>,
    #[serde(skip)]
    flag_prefix: String,
    /// Whether the user answers with the page's pickers, so that messages name no flag.
    #[serde(skip)]
    has_pickers: bool,
}

impl Options {
    /// Gives the file's name, which a file of one session names it by.
    #[must_use]
    pub fn file_name(self, name: &str) -> Self {
        Self { file_name: Some(name.into()), ..self }
    }

    /// Reads `field` from the column with this name, or this place (`#3`); `none` leaves it out.
    ///
    /// An audience's fields are `kbps`, `loss`, `burst`, `rtt_ms`, `count`, `id`, `title`, `to_kbps` and
    /// `percentile`. A curve's are `kbps`, `quality` and `title`. A ladder's is `kbps`. A trace's are `seq`,
    /// `status` and `stream` or, where it only counts packets, `sent`, `received`, `lost` and `loss`.
    #[must_use]
    pub fn column(mut self, field: &str, name: &str) -> Self {
        self.columns.push((field.into(), name.into()));
        self
    }

    /// Gives the unit of `field`, such as `Mbit/s`, `kB/s`, `percent`, `fraction` or `ms`.
    #[must_use]
    pub fn unit(mut self, field: &str, unit: &str) -> Self {
        self.units.push((field.into(), unit.into()));
        self
    }

    /// Keeps only the rows where `COLUMN=TEXT` (equals) or `COLUMN~TEXT` (contains), in any case.
    #[must_use]
    pub fn filter(mut self, condition: &str) -> Self {
        self.filters.push(condition.into());
        self
    }

    /// Chooses a workbook's sheet, or the path of one of several tables in JSON.
    #[must_use]
    pub fn sheet(self, name: &str) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// Gives the decimal mark, `point` or `comma`, for numbers such as `1.234`.
    #[must_use]
    pub fn decimal(self, mark: &str) -> Self {
        Self { decimal: Some(mark.into()), ..self }
    }

    /// Says which symbol of a 0/1 trace (default: `1`), or which status in a table, is a lost packet.
    #[must_use]
    pub fn lost(self, symbol: &str) -> Self {
        Self { lost: Some(symbol.into()), ..self }
    }

    /// Gives the rate of the stream that a trace is to stand for, to warn of a much sparser trace. Default: 1000.
    #[must_use]
    pub fn stream_kbps(self, kbps: f64) -> Self {
        Self { stream_kbps: Some(kbps), ..self }
    }

    /// Puts `prefix`, such as `audience.`, in the flags that messages suggest.
    #[must_use]
    pub fn flag_prefix(self, prefix: &str) -> Self {
        Self { flag_prefix: prefix.into(), ..self }
    }

    pub(crate) fn for_pickers(self) -> Self {
        Self { has_pickers: true, ..self }
    }

    /// How to give an answer: " with --unit kbps=UNIT", or nothing beside a picker.
    pub(super) fn with(&self, flag: &str, value: &str) -> String {
        if self.has_pickers { String::new() } else { format!(" with --{flag} {}{value}", self.flag_prefix) }
    }

    /// Answers the question at `path`, and gives the flag and the value that would.
    pub(super) fn answer(&mut self, path: &str, choice: &str) -> [String; 2] {
        let (flag, field) = path.split_once('.').unwrap_or((path, ""));
        let options = std::mem::take(self);
        *self = match flag {
            "column" => options.column(field, choice),
            "unit" => options.unit(field, choice),
            "sheet" => options.sheet(choice),
            "decimal" => options.decimal(choice),
            "lost" => options.lost(choice),
            _ => options.filter(choice),
        };
        let equals = if field.is_empty() { "" } else { "=" };
        [format!("--{flag}"), format!("{}{field}{equals}{choice}", self.flag_prefix)]
    }

    pub(super) fn check(&self, fields: &[Field]) -> Result<()> {
        for (flag, pairs) in [("column", &self.columns), ("unit", &self.units)] {
            for (name, _) in pairs {
                Field::named(name, fields).map_err(|e| e.under(flag))?;
            }
        }
        Ok(())
    }

    pub(super) fn column_of(&self, field: Field) -> Option<&str> {
        last_for(field, &self.columns)
    }

    pub(super) fn unit_of(&self, field: Field) -> Result<Option<Unit>> {
        let Some(text) = last_for(field, &self.units) else { return Ok(None) };
        let unit = Unit::parse(text).filter(|unit| Some(unit.dimension) == field.dimension());
        unit.map(Some).ok_or_else(|| {
            let remedy = field
                .dimension()
                .map_or("this field has no unit".into(), |d| format!("give one of {}", d.choices().join(", ")));
            Error::invalid(format!("unit.{}", field.name()), format!("found {}; {remedy}", words::quoted(text)))
        })
    }

    pub(super) fn decimal_mark(&self) -> Result<Option<Decimal>> {
        match self.decimal.as_deref() {
            None => Ok(None),
            Some("point" | ".") => Ok(Some(Decimal::Point)),
            Some("comma" | ",") => Ok(Some(Decimal::Comma)),
            Some(other) => {
                Err(Error::invalid("decimal", format!("found {}; give point or comma", words::quoted(other))))
            }
        }
    }
}

fn last_for(field: Field, pairs: &[(String, String)]) -> Option<&str> {
    pairs.iter().rev().find(|(name, _)| name == field.name()).map(|(_, value)| value.as_str())
}
