//! What a file holds, as JavaScript asks it.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Result, Warning};
use crate::import::imported::Imported;
use crate::import::{self, AudienceSummary, Kind, Ladder, Trace};
use crate::scenario::Scenario;
use crate::scenario::document::Document;

/// Answers to what a file leaves open. The path of an `ambiguous` error names the one that is needed.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "an object of options")]
#[schemars(rename = "ImportOptions")]
pub struct ImportRequest {
    /// The column of each field, by name or place (`#3`), such as `{ kbps: "Download" }`; `none` leaves it out.
    column: BTreeMap<String, String>,
    /// The unit of each field, such as `{ kbps: "Mbit/s", loss: "percent" }`.
    unit: BTreeMap<String, String>,
    /// Keeps the rows where `COLUMN=TEXT` (equals) or `COLUMN~TEXT` (contains). A manifest has `codec`, `range` and `period`.
    r#where: Vec<String>,
    /// A workbook's sheet, or the path of one of several tables in JSON.
    sheet: Option<String>,
    /// The decimal mark, `point` or `comma`, for numbers such as `1.234`.
    decimal: Option<String>,
    /// The symbol of a lost packet in a 0/1 trace (default: `1`), or its status in a table.
    lost: Option<String>,
    /// The rate of the stream that a trace is to stand for, to warn of a much sparser trace. Default: 1000.
    stream_kbps: Option<f64>,
}

impl ImportRequest {
    pub fn options(self) -> import::Options {
        let mut options = import::Options::default().for_pickers();
        (options.columns, options.units) = (Vec::from_iter(self.column), Vec::from_iter(self.unit));
        (options.filters, options.sheet, options.decimal) = (self.r#where, self.sheet, self.decimal);
        (options.lost, options.stream_kbps) = (self.lost, self.stream_kbps);
        options
    }
}

/// A file, put into a scenario.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Imported")]
pub struct InScenario {
    /// The scenario with the file's data in it.
    #[schemars(with = "Document")]
    scenario: String,
    /// What was read, what was assumed and what was skipped.
    notes: Vec<Warning>,
    /// Of an audience: figures to check the reading by.
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<AudienceSummary>,
    /// Of a trace: its counts and its fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Trace>,
    /// Of a manifest: its rungs.
    #[serde(skip_serializing_if = "Option::is_none")]
    ladder: Option<Ladder>,
}

/// The scenario comes back as text, which JavaScript parses far faster than it is given objects.
pub fn read_into(mut scenario: Scenario, kind: Kind, file: &[u8], request: ImportRequest) -> Result<InScenario> {
    let imported = Imported::read(kind, file, &request.options())?;
    let (notes, mut summary, mut trace, mut ladder) = (imported.notes().to_vec(), None, None, None);
    match &imported {
        Imported::Audience(audience) => summary = Some(audience.summary()),
        Imported::Trace(read) => trace = Some(read.clone()),
        Imported::Ladder(read) => ladder = Some(read.clone()),
        Imported::Curve(_) => {}
    }
    imported.put_in(&mut scenario)?;
    Ok(InScenario { scenario: scenario.to_json(), notes, summary, trace, ladder })
}
