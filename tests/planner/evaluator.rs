use layerplan::Report;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::generate::{self, Loss, seeded};
use crate::oracle::{self, Model};
use crate::{close, plan, read, small, try_plan, warning, with};

pub fn any_method() -> impl Strategy<Value = Value> {
    prop::sample::select(vec![
        json!({ "name": "joint" }),
        json!({ "name": "layering" }),
        json!({ "name": "layering", "split": "equal" }),
        json!({ "name": "separate" }),
        json!({ "name": "exponential", "parity_share": 0.2 }),
        json!({ "name": "exponential", "split": "equal" }),
        json!({ "name": "ladder", "rates_kbps": [130, 333, 520, 900], "parity_share": 0.3 }),
        json!({ "name": "clusters" }),
        json!({ "name": "clusters", "solver": "descent", "max_rates": 3 }),
        json!({ "name": "clusters", "solver": "uniform_mid", "block_packets": 16 }),
        json!({ "name": "clusters", "solver": "uniform_mean" }),
        json!({ "name": "uep", "base_failure": 0.1 }),
        json!({ "name": "uep", "base_failure": 0.1, "thresholds": "slowest" }),
        json!({ "name": "uep", "base_failure": 0.1, "thresholds": "single", "base_coverage": 0.6 }),
    ])
}

