//! `compare`, `simulate` and `sweep`.

use layerplan::{Compared, Comparison, SweepMode};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::evaluator::{any_method, plan_unless_impossible};
use crate::generate::{self, Loss, seeded};
use crate::{close, plan, read, small, try_plan, with};

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn the_simulation_lands_within_four_standard_errors(scenario in generate::scenario(Loss::Mixed, 1..3, 1..5), method in any_method(), seed in 0..1000) {
        let scenario = with(&scenario, json!({ "method": method, "seed": seed }));
        let found = layerplan::simulate(&read(&scenario), None);
        if plan_unless_impossible(&scenario).is_none() {
            prop_assert_eq!(found.err(), try_plan(&scenario).err());
            return Ok(());
        }
        let found = found.unwrap();
        prop_assert!((found.simulated_quality - found.mean_quality).abs() <= 4.0 * found.standard_error + 1e-9, "{found:?}");
        prop_assert!(found.blocks >= 1000 && found.standard_error < 0.1);
    }
}

#[test]
fn the_standard_error_is_the_spread_that_seeds_show() {
    let scenario = with(&small(), json!({ "method": { "name": "layering" } }));
    let run = |seed: u32| layerplan::simulate(&read(&with(&scenario, json!({ "seed": seed }))), Some(400)).unwrap();
    let squares =
        (0..200).map(run).map(|run| ((run.simulated_quality - run.mean_quality) / run.standard_error).powi(2));
    let mean_square = squares.sum::<f64>() / 200.0;
    assert!((0.75..1.25).contains(&mean_square), "{mean_square}");
    assert_eq!(run(3), run(3));
}

#[test]
fn a_method_that_cannot_run_says_why_and_the_others_still_do() {
    let scenario = with(&small(), json!({ "delivery": "simulcast" }));
    let comparison = layerplan::compare(&read(&scenario)).unwrap();
    let refused = |name: &str, at: &str| {
        comparison.results.iter().any(
            |result| matches!(result, Compared::Refused { method, error, .. } if method == name && error.path == at),
        )
    };
    assert!(refused("uep", "delivery") && refused("ladder", "method.rates_kbps"));
    assert_eq!(comparison.results[0].report(), Some(&plan(&scenario)));
    let separate = plan(&with(&scenario, json!({ "method": { "name": "separate" } })));
    assert!(close(comparison.joint_gain_over_separate.unwrap(), plan(&scenario).mean_utility - separate.mean_utility));
}

#[test]
fn the_scenario_chooses_what_is_compared() {
    let own = json!({ "name": "ladder", "rates_kbps": [400, 1200], "parity_share": 0.2 });
    let scenario =
        with(&small(), json!({ "method": own, "compare": ["ladder", { "name": "uep", "thresholds": "single" }] }));
    let results = layerplan::compare(&read(&scenario)).unwrap().results;
    let labels: Vec<&str> = results.iter().map(|result| result.report().unwrap().label.as_str()).collect();
    assert_eq!(labels, ["Ladder, 20% parity", "UEP, single threshold"]);
}

#[test]
fn a_compared_method_runs_with_its_own_options() {
    // The curve is flat from 300, so only `all_layers` makes room for six layers.
    let method = json!({ "name": "layering", "all_layers": true });
    let curve = json!({ "points": [[150, 20], [300, 35]] });
    let scenario =
        with(&small(), json!({ "max_layers": 6, "curve": curve, "transport": "reliable", "compare": [method] }));
    let planned = plan(&with(&scenario, json!({ "method": method })));
    assert_eq!(planned.titles[0].layers.len(), 6);
    assert_eq!(layerplan::compare(&read(&scenario)).unwrap().results[0].report(), Some(&planned));
}

#[test]
fn separate_steps_match_every_cap_and_share_tried_one_by_one() {
    let separate = plan(&with(&small(), json!({ "method": { "name": "separate" } })));
    let mut best = 0.0_f64;
    for cap in (100..=3000).step_by(50) {
        let rates =
            crate::rates(&plan(&with(&small(), json!({ "method": { "name": "layering" }, "budget_kbps": cap }))), 0);
        for percent in 0..=20 {
            let ladder = plan(&with(
                &small(),
                json!({ "method": { "name": "ladder", "rates_kbps": rates, "parity_share": f64::from(percent) / 100.0 } }),
            ));
            best = best.max(if ladder.titles[0].layers.len() == rates.len() { ladder.mean_utility } else { 0.0 });
        }
    }
    assert!(separate.mean_utility >= best - 1e-9, "{} against {best}", separate.mean_utility);
}

