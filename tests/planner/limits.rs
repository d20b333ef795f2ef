//! Input past a limit is refused before the work is done. `scripts/bench` times that.

use layerplan::{Error, Scenario, SweepMode};
use serde_json::{Value, json};

use crate::{plan, read, small, try_plan, with};

#[track_caller]
fn assert_over<T>(outcome: Result<T, Error>, path: &str, words: &str) {
    let error = outcome.map(drop).unwrap_err();
    assert!((&*error.code, &*error.path) == ("over_limit", path) && error.message.contains(words), "{error:?}");
}

/// Many titles on lossy gigabit links.
fn heavy(block_ms: f64) -> Value {
    let clients: Vec<Value> = (0..2000).map(|i| json!({ "kbps": 1e6 - f64::from(i), "loss": 0.2 })).collect();
    let curve = json!({ "points": [[100, 1], [1e6, 2]] });
    json!({ "curve": curve, "audience": { "clients": clients }, "titles": vec![json!({}); 500], "block_ms": block_ms })
}

#[test]
fn each_count_has_its_limit() {
    let refusal = |changes| try_plan(&with(&small(), changes));
    let groups = |count| json!({ "groups": vec![json!({ "count": 1, "kbps": 900, "kbps_spread": 0.1 }); count] });
    let points: Vec<[u32; 2]> = (1..=10_001).map(|i| [i, i]).collect();
    assert_over(refusal(json!({ "titles": vec![json!({}); 501] })), "titles", "at most 500");
    assert_over(refusal(json!({ "audience": groups(22_500) })), "audience", "at most 2000000");
    let days = json!({ "audience": groups(3000), "conditions": vec![json!({}); 16] });
    assert_over(refusal(days), "titles", "4000000 rows");
    assert_over(refusal(json!({ "curve": { "points": points } })), "curve.points", "at most 10000");
    let rungs = json!({ "name": "ladder", "rates_kbps": (100..165).collect::<Vec<u32>>() });
    assert_over(refusal(json!({ "method": rungs })), "method.rates_kbps", "at most 64");
    let layering = json!({ "name": "layering" });
    assert_over(refusal(json!({ "method": layering, "step_kbps": 0.001 })), "step_kbps", "limit is 100000");
    let simulcast = json!({ "method": layering, "step_kbps": 0.1, "delivery": "simulcast" });
    assert_over(refusal(simulcast), "step_kbps", "limit on work");
    assert_over(refusal(json!({ "method": layering, "packet_bytes": 1 })), "block_ms", "limit of 32768");
}

#[test]
fn no_message_echoes_a_huge_key() {
    let key = "k".repeat(2_000_000);
    for changes in [json!({ &key: 1 }), json!({ "method": { "name": key } }), json!({ "audience": { &key: [] } })] {
        let error = try_plan(&with(&small(), changes)).unwrap_err();
        assert!(error.to_string().len() < 500, "{} bytes", error.to_string().len());
    }
}

#[test]
fn a_huge_list_is_refused_before_it_is_held() {
    for list in ["titles", "compare"] {
        let text = format!("{{\"{list}\": [{}{{}}]}}", "{},".repeat(2_000_000));
        assert_over(Scenario::from_json(&text), "", "over 2000000 items");
    }
    let notes = json!({ "notes": "\\\"{,".repeat(2_000_001) });
    assert!(Scenario::from_json(&notes.to_string()).is_ok());
}

#[test]
fn fields_that_are_each_allowed_are_refused_where_together_they_would_take_hours() {
    for method in ["joint", "separate", "clusters", "uep"] {
        assert_over(try_plan(&with(&heavy(250.0), json!({ "method": { "name": method } }))), "", "limit on work");
    }
}

#[test]
fn a_call_that_makes_many_plans_is_held_to_their_sum() {
    let scenario = read(&heavy(1.0));
    let shares: Vec<f64> = (1..=1000).map(|i| f64::from(i) / 1000.0).collect();
    assert_over(layerplan::sweep(&scenario, "usable_share", &shares, SweepMode::Replan), "", "the 1000 plans");
    let compared = with(&heavy(1.0), json!({ "compare": vec!["joint"; 64] }));
    assert_over(layerplan::compare(&read(&compared)), "compare", "list fewer methods");
}

#[test]
fn a_simulation_that_cannot_reach_its_error_stops_at_once() {
    let scenario = with(&small(), json!({ "outage_quality": -1e12 }));
    let simulation = layerplan::simulate(&read(&scenario), None).unwrap();
    assert_eq!((simulation.blocks, simulation.mean_quality), (1000, plan(&scenario).mean_quality));
}

#[test]
fn choosing_a_few_of_many_rungs_for_a_large_audience_is_refused() {
    let groups = vec![json!({ "count": 1, "kbps": 900, "kbps_spread": 0.1 }); 2000];
    let rungs = json!({ "name": "ladder", "rates_kbps": (200..264).collect::<Vec<u32>>() });
    let changes = json!({ "audience": { "groups": groups }, "method": rungs, "budget_kbps": 1e6 });
    let exported = layerplan::export(&read(&with(&small(), changes)), layerplan::ExportFormat::Webrtc, None);
    assert_over(exported, "", "limit on work");
}
