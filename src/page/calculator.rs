//! The FEC calculator's tab: one question, answered for each kind of code.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::loss::Channel;
use crate::present::charts::{Cell, Figure, Table, text};
use crate::present::figures::parity;
use crate::units::{Burst, Probability};
use crate::{FecCode, FecQuery, FecReport, Result};

const CODES: [(FecCode, &str); 4] = [
    (FecCode::Ideal, "Ideal (Reed-Solomon)"),
    (FecCode::Raptorq, "RaptorQ"),
    (FecCode::Smpte, "SMPTE 2022-1 XOR"),
    (FecCode::Srt, "SRT XOR"),
];

/// The first of `parity`, `max_overhead` and `max_block_failure` that is given is the question.
#[derive(Clone, Debug, Deserialize)]
struct FecQuestion {
    loss: f64,
    burst: Option<f64>,
    kbps: f64,
    interleave: u32,
    source: Option<u32>,
    max_delay_ms: Option<f64>,
    parity: Option<u32>,
    max_overhead: Option<f64>,
    max_block_failure: Option<f64>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct FecView {
    pub verdict: String,
    pub codes: Table,
    /// Why a code has no row, and what to know about those that do.
    pub remarks: Vec<String>,
    pub figure: Figure,
}

impl FecQuestion {
    fn on_link(&self, query: FecQuery, burst: Option<f64>, depth: u32) -> FecQuery {
        burst.map_or(query, |burst| query.burst(burst)).interleave(depth).stream(self.kbps, 1200)
    }

    fn answer(&self, code: FecCode, ideal: Option<&FecReport>) -> Result<FecReport> {
        let query = self.max_delay_ms.map_or(FecQuery::new(self.loss, self.source.unwrap_or(0)), |delay| {
            FecQuery::within_delay(self.loss, delay)
        });
        let query = self.on_link(query, self.burst, self.interleave).code(code);
        match (self.parity, self.max_overhead, ideal) {
            // A matrix cannot have just any parity, so it gets the same overhead.
            (Some(_), _, Some(ideal)) if code != FecCode::Raptorq => query.best_within(ideal.overhead.min(1000.0)),
            (Some(parity), ..) => query.with_parity(parity),
            (_, Some(cap), _) => query.best_within(cap),
            _ => query.least_parity(self.max_block_failure.unwrap_or(0.0)),
        }
    }
}

pub fn calculate(question: &str) -> Result<FecView> {
    let question: FecQuestion = super::parsed(question)?;
    let ideal = question.answer(FecCode::Ideal, None)?;
    let (mut codes, mut remarks) =
        (Table::new(&[&["Code", "Source + parity", "Overhead (%)"][..], &parity::FIGURES].concat()), Vec::new());
    for (code, name) in CODES {
        match if code == FecCode::Ideal { Ok(ideal.clone()) } else { question.answer(code, Some(&ideal)) } {
            Ok(report) => {
                let shape = [Cell::text(name), Cell::text(shape(&report)), Cell::percent(report.overhead)];
                codes.add(None, shape.into_iter().chain(parity::cells(&report)).collect());
                remarks.extend(report.warnings.into_iter().map(|warning| warning.message));
            }
            Err(error) => remarks.push(format!("{name}: {}", error.message)),
        }
    }
    let channel = Channel::new(Probability::new(question.loss)?, question.burst.map(Burst::new).transpose()?)?;
    let same_code = |burst, depth| {
        question.on_link(FecQuery::new(question.loss, ideal.source), burst, depth).with_parity(ideal.parity)
    };
    let mut cases = vec![("Independent loss".to_string(), same_code(None, 1)?)];
    if question.burst.is_some() {
        for depth in [1, 2, 4, 8, 16] {
            cases.push((parity::burst_name(depth), same_code(question.burst, depth)?));
        }
    }
    let figure = parity::figure(&ideal, &channel, question.interleave, question.max_block_failure, &cases);
    Ok(FecView { verdict: verdict(&ideal), codes, remarks, figure })
}

fn shape(report: &FecReport) -> String {
    let matrix = report.columns.zip(report.rows).map_or(String::new(), |(columns, rows)| {
        format!(" ({columns} × {rows}{})", if report.row_parity == Some(false) { ", columns only" } else { "" })
    });
    format!("{} + {}{matrix}", report.source, report.parity)
}

fn verdict(report: &FecReport) -> String {
    let code =
        format!("With {} for every {} of source", text::count(report.parity as usize, "parity packet"), report.source);
    match report.failure_interval_s {
        Some(seconds) => format!(
            "{code}, {} blocks fail. Time between glitches: {}.",
            text::chance(report.block_failure).replace('%', "% of"),
            text::duration(seconds)
        ),
        None => format!("{code}, no block fails."),
    }
}
