//! Bursts in time, the wider channel, key frames and real codes.

use layerplan::import::FittedChannel;
use layerplan::{FecCode, FecQuery};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::evaluator::plan_unless_impossible;
use crate::generate::{self, Loss, crowd, seeded, uniforms};
use crate::oracle::{Model, layers_of};
use crate::{close, plan, read, small, try_plan, warning, with};

/// Gives each client a channel of any kind, with the loss that it has.
fn widen(clients: &mut Value, seed: u64) {
    let mut uniform = uniforms(seed);
    for client in clients.as_array_mut().unwrap() {
        let loss = client["loss"].as_f64().unwrap_or(0.0).clamp(0.0023, 0.24);
        let mut wider = json!({ "loss": loss, "burst": 1.5 + 4.0 * uniform() });
        if uniform() < 0.6 {
            wider = json!({ "loss": loss, "burst": null, "burst_ms": 2.0 * 50_f64.powf(uniform()) });
        }
        if uniform() < 0.6 {
            wider =
                with(&wider, json!({ "loss_in_burst": 0.5 + 0.5 * uniform(), "loss_between": 0.3 * loss * uniform() }));
        }
        *client = with(client, wider);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn joint_nears_the_exhaustive_optimum_and_is_scored_as_the_oracle_scores_it(
        scenario in generate::scenario(Loss::Mixed, 1..3, 1..4),
        keyframe_ms in proptest::option::of(50.0..3000.0),
        seed in 0..1000_u64,
    ) {
        let mut scenario = with(&scenario, json!({ "method": { "name": "joint", "bound": true }, "keyframe_ms": keyframe_ms }));
        scenario["titles"].as_array_mut().unwrap().iter_mut().for_each(|title| widen(&mut title["audience"]["clients"], seed));
        let model = Model::new(&scenario);
        let best = model.best(|title| model.codes(title, usize::MAX / 2), |_, _| true);
        let (Ok(report), Some(best)) = (try_plan(&scenario), best) else {
            prop_assert!(best.is_none() && plan_unless_impossible(&scenario).is_none());
            return Ok(());
        };
        let scored: f64 = model.titles.iter().zip(&report.titles).map(|(title, own)| model.score(title, &layers_of(own))).sum();
        prop_assert!(close(report.mean_utility, scored / model.viewers()));
        prop_assert!(report.mean_utility >= best - 1e-3 * best.abs() - 1e-12, "{} against {best}", report.mean_utility);
        prop_assert!(report.utility_upper_bound.unwrap() >= best - 1e-9 * best.abs() - 1e-12, "{:?} against {best}", report.utility_upper_bound);
    }
}

#[test]
fn the_simulation_agrees_on_every_kind_of_channel_code_and_method() {
    for seed in 0..8 {
        let method = ["joint", "uep"][seed as usize % 2];
        let changes = json!({
            "method": { "name": method },
            "keyframe_ms": (seed & 2 > 0).then_some(1400),
            "code": (seed & 4 > 0).then_some("raptorq"),
        });
        let mut scenario = with(&small(), changes);
        if method == "uep" {
            scenario["method"]["base_failure"] = json!(0.02);
        }
        widen(&mut scenario["audience"]["clients"], seed);
        let found = layerplan::simulate(&read(&scenario), Some(60_000)).unwrap();
        let gap = (found.simulated_quality - found.mean_quality).abs();
        assert!(found.standard_error < 0.05 && gap < 4.0 * found.standard_error, "{seed}: {found:?}");
    }
}

#[test]
fn a_crowd_of_mixed_channels_is_planned_better_than_by_its_rivals_in_any_order() {
    let mut scenario = crowd(1, 400);
    widen(&mut scenario["audience"]["clients"], 1);
    let joint = plan(&scenario).mean_utility;
    assert!(joint > plan(&with(&scenario, json!({ "method": { "name": "separate" } }))).mean_utility);
    scenario["audience"]["clients"].as_array_mut().unwrap().reverse();
    assert!(close(plan(&scenario).mean_utility, joint));
}

fn one_layer(client: Value, (k, n): (u32, u32)) -> Value {
    json!({
        "method": { "name": "fixed" }, "block_ms": 100,
        "curve": { "points": [[1, 30]] },
        "audience": { "clients": [with(&client, json!({ "kbps": 1e6 }))] },
        "titles": [{ "layers": [{ "k": k, "n": n }] }],
    })
}

fn failure(scenario: &Value) -> f64 {
    plan(scenario).titles[0].layers[0].worst_block_failure
}

#[test]
fn a_faster_layer_escapes_bursts_in_packets_but_not_bursts_in_time() {
    let gain = |client: Value| failure(&one_layer(client.clone(), (20, 25))) / failure(&one_layer(client, (200, 250)));
    assert!(gain(json!({ "loss": 0.02, "burst": 5 })) > 100.0);
    assert!(gain(json!({ "loss": 0.02, "burst_ms": 20 })) < 1.5);
}

#[test]
fn a_failed_block_freezes_the_picture_until_the_next_key_frame() {
    let scenario = one_layer(json!({ "loss": 0.1 }), (1, 1));
    assert_eq!(plan(&scenario).frozen_s_per_hour, None);
    // 2.5 blocks round up to 3.
    let report = plan(&with(&scenario, json!({ "keyframe_ms": 250, "max_block_failure": 0.11 })));
    let seen = (0.9 + 0.81 + 0.729) / 3.0;
    assert!(close(report.mean_quality, 30.0 * seen) && close(report.frozen_s_per_hour.unwrap(), 3600.0 * (1.0 - seen)));
}

#[test]
fn reed_solomon_holds_every_block_to_255_packets() {
    let long = with(&small(), json!({ "block_ms": 2000 }));
    assert!(plan(&long).titles[0].layers.iter().any(|layer| layer.n > 255));
    let short = with(&long, json!({ "code": "reed_solomon" }));
    for name in ["joint", "uep"] {
        let report = plan(&with(&short, json!({ "method": { "name": name } })));
        assert!(report.titles[0].layers.iter().all(|layer| layer.n <= 255), "{name}");
    }
    assert!(warning(&plan(&short), "block_limit").contains("255 packets"));
    let error = try_plan(&with(&one_layer(json!({}), (250, 256)), json!({ "code": "reed_solomon" }))).unwrap_err();
    assert!(error.message.contains("255"), "{error}");
}

#[test]
fn raptorq_is_planned_as_the_calculator_scores_it() {
    let scenario = with(&one_layer(json!({ "loss": 0.01, "burst": 2 }), (20, 30)), json!({ "code": "raptorq" }));
    let query = FecQuery::new(0.01, 20).burst(2.0);
    let [ideal, raptorq] = [query, query.code(FecCode::Raptorq)].map(|own| own.with_parity(10).unwrap().block_failure);
    assert!(close(failure(&scenario) / raptorq, 1.0) && raptorq > 1.001 * ideal);
}

#[test]
fn a_condition_scales_both_losses_and_the_burst_in_time() {
    let client = |times: f64| json!({ "loss": 0.02 * times, "loss_between": 0.004 * times, "loss_in_burst": 0.5, "burst_ms": 9.0 * times });
    let scaled = |times: f64| {
        with(
            &one_layer(client(1.0), (20, 26)),
            json!({ "conditions": [{ "loss_scale": times, "burst_scale": times }] }),
        )
    };
    assert!(close(failure(&scaled(2.0)), failure(&one_layer(client(2.0), (20, 26)))));
    assert!(close(failure(&scaled(100.0)), failure(&one_layer(json!({ "loss": 0.5 }), (20, 26)))));
}

#[test]
fn a_preset_replaces_each_links_whole_channel() {
    let mut scenario = read(&one_layer(json!({ "loss": 0.3, "burst_ms": 50, "loss_between": 0.2 }), (72, 100)));
    FittedChannel::PRESETS[1].1.put_in(&mut scenario).unwrap();
    assert!((7e-4..1e-3).contains(&layerplan::plan(&scenario).unwrap().titles[0].layers[0].worst_block_failure));
}

#[test]
fn fields_that_contradict_each_other_are_named() {
    for (given, path, named) in [
        (json!({ "loss": 0.1, "burst": 2, "burst_ms": 5 }), "burst_ms", "burst and burst_ms"),
        (json!({ "loss": 0.6, "burst": 9, "loss_in_burst": 0.6 }), "loss", "loss_in_burst, which is 0.6"),
        (json!({ "loss": 0.01, "burst_ms": 9, "loss_between": 0.02 }), "loss", "loss_between, which is 0.02"),
        (json!({ "loss": 0.01, "loss_in_burst": 0.5 }), "loss_in_burst", "burst or burst_ms"),
    ] {
        let own = one_layer(given.clone(), (1, 1));
        let shared = with(&one_layer(json!({}), (1, 1)), json!({ "all_links": given }));
        for error in [own, shared].map(|scenario| try_plan(&scenario).unwrap_err()) {
            assert!(error.path.ends_with(&format!(".{path}")) && error.message.contains(named), "{error}");
        }
    }
}
