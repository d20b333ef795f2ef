//! The JSON Schemas that the TypeScript types of the page and of the npm package are generated from.

use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Map, Value, json};

use super::calls::{self, Calls, Input};
use super::tools;
use crate::present::charts;
use crate::scenario::document::Document;

struct Types {
    requests: SchemaGenerator,
    answers: SchemaGenerator,
    /// Each call's name, request and answer.
    calls: Vec<(&'static str, Schema, Schema)>,
}

impl Calls for Types {
    fn add<Request: JsonSchema, Answer: JsonSchema>(
        &mut self,
        name: &'static str,
        _: fn(Input, Request) -> crate::Result<Answer>,
    ) {
        self.calls.push((name, self.requests.subschema_for::<Request>(), self.answers.subschema_for::<Answer>()));
    }
}

fn object(fields: Map<String, Value>) -> Value {
    json!({ "type": "object", "required": fields.keys().collect::<Vec<_>>(), "properties": fields })
}

impl Types {
    fn new() -> Self {
        let requests = SchemaSettings::draft07().for_deserialize().into_generator();
        Self { requests, answers: SchemaSettings::draft07().for_serialize().into_generator(), calls: Vec::new() }
    }

    /// A schema of the scenario, of these `types`, and of one more that has a `name`.
    fn finish(mut self, mut types: Vec<Schema>, name: &str, named: Value) -> String {
        types.extend([
            self.requests.subschema_for::<Document>(),
            json_schema!({ "$ref": format!("#/definitions/{name}") }),
        ]);
        let mut definitions = self.requests.take_definitions(true);
        // A type that travels both ways keeps the form in which it is read, where more may be left out.
        for (name, schema) in self.answers.take_definitions(true).into_iter().chain([(name.into(), named)]) {
            definitions.entry(name).or_insert(schema);
        }
        json!({ "anyOf": types, "definitions": definitions }).to_string()
    }
}

/// All that passes between the page and the wasm module. `Calls` gives each call's request and answer.
pub fn page_schema() -> String {
    let mut types = Types::new();
    calls::of_first_load(&mut types);
    tools::of_tools(&mut types);
    let pair = |request: &Schema, answer: &Schema| {
        Map::from_iter([("request".into(), json!(request)), ("answer".into(), json!(answer))])
    };
    let calls =
        types.calls.iter().map(|(name, request, answer)| (name.to_string(), object(pair(request, answer)))).collect();
    let of_charts = vec![types.answers.subschema_for::<charts::Moved>(), types.answers.subschema_for::<charts::Tip>()];
    types.finish(of_charts, "Calls", object(calls))
}

/// The options and results of the npm package.
pub fn npm_schema() -> String {
    let mut types = Types::new();
    tools::of_package(&mut types);
    let named = |schema: &Schema| schema.get("$ref").is_some();
    let used = std::mem::take(&mut types.calls)
        .into_iter()
        .flat_map(|(_, request, answer)| [request, answer])
        .filter(named)
        .collect();
    let formats: Vec<&str> = crate::ExportFormat::ALL.iter().map(|format| format.name()).collect();
    types.finish(used, "ExportFormat", json!({ "description": "What a plan can be exported as.", "enum": formats }))
}
