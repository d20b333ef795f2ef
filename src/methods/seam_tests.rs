//! What no scenario can ask for yet, but the methods must already carry.

use std::sync::Arc;

use serde_json::json;

use super::solve;
use crate::Scenario;
use crate::plan::tally::total_utility;
use crate::plan::{Layer, TitlePlan};
use crate::scenario::links::Links;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;

/// Eight links of 100 to 800 kbit/s, and a table of three classes. Steps and packets are 100 kbit/s.
fn scenario(loss: f64) -> Scenario {
    let clients: Vec<_> = (1..=8).map(|i| json!({ "kbps": 100 * i, "loss": loss, "count": 1 + i * 5 % 7 })).collect();
    let values = [[4, 5, 5, 6], [1, 8, 9, 9], [0, 1, 2, 20]];
    let table = json!({ "client_kbps": [0, 300, 600], "rates_kbps": [0, 200, 400, 700], "values": values });
    let scenario = json!({
        "step_kbps": 100, "packet_bytes": 1250, "block_ms": 100, "max_layers": 2, "max_block_failure": 0.001,
        "utility": table, "curve": { "points": [[100, 30]] }, "audience": { "clients": clients },
    });
    Scenario::from_json(&scenario.to_string()).unwrap()
}

#[test]
fn classes_need_not_rise_with_bandwidth() {
    let scenario = scenario(0.0);
    let mut problem = Problem::new(&scenario.document).unwrap();
    for pattern in (0..3_usize.pow(8)).step_by(97) {
        let mut links = problem.titles[0].links.to_vec();
        links.iter_mut().zip(0..).for_each(|(link, i)| link.class = (pattern / 3_usize.pow(i) % 3) as u8);
        problem.titles[0].links = Arc::new(Links::new(links));
        let pairs = (1..=8).flat_map(|top| (1..top).map(move |low| [low, top]));
        let plans = pairs.map(|steps| TitlePlan::Layers(Layer::at_steps(steps, problem.steps, problem.packets)));
        let best = plans.map(|plan| total_utility(&problem, &problem.titles[0], &plan)).fold(0.0, f64::max);
        for name in ["layering", "joint", "separate"] {
            let found = solve(&problem, &Method::named(name).unwrap()).unwrap().report.mean_utility;
            assert!((found * problem.viewers - best).abs() < 1e-9, "{name} on pattern {pattern}");
        }
    }
}
