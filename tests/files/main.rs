//! Files in, settings out, and the FEC calculator.
#![cfg(not(target_arch = "wasm32"))]

mod archive;
mod audiences;
mod charts;
mod command;
mod curves;
mod exports;
mod fec;
mod fits;
mod hls;
mod ladders;
mod libvpx;
mod mutations;
mod parsers;
mod pings;
mod refusals;
mod sessions;
mod srt;
mod tools;
mod traces;

use std::path::PathBuf;

use layerplan::Warning;
use rand_core::Rng;

fn sample_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/files/samples", name].iter().collect()
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(sample_path(name)).unwrap()
}

fn counts(trace: &layerplan::import::Trace) -> (u64, u64, u64) {
    (trace.sent, trace.lost, trace.bursts)
}

#[track_caller]
fn assert_says(notes: &[Warning], words: &str) {
    assert!(notes.iter().any(|note| note.message.contains(words)), "{words:?} is not in {notes:#?}");
}

/// Losses drawn from the two-state chain, written without the product's code.
struct Link {
    random: rand_pcg::Pcg64,
    loss: f64,
    burst: Option<f64>,
}

impl Link {
    fn new(loss: f64, burst: Option<f64>) -> Self {
        Self { random: rand_pcg::Pcg64::new(7, 7), loss, burst }
    }

    /// The chance of a loss at the start, or after a packet that was lost or not.
    fn chance_after(&self, was_lost: Option<bool>) -> f64 {
        match (self.burst, was_lost) {
            (Some(burst), Some(true)) => 1.0 - 1.0 / burst,
            (Some(burst), Some(false)) => self.loss / (1.0 - self.loss) / burst,
            _ => self.loss,
        }
    }

    /// Which of so many packets are lost.
    fn send(&mut self, packets: usize) -> Vec<bool> {
        let mut last = None;
        let mut next = || {
            last = Some((self.random.next_u64() as f64) < self.chance_after(last) * u64::MAX as f64);
            last == Some(true)
        };
        (0..packets).map(|_| next()).collect()
    }
}
