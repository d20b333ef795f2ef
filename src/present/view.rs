//! The one form in which an answer is shown.

use schemars::JsonSchema;
use serde::Serialize;

use super::charts::{Figure, Table};
use crate::error::Warning;
use crate::plan::report::Report;
use crate::questions::scores::Refusal;
use crate::scenario::Edit;

/// The parts of an answer, in the order that they are read.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct View {
    /// The answer itself, where sentences give it.
    pub sentences: Vec<String>,
    /// The same, where it has several parts.
    pub findings: Vec<Finding>,
    /// Each with its heading.
    pub tables: Vec<(String, Table)>,
    /// The terminal prints their tables.
    pub figures: Vec<Figure>,
    /// What helps to read the rest.
    pub notes: Vec<String>,
    /// Why a plan is missing from the rest.
    pub refusals: Vec<Refusal>,
    /// What to know before acting on it.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Finding {
    pub question: String,
    /// In a few words.
    pub answer: String,
    pub detail: String,
    pub action: Option<Action>,
}

/// A button in the page that puts a finding to use.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Action {
    pub label: &'static str,
    pub edits: Vec<Edit>,
    /// The plan that the finding shows, which the button must give, if it shows one.
    #[serde(skip)]
    pub shown: Option<Report>,
}

impl Finding {
    pub fn new(question: impl Into<String>, answer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { question: question.into(), answer: answer.into(), detail: detail.into(), action: None }
    }
}

impl View {
    pub(crate) fn of(finding: Finding) -> Self {
        Self { findings: vec![finding], ..Self::default() }
    }

    pub(crate) fn saying(sentence: String) -> Self {
        Self { sentences: vec![sentence], ..Self::default() }
    }
}
