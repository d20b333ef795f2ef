//! Files in, settings out, and the FEC calculator.

use wasm_bindgen::prelude::*;

use super::{Reply, reply};
use crate::scenario::problem::Problem;
use crate::{Scenario, page};

#[wasm_bindgen]
pub fn read_file(file: &[u8], kind: &str, options: &str) -> Reply {
    reply(page::files::read(file, kind, options))
}

#[wasm_bindgen]
pub fn export_plan(scenario: &str, format: &str, title: Option<usize>) -> Reply {
    let export = |scenario: Scenario| {
        crate::export::export_title(&scenario, &Problem::new(&scenario.document)?, format.parse()?, title)
    };
    reply(Scenario::from_json(scenario).and_then(export))
}

#[wasm_bindgen]
pub fn calculate_fec(question: &str) -> Reply {
    reply(page::calculator::calculate(question))
}