#[test]
fn a_held_plan_breaks_where_a_new_one_adapts() {
    let sweep = |mode| layerplan::sweep(&read(&small()), "all_links.loss_scale", &[1.0, 8.0], mode).unwrap().points;
    let scores = |mode| sweep(mode).into_iter().map(|point| point.result.unwrap().mean_utility).collect::<Vec<_>>();
    let (held, fresh) = (scores(SweepMode::Hold), scores(SweepMode::Replan));
    assert!(close(held[0], fresh[0]) && held[1] < fresh[1] - 1.0, "{held:?} {fresh:?}");
}

#[test]
fn a_held_plan_keeps_its_rates_when_the_block_time_changes() {
    let points = layerplan::sweep(&read(&small()), "block_ms", &[250.0, 1000.0], SweepMode::Hold).unwrap().points;
    let [short, long] = [0, 1].map(|i| points[i].result.as_ref().unwrap());
    assert_eq!(short.sent_kbps, long.sent_kbps);
    assert_eq!(4 * short.titles[0].layers[0].n, long.titles[0].layers[0].n);
    assert!(long.mean_utility > short.mean_utility);
}

#[test]
fn a_bad_value_spoils_its_point_and_a_bad_path_the_sweep() {
    let points = layerplan::sweep(&read(&small()), "budget_kbps", &[10.0, 2000.0], SweepMode::Replan).unwrap().points;
    assert!(points[0].error.is_some() && points[1].result.is_some());
    let error = layerplan::sweep(&read(&small()), "budget", &[1.0, 2.0], SweepMode::Replan).unwrap_err();
    assert!(error.message.contains("budget_kbps"));
}

#[test]
fn a_sweep_of_methods_is_a_comparison_at_each_value() {
    let scenario = with(&small(), json!({ "compare": ["layering", "exponential", "ladder"] }));
    let points = layerplan::sweep(&read(&scenario), "max_layers", &[0.0, 1.0, 3.0], SweepMode::Compare).unwrap().points;
    assert!(points[0].error.is_some() && points[0].results.is_empty());
    for point in &points[1..] {
        let alone = layerplan::compare(&read(&with(&scenario, json!({ "max_layers": point.value })))).unwrap();
        assert_eq!((&point.results, &point.result, &point.error), (&alone.results, &None, &None));
    }
}

#[test]
fn a_sweep_of_methods_counts_the_work_of_them_all() {
    let scenario = read(&with(&small(), json!({ "compare": vec!["uep"; 64] })));
    let error = layerplan::sweep(&scenario, "seed", &[1.0; 1000], SweepMode::Compare).unwrap_err();
    assert_eq!(error.code, "over_limit");
}

#[test]
fn each_group_of_a_comparison_scores_as_its_viewers_would_alone() {
    let clusters = |solver: &str| json!({ "name": "clusters", "solver": solver });
    let refused = json!({ "name": "clusters", "min_kbps": 3400, "max_kbps": 3400 });
    let mut scenario =
        with(&small(), json!({ "max_layers": 3, "compare": [clusters("dynamic"), refused, clusters("uniform_mid")] }));
    scenario["audience"]["clients"].as_array_mut().unwrap().push(json!({ "kbps": 20, "loss": 0.3, "count": 7 }));
    let Comparison { results, groups, .. } = layerplan::compare(&read(&scenario)).unwrap();
    assert_eq!((groups.last().unwrap().name.as_str(), groups.last().unwrap().viewers), ("Unserved", 7.0));
    assert!(groups.len() > 2 && close(groups.iter().map(|group| group.viewers).sum(), 607.0));
    for group in &groups {
        let is_member =
            |client: &&Value| (group.least_loss..=group.most_loss).contains(&client["loss"].as_f64().unwrap());
        let members: Vec<&Value> =
            scenario["audience"]["clients"].as_array().unwrap().iter().filter(is_member).collect();
        for (result, &quality) in results.iter().zip(&group.mean_quality) {
            let alone = result.report().map(|report| {
                let mut held = read(&with(&scenario, json!({ "audience": { "clients": members } })));
                held.pin(report).unwrap();
                layerplan::plan(&held).unwrap().mean_quality
            });
            assert!(alone.zip(quality).map_or(alone == quality, |(alone, quality)| close(alone, quality)), "{group:?}");
        }
    }
    assert!(results[1].report().is_none() && layerplan::compare(&read(&small())).unwrap().groups.is_empty());
}
