use proptest::prelude::*;
use serde_json::{Value, json};

use crate::evaluator::plan_unless_impossible;
use crate::generate::{self, Loss, seeded};
use crate::oracle::{Layer, Model, Title};
use crate::{close, plan, rates, small, try_plan, warning, with};

fn layering(scenario: &Value) -> Value {
    with(scenario, json!({ "method": { "name": "layering" } }))
}

fn check_against(scenario: &Value, best: Option<f64>) -> Result<(), TestCaseError> {
    match (try_plan(scenario), best) {
        (Ok(report), Some(best)) => {
            prop_assert!(close(report.mean_utility, best), "{} against {best}", report.mean_utility)
        }
        (Err(error), None) => prop_assert_eq!(error.code, "budget_too_small"),
        (found, best) => prop_assert!(false, "{found:?} against {best:?}"),
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn it_matches_exhaustive_search_layered_and_in_simulcast(scenario in generate::scenario(Loss::None, 1..4, 1..6)) {
        let model = Model::new(&scenario);
        check_against(&layering(&scenario), model.best(|title| model.codes(title, 0), |_, _| true))?;
    }

    #[test]
    fn with_a_layer_axis_it_is_exact_among_admissible_plans(scenario in generate::scenario(Loss::None, 1..3, 2..5), table in generate::table(1..3)) {
        let scenario = with(&scenario, json!({ "utility": table, "outage_utility": null }));
        let model = Model::new(&scenario);
        let is_admissible = |title: &Title, layers: &[Layer]| {
            layers.windows(2).zip(1..).all(|(pair, place)| {
                let mut takers = title.clients.iter().filter(|client| client.kbps >= pair[1].source);
                takers.all(|client| model.utility(title, client.kbps, pair[1].source, place + 1) > model.utility(title, client.kbps, pair[0].source, place))
            })
        };
        check_against(&layering(&scenario), model.best(|title| model.codes(title, 0), is_admissible))?;
    }

    #[test]
    fn it_is_exact_among_plans_that_reach_min_top_kbps(scenario in generate::scenario(Loss::None, 1..4, 1..4), least in 200..700_u32) {
        let mut scenario = with(&layering(&scenario), json!({ "layer_overhead_kbps": 0 }));
        scenario["titles"].as_array_mut().unwrap().iter_mut().for_each(|title| title["min_top_kbps"] = json!(least));
        let model = Model::new(&scenario);
        let reaches = |title: &Title, layers: &[Layer]| {
            let fastest = model.codes(title, 0).last().unwrap().source;
            layers[layers.len() - 1].source >= f64::from(least).min(fastest)
        };
        check_against(&scenario, model.best(|title| model.codes(title, 0), reaches))?;
    }

    #[test]
    fn no_optimal_split_scores_lower_on_more_budget(
        scenario in generate::scenario(Loss::None, 2..4, 1..6),
        method in prop::sample::select(vec![json!({ "name": "layering" }), json!({ "name": "exponential" }), json!({ "name": "exponential", "parity_share": 0.3 })]),
        budgets in prop::collection::btree_set(300..6000_u32, 4),
    ) {
        let budgets = budgets.into_iter().map(Some).chain([None]);
        let reports: Vec<_> = budgets.map(|budget| plan_unless_impossible(&with(&scenario, json!({ "method": method, "budget_kbps": budget })))).collect();
        // With one title to serve there is nothing to split, and `exponential` takes the highest top rate.
        let is_split = reports[4].as_ref().unwrap().titles.iter().filter(|title| !title.layers.is_empty()).count() > 1;
        let scores: Vec<_> = reports.iter().map(|report| report.as_ref().map(|report| report.mean_utility)).collect();
        let never_falls = scores.is_sorted_by(|less, more| *less <= more.map(|more| more + 1e-9));
        prop_assert!(never_falls || (!is_split && method["name"] == "exponential"), "{scores:?}");
    }

    #[test]
    fn the_baselines_never_beat_it(scenario in generate::scenario(Loss::None, 1..4, 1..6)) {
        for method in [json!({ "name": "layering", "split": "equal" }), json!({ "name": "exponential" }), json!({ "name": "exponential", "split": "equal" })] {
            if let Some(baseline) = plan_unless_impossible(&with(&scenario, json!({ "method": method }))) {
                prop_assert!(plan(&layering(&scenario)).mean_utility >= baseline.mean_utility - 1e-9, "{}", baseline.label);
            }
        }
    }
}

#[test]
fn it_claims_the_optimum_only_without_loss() {
    assert!(!plan(&layering(&small())).proven_optimal);
    let report = plan(&with(&layering(&small()), json!({ "transport": "reliable" })));
    assert!(report.proven_optimal);
    assert_eq!(rates(&report, 0), [600.0, 1500.0, 3000.0]);
}

#[test]
fn a_title_that_can_serve_nobody_gets_no_layers_and_no_budget() {
    let titles = json!([{ "name": "news" }, { "name": "dial-up", "audience": { "clients": [{ "kbps": 56 }] } }]);
    let report = plan(&with(&layering(&small()), json!({ "titles": titles, "budget_kbps": 100 })));
    assert_eq!((rates(&report, 0), rates(&report, 1)), (vec![100.0], vec![]));
    assert!(warning(&report, "serves_nobody").contains("56 kbit/s"));
}

#[test]
fn a_budget_that_is_too_small_is_told_the_least_that_works() {
    for method in ["layering", "joint", "exponential", "separate"] {
        let titles = json!([{}, { "min_top_kbps": 1000 }]);
        let scenario = with(&small(), json!({ "method": { "name": method }, "titles": titles, "budget_kbps": 900 }));
        let error = try_plan(&scenario).unwrap_err();
        assert_eq!((error.code.as_str(), error.path.as_str()), ("budget_too_small", "budget_kbps"));
        let least: f64 = error.message.rsplit(' ').next().unwrap().parse().unwrap();
        assert!(
            rates(&plan(&with(&scenario, json!({ "budget_kbps": least }))), 1).last().unwrap() >= &1000.0,
            "{method}"
        );
        assert_eq!(try_plan(&with(&scenario, json!({ "budget_kbps": least - 0.01 }))).unwrap_err().code, error.code);
    }
}
