//! Answers as people read them.

pub mod charts;
pub mod figures;
