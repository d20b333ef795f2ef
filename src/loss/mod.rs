//! Packet loss, and the chance that a block does not survive it.

mod channel;
mod family;
mod fec;
pub mod fit;
mod kernel;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod kernel_tests;
pub mod raptorq;
mod recovery;
mod reference;
pub mod series;
pub mod xor;

pub use channel::Channel;
pub use family::{CodeFamily, Ideal, within_limit};
pub use fec::{FecCode, FecQuery, FecReport};
pub use kernel::{Code, LANES};
pub use recovery::{FecRecovery, Recovery, RecoveryQuery, Retransmission};
