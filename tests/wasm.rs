//! Published and independently computed figures. They run natively and in a headless browser.

use layerplan::import::FittedChannel;
use layerplan::{FecQuery, Scenario};
use serde_json::json;
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

#[cfg(target_arch = "wasm32")]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

/// Holds both the calculator, which runs the reference, and the planner, which runs the kernel, to
/// a figure that is given to within `tolerance`. Returns the residual loss.
fn check_failure(loss: f64, burst: Option<f64>, (source, parity): (u32, u32), expected: f64, tolerance: f64) -> f64 {
    let query = FecQuery::new(loss, source);
    let calculated = burst.map_or(query, |burst| query.burst(burst)).with_parity(parity).unwrap();
    let scenario = json!({
        "method": { "name": "fixed" },
        "curve": { "points": [[1, 30]] },
        "audience": { "clients": [{ "kbps": 1e6, "loss": loss, "burst": burst }] },
        "titles": [{ "layers": [{ "k": source, "n": source + parity }] }],
    });
    let planned = layerplan::plan(&Scenario::from_json(&scenario.to_string()).unwrap()).unwrap();
    for found in [calculated.block_failure, planned.titles[0].layers[0].worst_block_failure] {
        assert!((found - expected).abs() <= tolerance, "{source}+{parity}: {found:e} against {expected:e}");
    }
    calculated.residual_loss
}

#[test]
fn independent_loss_matches_solanas_turbine_documentation() {
    for (code, failure) in [((16, 4), 0.689414), ((16, 16), 0.002132), ((32, 32), 0.000048)] {
        check_failure(0.2775, None, code, failure, 1e-6);
    }
}

#[test]
fn independent_loss_matches_the_udpspeeder_wiki() {
    let residual = check_failure(0.1, None, (20, 10), 8.9078e-5, 5e-10);
    assert!((residual - 3.32596e-5).abs() < 5e-11);
}

#[test]
fn bursts_make_the_same_loss_far_worse() {
    for (burst, failure, residual) in [(2.0, 0.0126209, 0.00519338), (4.0, 0.0580213, 0.0276734)] {
        assert!((check_failure(0.1, Some(burst), (20, 10), failure, 5e-8) - residual).abs() < 5e-8);
    }
}

#[test]
fn the_far_tail_keeps_its_digits() {
    check_failure(0.01, None, (200, 55), 1.67653e-56, 5e-62);
}

#[test]
fn the_least_parity_meets_the_target_and_one_less_does_not() {
    let query = FecQuery::new(0.1, 20).burst(4.0);
    let least = query.least_parity(1e-4).unwrap();
    assert!(least.block_failure <= 1e-4);
    assert!(query.with_parity(least.parity - 1).unwrap().block_failure > 1e-4);
}

#[test]
fn the_channels_of_3gpp_need_more_parity_than_two_parameters_say() {
    let least_parity = |client: serde_json::Value| {
        let fails_too_often = |parity: &u32| {
            let scenario = json!({
                "method": { "name": "fixed" },
                "curve": { "points": [[1, 30]] },
                "all_links": client,
                "audience": { "clients": [{ "kbps": 1e6 }] },
                "titles": [{ "layers": [{ "k": 100 - parity, "n": 100 }] }],
            });
            let planned = layerplan::plan(&Scenario::from_json(&scenario.to_string()).unwrap()).unwrap();
            planned.titles[0].layers[0].worst_block_failure > 1e-3
        };
        (8..100).find(|parity| !fails_too_often(parity)).unwrap()
    };
    for ((_, channel), parity) in FittedChannel::PRESETS.into_iter().zip([11, 28, 41, 59]) {
        assert_eq!(least_parity(json!(channel)), parity);
        let query = |k| FecQuery::new(channel.loss, k).burst(channel.burst.unwrap());
        let query =
            |k| query(k).loss_in_burst(channel.loss_in_burst.unwrap()).loss_between(channel.loss_between.unwrap());
        let failure = |parity| query(100 - parity).with_parity(parity).unwrap().block_failure;
        assert!(failure(parity) <= 1e-3 && failure(parity - 1) > 1e-3);
    }
    // The second channel's own mean run of losses.
    assert_eq!(least_parity(json!({ "loss": 0.049753, "burst": 2.13 })), 22);
}

#[test]
fn a_run_of_pings_is_a_time() {
    // Nine runs of 1.8 pings on average, 202 ms apart.
    let lost = |seq: usize| (seq % 16 == 8 || (seq % 16 == 9 && seq < 112)) && seq < 144;
    let line = |seq: usize| {
        format!("[{:.3}] 64 bytes from h: icmp_seq={} ttl=5 time=3 ms\n", 1.7e9 + 0.202 * seq as f64, seq + 1)
    };
    let log: String = (0..150).filter(|&seq| !lost(seq)).map(line).collect();
    let trace = layerplan::import::trace(log.as_bytes(), &Default::default()).unwrap();
    let memory = 1.0 - 1.0 / (16.0 / 9.0 * (1.0 - trace.loss));
    assert!((trace.burst_ms.unwrap() + 202.0 / (memory.ln() * (1.0 - trace.loss))).abs() < 0.1, "{trace:?}");
}
