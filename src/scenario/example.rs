//! Which parts of a scenario are still an example's, and what goes when the user's own take their place.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Edit;

/// A part of a scenario that an example made up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum ExamplePart {
    /// The audience.
    Audience,
    /// The quality curve.
    Video,
    /// The budget.
    Goal,
    /// The notes, which are removed with the example's audience or curve.
    Notes,
    /// The list of methods, with the example's ladder in it, which is removed likewise.
    Compare,
}

impl ExamplePart {
    /// The part that an edit at `path` replaces whole. While the first title is the example's, so is the scenario.
    fn at(path: &str) -> Option<Self> {
        match path {
            "audience" | "titles[0].audience" => Some(Self::Audience),
            "curve" | "titles[0].curve" => Some(Self::Video),
            "budget_kbps" => Some(Self::Goal),
            "notes" => Some(Self::Notes),
            "compare" => Some(Self::Compare),
            _ => None,
        }
    }
}

/// What else must change once the fields at `paths` are set, in a scenario whose `from_example` is `parts`.
pub fn after_setting<'a>(parts: &[ExamplePart], paths: impl IntoIterator<Item = &'a str>) -> Vec<Edit> {
    use ExamplePart::{Audience, Compare, Notes, Video};

    let mut gone: Vec<ExamplePart> =
        paths.into_iter().filter_map(ExamplePart::at).filter(|part| parts.contains(part)).collect();
    let mut edits = Vec::new();
    if gone.contains(&Audience) || gone.contains(&Video) {
        for (part, path) in [(Notes, "notes"), (Compare, "compare")] {
            if parts.contains(&part) && !gone.contains(&part) {
                gone.push(part);
                edits.push(Edit::new(path, Value::Null));
            }
        }
    }
    let left: Vec<&ExamplePart> = parts.iter().filter(|part| !gone.contains(part)).collect();
    if !gone.is_empty() {
        edits.push(Edit::new("from_example", if left.is_empty() { Value::Null } else { json!(left) }));
    }
    edits
}
