//! Packet loss, and the chance that a block does not survive it.

pub mod advice;
pub mod chain;
mod channel;
pub mod draw;
mod family;
mod fec;
pub mod fit;
mod freeze;
pub mod hidden;
mod kernel;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod kernel_tests;
mod lattice;
mod pattern;
pub mod raptorq;
mod recovery;
mod reference;
pub mod replay;
pub mod resend;
pub mod series;
pub mod settings;
pub mod xor;

pub use channel::{Channel, Figures};
pub use family::{CodeFamily, IDEAL, Outcome, REED_SOLOMON, glitches_a_block, within_limit};
pub use fec::{FecCode, FecQuery, FecReport};
pub use freeze::Gop;
pub use kernel::{Code, LANES};
pub use pattern::{Bursts, GivenLoss, LossFields, LossPattern};
pub use recovery::{FecRecovery, Recovery, RecoveryQuery, Retransmission};
