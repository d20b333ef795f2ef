//! The series against the kernel, the kernel against the packet-by-packet reference, and the reference against plain enumeration.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::kernel::{block_failure, block_failures};
use super::series::{ACCURACY, LONGEST_SERIES, Series};
use super::xor::{Matrix, Order};
use super::{Channel, Code, CodeFamily, Gop, LossFields, reference};

fn channel(loss: f64, burst: Option<f64>) -> Option<Channel> {
    Some(LossFields { loss, burst, ..LossFields::default() }.pattern().ok()?.channel(1.0))
}

fn any_channel() -> impl Strategy<Value = Channel> {
    let losses = prop_oneof![Just((0.0, 1.0)), (0.0..0.05, 0.1..1.0), (0.0..0.05, Just(1.0)), (Just(0.0), 0.1..1.0)];
    let wider =
        (losses, -6.0..-0.4, 1.0..60.0, any::<bool>()).prop_map(|((between, in_burst), bad, length, is_timed)| {
            let fields = LossFields {
                loss: between + (in_burst - between) * 10_f64.powf(bad),
                burst: (!is_timed).then_some(length),
                burst_ms: is_timed.then_some(length),
                loss_in_burst: Some(in_burst),
                loss_between: Some(between),
            };
            fields.pattern().unwrap().channel(100.0)
        });
    prop_oneof![2 => simple_channel(), 1 => wider]
}

fn simple_channel() -> impl Strategy<Value = Channel> {
    let loss = prop_oneof![6 => (-9.0..0.0).prop_map(|exponent| 10_f64.powf(exponent)), 3 => 0.0..1.0, 1 => Just(0.0), 1 => Just(1.0), 1 => Just(0.5)];
    let long_burst = (2.0..6.0).prop_map(|exponent| 10_f64.powf(exponent));
    let burst = proptest::option::of(prop_oneof![5 => 1.0..8.0, 1 => 8.0..500.0, 1 => long_burst, 1 => Just(1.0)]);
    (loss, burst).prop_filter_map("p over 1", |(loss, burst)| channel(loss, burst))
}

