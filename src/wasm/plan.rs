//! Planning.

use wasm_bindgen::prelude::*;

use super::{Reply, reply, to_js};
use crate::{Scenario, page};

/// Throws if the text is no scenario.
#[wasm_bindgen]
pub fn check(scenario: &str) -> Reply {
    reply(Scenario::from_json(scenario).map(drop))
}

#[wasm_bindgen]
pub fn defaults() -> JsValue {
    to_js(&page::defaults::defaults())
}

#[wasm_bindgen]
pub fn plan(scenario: &str, title: usize) -> Reply {
    reply(Scenario::from_json(scenario).and_then(|scenario| page::plan::plan(&scenario, title)))
}
