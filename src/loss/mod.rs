//! Packet loss, and the chance that a block does not survive it.

mod channel;
mod fec;
pub mod fit;
mod kernel;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod kernel_tests;
pub mod reference;

pub use channel::Channel;
pub use fec::{FecQuery, FecReport, least_parity, within_limit};
pub use kernel::{Code, block_failure, block_failures};
