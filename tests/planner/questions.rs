//! Many titles, ladder reviews, targets, delivery, drift and handoff.

use layerplan::{Planner, Report, Target};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::evaluator::plan_unless_impossible;
use crate::generate::{self, Loss, crowd, seeded, uniforms};
use crate::oracle::{Layer, Model, Title};
use crate::{close, plan, rates, read, small, try_plan, with};

fn reliable(changes: Value) -> Value {
    with(&with(&small(), json!({ "method": { "name": "layering" }, "transport": "reliable" })), changes)
}

fn ladder(rates: &[f64], changes: Value) -> Value {
    with(&reliable(json!({ "method": { "name": "ladder", "rates_kbps": rates }, "delivery": "simulcast" })), changes)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn planning_again_after_edits_gives_a_fresh_plan_and_solves_only_what_changed(
        mut scenario in generate::scenario(Loss::None, 2..5, 1..5),
        edits in prop::collection::vec((0..4_usize, 0..4, generate::curve(), generate::audience(50..1100, Loss::None, 1..8)), 1..5),
    ) {
        scenario["method"] = json!({ "name": "layering" });
        let mut planner = Planner::default();
        let mut was_planned = planner.plan(&read(&scenario)).is_ok();
        for (title, kind, curve, audience) in edits {
            let title = title % scenario["titles"].as_array().unwrap().len();
            match kind {
                0 => scenario["titles"][title]["curve"] = curve,
                1 => scenario["titles"][title]["audience"] = audience,
                2 => scenario["titles"][title]["min_top_kbps"] = json!(300),
                _ => scenario["outage_utility"] = curve["points"][0][1].clone(),
            }
            let again = planner.plan(&read(&scenario));
            prop_assert_eq!(&again, &try_plan(&scenario));
            prop_assert_eq!(again.is_ok(), plan_unless_impossible(&scenario).is_some());
            prop_assert!(!was_planned || kind == 3 || planner.solved_titles().iter().all(|&solved| solved == title));
            was_planned = again.is_ok();
        }
    }

    #[test]
    fn the_least_budget_for_a_share_of_viewers_matches_exhaustive_search(scenario in generate::scenario(Loss::None, 1..3, 1..3), quality in 10.0..30.0, share in 0.05..0.9) {
        let scenario = with(&scenario, json!({ "budget_kbps": null, "layer_overhead_kbps": 0 }));
        let model = Model::new(&scenario);
        let served = |title: &Title, layer: &Layer| {
            let is_good = model.quality(title, layer.source, 1).unwrap() >= quality;
            title.clients.iter().filter(|client| is_good && client.kbps >= layer.source).map(|client| client.count).sum::<f64>()
        };
        let mut totals = vec![(0.0, 0.0)];
        for title in &model.titles {
            let mut plans: Vec<(f64, f64)> = model.codes(title, 0).iter().filter(|layer| model.quality(title, layer.source, 1).is_some()).map(|layer| (layer.source, served(title, layer))).collect();
            plans.extend(plans.is_empty().then_some((0.0, 0.0)));
            totals = totals.iter().flat_map(|total| plans.iter().map(move |plan| (total.0 + plan.0, total.1 + plan.1))).collect();
        }
        let least = totals.iter().filter(|total| total.1 >= share * model.viewers()).map(|total| total.0).reduce(f64::min);
        let found = layerplan::least_budget_for(&read(&scenario), Target::for_share(quality, share));
        prop_assert_eq!(found.as_ref().ok().map(|found| found.budget_kbps), least);
        prop_assert!(found.map_or_else(|error| error.code == "unreachable", |found| found.reached >= share));
    }
}

#[test]
fn an_edit_to_one_of_three_titles_solves_that_title_alone() {
    let mut scenario = reliable(json!({ "titles": [{ "share": 0.5 }, { "share": 0.3 }, { "share": 0.2 }] }));
    let mut planner = Planner::default();
    planner.plan(&read(&scenario)).unwrap();
    assert_eq!(planner.solved_titles(), [0, 1, 2]);
    scenario["titles"][1]["curve"] = json!({ "metric": "psnr", "points": [[200, 20], [2000, 45]] });
    planner.plan(&read(&scenario)).unwrap();
    assert_eq!(planner.solved_titles(), [1]);
}

#[test]
fn zipf_popularity_divides_what_the_shares_leave() {
    let report = plan(&reliable(json!({ "zipf_skew": 1, "titles": [{}, { "share": 0.45 }, {}, {}] })));
    let expected = [180.0, 270.0, 90.0, 60.0];
    assert!(report.titles.iter().zip(expected).all(|(title, viewers)| close(title.viewers, viewers)));
}

