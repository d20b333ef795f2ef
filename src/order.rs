//! Sorting by a number.
//!
//! The standard sorts are compiled anew for each type and comparison. With them the page's first load is 23 kB
//! larger (the lean wasm under xz: 405,076 bytes against 382,328). Here one copy sorts the keys, and the items follow.

/// The positions of `keys` in rising order. Equal keys keep theirs.
#[inline(never)]
pub fn ranked(keys: Vec<f64>) -> Vec<u32> {
    // With the sign flipped, and the rest too under zero, the bits rise as the numbers do.
    let rising_bits = |key: f64| key.to_bits() ^ if key.is_sign_negative() { u64::MAX } else { 1 << 63 };
    let mut pairs: Vec<(u64, u32)> = keys.into_iter().map(rising_bits).zip(0..).collect();
    pairs.sort_unstable();
    pairs.into_iter().map(|(_, position)| position).collect()
}

/// Sorts by rising `key`. Equal items keep their order, so sort by the least important key first.
pub fn sort<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    if items.is_sorted_by(|a, b| key(a).total_cmp(&key(b)).is_le()) {
        return;
    }
    let mut sources = ranked(items.iter().map(key).collect());
    for start in 0..items.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place as u32) as usize;
            if source == start {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn it_sorts_as_the_standard_stable_sort_does(keys in prop::collection::vec(prop_oneof![any::<f64>(), (-3..3).prop_map(f64::from)], 0..60)) {
            let mut ours: Vec<usize> = (0..keys.len()).collect();
            let mut standard = ours.clone();
            super::sort(&mut ours, |&i| keys[i]);
            standard.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
            prop_assert_eq!(ours, standard);
        }
    }
}