/// The plan of a generated scenario, or `None` if it is refused for a reason that is checked to hold.
pub fn plan_unless_impossible(scenario: &Value) -> Option<Report> {
    let error = match try_plan(scenario) {
        Ok(report) => return Some(report),
        Err(error) => error,
    };
    let (model, method) = (Model::new(scenario), &scenario["method"]);
    let is_uep = method["name"] == "uep";
    match (error.code.as_str(), error.path.as_str()) {
        ("invalid_value", "delivery") => assert!(is_uep && scenario["delivery"] == "simulcast", "{error}"),
        ("budget_too_small", "budget_kbps") => {
            // The budget that it names is more than there was, and gets past this error.
            let least: f64 = error.message.rsplit(' ').next().unwrap().parse().unwrap();
            let again = try_plan(&with(scenario, json!({ "budget_kbps": least }))).err();
            assert!(least > model.budget && again.is_none_or(|again| again.code != error.code), "{error}");
            // No curve starts above 220 kbit/s, and no method that chooses its own rates needs over 500 to send that.
            assert!(method["name"] == "ladder" || least <= 500.0 * model.titles.len() as f64, "{error}");
        }
        ("base_unreachable", path) => {
            // The client that it names cannot take the lowest base, or fails too often without any parity.
            let index =
                |list: &str| path.split(list).nth(1).and_then(|rest| rest.split(']').next()?.parse::<usize>().ok());
            let title = &model.titles[index("titles[").unwrap()];
            let (client, k) =
                (&title.clients[index("clients[").unwrap()], (title.points[0].0 / model.packet_kbps).ceil());
            let target = scenario["max_block_failure"].as_f64().unwrap().min(method["base_failure"].as_f64().unwrap());
            let is_in_the_way =
                client.kbps < k * model.packet_kbps || 1.0 - client.decodes(k as usize, k as usize) > target;
            assert!(is_uep && is_in_the_way, "{error}");
        }
        _ => panic!("{error}"),
    }
    None
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn every_method_keeps_to_the_budget_and_is_scored_as_the_model_says(scenario in generate::scenario(Loss::Mixed, 1..4, 1..6), method in any_method()) {
        let scenario = with(&scenario, json!({ "method": method }));
        let model = Model::new(&scenario);
        let Some(report) = plan_unless_impossible(&scenario) else { return Ok(()) };
        let (mut sent, mut utility) = (0.0, 0.0);
        for (title, planned) in model.titles.iter().zip(&report.titles) {
            prop_assert!(planned.layers.len() <= model.max_layers || report.method == "ladder");
            prop_assert!(planned.layers.iter().all(|layer| layer.added_kbps > 0.0));
            if let (Some(base), Some(block)) = (&planned.base, &planned.block) {
                let stripes: Vec<_> = block.layers.iter().map(|stripe| (stripe.k as usize, f64::from(stripe.height_bytes) / 1250.0)).collect();
                sent += f64::from(base.n + block.n) * model.packet_kbps;
                utility += model.priority_score(title, (base.k as usize, base.n as usize), block.n as usize, &stripes).unwrap();
            } else {
                sent += model.sent(&oracle::layers_of(planned));
                utility += model.score(title, &oracle::layers_of(planned));
            }
        }
        prop_assert!(close(report.sent_kbps, sent) && sent <= model.budget + 1e-6, "sends {sent}");
        prop_assert!(close(report.mean_utility, utility / model.viewers()), "{} against {}", report.mean_utility, utility / model.viewers());
        let served: f64 = report.titles.iter().flat_map(|title| &title.layers).map(|layer| layer.viewers).sum();
        prop_assert!(close(served, report.viewers * (1.0 - report.unserved_share)));
        prop_assert!(!report.to_json().contains("null"), "a figure is not a number");

        let mut pinned = read(&scenario);
        pinned.pin(&report).unwrap();
        prop_assert!(close(layerplan::plan(&pinned).unwrap().mean_utility, report.mean_utility));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_order_of_rows_does_not_change_the_score(scenario in generate::scenario(Loss::Mixed, 1..3, 1..6), method in any_method(), turn in 0..7_usize) {
        let mut scenario = with(&scenario, json!({ "method": method }));
        let before = plan_unless_impossible(&scenario).map(|report| report.mean_utility);
        for title in scenario["titles"].as_array_mut().unwrap() {
            let clients = title["audience"]["clients"].as_array_mut().unwrap();
            let turn = turn % clients.len();
            clients.reverse();
            clients.rotate_left(turn);
        }
        let after = plan_unless_impossible(&scenario).map(|report| report.mean_utility);
        prop_assert!(before.zip(after).map_or(before == after, |(before, after)| close(before, after)), "{before:?} and {after:?}");
    }
}

fn fixed(layers: Value) -> Value {
    with(&small(), json!({ "method": { "name": "fixed" }, "titles": [{ "layers": layers }] }))
}

#[test]
fn a_client_takes_a_lower_layer_when_the_higher_would_fail_too_often() {
    let report = plan(&fixed(json!([{ "k": 10, "n": 15 }, { "k": 35, "n": 35 }])));
    let viewers: Vec<f64> = report.titles[0].layers.iter().map(|layer| layer.viewers).collect();
    assert_eq!(viewers, [300.0, 300.0]);
    assert_eq!((report.sent_kbps, report.wire_kbps), (1600.0, 1651.2));
    assert_eq!(report.delivered_kbps, 300.0 * 600.0 + 300.0 * 1400.0);
}

#[test]
fn each_layer_says_how_often_its_worst_member_fails_and_what_delay_it_adds() {
    let report = plan(&fixed(json!([{ "k": 10, "n": 15 }, { "k": 35, "n": 35 }])));
    let [protected, bare] = report.titles[0].layers.as_slice() else { panic!("two layers") };
    let mobile = layerplan::FecQuery::new(0.05, 10).burst(2.0).with_parity(5).unwrap().block_failure;
    assert!(close(protected.worst_block_failure, mobile));
    assert!(close(protected.worst_failure_interval_s.unwrap(), 0.25 / mobile));
    assert_eq!((protected.delay_ms, bare.delay_ms), (250.0, 0.0));
    assert!(warning(&report, "frequent_failure").contains("layers 1, 2"));
}

#[test]
fn a_tie_goes_to_the_lower_layer() {
    let flat = json!({ "transport": "reliable", "curve": { "points": [[100, 30]] } });
    let report = plan(&with(&fixed(json!([{ "source_kbps": 200 }, { "source_kbps": 500 }])), flat));
    assert_eq!(report.titles[0].layers[0].viewers, 600.0);
}

#[test]
fn the_worst_five_percent_and_the_served_have_their_own_means() {
    let audience =
        json!({ "clients": [{ "kbps": 0, "count": 2 }, { "kbps": 100, "count": 8 }, { "kbps": 800, "count": 90 }] });
    let report =
        plan(&with(&fixed(json!([{ "source_kbps": 100 }, { "source_kbps": 800 }])), json!({ "audience": audience })));
    assert!(close(report.worst_5_percent_quality, 27.0 * 3.0 / 5.0));
    assert!(close(report.served_mean_quality.unwrap(), (8.0 * 27.0 + 90.0 * 36.5) / 98.0));
    assert!(close(report.unserved_share, 0.02));
}

#[test]
fn a_plan_without_parity_that_meets_loss_says_so() {
    let scenario = with(&small(), json!({ "method": { "name": "layering" }, "max_block_failure": 0.001 }));
    let report = plan(&scenario);
    assert!(warning(&report, "no_parity").contains("reliable"));
    assert!(warning(&report, "over_failure_limit").starts_with("100% of viewers"));
    assert!(close(report.over_failure_limit_share, 1.0));
    let reliable = plan(&with(&scenario, json!({ "transport": "reliable" })));
    assert!(reliable.warnings.iter().all(|warning| warning.code == "fragile"));
}

#[test]
fn a_client_that_loses_everything_is_named_and_unserved_by_every_method() {
    let mut scenario = small();
    scenario["audience"]["clients"][1]["loss"] = json!(1);
    let comparison = layerplan::compare(&read(&scenario)).unwrap();
    let reports: Vec<_> = comparison.results.iter().filter_map(layerplan::Compared::report).collect();
    assert!(reports.len() >= 10);
    for report in reports.into_iter().filter(|report| report.method != "relay") {
        assert!(report.mean_utility.is_finite() && report.unserved_share >= 1.0 / 3.0 - 1e-9, "{}", report.label);
        assert!(report.warnings.iter().any(|warning| warning.path == "audience.clients[1].loss"), "{}", report.label);
    }
}
