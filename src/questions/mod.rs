//! Questions about plans: which method does best, whether a plan holds, and where it breaks.

pub mod compare;
pub mod drift;
pub mod handoff;
mod pin;
pub mod replay;
pub mod review;
pub mod simulate;
pub mod sweep;
pub mod target;
pub mod trade_offs;
pub mod variant;
