//! The one form in which the page shows the answer to a question.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use crate::present::charts::Figure;

#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct AnswerView {
    pub findings: Vec<Finding>,
    pub figures: Vec<Figure>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Finding {
    pub question: &'static str,
    /// In a few words.
    pub answer: String,
    pub detail: String,
    pub action: Option<Action>,
}

/// A button that sets one field of the scenario.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Action {
    pub label: &'static str,
    pub path: &'static str,
    pub value: Value,
}

impl Finding {
    pub fn new(question: &'static str, answer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { question, answer: answer.into(), detail: detail.into(), action: None }
    }
}

impl AnswerView {
    pub fn of(finding: Finding) -> Self {
        Self { findings: vec![finding], ..Self::default() }
    }
}
