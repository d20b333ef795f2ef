//! Questions about plans: which method does best, whether a plan holds, and where it breaks.

pub mod compare;
mod pin;
pub mod simulate;
pub mod sweep;
