//! The shortcuts in dividing a budget, against trying every split.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::budget::{Offer, contenders, returns};

/// Each title's offers rise in cost and in gain.
fn titles() -> impl Strategy<Value = Vec<Vec<Offer>>> {
    let offers = prop::collection::vec((1..9_usize, 0.01..10.0), 1..6).prop_map(|steps| {
        let add = |sum: &mut Offer, (cost, gain): (usize, f64)| {
            *sum = Offer { cost: sum.cost + cost, gain: sum.gain + gain };
            Some(*sum)
        };
        steps.into_iter().scan(Offer { cost: 0, gain: 0.0 }, add).collect()
    });
    prop::collection::vec(offers, 1..5)
}

fn best_gain(titles: &[Vec<Offer>], budget: usize) -> f64 {
    let Some((first, others)) = titles.split_first() else { return 0.0 };
    let gain_with = |offer: &Offer| Some(offer.gain + best_gain(others, budget.checked_sub(offer.cost)?));
    first.iter().filter_map(gain_with).fold(f64::NEG_INFINITY, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_contenders_hold_a_best_split(titles in titles(), spare in 0..60_usize) {
        let budget = spare + titles.iter().map(|offers| offers[0].cost).sum::<usize>();
        let kept = |(offers, flags): (&Vec<Offer>, Vec<bool>)| {
            offers.iter().zip(flags).filter_map(|(&offer, is_kept)| is_kept.then_some(offer)).collect()
        };
        let few: Vec<Vec<Offer>> = titles.iter().zip(contenders(&titles, budget).1).map(kept).collect();
        prop_assert!((best_gain(&few, budget) - best_gain(&titles, budget)).abs() < 1e-9);
    }

    #[test]
    fn each_corner_of_the_returns_is_the_best_split_of_its_cost(titles in titles()) {
        let corners = returns(&titles);
        prop_assert_eq!(corners[corners.len() - 1].cost, titles.iter().map(|own| own[own.len() - 1].cost).sum::<usize>());
        for corner in corners {
            prop_assert!((corner.gain - best_gain(&titles, corner.cost)).abs() < 1e-9);
        }
    }
}
