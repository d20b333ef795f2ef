//! The scenario: the one document that holds all input, and its checked form.

pub mod audience;
pub mod bandwidth;
pub mod client;
pub mod conditions;
pub mod curve;
pub mod document;
mod edit;
pub mod example;
pub mod file_warnings;
pub mod json_size;
pub mod link;
pub mod links;
pub mod method;
pub mod parse;
pub mod player;
pub mod problem;
pub mod promise;
pub mod screens;
pub mod script;
pub mod serving;
pub mod sizes;
mod titles;
pub mod uses;
pub mod utility;
pub mod worth;

use document::Document;
pub use edit::Edit;
use example::ExamplePart;

use crate::error::Result;

/// An audience, its titles, a budget and a method: everything that a plan is made from.
///
/// Reading a scenario checks each field alone. Planning checks that they make a whole, so a
/// scenario may lack its audience or curve until one is put in.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub(crate) document: Document,
}

impl Default for Scenario {
    /// A scenario with no audience or curve yet, and `max_block_failure` at 1e-3.
    fn default() -> Self {
        Self::from_json(r#"{"max_block_failure": 0.001}"#).expect("the starting scenario is valid")
    }
}

impl Scenario {
    /// Reads a scenario. An error gives the field's path, its value and the remedy.
    pub fn from_json(text: &str) -> Result<Self> {
        Ok(Self { document: parse::document(text)? })
    }

    /// Reads a scenario from a file's bytes, in UTF-8, UTF-16 with a byte-order mark, or an older encoding.
    pub fn from_bytes(file: &[u8]) -> Result<Self> {
        Self::from_json(&crate::text::decode(file).0)
    }

    /// The scenario as JSON that [`Scenario::from_json`] reads back the same.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.document).expect("a scenario is plain data")
    }

    /// The JSON Schema of a scenario.
    pub fn json_schema() -> String {
        serde_json::to_string_pretty(&schemars::schema_for!(Document)).expect("a schema is plain data")
    }

    /// Sets the field at `path`, such as `budget_kbps` or `titles[0].share`.
    ///
    /// `value` is JSON, or else taken as text; `null` removes the field. After an error the
    /// scenario is as it was.
    pub fn set(&mut self, path: &str, value: &str) -> Result<()> {
        let value: serde_json::Value = serde_json::from_str(value).unwrap_or_else(|_| value.into());
        self.apply(vec![Edit::new(path, value)])
    }

    pub(crate) fn example_parts(&self) -> &[ExamplePart] {
        self.document.from_example.as_deref().unwrap_or_default()
    }

    /// Notes that the field at `path` is now the user's own.
    pub(crate) fn replaced(&mut self, path: &str) {
        for Edit { path, value } in example::after_setting(self.example_parts(), [path]) {
            edit::set(&mut self.document, &path, value).expect("these fields may be left out");
        }
    }

    /// Makes these rates the method. An example's budget was made up for another plan, and would drop real rungs.
    pub(crate) fn use_ladder(&mut self, rates_kbps: &[f64]) -> Result<()> {
        let is_made_up = self.example_parts().contains(&ExamplePart::Goal);
        self.apply(
            Edit::ladder(rates_kbps).into_iter().chain(is_made_up.then(|| Edit::new("budget_kbps", ()))).collect(),
        )
    }

    pub(crate) fn apply(&mut self, edits: Vec<Edit>) -> Result<()> {
        edits.into_iter().try_for_each(|Edit { path, value }| {
            edit::set(&mut self.document, &path, value).map(|()| self.replaced(&path))
        })
    }

    /// Chooses the method by name. The options of another method are dropped.
    pub fn set_method(&mut self, name: &str) -> Result<()> {
        edit::set(&mut self.document, "method.name", name.into())
    }
}