#[test]
fn more_budget_is_the_difference_of_two_plans() {
    let scenario = reliable(json!({ "titles": [{}, {}], "budget_kbps": 2000 }));
    let more = layerplan::more_budget(&read(&scenario), 1000.0).unwrap();
    let larger = plan(&with(&scenario, json!({ "budget_kbps": 3000 })));
    assert!(more.quality_gain > 0.0 && close(more.quality_gain, larger.mean_quality - plan(&scenario).mean_quality));
}

#[test]
fn layering_saves_against_simulcast_until_its_overhead_eats_the_saving() {
    let both = |changes: Value| layerplan::compare_delivery(&read(&reliable(changes))).unwrap();
    let free = both(json!({}));
    assert!(free.quality_gain > 0.0 && free.layered_kbps < free.simulcast_kbps);
    let costly = both(json!({ "layer_overhead_kbps": 400, "budget_kbps": 6000 }));
    assert!(costly.quality_gain < 0.0);
    assert_eq!(costly.simulcast, plan(&reliable(json!({ "delivery": "simulcast", "budget_kbps": 6000 }))));
}

#[test]
fn the_least_budget_for_a_mean_works_and_one_step_less_does_not() {
    for (scenario, step) in [(reliable(json!({})), 50.0), (small(), 40.0)] {
        let least = layerplan::least_budget_for(&read(&scenario), Target::mean(37.0)).unwrap();
        let mean_at = |budget: f64| plan(&with(&scenario, json!({ "budget_kbps": budget }))).mean_quality;
        assert!(
            least.reached >= 37.0 && mean_at(least.budget_kbps) >= 37.0 && mean_at(least.budget_kbps - step) < 37.0
        );
    }
    let error = layerplan::least_budget_for(&read(&small()), Target::mean(41.0)).unwrap_err();
    assert!(error.code == "unreachable" && error.message.contains("the mean is 38.9"), "{error}");
}

#[test]
fn a_review_names_idle_rungs_and_answers_its_three_questions() {
    let rungs = [300.0, 400.0, 2000.0, 5000.0];
    let review = layerplan::review_ladder(&read(&ladder(&rungs, json!({ "budget_kbps": 7700 })))).unwrap();
    assert_eq!((review.ladder.sent_kbps, &review.unused_rungs_kbps), (7700.0, &vec![300.0, 5000.0]));
    assert_eq!(rates(&review.same_budget, 0), [600.0, 1500.0, 3200.0]);

    let simulcast_at = |budget: f64| {
        plan(&reliable(json!({ "delivery": "simulcast", "max_layers": 4, "budget_kbps": budget }))).mean_quality
    };
    let least = review.same_quality.sent_kbps;
    assert!(
        simulcast_at(least) >= review.ladder.mean_quality && simulcast_at(least - 50.0) < review.ladder.mean_quality
    );

    let moved = |rung: usize, step: u32| {
        let mut rungs = rungs;
        rungs[rung] = 50.0 * f64::from(step);
        plan(&ladder(&rungs, json!({ "budget_kbps": null })))
    };
    let every_move = (0..4).flat_map(|rung| (1..100).map(move |step| moved(rung, step)));
    let best =
        every_move.filter(|report| report.sent_kbps <= 7700.0).map(|report| report.mean_quality).fold(0.0, f64::max);
    let change = review.best_change.unwrap();
    assert_eq!((change.from_kbps, change.to_kbps, change.result.mean_quality), (Some(5000.0), Some(1500.0), best));
}

#[test]
fn the_one_change_may_send_more_only_within_the_budget() {
    let change = |budget: Option<u32>| {
        let scenario = ladder(&[600.0, 1500.0], json!({ "budget_kbps": budget }));
        layerplan::review_ladder(&read(&scenario)).unwrap().best_change.unwrap()
    };
    let (free, tight) = (change(None), change(Some(2000)));
    assert_eq!((free.from_kbps, free.to_kbps), (None, Some(3200.0)));
    assert!(tight.from_kbps.is_some() && tight.result.sent_kbps <= 2000.0);
}

#[test]
fn a_ladder_that_is_already_best_is_left_alone() {
    let scenario = ladder(&[600.0, 1500.0, 3200.0], json!({ "budget_kbps": null }));
    let review = layerplan::review_ladder(&read(&scenario)).unwrap();
    assert!(review.best_change.is_none() && review.same_quality.sent_kbps == 5300.0);
}

#[test]
fn a_ladder_with_parity_is_reviewed_against_joint() {
    let scenario = with(
        &crowd(4, 300),
        json!({ "method": { "name": "ladder", "rates_kbps": [500, 1500, 4000], "parity_share": 0.3 } }),
    );
    let review = layerplan::review_ladder(&read(&scenario)).unwrap();
    let beats = |report: &Report| {
        report.mean_quality >= review.ladder.mean_quality && report.sent_kbps <= review.ladder.sent_kbps
    };
    assert!(review.same_budget.method == "joint" && beats(&review.same_budget) && beats(&review.same_quality));
    assert!(review.same_quality.sent_kbps < 0.9 * review.ladder.sent_kbps);
}

