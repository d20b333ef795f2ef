//! Comparisons, sweeps and simulations.

use js_sys::Function;
use wasm_bindgen::prelude::*;

use super::plan::{from_json, with_scenario};
use super::{Reply, reply, to_js};
use crate::page::{self, part::Part};

fn telling(progress: &Function) -> impl Fn(f64) {
    move |share| drop(progress.call1(&JsValue::NULL, &share.into()))
}

#[wasm_bindgen]
pub fn compare_part(scenario: &str, index: usize, of: usize, progress: &Function) -> Reply {
    with_scenario(scenario, |scenario| page::compare::part(scenario, Part { index, of, progress: &telling(progress) }))
}

#[wasm_bindgen]
pub fn compare(parts: &str) -> JsValue {
    to_js(&page::compare::view(parts))
}

#[wasm_bindgen]
pub fn sweep_part(scenario: &str, varied: &str, index: usize, of: usize, progress: &Function) -> Reply {
    let (varied, progress) = (from_json(varied)?, &telling(progress));
    with_scenario(scenario, |scenario| page::sweep::part(scenario, &varied, Part { index, of, progress }))
}

#[wasm_bindgen]
pub fn sweep(parts: &str, varied: &str) -> Reply {
    reply(page::sweep::view(parts, &from_json(varied)?))
}

#[wasm_bindgen]
pub fn simulate(scenario: &str, title: usize) -> Reply {
    with_scenario(scenario, |scenario| page::simulate::simulate(scenario, title))
}
