//! Real bytes through a real Reed-Solomon codec: the blocks that the model says decode are the ones that do.

use layerplan::FecQuery;
use rand_core::Rng;
use rand_pcg::Pcg64;
use serde_json::json;

use crate::{plan, small, with};

const BLOCKS: usize = 400;
/// Worse than any link that the plans were made for, so that many blocks fail.
const LOSS: f64 = 0.12;
const BURST: f64 = 3.0;

fn arrivals(packets: usize, random: &mut Pcg64) -> Vec<bool> {
    let mut loss = LOSS;
    let mut next = || {
        let is_lost = f64::from(random.next_u32()) / 2_f64.powi(32) < loss;
        loss = if is_lost { 1.0 - 1.0 / BURST } else { LOSS / (1.0 - LOSS) / BURST };
        !is_lost
    };
    (0..packets).map(|_| next()).collect()
}

/// `k` pieces of `bytes` random bytes, then their parity. The codec takes even lengths only.
fn encoded(k: usize, n: usize, bytes: usize, random: &mut Pcg64) -> Vec<Vec<u8>> {
    let mut pieces = vec![vec![0; bytes.next_multiple_of(2)]; k];
    pieces.iter_mut().for_each(|piece| random.fill_bytes(&mut piece[..bytes]));
    if n > k {
        pieces.extend(reed_solomon_simd::encode(k, n - k, &pieces).unwrap());
    }
    pieces
}

/// Whether the source comes back byte for byte from the pieces that arrived.
fn comes_back(k: usize, pieces: &[Vec<u8>], arrived: &[bool]) -> bool {
    let received = |range: std::ops::Range<usize>| {
        range.clone().filter(|&i| arrived.get(i) == Some(&true)).map(move |i| (i - range.start, &pieces[i]))
    };
    let mut source: Vec<Option<Vec<u8>>> = vec![None; k];
    received(0..k).for_each(|(i, piece)| source[i] = Some(piece.clone()));
    for (i, piece) in
        reed_solomon_simd::decode(k, pieces.len() - k, received(0..k), received(k..pieces.len())).unwrap_or_default()
    {
        source[i] = Some(piece);
    }
    source.iter().zip(pieces).all(|(restored, sent)| restored.as_ref() == Some(sent))
}

/// Sends blocks of `n` packets, of which a client takes the first `taken`, with one stripe for each `(k, bytes)`.
fn check(n: usize, taken: usize, stripes: &[(usize, usize)], random: &mut Pcg64) {
    let coded: Vec<_> = stripes.iter().map(|&(k, bytes)| encoded(k, n, bytes, random)).collect();
    let mut failures = vec![0; stripes.len()];
    for _ in 0..BLOCKS {
        let arrived = arrivals(taken, random);
        let count = arrived.iter().filter(|&&arrived| arrived).count();
        for ((&(k, _), pieces), failures) in stripes.iter().zip(&coded).zip(&mut failures) {
            assert_eq!(comes_back(k, pieces, &arrived), count >= k, "{count} of ({n}, {k})");
            *failures += usize::from(count < k);
        }
    }
    for (&(k, _), failures) in stripes.iter().zip(failures) {
        let parity = taken.checked_sub(k);
        let chance = parity.map_or(1.0, |parity| {
            FecQuery::new(LOSS, k as u32).burst(BURST).with_parity(parity as u32).unwrap().block_failure
        });
        let expected = chance * BLOCKS as f64;
        assert!(
            (failures as f64 - expected).abs() <= 4.0 * (expected * (1.0 - chance)).sqrt() + 1.0,
            "{failures} against {expected}"
        );
    }
}

#[test]
fn a_joint_plans_blocks_decode_exactly_when_k_packets_arrive() {
    let layers = plan(&with(&small(), json!({ "max_block_failure": 0.01 }))).titles.remove(0).layers;
    assert!(layers.len() >= 3 && layers.iter().all(|layer| layer.n > layer.k));
    let mut random = Pcg64::new(1, 0);
    for layer in layers {
        check(layer.n as usize, layer.n as usize, &[(layer.k as usize, 1250)], &mut random);
    }
}

#[test]
fn a_priority_blocks_layers_decode_exactly_when_their_own_k_packets_arrive() {
    let title = plan(&with(&small(), json!({ "method": { "name": "uep", "base_coverage": 1, "base_failure": 0.01 } })))
        .titles
        .remove(0);
    let (base, block) = (title.base.unwrap(), title.block.unwrap());
    let stripes: Vec<_> = block.layers.iter().map(|stripe| (stripe.k as usize, stripe.height_bytes as usize)).collect();
    assert!(stripes.len() >= 2);
    let mut random = Pcg64::new(2, 0);
    check(base.n as usize, base.n as usize, &[(base.k as usize, 1250)], &mut random);
    // What the 1,500 kbit/s link and the fastest take.
    for taken in [37 - base.n, block.n] {
        check(block.n as usize, taken as usize, &stripes, &mut random);
    }
}
