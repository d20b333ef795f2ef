//! Published and independently computed figures. They run natively and in a headless browser.

use layerplan::{FecQuery, Scenario};
use serde_json::json;
use wasm_bindgen_test::wasm_bindgen_test;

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

#[wasm_bindgen_test(unsupported = test)]
fn independent_loss_matches_solanas_turbine_documentation() {
    for (code, failure) in [((16, 4), 0.689414), ((16, 16), 0.002132), ((32, 32), 0.000048)] {
        check_failure(0.2775, None, code, failure, 1e-6);
    }
}

#[wasm_bindgen_test(unsupported = test)]
fn independent_loss_matches_the_udpspeeder_wiki() {
    let residual = check_failure(0.1, None, (20, 10), 8.9078e-5, 5e-10);
    assert!((residual - 3.32596e-5).abs() < 5e-11);
}

#[wasm_bindgen_test(unsupported = test)]
fn bursts_make_the_same_loss_far_worse() {
    for (burst, failure, residual) in [(2.0, 0.0126209, 0.00519338), (4.0, 0.0580213, 0.0276734)] {
        assert!((check_failure(0.1, Some(burst), (20, 10), failure, 5e-8) - residual).abs() < 5e-8);
    }
}

#[wasm_bindgen_test(unsupported = test)]
fn the_far_tail_keeps_its_digits() {
    check_failure(0.01, None, (200, 55), 1.67653e-56, 5e-62);
}

#[wasm_bindgen_test(unsupported = test)]
fn the_least_parity_meets_the_target_and_one_less_does_not() {
    let query = FecQuery::new(0.1, 20).burst(4.0);
    let least = query.least_parity(1e-4).unwrap();
    assert!(least.block_failure <= 1e-4);
    assert!(query.with_parity(least.parity - 1).unwrap().block_failure > 1e-4);
}
