//! More to work with never makes `joint`'s plan worse. `MONOTONE_SEEDS=300` runs the long form.

use layerplan::{Target, least_budget_for};
use serde_json::{Value, json};

use crate::generate::mid_sized;
use crate::{plan, read, try_plan, with};

/// The seeds whose scenarios fail `check`, with what it says of each.
fn failures(short_form: u64, check: impl Fn(&Value) -> Vec<String>) -> Vec<String> {
    let seeds = std::env::var("MONOTONE_SEEDS").map_or(short_form, |seeds| seeds.parse().unwrap());
    (0..seeds)
        .flat_map(|seed| check(&mid_sized(seed)).into_iter().map(move |fault| format!("seed {seed}: {fault}")))
        .collect()
}

#[test]
fn more_budget_more_layers_or_less_loss_never_lowers_the_score() {
    let faults = failures(12, |scenario| {
        let before = plan(scenario).mean_utility;
        let number = |field: &str| scenario[field].as_f64().unwrap();
        let changes = [
            json!({ "budget_kbps": number("budget_kbps") * 1.01 + 50.0 }),
            json!({ "max_layers": number("max_layers") + 1.0 }),
            json!({ "all_links": { "loss_scale": 0.9 } }),
        ];
        let fault = |change: Value| {
            let after = plan(&with(scenario, change.clone())).mean_utility;
            (after < before - 1e-3 * before.abs()).then(|| format!("{change} lowers {before} to {after}"))
        };
        changes.into_iter().filter_map(fault).collect()
    });
    assert_eq!(faults, [""; 0]);
}

#[test]
fn a_plan_on_the_targets_budget_reaches_the_target() {
    let faults = failures(2, |scenario| {
        let quality = 0.9 * plan(scenario).mean_quality;
        let budget_kbps = least_budget_for(&read(scenario), Target::mean(quality)).unwrap().budget_kbps;
        let reached =
            try_plan(&with(scenario, json!({ "budget_kbps": budget_kbps }))).map(|report| report.mean_quality);
        let is_reached = reached.as_ref().is_ok_and(|&reached| reached >= quality - 1e-9);
        Vec::from_iter((!is_reached).then(|| format!("{budget_kbps} gives {reached:?} for {quality}")))
    });
    assert_eq!(faults, [""; 0]);
}
