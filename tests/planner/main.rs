//! The planner through its public interface, held to an oracle that shares none of its code.
#![cfg(not(target_arch = "wasm32"))]

mod analysis;
mod baselines;
mod channels;
mod clusters;
mod codec;
mod command;
mod evaluator;
mod findings;
mod generate;
mod joint;
mod layering;
mod limits;
mod monotone;
mod one_link;
mod oracle;
mod playback;
mod promise;
mod promise_search;
mod questions;
mod relay;
mod scale;
mod scenario;
mod screens;
mod standing;
mod studies;
mod uep;
mod unicast;

use layerplan::{Error, Report, Scenario};
use serde_json::{Value, json};

fn read(scenario: &Value) -> Scenario {
    Scenario::from_json(&scenario.to_string()).unwrap()
}

fn try_plan(scenario: &Value) -> Result<Report, Error> {
    layerplan::plan(&Scenario::from_json(&scenario.to_string())?)
}

#[track_caller]
fn plan(scenario: &Value) -> Report {
    try_plan(scenario).unwrap()
}

/// `scenario` with the top-level fields of `changes`.
fn with(scenario: &Value, changes: Value) -> Value {
    let mut changed = scenario.clone();
    changed.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    changed
}

/// One title, three kinds of link, and packets worth 40 kbit/s.
fn small() -> Value {
    json!({
        "packet_bytes": 1250,
        "budget_kbps": 3000,
        "curve": { "metric": "psnr", "points": [[100, 27.0], [800, 36.5], [3200, 41.5]] },
        "audience": { "clients": [
            { "kbps": 600, "loss": 0.05, "burst": 2, "count": 100, "id": "mobile" },
            { "kbps": 1500, "loss": 0.02, "count": 200 },
            { "kbps": 3500, "loss": 0.002, "burst": 1.5, "count": 300, "id": "fibre" },
        ] },
    })
}

fn rates(report: &Report, title: usize) -> Vec<f64> {
    report.titles[title].layers.iter().map(|layer| layer.source_kbps).collect()
}

#[track_caller]
fn warning<'a>(report: &'a Report, code: &str) -> &'a str {
    let found = report.warnings.iter().find(|warning| warning.code == code);
    &found.unwrap_or_else(|| panic!("no {code} in {:?}", report.warnings)).message
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs()).max(1.0)
}
