//! Reading, checking and editing scenarios.

use layerplan::Scenario;
use serde_json::{Value, json};

use crate::{close, plan, rates, read, small, try_plan, warning, with};

fn reliable_layering(changes: Value) -> Value {
    with(&with(&small(), json!({ "method": { "name": "layering" }, "transport": "reliable" })), changes)
}

#[test]
fn an_error_gives_the_path_the_value_and_the_remedy() {
    let table = |values: Value| json!({ "client_kbps": [0], "rates_kbps": [0, 500], "values": values });
    let cases = [
        ("audience.clients[1].loss", json!(5), "audience.clients[1].loss", "found 5; give a fraction from 0 to 1"),
        ("audience.clients[1].kbps", json!("fast"), "audience.clients[1].kbps", "found \"fast\"; give a rate"),
        ("audience.clients[1].kbps", json!(null), "audience.clients[1].kbps", "needed"),
        ("audience.clients[0].burst", json!(0.5), "audience.clients[0].burst", "found 0.5"),
        ("audience.clients[0].loss", json!(0.9), "audience.clients[0].burst", "at least 9"),
        ("audience.clients[0].los", json!(0.1), "audience.clients[0].los", "did you mean \"loss\"?"),
        ("audience.clients", json!([]), "audience", "no viewers"),
        (
            "audience.histogram",
            json!([{ "from_kbps": 9, "to_kbps": 5, "count": 1 }]),
            "audience.histogram[0].to_kbps",
            "found 5",
        ),
        ("budget", json!(1), "budget", "did you mean \"budget_kbps\"?"),
        ("max_layers", json!(2.5), "max_layers", "found 2.5; give a whole number"),
        ("delivery", json!("simulcats"), "delivery", "did you mean \"simulcast\"?"),
        ("delivery", json!(3), "delivery", "give one of its names"),
        ("method", json!({ "name": "jiont" }), "method.name", "did you mean \"joint\"?"),
        ("method", json!({ "name": "uep", "threshold": "single" }), "method.threshold", "did you mean \"thresholds\"?"),
        ("method", json!({ "name": "ladder", "rates_kbps": [100, -2] }), "method.rates_kbps[1]", "found -2"),
        ("method", json!({ "name": "clusters", "min_kbps": 900, "max_kbps": 800 }), "method.min_kbps", "found 900"),
        ("curve.points[1]", json!([50, 30]), "curve.points[1][0]", "rising rate"),
        ("curve.points[1]", json!([800, 20]), "curve.points[1][1]", "must not fall"),
        ("curve.points[1]", json!([800, 30, 1]), "curve.points[1]", "give a pair"),
        ("curve", json!(null), "curve", "found no curve"),
        ("utility", table(json!([[2, 1]])), "utility.values[0][1]", "must not fall"),
        ("utility", table(json!([[1]])), "utility.values[0]", "give 2"),
        ("utility", table(json!([[1, "x"]])), "utility.values[0][1]", "found \"x\""),
        (
            "titles",
            json!([{}, { "curve": { "metric": "vmaf", "points": [[1, 1]] } }]),
            "titles[1].curve.metric",
            "one metric",
        ),
        ("titles", json!([{ "share": 1 }, {}]), "titles[1].share", "whole audience"),
        ("version", json!("1"), "version", "give the number 1"),
        ("version", json!(2), "version", "newer layerplan"),
    ];
    for (field, value, path, words) in cases {
        let mut scenario = read(&small());
        let error = scenario.set(field, &value.to_string()).and_then(|()| layerplan::plan(&scenario)).unwrap_err();
        assert!(error.path == path && error.message.contains(words), "{field}: {error}");
    }
}

