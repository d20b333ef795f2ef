//! What the npm package passes in and gets back, where that is not already a type of the library.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::import::{self, AudienceSummary, Ladder, Trace};
use crate::scenario::document::Document;
use crate::scenario::parse;
use crate::{Error, FecCode, FecQuery, FecReport, Result, Scenario, SweepMode, Warning};

/// Reads a call's options. They travel as JSON, so that a wrong name or number is refused and not coerced.
pub fn options<T: DeserializeOwned>(json: &str) -> Result<T> {
    parse::value(&serde_json::from_str(json).unwrap_or_default())
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object of options")]
pub struct SimulateOptions {
    /// Blocks to send to each client. Default: at least 1,000, and until the standard error is under 0.1.
    pub blocks: Option<u32>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with vary and values")]
pub struct SweepOptions {
    /// The field to vary, such as `budget_kbps` or `all_links.loss`.
    pub vary: String,
    /// Its values.
    pub values: Vec<f64>,
    /// Whether to score the plan for the scenario as it stands, in place of planning again at each value.
    #[serde(default)]
    hold: bool,
}

impl SweepOptions {
    pub fn mode(&self) -> SweepMode {
        if self.hold { SweepMode::Hold } else { SweepMode::Replan }
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object of options")]
pub struct ExportOptions {
    /// The name of the title to export, where there are several.
    pub title: Option<String>,
}

/// A link, a block (`source` or `max_delay_ms`), and one question: `parity`, `max_block_failure` or `max_overhead`.
/// A `matrix` is both block and question.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with loss, a block and a question")]
pub struct FecOptions {
    /// The share of packets lost: 0.1 is 10%.
    loss: f64,
    /// The mean run of lost packets. Default: loss is independent.
    burst: Option<f64>,
    /// The kind of code.
    #[serde(default)]
    code: FecCode,
    /// Source packets in a block; an XOR matrix holds at most this many.
    source: Option<u32>,
    /// The longest that a receiver may wait for a block. It needs `kbps`.
    max_delay_ms: Option<f64>,
    /// Scores the code with this many parity packets in a block.
    parity: Option<u32>,
    /// Scores this XOR matrix.
    matrix: Option<XorMatrix>,
    /// Finds the least parity that fails at most this share of blocks.
    max_block_failure: Option<f64>,
    /// Finds the best code with at most this much parity for each source packet.
    max_overhead: Option<f64>,
    /// Blocks that are sent at once, a packet of each in turn. Default: 1.
    interleave: Option<u32>,
    /// The source rate, which sets the delay and the time between glitches. Default: 4000.
    kbps: Option<f64>,
    /// The payload of a packet. Default: 1200.
    packet_bytes: Option<u32>,
}

#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with columns, rows and row_parity")]
struct XorMatrix {
    /// The packets in a row.
    columns: u32,
    /// The packets in a column.
    rows: u32,
    /// Whether the rows have parity too.
    row_parity: bool,
}

impl FecOptions {
    pub fn answer(&self) -> Result<FecReport> {
        let query = match (self.source, self.max_delay_ms, self.matrix) {
            (Some(source), None, None) => FecQuery::new(self.loss, source),
            (None, Some(_), None) if self.kbps.is_none() => {
                return Err(Error::missing("kbps", "a delay sets the block's size only at a known rate; give it"));
            }
            (None, Some(delay), None) => FecQuery::within_delay(self.loss, delay),
            (None, None, Some(_)) => FecQuery::new(self.loss, 1),
            _ => return Err(Error::invalid("", "give one of source, max_delay_ms and matrix")),
        };
        let query = (self.burst.map_or(query, |burst| query.burst(burst)).code(self.code))
            .interleave(self.interleave.unwrap_or(1))
            .stream(self.kbps.unwrap_or(4000.0), self.packet_bytes.unwrap_or(1200));
        match (self.parity, self.max_block_failure, self.max_overhead, self.matrix) {
            (Some(parity), None, None, None) => query.with_parity(parity),
            (None, Some(target), None, None) => query.least_parity(target),
            (None, None, Some(cap), None) => query.best_within(cap),
            (None, None, None, Some(matrix)) => query.with_matrix(matrix.columns, matrix.rows, matrix.row_parity),
            _ => Err(Error::invalid("", "give one of parity, max_block_failure, max_overhead and matrix")),
        }
    }
}

/// Answers to what a file leaves open. The path of an `ambiguous` error names the one that is needed.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "an object of options")]
pub struct ImportOptions {
    /// The column of each field, by name or place (`#3`), such as `{ kbps: "Download" }`; `none` leaves it out.
    #[schemars(with = "BTreeMap<String, String>")]
    column: Map<String, Value>,
    /// The unit of each field, such as `{ kbps: "Mbit/s", loss: "percent" }`.
    #[schemars(with = "BTreeMap<String, String>")]
    unit: Map<String, Value>,
    /// Keeps the rows where `COLUMN=TEXT` (equals) or `COLUMN~TEXT` (contains).
    r#where: Vec<String>,
    /// A workbook's sheet, or the path of one of several tables in JSON.
    sheet: Option<String>,
    /// The decimal mark, `point` or `comma`, for numbers such as `1.234`.
    decimal: Option<String>,
    /// The symbol of a lost packet in a 0/1 trace. Default: `1`.
    lost: Option<String>,
    /// The rate of the stream that a trace is to stand for, to warn of a much sparser trace. Default: 1000.
    stream_kbps: Option<f64>,
}

impl ImportOptions {
    fn checked(self) -> Result<import::Options> {
        let pairs = |option: &str, fields: Map<String, Value>| -> Result<Vec<(String, String)>> {
            let pair = |(field, value)| match value {
                Value::String(text) => Ok((field, text)),
                other => Err(Error::invalid(field, format!("found {}; give text", parse::shown(&other))).under(option)),
            };
            fields.into_iter().map(pair).collect()
        };
        let mut options = import::Options::default().for_pickers();
        (options.columns, options.units) = (pairs("column", self.column)?, pairs("unit", self.unit)?);
        (options.filters, options.sheet, options.decimal) = (self.r#where, self.sheet, self.decimal);
        (options.lost, options.stream_kbps) = (self.lost, self.stream_kbps);
        Ok(options)
    }
}

/// A file, put into a scenario.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Imported")]
pub struct Imported {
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
pub fn read_into(mut scenario: Scenario, kind: import::Kind, file: &[u8], options: ImportOptions) -> Result<Imported> {
    let options = options.checked()?;
    let mut imported =
        Imported { scenario: String::new(), notes: Vec::new(), summary: None, trace: None, ladder: None };
    match kind {
        import::Kind::Audience => {
            let audience = import::audience(file, &options)?;
            (imported.notes, imported.summary) = (audience.notes.clone(), Some(audience.summary()));
            audience.put_in(&mut scenario);
        }
        import::Kind::Curve => {
            let curve = import::curve(file, &options)?;
            imported.notes = curve.notes.clone();
            curve.put_in(&mut scenario);
        }
        import::Kind::Trace => {
            let trace = import::trace(file, &options)?;
            trace.put_in(&mut scenario)?;
            (imported.notes, imported.trace) = (trace.notes.clone(), Some(trace));
        }
        import::Kind::Ladder => {
            let ladder = import::ladder(file)?;
            ladder.put_in(&mut scenario)?;
            (imported.notes, imported.ladder) = (ladder.notes.clone(), Some(ladder));
        }
    }
    Ok(Imported { scenario: scenario.to_json(), ..imported })
}

/// The JSON Schema that the package's types are generated from.
#[cfg(feature = "page")]
pub fn npm_schema() -> String {
    use schemars::generate::SchemaSettings;
    use serde_json::json;

    let mut input = SchemaSettings::draft07().for_deserialize().into_generator();
    let mut output = SchemaSettings::draft07().for_serialize().into_generator();
    let formats: Vec<&str> = crate::ExportFormat::ALL.iter().map(|format| format.name()).collect();
    let types = [
        input.subschema_for::<Document>(),
        input.subschema_for::<SimulateOptions>(),
        input.subschema_for::<SweepOptions>(),
        input.subschema_for::<FecOptions>(),
        input.subschema_for::<ImportOptions>(),
        input.subschema_for::<ExportOptions>(),
        input.subschema_for::<crate::ChartOptions>(),
        output.subschema_for::<crate::Comparison>(),
        output.subschema_for::<crate::Simulation>(),
        output.subschema_for::<crate::Sweep>(),
        output.subschema_for::<FecReport>(),
        output.subschema_for::<Imported>(),
        output.subschema_for::<crate::Export>(),
        output.subschema_for::<crate::Chart>(),
        schemars::json_schema!({ "$ref": "#/definitions/ExportFormat" }),
    ];
    let mut definitions = output.take_definitions(true);
    definitions.extend(input.take_definitions(true));
    definitions
        .insert("ExportFormat".into(), json!({ "description": "What a plan can be exported as.", "enum": formats }));
    json!({ "anyOf": types, "definitions": definitions }).to_string()
}
