//! What a client's video is worth.

use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::error::{Error, Result};
use crate::limits;
use crate::units::{Kbps, Score, fits};
use crate::words;

/// What is maximised: a utility by name, or a table of your own.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Utility {
    Named(UtilityName),
    Table(UtilityTable),
}

/// The built-in utilities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum UtilityName {
    /// The curve's quality.
    Quality,
    /// The source rate received.
    Throughput,
    /// Inter-receiver fairness: the rate received, over the client's bandwidth.
    Irf,
    /// Application-aware fairness: the quality received, over the best that the link could carry.
    Afi,
}

/// Utility by client bandwidth and received rate. A look-up takes the last row and column at or under
/// the value, and the first where there is none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UtilityTable {
    /// The client bandwidth at which each row starts, rising.
    pub client_kbps: Vec<Kbps>,
    /// The source rate at which each column starts, rising.
    pub rates_kbps: Vec<Kbps>,
    /// One row for each of `client_kbps`. A row never falls as the rate rises.
    pub values: Vec<Vec<Score>>,
    /// Tables like `values` for clients that take 2 layers, 3 layers and so on. The last holds from there up.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub more_layers: Vec<Vec<Vec<Score>>>,
}

impl Default for Utility {
    fn default() -> Self {
        Self::Named(UtilityName::Quality)
    }
}

// Written out because `untagged` would lose the path and the reason of an error inside the table.
impl<'de> Deserialize<'de> for Utility {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Utility;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("\"quality\", \"throughput\", \"irf\", \"afi\" or a table")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> std::result::Result<Utility, E> {
                UtilityName::deserialize(StrDeserializer::new(name)).map(Utility::Named)
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> std::result::Result<Utility, A::Error> {
                UtilityTable::deserialize(MapAccessDeserializer::new(map)).map(Utility::Table)
            }
        }
        from.deserialize_any(Visitor)
    }
}

impl UtilityTable {
    pub fn check(&self) -> Result<()> {
        check_axis(&self.client_kbps).map_err(|e| e.under("client_kbps"))?;
        check_axis(&self.rates_kbps).map_err(|e| e.under("rates_kbps"))?;
        self.check_values(&self.values).map_err(|e| e.under("values"))?;
        if self.more_layers.len() >= limits::LAYERS as usize {
            let message =
                format!("found {} tables; a title has at most {} layers", self.more_layers.len(), limits::LAYERS);
            return Err(Error::over_limit("more_layers", message));
        }
        for (i, values) in self.more_layers.iter().enumerate() {
            self.check_values(values).map_err(|e| e.under(&format!("more_layers[{i}]")))?;
        }
        Ok(())
    }

    fn check_values(&self, values: &[Vec<Score>]) -> Result<()> {
        let (rows, columns) = (self.client_kbps.len(), self.rates_kbps.len());
        if values.len() != rows {
            return Err(Error::invalid(
                "",
                format!("found {} rows; give {rows}, one for each of client_kbps", values.len()),
            ));
        }
        for (i, row) in values.iter().enumerate() {
            if row.len() != columns {
                let message = format!("found {} values; give {columns}, one for each of rates_kbps", row.len());
                return Err(Error::invalid(format!("[{i}]"), message));
            }
            if let Some(j) = (1..columns).find(|&j| row[j] < row[j - 1]) {
                let (found, before) = (words::exact(row[j].get()), words::exact(row[j - 1].get()));
                let message = format!(
                    "found {found} after {before}; utility must not fall as the rate rises, so give at least {before}"
                );
                return Err(Error::invalid(format!("[{i}][{j}]"), message));
            }
        }
        Ok(())
    }

    pub fn row_of(&self, client_kbps: f64) -> usize {
        step_index(&self.client_kbps, client_kbps)
    }

    /// The value in `row` for `layers` layers that total `rate_kbps`.
    pub fn value(&self, row: usize, rate_kbps: f64, layers: usize) -> f64 {
        let values = self.more_layers[..self.more_layers.len().min(layers - 1)].last().unwrap_or(&self.values);
        values[row][step_index(&self.rates_kbps, rate_kbps)].get()
    }
}

fn step_index(starts: &[Kbps], kbps: f64) -> usize {
    starts.partition_point(|start| fits(start.get(), kbps)).saturating_sub(1)
}

fn check_axis(starts: &[Kbps]) -> Result<()> {
    if starts.is_empty() {
        return Err(Error::invalid("", "found an empty list; give at least one rate"));
    }
    limits::check_count("", starts.len(), "rates", limits::TABLE_SIDE)?;
    match (1..starts.len()).find(|&i| starts[i] <= starts[i - 1]) {
        None => Ok(()),
        Some(i) => {
            let (found, before) = (words::kbps(starts[i].get()), words::kbps(starts[i - 1].get()));
            Err(Error::invalid(format!("[{i}]"), format!("found {found} after {before}; list rising rates")))
        }
    }
}
