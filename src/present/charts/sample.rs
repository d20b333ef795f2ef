//! Sample packets, to show what a channel does.

use std::ops::Range;

use rand_core::Rng;
use rand_pcg::Pcg64;

use crate::loss::chain::Chain;

/// The runs of lost packets in blocks of `packets`, without end. Each packet takes one draw, so a
/// sample changes little when its channel does.
pub fn blocks(chain: Chain, packets: usize, seed: u64) -> impl Iterator<Item = Vec<Range<usize>>> {
    let mut random = Pcg64::new(seed.into(), 0);
    std::iter::repeat_with(move || {
        let (mut runs, mut bad) = (Vec::<Range<usize>>::new(), chain.bad);
        for packet in 0..packets {
            let is_lost = chain.send(f64::from(random.next_u32()) / 4_294_967_296.0, &mut bad);
            match runs.last_mut() {
                Some(run) if is_lost && run.end == packet => run.end += 1,
                _ if is_lost => runs.push(packet..packet + 1),
                _ => {}
            }
        }
        runs
    })
}

pub fn lost(runs: &[Range<usize>]) -> usize {
    runs.iter().map(Range::len).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::loss::{Bursts, LossPattern};

    #[test]
    fn a_long_sample_has_the_channels_loss_and_burst() {
        for (losses, run) in [([0.0, 1.0], 4.0), ([0.01, 0.6], 1.69)] {
            let chain = LossPattern { loss: 0.1, bursts: Bursts::Packets(4.0), losses }.chain(1.0);
            let runs = blocks(chain, 400_000, 1).next().unwrap();
            assert!((lost(&runs) as f64 / 400_000.0 - 0.1).abs() < 0.005);
            assert!((lost(&runs) as f64 / runs.len() as f64 - run).abs() < 0.15);
        }
    }
}
