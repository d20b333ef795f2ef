//! The calls of the npm package. Their results are the library's own, with none of the page's wording.

use wasm_bindgen::prelude::*;

use super::plan::with_scenario;
use super::{Reply, reply};
use crate::Scenario;
use crate::javascript::{self, ExportOptions, FecOptions, SimulateOptions, SweepOptions, options};

#[wasm_bindgen]
pub fn library_plan(scenario: &str) -> Reply {
    with_scenario(scenario, crate::plan)
}

#[wasm_bindgen]
pub fn library_compare(scenario: &str) -> Reply {
    with_scenario(scenario, crate::compare)
}

#[wasm_bindgen]
pub fn library_simulate(scenario: &str, asked: &str) -> Reply {
    with_scenario(scenario, |scenario| crate::simulate(scenario, options::<SimulateOptions>(asked)?.blocks))
}

#[wasm_bindgen]
pub fn library_sweep(scenario: &str, asked: &str) -> Reply {
    with_scenario(scenario, |scenario| {
        let asked: SweepOptions = options(asked)?;
        crate::sweep(scenario, &asked.vary, &asked.values, asked.mode())
    })
}

#[wasm_bindgen]
pub fn library_fec(asked: &str) -> Reply {
    reply(options::<FecOptions>(asked).and_then(|asked| asked.answer()))
}

/// `kind` is JSON. Without a scenario, it starts from the command's own.
#[wasm_bindgen]
pub fn library_import(scenario: Option<String>, kind: &str, file: &[u8], asked: &str) -> Reply {
    let scenario = scenario.map_or_else(|| Ok(Scenario::default()), |text| Scenario::from_json(&text));
    reply(scenario.and_then(|scenario| javascript::read_into(scenario, options(kind)?, file, options(asked)?)))
}

#[wasm_bindgen]
pub fn library_export(scenario: &str, format: &str, asked: &str) -> Reply {
    with_scenario(scenario, |scenario| {
        crate::export(scenario, format.parse()?, options::<ExportOptions>(asked)?.title.as_deref())
    })
}

#[wasm_bindgen]
pub fn library_chart(scenario: &str, name: &str, asked: &str) -> Reply {
    with_scenario(scenario, |scenario| crate::chart(scenario, name, &options(asked)?))
}
