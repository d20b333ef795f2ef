//! One ladder out of a manifest, which may hold several: for each codec, for HDR, and for adverts.

use schemars::JsonSchema;
use serde::Serialize;

use super::columns::Columns;
use super::field::Field;
use super::manifest::NAMES;
use super::options::Options;
use super::question::which_rows;
use super::rows::{Rows, cell, distinct};
use super::text::{among, words_of};
use super::{listed, note};
use crate::error::{Error, Result, Warning};
use crate::scenario::Scenario;
use crate::{limits, words};

pub const FIELDS: [Field; 1] = [Field::Kbps];

/// The rates that a manifest offers.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Ladder {
    /// The video rungs, rising.
    pub rates_kbps: Vec<f64>,
    /// The average rate of each rung, where the manifest gives them all beside the peaks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub average_kbps: Vec<f64>,
    /// What was read and what was skipped.
    #[serde(skip)]
    pub notes: Vec<Warning>,
}

impl Ladder {
    /// Makes these rates the scenario's method. HLS and DASH send each rung whole and retransmit, so
    /// this also sets `simulcast` and `reliable`.
    pub fn put_in(&self, scenario: &mut Scenario) -> Result<()> {
        scenario.document.file_warnings.ladder = super::lasting(&self.notes);
        scenario.use_ladder(&self.rates_kbps)
    }
}

pub fn read(rows: &Rows, columns: &Columns, options: &Options) -> Result<Ladder> {
    let (table, rate) = (rows.table, columns.required(Field::Kbps)?);
    let [_, average, codec, range, period, seconds]: [usize; NAMES.len()] = std::array::from_fn(|column| column);
    let mut rungs = Vec::new();
    let pass = rows.each(|_, row| Ok(rate.value(row).map(|kbps| rungs.push((kbps, row.clone()))).err()))?;
    let mut notes = [table.notes.clone(), rows.account(&pass)?].concat();
    let mut periods: Vec<(String, Option<f64>)> =
        rungs.iter().map(|(_, row)| (cell(row, period).into(), cell(row, seconds).parse().ok())).collect();
    periods.dedup();
    if periods.len() > 1 {
        let is_main = put_main_first(&mut periods);
        let ids: Vec<&String> = periods.iter().map(|(id, _)| id).collect();
        if !is_main {
            return Err(which_rows(table, period, '=', &ids, "ladders", "", options));
        }
        let (main, others, remedy) = (words::quoted(ids[0]), listed(&ids[1..]), options.with("where", "period=NAME"));
        let message =
            format!("read the period {main}, and took {others} for adverts; to read another, filter the rows{remedy}");
        notes.push(note("several_periods", message));
        rungs.retain(|(_, row)| cell(row, period) == ids[0]);
    }
    for column in [codec, range] {
        let values = distinct(rungs.iter().map(|(_, row)| cell(row, column)));
        if values.len() > 1 {
            return Err(which_rows(table, column, '=', &values, "ladders", "", options));
        }
    }
    rungs.sort_by(|a, b| a.0.total_cmp(&b.0));
    rungs.dedup_by_key(|rung| rung.0);
    if rungs.len() > limits::LAYERS as usize {
        return Err(Error::over_limit("", format!("found over {} rungs; keep those of one ladder", limits::LAYERS)));
    }
    let averages: Option<Vec<f64>> = rungs.iter().map(|(_, row)| cell(row, average).parse().ok()).collect();
    if rate.index == average {
        notes.push(note("averages", "took the AVERAGE-BANDWIDTH of each rung for its rate"));
    } else if averages.is_some() {
        let remedy = options.with("column", &format!("kbps={}", NAMES[average]));
        notes.push(note(
            "averages",
            format!("a curve is of average rates; to score on those, choose their column{remedy}"),
        ));
    }
    let rates_kbps = rungs.iter().map(|rung| rung.0).collect();
    Ok(Ladder { rates_kbps, average_kbps: averages.unwrap_or_default(), notes })
}

/// Puts the period first that is most likely the programme, and says whether that is beyond doubt.
fn put_main_first(periods: &mut [(String, Option<f64>)]) -> bool {
    const LONGEST_BREAK_S: f64 = 300.0;
    let length = |(id, seconds): &(String, Option<f64>)| {
        let is_advert = words_of(id).iter().any(|word| among(word, "ad ads advert preroll midroll postroll bumper"));
        // A live programme has no end yet.
        if is_advert { 0.0 } else { seconds.unwrap_or(f64::INFINITY) }
    };
    periods.sort_by(|a, b| length(b).total_cmp(&length(a)));
    let (longest, next) = (length(&periods[0]), length(&periods[1]));
    longest > 2.0 * next && (longest.is_finite() || next <= LONGEST_BREAK_S)
}
