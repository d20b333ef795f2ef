//! Sample packets, to show what a channel does.

use std::ops::Range;

use rand_core::Rng;
use rand_pcg::Pcg64;

use crate::loss::Channel;

/// The runs of lost packets in blocks of `packets`, without end. Each packet takes one draw, so a
/// sample changes little when its channel does.
pub fn blocks(channel: Channel, packets: usize, seed: u64) -> impl Iterator<Item = Vec<Range<usize>>> {
    let mut random = Pcg64::new(seed.into(), 0);
    std::iter::repeat_with(move || {
        let (mut runs, mut chance) = (Vec::<Range<usize>>::new(), channel.loss);
        for packet in 0..packets {
            let is_lost = f64::from(random.next_u32()) / 4_294_967_296.0 < chance;
            chance = if is_lost { channel.stay } else { channel.enter };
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
    use crate::units::{Burst, Probability};

    #[test]
    fn a_long_sample_has_the_channels_loss_and_burst() {
        let channel = Channel::new(Probability::new(0.1).unwrap(), Burst::new(4.0).ok()).unwrap();
        let runs = blocks(channel, 400_000, 1).next().unwrap();
        assert!((lost(&runs) as f64 / 400_000.0 - 0.1).abs() < 0.005);
        assert!((lost(&runs) as f64 / runs.len() as f64 - 4.0).abs() < 0.15);
    }
}
