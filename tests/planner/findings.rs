//! The findings of Liu, Li, Hou and Chlamtac. They print neither their curve nor their audience, so
//! these use the same sizes with a curve and audiences of our own. `studies.rs` has those that depend on the curve.

use serde_json::{Value, json};

use crate::generate::uniforms;
use crate::{close, plan, with};

const STEP: f64 = 100.0;

fn settings() -> Value {
    json!({
        "step_kbps": STEP, "utility": "afi", "method": { "name": "layering" },
        "curve": { "metric": "psnr", "points": [[100, 26], [200, 29.5], [500, 34], [1000, 37.5], [2500, 42]] },
    })
}

/// Capacities of 2 to 25 whole steps, every one present, in three Gaussian clusters.
fn clustered(seed: u64) -> Value {
    let mut uniform = uniforms(seed);
    let clusters: Vec<(f64, f64)> = (0..3).map(|_| (2.0 + 23.0 * uniform(), 1.0 + 2.0 * uniform())).collect();
    let density = |steps: f64| {
        clusters.iter().map(|(mean, spread)| (-((steps - mean) / spread).powi(2) / 2.0).exp() / spread).sum::<f64>()
            + 0.02
    };
    let total: f64 = (2..=25).map(|steps| density(steps.into())).sum();
    json!({ "clients": (2..=25).map(|steps| json!({ "kbps": STEP * f64::from(steps), "count": density(steps.into()) / total })).collect::<Vec<_>>() })
}

fn one_title(seed: u64, changes: Value) -> f64 {
    let scenario =
        with(&settings(), json!({ "budget_kbps": 25.0 * STEP, "max_layers": 24, "audience": clustered(seed) }));
    plan(&with(&scenario, changes)).mean_utility
}

#[test]
fn with_no_overhead_fairness_reaches_one() {
    for seed in 0..20 {
        assert!(close(one_title(seed, json!({})), 1.0));
        assert!(one_title(seed, json!({ "max_layers": 23 })) < 1.0 - 1e-9);
    }
}

#[test]
fn with_half_a_step_of_overhead_a_middle_layer_count_is_best() {
    for seed in 0..20 {
        let forced = |layers: usize| {
            one_title(
                seed,
                json!({ "layer_overhead_kbps": STEP / 2.0, "max_layers": layers, "method": { "name": "layering", "all_layers": true } }),
            )
        };
        let scores: Vec<f64> = (1..=24).map(forced).collect();
        let best = scores.iter().copied().fold(0.0, f64::max);
        assert!(scores[0] < best - 0.01 && scores[23] < best - 0.01, "{scores:?}");
        assert!(close(best, one_title(seed, json!({ "layer_overhead_kbps": STEP / 2.0 }))));
    }
}

#[test]
fn optimal_layering_never_loses_to_exponential() {
    for (seed, layers, overhead) in (0..20).flat_map(|seed| (1..=24).map(move |layers| (seed, layers, seed % 2 * 50))) {
        let score = |name: &str| {
            one_title(
                seed,
                json!({ "max_layers": layers, "layer_overhead_kbps": overhead, "method": { "name": name } }),
            )
        };
        assert!(score("layering") >= score("exponential") - 1e-12);
    }
}

#[test]
fn the_optimal_split_gains_more_when_popularity_is_skewed() {
    let mean_gain = |skew: f64| {
        let gain = |seed: u64| {
            let titles: Vec<Value> = (1..=10)
                .map(|rank| json!({ "audience": clustered(10 * seed + rank), "share": (rank as f64).powf(-skew) }))
                .collect();
            let score = |split: &str| {
                plan(&with(&settings(), json!({ "budget_kbps": 128.0 * STEP, "titles": titles, "method": { "name": "layering", "split": split } }))).mean_utility
            };
            score("optimal") - score("equal")
        };
        (0..20).map(gain).sum::<f64>() / 20.0
    };
    let (even, skewed) = (mean_gain(0.0), mean_gain(1.0));
    assert!(0.0 < even && even < skewed, "{even} and {skewed}");
}
