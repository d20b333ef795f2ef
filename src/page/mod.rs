//! What the page asks for, as plain data. The bindings only pass it on.

pub mod compare;
pub mod defaults;
mod headline;
pub mod pin;
pub mod plan;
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
