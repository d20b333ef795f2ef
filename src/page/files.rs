//! What the import dialog shows of a file, and the fields that taking it sets.

use schemars::JsonSchema;
use serde::Serialize;

use crate::import::preview::{self, Imported, Preview};
use crate::import::{Kind, Options};
use crate::present::charts::Figure;
use crate::present::charts::text::{self, Metric};
use crate::present::figures::runs;
use crate::{Error, Result, Scenario, Warning, words};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct FileView {
    pub kind: Kind,
    pub preview: Preview,
    /// What must be answered or mended before the file can be used.
    pub problem: Option<Error>,
    pub reading: Option<Reading>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Reading {
    pub summary: String,
    pub notes: Vec<Warning>,
    pub warnings: Vec<Warning>,
    pub figure: Option<Figure>,
    /// As JSON: an audience or a curve, titles that each have one, or a scenario with the fields to take over.
    pub data: String,
}

/// `kind` and `options` are JSON. Without a kind, the file is read as what it looks like.
pub fn read(file: &[u8], kind: &str, options: &str) -> Result<FileView> {
    let kind = match super::parsed::<Option<Kind>>(kind)? {
        Some(kind) => kind,
        None => preview::kind_of(file)?,
    };
    let options = super::parsed::<Options>(options)?.for_pickers();
    let (preview, imported) = preview::read(file, kind, &options);
    let reading = imported.and_then(reading);
    Ok(FileView { kind, preview, problem: reading.as_ref().err().cloned(), reading: reading.ok() })
}

fn json(data: &impl Serialize) -> String {
    serde_json::to_string(data).expect("imports are plain data")
}

fn fields_set_by(put_in: impl FnOnce(&mut Scenario) -> Result<()>) -> Result<String> {
    let mut scenario = Scenario::default();
    put_in(&mut scenario).map(|()| scenario.to_json())
}

fn reading(imported: Imported) -> Result<Reading> {
    let plain = |summary, data, notes| Reading { summary, notes, warnings: Vec::new(), figure: None, data };
    Ok(match imported {
        Imported::Audience(audience) => {
            let found = audience.summary();
            let loss = if found.mean_loss > 0.0 {
                format!(", and a mean loss of {}%", text::significant(found.mean_loss * 100.0, 4))
            } else {
                String::new()
            };
            let summary = format!(
                "{} link{} with a median of {} kbit/s{loss}. Nine viewers in ten have {} to {}.",
                text::amount(found.clients as f64),
                if found.clients == 1 { "" } else { "s" },
                text::amount(found.median_kbps),
                text::rate(found.slowest_5_percent_kbps),
                text::rate(found.fastest_5_percent_kbps),
            );
            plain(summary, json(&audience), audience.notes)
        }
        Imported::Curve(curve) => {
            let point =
                |(_, kbps, quality)| format!("{} at {}", Metric(curve.metric()).quality(quality), text::rate(kbps));
            let by_rate = |a: &(_, f64, _), b: &(_, f64, _)| a.1.total_cmp(&b.1);
            let [lowest, highest] = [curve.points().min_by(by_rate), curve.points().max_by(by_rate)]
                .map(|end| end.map(point).unwrap_or_default());
            plain(
                format!("{}, from {lowest} to {highest}.", text::count(curve.points().count(), "point")),
                json(&curve),
                curve.notes.clone(),
            )
        }
        Imported::Trace(trace) => {
            let (sent, lost) = (text::amount(trace.sent as f64), text::amount(trace.lost as f64));
            let summary = match trace.burst {
                Some(burst) => format!(
                    "Lost {lost} of {sent} packets, in {}: a loss of {} and a burst of {}.",
                    text::count(trace.bursts as usize, "run"),
                    text::loss(trace.loss),
                    text::significant(burst, 3)
                ),
                None => format!("None of {sent} packets was lost."),
            };
            let data = fields_set_by(|scenario| trace.put_in(scenario))?;
            Reading { figure: runs::figure(&trace), summary, notes: trace.notes, warnings: trace.warnings, data }
        }
        Imported::Ladder(ladder) => {
            let rates: Vec<String> = ladder.rates_kbps.iter().map(|&kbps| words::rounded(kbps)).collect();
            let data = fields_set_by(|scenario| ladder.put_in(scenario))?;
            plain(format!("{}: {} kbit/s.", text::count(rates.len(), "rung"), rates.join(", ")), data, ladder.notes)
        }
    })
}
