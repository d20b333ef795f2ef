//! Packet loss, and the chance that a block does not survive it.

mod channel;
mod fec;
pub mod fit;
mod interleave;
mod kernel;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod kernel_tests;
mod parity;
mod raptorq;
mod recovery;
pub mod reference;
pub mod series;
pub mod xor;

pub use channel::Channel;
pub use fec::{FecCode, FecQuery, FecReport};
pub use kernel::{Code, LANES, block_failure, block_failures};
pub use parity::{least_parity, within_limit};
pub use recovery::{FecRecovery, Recovery, RecoveryQuery, Retransmission};