fn agrees(fast: f64, plain: f64, channel: &Channel) -> bool {
    // Where a state is never stayed in, the kernel promises only an absolute error.
    let chain = channel.chain(1);
    let least = if chain.is_simple() { 1e-290 } else { 1e-249 };
    let floor = if chain.stay < 1e-30 || chain.enter == 1.0 { 1e-25 } else { least };
    (fast - plain).abs() <= 1e-10 * plain + floor
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_kernel_matches_the_reference(channels in prop::collection::vec(any_channel(), 1..10), k in 1..260_usize, parity in 0..90_usize) {
        let code = Code::with_parity(k, parity);
        for (channel, fast) in channels.iter().zip(block_failures(&channels, code, 0.0)) {
            let plain = reference::outcome(channel, code).block_failure;
            prop_assert!(agrees(fast, plain, channel), "{channel:?} {code:?}: {fast:e} against {plain:e}");
            prop_assert!(fast == block_failure(channel, code) || fast < 1e-230, "a link's neighbours change its result");
        }
    }

    #[test]
    fn the_series_matches_the_kernel(channels in prop::collection::vec(any_channel(), 1..5), k in prop_oneof![1..260_usize, 260..32_000_usize]) {
        let (mut room, Some(series)) = (Vec::new(), Series::new(&channels)) else {
            prop_assert!(channels.iter().any(Channel::is_timed));
            return Ok(());
        };
        // A lattice is slow to check, and keeps rows from one question to the next.
        let k = if let Series::Wider(_) = series { k % 60 + 1 } else { k };
        for (k, parity) in [(k / 2 + 1, 3), (2 * k, 200)] {
            series.chances(k, parity, 1e-12, &mut room);
        }
        let Some(chances) = series.chances(k, LONGEST_SERIES, 1e-12, &mut room) else {
            prop_assert!(channels.iter().map(|channel| channel.chain(1).enter).any(|p| p > 0.5 || p * k as f64 > 399.0));
            return Ok(());
        };
        let chances = chances.iter().map(|lanes| lanes.to_array()).chain(std::iter::repeat([1.0; 4]));
        for (parity, chances) in chances.enumerate().take(LONGEST_SERIES + 1).step_by(if let Series::Wider(_) = series { 17 } else { 1 }) {
            for (chance, failure) in chances.into_iter().zip(block_failures(&channels, Code::with_parity(k, parity), 0.0)) {
                prop_assert!((1.0 - failure - chance).abs() <= ACCURACY, "{chance} and {failure} at {parity}");
            }
        }
    }

    #[test]
    fn only_negligible_failures_are_skipped(channel in any_channel(), k in 1..400_usize, parity in 0..400_usize) {
        let code = Code::with_parity(k, parity);
        let (full, quick) = (block_failure(&channel, code), block_failures(&[channel], code, 1e-9)[0]);
        prop_assert!(quick == full || (quick == 0.0 && full < 1e-9) || (!channel.is_simple() && (quick - full).abs() < 1e-17), "{quick:e} against {full:e}");
    }

    #[test]
    fn the_reference_matches_every_pattern_of_losses(channel in any_channel(), k in 1..7_usize, parity in 0..5_usize) {
        let n = k + parity;
        let (mut failure, mut residual) = (0.0, 0.0);
        for pattern in (0..1_u32 << n).filter(|pattern| pattern.count_ones() as usize > parity) {
            let lost = |packet: usize| pattern >> packet & 1 == 1;
            let chain = channel.chain(n);
            let seen = |states, packet| if lost(packet) { chain.lose(states) } else { chain.deliver(states) };
            let chance: f64 = (0..n).fold(chain.start(), |states, packet| chain.step(seen(states, packet))).iter().sum();
            failure += chance;
            residual += chance * (0..k).filter(|&packet| lost(packet)).count() as f64 / k as f64;
        }
        let outcome = reference::outcome(&channel, Code { k, n });
        prop_assert!((outcome.block_failure - failure).abs() <= 1e-12 * failure);
        prop_assert!((outcome.residual_loss - residual).abs() <= 1e-12 * residual);
    }

    #[test]
    fn the_frozen_share_is_the_mean_over_the_blocks_between_key_frames(blocks in 1..300_u32, exponent in -14.0..0.0) {
        let failure = 10_f64.powf(exponent);
        let plain = (1..=blocks).map(|j| -(f64::from(j) * (-failure).ln_1p()).exp_m1()).sum::<f64>() / f64::from(blocks);
        prop_assert!((Gop(blocks).frozen(failure) - plain).abs() <= 1e-6 * plain);
    }
}

#[test]
fn long_blocks_whose_terms_overflow_still_match() {
    let bursty = channel(0.3, Some(1.5)).unwrap();
    for (channel, k, parity) in
        [(Channel::independent(0.3), 3000, 1350), (bursty, 3000, 1500), (Channel::independent(1e-3), 5000, 120)]
    {
        let code = Code::with_parity(k, parity);
        let (fast, plain) = (block_failure(&channel, code), reference::outcome(&channel, code).block_failure);
        assert!(plain > 0.0 && plain < 0.5 && agrees(fast, plain, &channel), "{fast:e} against {plain:e}");
    }
}

#[test]
fn a_matrix_read_from_the_grid_agrees_with_its_estimate() {
    let matrix = Matrix { order: Order::Smpte, columns: 8, rows: 4, has_row_parity: true };
    for (loss, burst) in [(3e-4, None), (0.013, None), (0.004, Some(2.3)), (0.09, Some(5.0))] {
        let channel = channel(loss, burst).unwrap();
        let ratio = matrix.failures(&[channel], matrix.code(), 0.0)[0] / matrix.failure(&channel, matrix.code());
        assert!((0.8..1.25).contains(&ratio), "{ratio} at {loss}, {burst:?}");
    }
}
