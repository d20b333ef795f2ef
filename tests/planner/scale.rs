//! Audiences and catalogues large enough for the searches to sample and merge, and for the evaluator to stream.

use serde_json::{Value, json};

use crate::generate::crowd;
use crate::oracle::{Model, layers_of};
use crate::{close, plan, read, with};

/// Titles of falling popularity on one audience.
fn catalogue(titles: usize, rows: usize) -> Value {
    with(&crowd(4, rows), json!({ "titles": vec![json!({}); titles], "zipf_skew": 0.8, "budget_kbps": 3000 * titles }))
}

#[test]
fn a_large_audience_is_scored_on_every_row_and_planned_as_well_as_its_sample() {
    // The oracle knows blocks of up to 40 packets.
    let crowd = |seed, rows| with(&crowd(seed, rows), json!({ "budget_kbps": 3800 }));
    let scenario = crowd(7, 60_000);
    let report = plan(&scenario);
    let model = Model::new(&with(
        &scenario,
        json!({ "titles": [{ "curve": scenario["curve"], "audience": scenario["audience"] }] }),
    ));
    let score =
        |report: &layerplan::Report| model.score(&model.titles[0], &layers_of(&report.titles[0])) / model.viewers();
    assert!(close(report.mean_utility, score(&report)));
    assert!(report.mean_utility >= score(&plan(&crowd(7, 1000))));
}

#[test]
fn the_worst_off_of_a_shared_audience_are_those_of_one_title() {
    let layers = json!({ "layers": [{ "k": 3, "n": 4 }, { "k": 20, "n": 26 }, { "k": 50, "n": 56 }] });
    let scored = |titles| {
        let given = json!({ "titles": vec![&layers; titles], "method": { "name": "fixed" }, "budget_kbps": null });
        plan(&with(&with(&crowd(5, 2000), given), json!({ "max_block_failure": 1 })))
    };
    // Past 200,000 rows in all, qualities are binned.
    let (one, many) = (scored(1), scored(120));
    assert!(close(one.mean_quality, many.mean_quality));
    let (exact, binned) = (one.worst_5_percent_quality, many.worst_5_percent_quality);
    assert!(exact > 0.0 && (exact - binned).abs() < 0.02, "{exact} and {binned}");
}

#[test]
fn far_too_many_blocks_are_refused_before_the_plan_is_made() {
    let unplannable = with(&catalogue(200, 3000), json!({ "budget_kbps": 1000 }));
    let code = |blocks| layerplan::simulate(&read(&unplannable), Some(blocks)).unwrap_err().code;
    assert_eq!([code(100_000), code(10)], ["over_limit", "budget_too_small"]);
}

#[test]
fn a_slow_search_for_a_target_ends_near_the_least_budget() {
    let scenario = catalogue(40, 3000);
    let reached = plan(&scenario);
    let found = layerplan::least_budget_for(&read(&scenario), layerplan::Target::mean(reached.mean_quality)).unwrap();
    let again = plan(&with(&scenario, json!({ "budget_kbps": found.budget_kbps })));
    assert!(again.mean_quality >= reached.mean_quality, "{} on {}", again.mean_quality, found.budget_kbps);
    assert!(found.budget_kbps < 1.015 * reached.sent_kbps, "{} against {}", found.budget_kbps, reached.sent_kbps);
}