#[test]
fn two_samples_of_one_audience_raise_false_alarms_at_about_the_stated_level() {
    const PAIRS: u64 = 1000;
    for is_weighted in [false, true] {
        let sample = |seed: u64, rows: usize| {
            let mut uniform = uniforms(seed);
            let client = |_| json!({ "kbps": 300.0 * 20_f64.powf(uniform()), "loss": 0.05 * uniform(), "count": if is_weighted { 0.1 + 3.0 * uniform() } else { 1.0 } });
            read(&with(
                &small(),
                json!({ "method": { "name": "exponential" }, "max_layers": 1, "audience": { "clients": (0..rows).map(client).collect::<Vec<_>>() } }),
            ))
        };
        let p_values: Vec<f64> = (0..PAIRS)
            .map(|seed| layerplan::drift(&sample(2 * seed, 150), &sample(2 * seed + 1, 211), 0.05).unwrap().p_value)
            .collect();
        for level in [0.05, 0.2] {
            let alarms = p_values.iter().filter(|&&p| p < level).count() as f64 / PAIRS as f64;
            assert!(
                (alarms - level).abs() < 3.5 * (level * (1.0 - level) / PAIRS as f64).sqrt(),
                "{alarms} at {level}"
            );
        }
    }
}

#[test]
fn slower_links_are_drift_and_cost_the_old_plan() {
    let old = with(&crowd(1, 800), json!({ "method": { "name": "layering" }, "transport": "reliable" }));
    let new = with(&old, json!({ "audience": crowd(2, 800)["audience"], "all_links": { "kbps_scale": 0.6 } }));
    let drift = layerplan::drift(&read(&old), &read(&new), 0.05).unwrap();
    assert!(drift.has_drifted && drift.quality_lost > 1.0);
    assert_eq!((rates(&drift.held, 0), drift.fresh), (rates(&plan(&old), 0), plan(&new)));
}

#[test]
fn a_handoff_moves_each_viewer_to_the_best_layer_of_the_other_cell() {
    let other_cell =
        reliable(json!({ "audience": { "clients": [{ "kbps": 1000 }, { "kbps": 3200 }] }, "budget_kbps": 4000 }));
    let handoff = layerplan::handoff(&read(&reliable(json!({}))), &read(&other_cell)).unwrap();
    let moves: Vec<_> = handoff.moves.iter().map(|one| (one.from_kbps, one.to_kbps, one.viewers)).collect();
    assert_eq!(moves, [(600.0, 0.0, 100.0), (1500.0, 1000.0, 200.0), (3000.0, 3200.0, 300.0)]);
    assert!(
        close(handoff.mean_change_kbps, 220_000.0 / 600.0)
            && close(handoff.dropped_share, 1.0 / 6.0)
            && close(handoff.up_share, 0.5)
    );
}

#[test]
fn drift_holds_a_ladder_against_the_best_plan() {
    let ladder = json!({ "transport": "reliable", "method": { "name": "ladder", "rates_kbps": [150, 300] } });
    let both = read(&with(&small(), ladder));
    let drift = layerplan::drift(&both, &both, 0.05).unwrap();
    assert!(drift.quality_lost > 1.0 && drift.fresh.method == "layering", "{}", drift.quality_lost);
}

#[test]
fn a_handoffs_relative_change_is_over_the_viewers_who_had_video() {
    let clients = [(50, 5), (300, 1), (1000, 2), (2000, 3), (3000, 4)]
        .map(|(kbps, count)| json!({ "kbps": kbps, "count": count }));
    let cell = |rates: &[f64]| read(&ladder(rates, json!({ "budget_kbps": null, "audience": { "clients": clients } })));
    let moved = layerplan::handoff(&cell(&[300.0, 1000.0, 2000.0, 2500.0]), &cell(&[800.0, 2000.0, 2750.0])).unwrap();
    let expected = [(0.0, 0.3), (0.1, 0.7), (0.2, 0.9), (1.0, 1.0)];
    assert_eq!(moved.relative_changes.len(), expected.len());
    assert!(moved.relative_changes.iter().zip(expected).all(|(found, own)| found.0 == own.0 && close(found.1, own.1)));
    assert!(close(moved.under_20_percent_share.unwrap(), 0.7) && close(moved.mean_relative_change.unwrap(), 0.18));

    let nobody = read(&ladder(&[5000.0], json!({ "audience": { "clients": clients } })));
    assert_eq!(layerplan::handoff(&nobody, &cell(&[800.0])).unwrap().mean_relative_change, None);
}
