use layerplan::Report;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::evaluator::plan_unless_impossible;
use crate::generate::{self, Loss, crowd, seeded};
use crate::oracle::Model;
use crate::{close, plan, small, try_plan, warning, with};

/// The score of `report`'s plan rounded down to packets, if that is still a plan within the limits.
fn rounded_score(scenario: &Value, report: &Report, packet_kbps: f64) -> Option<f64> {
    let mut scenario = with(scenario, json!({ "method": { "name": "fixed" } }));
    let packets = |kbps: f64| (kbps / packet_kbps + 1e-9) as u32;
    if scenario["titles"].is_null() {
        scenario["titles"] = json!([{}]);
    }
    for (title, planned) in scenario["titles"].as_array_mut().unwrap().iter_mut().zip(&report.titles) {
        title["layers"] = planned
            .layers
            .iter()
            .map(
                |layer| json!({ "k": packets(layer.source_kbps), "n": packets(layer.source_kbps + layer.parity_kbps) }),
            )
            .collect();
    }
    // Rounding down can leave a layer with no packet, under the curve or level with the one below; or cost more parity.
    let is_no_plan = |error: &layerplan::Error| error.path.contains(".layers[") || error.code == "budget_too_small";
    try_plan(&scenario)
        .inspect_err(|error| assert!(is_no_plan(error), "{error}"))
        .ok()
        .filter(|rounded| rounded.warnings.iter().all(|warning| warning.code != "over_max_layers"))
        .map(|rounded| rounded.mean_utility)
}

fn rivals(ladder: &[u32], parity_share: f64) -> [Value; 4] {
    [
        json!({ "name": "layering" }),
        json!({ "name": "clusters" }),
        json!({ "name": "clusters", "solver": "descent", "max_rates": 3 }),
        json!({ "name": "ladder", "rates_kbps": ladder, "parity_share": parity_share }),
    ]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn it_nears_the_exhaustive_optimum_and_the_bound_is_never_under_it(scenario in generate::scenario(Loss::Mixed, 1..3, 1..4), table in proptest::option::weighted(0.1, generate::table(1..3))) {
        let mut scenario = with(&scenario, json!({ "method": { "name": "joint", "bound": true } }));
        if let Some(table) = table {
            scenario = with(&scenario, json!({ "utility": table, "outage_utility": null }));
        }
        let model = Model::new(&scenario);
        let best = model.best(|title| model.codes(title, usize::MAX / 2), |_, _| true);
        let (Ok(report), Some(best)) = (try_plan(&scenario), best) else {
            prop_assert!(best.is_none() && plan_unless_impossible(&scenario).is_none());
            return Ok(());
        };
        prop_assert!(report.mean_utility >= best - 1e-3 * best.abs() - 1e-12, "{} against {best}", report.mean_utility);
        prop_assert!(report.utility_upper_bound.unwrap() >= best - 1e-9 * best.abs() - 1e-12, "{:?} against {best}", report.utility_upper_bound);
    }

    #[test]
    fn no_other_method_rounded_to_packets_beats_it(
        scenario in generate::scenario(Loss::Mixed, 1..3, 1..6),
        block_ms in prop::sample::select(vec![100.0, 270.0, 900.0]),
        ladder in prop::collection::vec(100..1000_u32, 1..5),
        parity_share in 0.0..0.5,
    ) {
        let scenario = with(&scenario, json!({ "block_ms": block_ms, "step_kbps": 50 }));
        let Some(joint) = plan_unless_impossible(&scenario) else { return Ok(()) };
        for method in rivals(&ladder, parity_share) {
            let Some(rival) = plan_unless_impossible(&with(&scenario, json!({ "method": method }))) else { continue };
            // A rival that sends nothing for a title is outside the limits.
            let score = rounded_score(&scenario, &rival, 10_000.0 / block_ms).filter(|_| rival.titles.iter().all(|title| !title.layers.is_empty()));
            prop_assert!(score.is_none_or(|score| joint.mean_utility >= score - 1e-4 * joint.mean_utility.abs() - 1e-12), "{}: {score:?} against {}", rival.label, joint.mean_utility);
        }
    }
}

#[test]
fn on_crowds_it_beats_the_others_nears_its_bound_and_ignores_the_order_of_rows() {
    for (seed, rows) in [(1, 600), (2, 1500), (3, 6000)] {
        let mut scenario = with(&crowd(seed, rows), json!({ "method": { "name": "joint", "bound": rows < 1000 } }));
        let joint = plan(&scenario);
        assert!(joint.utility_upper_bound.is_none_or(|bound| bound < 1.01 * joint.mean_utility), "{joint:?}");
        for method in rivals(&[400, 1000, 2500, 5000], 0.25).into_iter().chain([json!({ "name": "separate" })]) {
            let rival = plan(&with(&scenario, json!({ "method": method })));
            assert!(joint.mean_utility > rounded_score(&scenario, &rival, 96.0).unwrap(), "{}", rival.label);
        }
        scenario["audience"]["clients"].as_array_mut().unwrap().reverse();
        assert!(close(plan(&scenario).mean_utility, joint.mean_utility));
    }
}

#[test]
fn on_many_titles_the_bound_is_over_the_plan_and_mostly_within_one_percent() {
    let gap = |seed| {
        let changes = json!({ "method": { "name": "joint", "bound": true }, "rungs": null });
        let report = plan(&with(&generate::mid_sized(seed), changes));
        report.utility_upper_bound.unwrap() / report.mean_utility - 1.0
    };
    let gaps: Vec<f64> = (0..6).map(gap).collect();
    // A bound under the plan would be reported as the plan's own score.
    assert!(gaps.iter().all(|&gap| gap > 0.0) && gaps.iter().filter(|&&gap| gap > 0.01).count() <= 1, "{gaps:?}");
}

#[test]
fn gigabit_links_with_no_budget_get_the_top_of_the_curve_and_no_idle_parity() {
    let clients: Vec<Value> =
        (0..200).map(|i| json!({ "kbps": 1e6 - f64::from(i), "loss": 1e-4 * f64::from(i), "burst": 2 })).collect();
    let report = plan(&with(
        &small(),
        json!({ "budget_kbps": null, "max_block_failure": 0.001, "audience": { "clients": clients } }),
    ));
    assert!(report.mean_quality > 41.499 && report.unserved_share == 0.0);
    assert!(report.sent_kbps < 1.5 * 3200.0, "sends {}", report.sent_kbps);
    assert!(report.titles[0].layers.iter().all(|layer| layer.viewers > 0.0));
}

#[test]
fn without_loss_it_sends_no_parity() {
    let report = plan(&with(&small(), json!({ "transport": "reliable" })));
    let codes: Vec<_> = report.titles[0].layers.iter().map(|layer| (layer.k, layer.n)).collect();
    assert_eq!(codes, [(15, 15), (37, 37), (75, 75)]);
}

#[test]
fn a_failure_target_that_no_layer_meets_is_named() {
    let report = plan(&with(&small(), json!({ "max_block_failure": 1e-200, "budget_kbps": 400 })));
    assert_eq!((report.unserved_share, report.mean_quality, report.sent_kbps), (1.0, 0.0, 0.0));
    assert!(warning(&report, "unreachable").contains("1e-200"));
}