#[test]
fn text_that_is_no_scenario_is_told_apart() {
    let whole = small().to_string();
    let cases = [
        (&whole[..60], "cut off"),
        (" ", "empty"),
        ("kbps,loss\n1,0", "line 1"),
        ("[1]", "JSON object"),
        (r#"{"seed": 1, "seed": 2}"#, "twice"),
        (r#"{"shiny": 1, "version": 2}"#, "newer"),
    ];
    for (text, words) in cases {
        let error = Scenario::from_json(text).unwrap_err();
        assert!(error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn each_limit_is_a_refusal() {
    let group = json!({ "count": 1, "kbps": 900, "kbps_spread": 0.1 });
    let gigabit = json!({ "clients": [{ "kbps": 1e7 }] });
    let cases = [
        (json!({ "titles": vec![json!({}); 501] }), "titles"),
        (json!({ "audience": { "groups": vec![group.clone(); 23_000] } }), "audience"),
        (json!({ "titles": vec![json!({ "audience": { "groups": vec![group; 300] } }); 400] }), "titles"),
        (json!({ "max_layers": 65 }), "max_layers"),
        (json!({ "step_kbps": 0.01 }), "step_kbps"),
        (json!({ "step_kbps": 0.1, "delivery": "simulcast" }), "step_kbps"),
        (json!({ "utility": "throughput", "budget_kbps": null, "step_kbps": 1000, "audience": gigabit }), "block_ms"),
    ];
    for (changes, path) in cases {
        assert_eq!(try_plan(&reliable_layering(changes)).unwrap_err().path, path);
    }
}

#[test]
fn a_scenario_comes_back_from_its_json_unchanged() {
    let scenario = read(&with(
        &small(),
        json!({ "version": 1.0, "view": { "pins": [1] }, "notes": "n", "compare": ["uep", { "name": "clusters" }] }),
    ));
    assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap(), scenario);
}

#[test]
fn a_refused_edit_leaves_the_scenario_as_it_was() {
    let mut scenario = read(&small());
    for (path, value) in [("max_layers", "0"), ("audience.clients[7].kbps", "1"), ("curve.metric.name", "x"), ("", "1")]
    {
        assert!(scenario.set(path, value).is_err(), "{path}");
        assert_eq!(scenario, read(&small()));
    }
}

#[test]
fn choosing_another_method_drops_the_options_and_the_same_one_keeps_them() {
    let mut scenario = read(&with(&small(), json!({ "method": { "name": "layering", "split": "equal" } })));
    scenario.set_method("layering").unwrap();
    assert_eq!(layerplan::plan(&scenario).unwrap().label, "Layering, equal split");
    scenario.set_method("exponential").unwrap();
    assert_eq!(layerplan::plan(&scenario).unwrap().label, "Exponential");
}

#[test]
fn a_group_is_gaussian_and_a_bin_is_even() {
    let unserved_at = |audience: Value, kbps: u32| {
        plan(&reliable_layering(json!({ "method": { "name": "ladder", "rates_kbps": [kbps] }, "audience": audience })))
            .unserved_share
    };
    let group = json!({ "groups": [{ "count": 500, "kbps": 1000, "kbps_spread": 0.2 }] });
    assert!(
        (unserved_at(group.clone(), 800) - 0.1587).abs() < 0.006 && (unserved_at(group, 1400) - 0.9772).abs() < 0.006
    );
    assert!(close(
        unserved_at(json!({ "histogram": [{ "from_kbps": 1000, "to_kbps": 2000, "count": 40 }] }), 1250),
        0.25
    ));
}

#[test]
fn titles_divide_a_shared_audience() {
    let viewers = |titles: Value| plan(&reliable_layering(json!({ "titles": titles })));
    let report = viewers(json!([{ "share": 0.5 }, {}, {}]));
    assert_eq!(report.titles.iter().map(|title| title.viewers).collect::<Vec<_>>(), [300.0, 150.0, 150.0]);
    assert!(warning(&viewers(json!([{ "share": 0.9 }, { "share": 0.9 }])), "shares_over_one").contains("1.8"));
    assert!(warning(&viewers(json!([{ "share": 0.3 }, { "share": 0.2 }])), "shares_under_one").contains("50% of"));
    for whole in [json!([{ "share": 0.3 }, {}]), json!([{ "share": 0.66 }, { "share": 0.33 }])] {
        assert!(viewers(whole).warnings.iter().all(|warning| warning.code != "shares_under_one"));
    }
}

#[test]
fn links_can_be_shifted_as_a_whole() {
    let slower = reliable_layering(json!({ "usable_share": 0.5, "all_links": { "kbps_scale": 0.5 } }));
    assert_eq!(rates(&plan(&slower), 0), [150.0, 350.0, 850.0]);
    let mut doubled = small();
    doubled["audience"]["clients"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|client| client["loss"] = json!(2.0 * client["loss"].as_f64().unwrap()));
    assert_eq!(plan(&with(&small(), json!({ "all_links": { "loss_scale": 2 } }))), plan(&doubled));
}

#[test]
fn the_schema_lists_every_field_that_a_scenario_writes() {
    let schema: Value = serde_json::from_str(&Scenario::json_schema()).unwrap();
    let written: Value = serde_json::from_str(&read(&small()).to_json()).unwrap();
    assert!(written.as_object().unwrap().keys().all(|field| schema["properties"][field].is_object()));
    assert_eq!(
        (&schema["additionalProperties"], &schema["properties"]["max_layers"]["default"]),
        (&json!(false), &json!(5))
    );
}
