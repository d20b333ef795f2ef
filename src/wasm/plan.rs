//! Planning, and all else that the first load needs.

use wasm_bindgen::prelude::*;

use super::{Reply, reply, to_js};
use crate::page::pin::Pin;
use crate::{Result, Scenario, page};

pub fn with_scenario<T: serde::Serialize>(text: &str, answer: impl FnOnce(&Scenario) -> Result<T>) -> Reply {
    reply(Scenario::from_json(text).and_then(|scenario| answer(&scenario)))
}

pub fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> std::result::Result<T, JsError> {
    Ok(serde_json::from_str(text)?)
}

/// Throws if the text is no scenario.
#[wasm_bindgen]
pub fn check(scenario: &str) -> Reply {
    with_scenario(scenario, |_| Ok(()))
}

#[wasm_bindgen]
pub fn defaults() -> JsValue {
    to_js(&page::defaults::defaults())
}

/// Pairs of a name and its rates.
#[wasm_bindgen]
pub fn ladder_presets() -> JsValue {
    to_js(&crate::questions::review::PRESETS)
}

#[wasm_bindgen]
pub fn plan(scenario: &str, title: usize, pinned: &str) -> Reply {
    with_scenario(scenario, |scenario| page::plan::plan(scenario, title, pinned))
}

#[wasm_bindgen]
pub fn preview(scenario: &str, title: usize, pinned: &str) -> Reply {
    with_scenario(scenario, |scenario| page::plan::preview(scenario, title, pinned))
}

/// The plan's score and layers, without figures.
#[wasm_bindgen]
pub fn pin(scenario: &str) -> Reply {
    with_scenario(scenario, |scenario| Pin::new(&crate::plan(scenario)?))
}

#[wasm_bindgen]
pub fn cost_against(by_hand: &str, best: &str) -> std::result::Result<String, JsError> {
    Ok(from_json::<Pin>(by_hand)?.cost_against(&from_json(best)?))
}

/// Pairs of an export format's name and its description.
#[wasm_bindgen]
pub fn export_formats() -> JsValue {
    to_js(&crate::ExportFormat::ALL.iter().map(|format| (format.name(), format.description())).collect::<Vec<_>>())
}
