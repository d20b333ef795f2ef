//! What viewers see anyway, stress, and whether a sample is enough.

use layerplan::{Report, Scenario, SweepMode, check_sample, sweep};
use serde_json::{Value, json};

use crate::generate::crowd;
use crate::{close, plan, read, small, warning, with};

fn is_fragile(report: &Report) -> bool {
    report.warnings.iter().any(|warning| warning.code == "fragile")
}

fn held(scenario: &Value, path: &str, value: f64) -> Report {
    sweep(&read(scenario), path, &[value], SweepMode::Hold).unwrap().points.remove(0).result.unwrap()
}

#[test]
fn a_viewer_past_the_limit_on_failure_still_sees_a_picture() {
    let audience = json!({ "clients": [{ "kbps": 3000, "loss": 0.05, "burst": 2 }] });
    let scenario = with(&small(), json!({ "max_block_failure": 0.001, "max_layers": 1, "audience": audience }));
    let (before, after) = (plan(&scenario), held(&scenario, "all_links.loss_scale", 1.25));
    assert_eq!((before.seen_quality, after.mean_quality, after.unserved_share), (before.mean_quality, 0.0, 1.0));
    let layer = &before.titles[0].layers[0];
    let unlimited = json!({
        "max_block_failure": 1, "all_links": { "loss_scale": 1.25 },
        "method": { "name": "fixed" }, "titles": [{ "layers": [{ "k": layer.k, "n": layer.n }] }],
    });
    assert!(
        close(after.seen_quality, plan(&with(&scenario, unlimited)).mean_quality)
            && after.seen_quality > 0.99 * before.mean_quality
    );
}

#[test]
fn a_viewer_under_the_promised_quality_is_unserved_but_sees_the_layer() {
    let ladder = json!({ "transport": "reliable", "method": { "name": "ladder", "rates_kbps": [100, 800] }, "promise": { "min_quality": 30 } });
    let report = plan(&with(&small(), ladder));
    assert!(close(report.unserved_share, 1.0 / 6.0) && close(report.mean_quality, 36.5 * 5.0 / 6.0));
    assert!(close(report.seen_quality, report.mean_quality + 27.0 / 6.0));
}

#[test]
fn each_stress_is_the_plan_held_on_those_links() {
    for (rows, tolerance) in [(300, 1e-9), (20_000, 0.004)] {
        let mut scenario = crowd(3, rows);
        scenario["audience"]["clients"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|client| client["burst"] = json!(2));
        let report = plan(&scenario);
        let stresses = [("slower", "kbps_scale", 0.95), ("lossier", "loss_scale", 1.5), ("burstier", "burst", 3.0)];
        assert_eq!(report.stress.len(), 3);
        for (stressed, (name, field, value)) in report.stress.iter().zip(stresses) {
            let exact = held(&scenario, &format!("all_links.{field}"), value);
            assert_eq!(stressed.name, name);
            assert!(
                (stressed.seen_quality / exact.seen_quality - 1.0).abs() < tolerance,
                "{stressed:?} {}",
                exact.seen_quality
            );
            assert!(
                (stressed.unserved_share - exact.unserved_share).abs() < 2.0 * tolerance,
                "{stressed:?} {}",
                exact.unserved_share
            );
        }
    }
    let names =
        |changes: Value| plan(&with(&small(), changes)).stress.into_iter().map(|own| own.name).collect::<Vec<_>>();
    assert_eq!(names(json!({ "transport": "reliable" })), ["slower"]);
    assert_eq!(names(json!({ "audience": { "clients": [{ "kbps": 900, "loss": 0.01 }] } })), ["slower", "lossier"]);
    assert_eq!(names(json!({ "method": { "name": "unicast" } })), [""; 0]);
}

#[test]
fn a_plan_at_the_edge_of_its_links_is_fragile_and_one_with_a_margin_is_not() {
    assert!(warning(&plan(&small()), "fragile").contains("links 5% slower"));
    assert!(!is_fragile(&plan(&with(
        &small(),
        json!({ "conditions": [{}, { "weight": 0.05, "kbps_scale": 0.95 }], "transport": "reliable" })
    ))));
}

#[test]
fn every_starter_keeps_a_promise_on_a_bad_day_and_is_not_fragile() {
    for usage in ["broadcast", "ladder", "call", "link", "server"] {
        let report = layerplan::plan(&Scenario::starter(usage).unwrap()).unwrap();
        assert!(report.promise.as_ref().unwrap().kept && report.conditions.len() == 2, "{usage}");
        assert_eq!(report.warnings, [], "{usage}");
    }
}

#[test]
fn a_small_sample_flatters_its_plan_and_a_large_one_does_not() {
    let scenario =
        |seed, rows| with(&crowd(seed, rows), json!({ "transport": "reliable", "method": { "name": "layering" } }));
    let [few, many] = [12, 3000].map(|rows| check_sample(&read(&scenario(1, rows))).unwrap());
    assert!(!few.is_enough && many.is_enough && (few.rows, few.plans) == (12, 20));
    let wander = |check: &layerplan::SampleCheck| {
        check.rungs[0].iter().map(|rung| rung.high_kbps / rung.low_kbps).fold(1.0, f64::max)
    };
    assert!(wander(&few) > wander(&many) && wander(&many) >= 1.0);

    // Against viewers who really are new, over several samples.
    let (mut flattery, mut error) = (0.0, 0.0);
    for seed in 0..30 {
        let check = check_sample(&read(&scenario(seed, 30))).unwrap();
        let mut new = read(&scenario(100, 2000));
        new.pin(&check.result).unwrap();
        let truth = layerplan::plan(&new).unwrap().seen_quality;
        (flattery, error) =
            (flattery + (check.result.seen_quality - truth) / 30.0, error + (check.expected_quality - truth) / 30.0);
    }
    assert!(flattery > 1.0 && error < flattery - 1.0 && error.abs() < 3.0, "{flattery} {error}");
}

#[test]
fn groups_are_not_a_sample() {
    let error = check_sample(&Scenario::starter("ladder").unwrap()).unwrap_err();
    assert!(error.path == "audience" && error.message.contains("measured clients"));
}
