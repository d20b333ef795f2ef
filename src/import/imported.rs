//! What was read from a file of any kind, and how it goes into a scenario.

use serde::Serialize;

use super::{Audience, Curve, Ladder, Options, Trace};
use crate::error::{Result, Warning};
use crate::scenario::{Edit, Scenario};

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "FileKind")]
#[allow(missing_docs, reason = "each is read by its namesake")]
pub enum Kind {
    Audience,
    Curve,
    Trace,
    Ladder,
    Sessions,
}

/// A file's data.
#[derive(Serialize)]
#[serde(untagged)]
#[allow(missing_docs, reason = "each holds its namesake")]
#[allow(clippy::large_enum_variant, reason = "there is one for each file")]
pub enum Imported {
    Audience(Audience),
    Curve(Curve),
    Trace(Trace),
    Ladder(Ladder),
}

impl Imported {
    /// Reads a file as this kind.
    pub fn read(kind: Kind, file: &[u8], options: &Options) -> Result<Self> {
        match kind {
            Kind::Audience => super::audience(file, options).map(Self::Audience),
            Kind::Sessions => super::sessions(file, options).map(Self::Audience),
            Kind::Curve => super::curve(file, options).map(Self::Curve),
            Kind::Trace => super::trace(file, options).map(Self::Trace),
            Kind::Ladder => super::ladder_with(file, options).map(Self::Ladder),
        }
    }

    /// What was read, assumed and skipped.
    pub fn notes(&self) -> &[Warning] {
        match self {
            Self::Audience(Audience { notes, .. })
            | Self::Curve(Curve { notes, .. })
            | Self::Trace(Trace { notes, .. })
            | Self::Ladder(Ladder { notes, .. }) => notes,
        }
    }

    /// What to know before planning on it.
    pub fn warnings(&self) -> &[Warning] {
        if let Self::Trace(trace) = self { &trace.warnings } else { &[] }
    }

    /// Puts it into a scenario.
    pub fn put_in(self, scenario: &mut Scenario) -> Result<()> {
        match self {
            Self::Audience(audience) => audience.put_in(scenario),
            Self::Curve(curve) => curve.put_in(scenario),
            Self::Trace(trace) => trace.put_in(scenario)?,
            Self::Ladder(ladder) => ladder.put_in(scenario)?,
        }
        Ok(())
    }

    /// The JSON of the edits that do the same to a scenario that is held elsewhere, and has these `titles`.
    #[cfg_attr(not(any(target_arch = "wasm32", feature = "page")), allow(dead_code, reason = "only the page edits"))]
    pub fn edits(self, titles: Vec<Option<String>>) -> String {
        let written = |edits: Vec<Edit>| edits.iter().map(|edit| serde_json::json!(edit).to_string()).collect();
        let warnings = Some(super::lasting(self.notes().iter().chain(self.warnings()))).filter(|all| !all.is_empty());
        let (kind, mut edits): (_, Vec<String>) = match self {
            Self::Audience(audience) => ("audience", audience.parts.edits("audience", titles)),
            Self::Curve(curve) => ("curve", curve.parts.edits("curve", titles)),
            Self::Trace(trace) => ("trace", written(trace.edits())),
            Self::Ladder(ladder) => ("ladder", written(Edit::ladder(&ladder.rates_kbps))),
        };
        edits.extend(written(vec![Edit::new(format!("file_warnings.{kind}"), serde_json::json!(warnings))]));
        format!("[{}]", edits.join(","))
    }
}
