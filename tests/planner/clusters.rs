use proptest::prelude::*;
use serde_json::{Value, json};

use crate::evaluator::plan_unless_impossible;
use crate::generate::{self, Loss, seeded};
use crate::oracle::{Layer, Model};
use crate::{close, plan, small, with};

/// As in the paper: fewer and fewer clients at each loss from 0.5% to 20%, and blocks of 64.
fn papers(solver: &str) -> Value {
    let clients: Vec<Value> = (1..=40)
        .map(|i| json!({ "kbps": 1300, "loss": 0.005 * f64::from(i), "count": (-f64::from(i) / 10.0).exp() }))
        .collect();
    let method = json!({ "name": "clusters", "solver": solver, "block_packets": 64, "max_parity": 0.2, "min_kbps": 1200, "max_kbps": 1200 });
    with(
        &small(),
        json!({ "method": method, "max_layers": 3, "outage_quality": 20, "audience": { "clients": clients } }),
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn one_rate_under_independent_loss_matches_exhaustive_search(
        curve in generate::curve(),
        audience in generate::audience(500..1200, Loss::Independent, 2..14),
        (layers, n) in (1..5_usize, 8..22_usize),
        outage in 0.0..20.0,
        failure in prop::sample::select(vec![1.0, 0.02]),
    ) {
        let method = json!({ "name": "clusters", "max_rates": 1, "block_packets": n, "min_kbps": 500, "max_kbps": 900 });
        let scenario = json!({
            "method": method, "step_kbps": 100, "max_layers": layers, "outage_quality": outage, "max_block_failure": failure,
            "titles": [{ "curve": curve, "audience": audience }],
        });
        let model = Model::new(&scenario);
        let best_at = |rate: usize| model.best(|_| (n / 2..=n).map(|k| Layer { source: (100 * rate * k) as f64 / n as f64, k, n }).collect(), |_, _| true).unwrap();
        let best = (5..=9).map(best_at).fold(0.0, f64::max);
        let report = plan(&scenario);
        prop_assert!(report.proven_optimal && close(report.mean_utility, best), "{} against {best}", report.mean_utility);
    }

    #[test]
    fn the_dynamic_solver_never_loses_to_descent_and_keeps_to_its_options(scenario in generate::scenario(Loss::Mixed, 1..3, 1..6), max_rates in 1..4_usize) {
        let solved = |solver: &str| {
            let method = json!({ "name": "clusters", "solver": solver, "max_rates": max_rates, "max_parity": 0.3, "max_kbps": 900 });
            plan_unless_impossible(&with(&scenario, json!({ "method": method, "block_ms": 300 })))
        };
        let (dynamic, descent) = (solved("dynamic"), solved("descent"));
        prop_assert_eq!(dynamic.is_some(), descent.is_some());
        let Some((dynamic, descent)) = dynamic.zip(descent) else { return Ok(()) };
        prop_assert!(dynamic.mean_utility >= descent.mean_utility - 1e-9);
        prop_assert!(!descent.proven_optimal);
        for title in dynamic.titles.iter().chain(&descent.titles) {
            let lengths: std::collections::BTreeSet<u32> = title.layers.iter().map(|layer| layer.n).collect();
            prop_assert!(lengths.len() <= max_rates && lengths.iter().all(|&n| n <= 27));
            prop_assert!(title.layers.iter().all(|layer| layer.k >= layer.n * 7 / 10));
        }
    }
}

#[test]
fn descent_keeps_its_iterations_and_ends_near_the_optimum() {
    let (descent, dynamic) = (plan(&papers("descent")), plan(&papers("dynamic")));
    let scores: Vec<f64> = descent.titles[0].iterations.iter().map(|iteration| iteration.mean_utility).collect();
    assert!(scores.len() >= 2 && scores[0] < descent.mean_utility, "{scores:?}");
    assert!(close(scores[scores.len() - 1], descent.mean_utility));
    assert!(descent.mean_utility > 0.99 * dynamic.mean_utility, "{scores:?} against {}", dynamic.mean_utility);
}

#[test]
fn a_fixed_block_length_changes_how_long_a_block_lasts() {
    let report = plan(&papers("dynamic"));
    assert_eq!(report.titles[0].layers.len(), 3);
    assert!(
        report.titles[0]
            .layers
            .iter()
            .all(|layer| layer.n == 64 && layer.k >= 51 && close(layer.block_ms, 64.0 * 10_000.0 / 1200.0))
    );
}

#[test]
fn the_uniform_baselines_set_parity_to_the_middle_or_the_mean_of_loss() {
    let best = plan(&papers("dynamic")).mean_utility;
    // The middle is 10.25% and the mean 4.9%, of 64 packets.
    for (solver, k) in [("uniform_mid", 57), ("uniform_mean", 60)] {
        let report = plan(&papers(solver));
        assert_eq!(report.titles[0].layers.iter().map(|layer| layer.k).collect::<Vec<_>>(), [k]);
        assert!(report.mean_utility < best - 0.5 && !report.proven_optimal);
    }
}

#[test]
fn bursts_void_the_proof() {
    assert!(!plan(&with(&papers("dynamic"), json!({ "all_links": { "burst": 3 } }))).proven_optimal);
}

#[test]
fn descent_leaves_no_cluster_empty() {
    let codes = |scenario: &Value| plan(scenario).titles[0].layers.iter().map(|layer| layer.k).collect::<Vec<_>>();
    // The first code starts with no parity, which suits nobody. It must keep some clients to move at all.
    assert_eq!(codes(&with(&papers("descent"), json!({ "outage_quality": 0 }))).len(), 3);
    let example: Value = serde_json::from_str(include_str!("../../examples/paper-clusters.json")).unwrap();
    assert_eq!(codes(&with(&example, json!({ "max_layers": 2 }))).len(), 2);
}

#[test]
fn descent_spends_no_budget_on_clusters_that_can_have_no_clients() {
    let clean = with(&small(), json!({ "transport": "reliable" }));
    let solved = |solver: &str| plan(&with(&clean, json!({ "method": { "name": "clusters", "solver": solver } })));
    assert!(close(solved("descent").mean_utility, solved("uniform_mean").mean_utility));
}
