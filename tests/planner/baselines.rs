//! `ladder`, `exponential` and `fixed`.

use serde_json::{Value, json};

use crate::{plan, rates, small, try_plan, warning, with};

fn ladder(rates: Value) -> Value {
    with(&small(), json!({ "method": { "name": "ladder", "rates_kbps": rates, "parity_share": 0.1 } }))
}

fn fixed(title: Value) -> Value {
    with(&small(), json!({ "method": { "name": "fixed" }, "titles": [title] }))
}

#[test]
fn a_ladder_gets_its_parity_share_rounded_up_to_packets() {
    let report = plan(&ladder(json!([1200, 450])));
    let codes: Vec<_> = report.titles[0].layers.iter().map(|layer| (layer.k, layer.n, layer.parity_kbps)).collect();
    assert_eq!(codes, [(12, 14, 75.0), (30, 33, 120.0)]);
}

#[test]
fn a_ladder_drops_rungs_that_do_not_play_or_do_not_fit() {
    let report = plan(&with(&ladder(json!([50, 200, 400, 800, 1600, 3200])), json!({ "max_layers": 2 })));
    assert_eq!(rates(&report, 0), [200.0, 400.0, 800.0, 1600.0]);
    assert!(warning(&report, "rung_unplayable").contains("rung at 50 "));
    assert!(warning(&report, "rung_over_budget").contains("rung at 3200 "));
}

#[test]
fn exponential_rates_run_from_the_lowest_step_to_what_fits() {
    let scenario = with(&small(), json!({ "method": { "name": "exponential" }, "budget_kbps": 1600 }));
    assert_eq!(rates(&plan(&scenario), 0), [100.0, 200.0, 400.0, 800.0, 1600.0]);
    let to_fastest = with(&scenario, json!({ "budget_kbps": null, "max_layers": 3 }));
    assert_eq!(rates(&plan(&to_fastest), 0), [100.0, 550.0, 3500.0]);
    let with_parity = with(&to_fastest, json!({ "method": { "name": "exponential", "parity_share": 0.25 } }));
    assert_eq!(rates(&plan(&with_parity), 0), [100.0, 500.0, 2750.0]);
}

#[test]
fn on_an_ample_budget_the_exponential_split_takes_the_best_top_rate_and_not_the_highest() {
    let audience = json!({ "clients": [{ "kbps": 800, "count": 99 }, { "kbps": 3000 }] });
    let changes =
        json!({ "method": { "name": "exponential" }, "max_layers": 2, "transport": "reliable", "budget_kbps": null });
    let report = plan(&with(&with(&small(), changes), json!({ "audience": audience, "titles": [{}, {}] })));
    assert_eq!([rates(&report, 0), rates(&report, 1)], [[100.0, 800.0]; 2]);
}

#[test]
fn a_results_layers_can_be_pasted_back_as_they_are() {
    for method in ["joint", "uep", "clusters"] {
        let report = plan(&with(&small(), json!({ "method": { "name": method } })));
        let title = &serde_json::to_value(&report).unwrap()["titles"][0];
        let again = plan(&fixed(json!({ "layers": title["layers"], "base": title["base"], "block": title["block"] })));
        assert_eq!(again.titles[0].layers, report.titles[0].layers, "{method}");
    }
}

#[test]
fn parity_given_as_a_rate_is_rounded_down_to_packets_and_says_so() {
    let report = plan(&fixed(json!({ "layers": [{ "source_kbps": 400, "parity_kbps": 100 }] })));
    assert_eq!(report.titles[0].layers[0].n, 12);
    assert!(warning(&report, "parity_rounded").contains("80 kbit/s"));
}

#[test]
fn a_fixed_plan_that_breaks_a_rule_is_refused_at_the_place() {
    let base = json!({ "k": 5, "n": 8 });
    let cases = [
        (json!({}), "titles[0].layers"),
        (json!({ "layers": [{ "source_kbps": 50 }] }), "titles[0].layers[0].source_kbps"),
        (json!({ "layers": [{ "source_kbps": 500 }, { "source_kbps": 400 }] }), "titles[0].layers[1].source_kbps"),
        (json!({ "layers": [{ "k": 10, "n": 9 }] }), "titles[0].layers[0].n"),
        (json!({ "layers": [{ "k": 10, "n": 12, "parity_kbps": 200 }] }), "titles[0].layers[0].parity_kbps"),
        (json!({ "layers": [{ "source_kbps": 3001 }] }), "budget_kbps"),
        (json!({ "base": base }), "titles[0].block"),
        (
            json!({ "base": base, "block": { "n": 9, "layers": [{ "k": 10, "height_bytes": 5 }] } }),
            "titles[0].block.layers[0].k",
        ),
        (
            json!({ "base": base, "block": { "n": 9, "layers": [{ "k": 9, "height_bytes": 1251 }] } }),
            "titles[0].block.layers[0].height_bytes",
        ),
    ];
    for (title, path) in cases {
        assert_eq!(try_plan(&fixed(title)).unwrap_err().path, path);
    }
}
