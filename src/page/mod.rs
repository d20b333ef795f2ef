//! What the page asks for, as plain data. The bindings only pass it on.

pub mod defaults;
mod headline;
pub mod plan;
#[cfg(feature = "page")]
pub mod schema;
