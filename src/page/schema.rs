//! The types that the page's TypeScript is generated from.

use schemars::generate::SchemaSettings;
use serde_json::json;

use crate::present::{charts, figures};

/// The JSON Schema of all that passes between the page and the wasm module.
pub fn page_schema() -> String {
    let mut input = SchemaSettings::draft07().for_deserialize().into_generator();
    let mut output = SchemaSettings::draft07().for_serialize().into_generator();
    let types = [
        input.subschema_for::<crate::scenario::document::Document>(),
        output.subschema_for::<crate::Error>(),
        output.subschema_for::<charts::Moved>(),
        output.subschema_for::<charts::Tip>(),
        output.subschema_for::<super::plan::PlanView>(),
        output.subschema_for::<super::compare::CompareView>(),
        output.subschema_for::<super::simulate::SimulationView>(),
        output.subschema_for::<super::sweep::SweepView>(),
        input.subschema_for::<figures::sweep::Varied>(),
        output.subschema_for::<super::files::FileView>(),
        output.subschema_for::<super::calculator::FecView>(),
        output.subschema_for::<crate::Export>(),
        output.subschema_for::<super::answer::AnswerView>(),
        output.subschema_for::<super::over_time::ReplayView>(),
        #[cfg(feature = "tools")]
        output.subschema_for::<super::lessons::Walk>(),
        #[cfg(feature = "tools")]
        output.subschema_for::<super::lessons::exercises::Mark>(),
        input.subschema_for::<crate::import::Options>(),
    ];
    let mut definitions = output.take_definitions(true);
    definitions.extend(input.take_definitions(true));
    json!({ "anyOf": types, "definitions": definitions }).to_string()
}
