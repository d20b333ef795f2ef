//! What the page asks for, as plain data. The bindings only pass it on.

pub mod answer;
pub mod budget;
pub mod calculator;
pub mod compare;
pub mod defaults;
pub mod drift;
pub mod files;
mod headline;
#[cfg(feature = "tools")]
pub mod lessons;
pub mod over_time;
pub mod part;
pub mod pin;
pub mod plan;
pub mod review;
#[cfg(feature = "page")]
pub mod schema;
pub mod simulate;
mod stats;
mod strip;
pub mod sweep;
#[cfg(test)]
mod tests;

/// Is told the share of a long call that is done.
pub type Progress<'a> = &'a dyn Fn(f64);

/// Reads one of the page's own small requests, whose errors name the field.
fn parsed<T: serde::de::DeserializeOwned>(json: &str) -> crate::Result<T> {
    crate::scenario::parse::value(&serde_json::from_str(json).unwrap_or_default())
}
