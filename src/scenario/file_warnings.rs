//! What was doubtful about the files that a scenario was made from. It stays with the scenario, so that every result repeats it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::document::Document;
use super::method::Method;
use crate::error::Warning;

/// The warnings of the last file of each kind.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "an object with a list of warnings for each kind of file")]
pub struct FileWarnings {
    /// Those of the audience's file.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub audience: Vec<FileWarning>,
    /// Those of the curve's file.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub curve: Vec<FileWarning>,
    /// Those of the loss trace. They apply while `all_links` has a loss.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<FileWarning>,
    /// Those of the manifest. They apply while the method is `ladder`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ladder: Vec<FileWarning>,
}

/// A reason to doubt what was read from a file, or a part that was left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a warning: an object with a code and a message")]
pub struct FileWarning {
    /// A stable name for the kind of warning.
    pub code: String,
    /// What was seen, and the remedy.
    pub message: String,
}

impl FileWarnings {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// Those that still apply.
pub fn of(document: &Document) -> Vec<Warning> {
    let FileWarnings { audience, curve, trace, ladder } = &document.file_warnings;
    let files = [
        ("audience", audience, true),
        ("curve", curve, true),
        ("trace", trace, document.all_links.as_ref().is_some_and(|all| all.loss.is_some())),
        ("ladder", ladder, matches!(document.method, Method::Ladder(_))),
    ];
    let mut warnings = Vec::new();
    for (kind, own, _) in files.into_iter().filter(|(.., applies)| *applies) {
        for FileWarning { code, message } in own {
            warnings.push(Warning::new(
                code,
                format!("file_warnings.{kind}"),
                format!("from the {kind}'s file: {message}"),
            ));
        }
    }
    warnings
}
