//! Questions beyond the plan itself.

use wasm_bindgen::prelude::*;

use super::plan::with_scenario;
use super::{Reply, reply};
use crate::{Scenario, page};

#[wasm_bindgen]
pub fn review(scenario: &str, title: usize) -> Reply {
    with_scenario(scenario, |scenario| page::review::review(scenario, title))
}

#[wasm_bindgen]
pub fn more(scenario: &str) -> Reply {
    with_scenario(scenario, page::budget::more)
}

#[wasm_bindgen]
pub fn target(scenario: &str, target: &str) -> Reply {
    with_scenario(scenario, |scenario| page::budget::target(scenario, target))
}

#[wasm_bindgen]
pub fn delivery(scenario: &str) -> Reply {
    with_scenario(scenario, page::budget::delivery)
}

#[wasm_bindgen]
pub fn drift(baseline: &str, scenario: &str) -> Reply {
    with_scenario(scenario, |scenario| page::drift::drift(&Scenario::from_json(baseline)?, scenario))
}

#[wasm_bindgen]
pub fn schedules(scenario: &str, client: &str) -> Reply {
    with_scenario(scenario, |scenario| page::over_time::schedules(scenario, client))
}

#[wasm_bindgen]
pub fn replay(scenario: &str, title: usize, at_s: f64) -> Reply {
    with_scenario(scenario, |scenario| page::over_time::replay(scenario, title, at_s))
}

#[wasm_bindgen]
pub fn recovery(query: &str) -> Reply {
    reply(page::over_time::recovery(query))
}

#[wasm_bindgen]
pub fn lesson_walk(scenario: &str, name: &str) -> Reply {
    with_scenario(scenario, |scenario| page::lessons::walk(scenario, name))
}

#[wasm_bindgen]
pub fn lesson_mark(scenario: &str, name: &str, answer: &str) -> Reply {
    with_scenario(scenario, |scenario| page::lessons::exercises::mark(scenario, name, answer))
}
