//! Answers of the FEC calculator.

use super::charts::{Cell, Table};
use super::figures::parity;
use super::{Presented, View, replay};
use crate::error::Warning;
use crate::loss::{FecCode, FecReport};
use crate::questions::fec::FecRequest;
use crate::words;

pub const CODES: [(FecCode, &str); 4] = [
    (FecCode::Ideal, "Ideal (Reed-Solomon)"),
    (FecCode::Raptorq, "RaptorQ"),
    (FecCode::Smpte, "SMPTE 2022-1 XOR"),
    (FecCode::Srt, "SRT XOR"),
];

impl Presented for FecRequest {
    fn view(&self, (): &(), report: &FecReport, _: usize) -> View {
        let mut view = view(std::slice::from_ref(report));
        view.sentences.extend(
            report
                .independent_block_failure
                .and_then(|independent| parity::bursts_cost(report.block_failure, independent, "it")),
        );
        view
    }
}

/// Answers to one question for several kinds of code. The sentence is about the first.
pub fn view(reports: &[FecReport]) -> View {
    let mut view = View::saying(verdict(&reports[0]));
    view.sentences.extend(reports[0].replay.as_ref().map(replay::sentence));
    let replay_columns = if reports[0].replay.is_some() { &replay::COLUMNS[..] } else { &[] };
    let mut codes =
        Table::new(&[&["Code", "Source + parity", "Overhead (%)"][..], &parity::FIGURES, replay_columns].concat());
    let mut settings = Table::new(&["To send", "Setting"]);
    view.notes.push(format!(
        "Block failure is the share of blocks that do not decode, each a glitch. Residual loss is the share of source packets still missing. Times are for a stream of {}.",
        words::rate(reports[0].kbps)
    ));
    for (report, (_, name)) in
        reports.iter().flat_map(|report| Some(report).zip(CODES.iter().find(|(code, _)| *code == report.code)))
    {
        let first = [Cell::text(*name), Cell::text(shape(report)), Cell::percent(report.overhead)];
        codes.add(None, first.into_iter().chain(parity::cells(report)).chain(replay::cells(report.replay)));
        settings.add(None, [Cell::text(*name), Cell::setting(&report.setting)]);
        let is_new = |warning: &&Warning| view.warnings.iter().all(|own| own.code != warning.code);
        let new: Vec<Warning> = report.warnings.iter().filter(is_new).cloned().collect();
        view.warnings.extend(new);
        let error = report.standard_error.filter(|&error| error > 0.0).map(|error| error / report.block_failure);
        view.notes.extend(error.map(|error| format!("{name} is estimated by sampling, to ±{}.", words::loss(error))));
    }
    view.tables.extend([("Codes".into(), codes), ("Settings".into(), settings)]);
    view
}

fn shape(report: &FecReport) -> String {
    let matrix = report.columns.zip(report.rows).map_or(String::new(), |(columns, rows)| {
        format!(" ({columns} × {rows}{})", if report.row_parity == Some(false) { ", columns only" } else { "" })
    });
    format!("{} + {}{matrix}", report.source, report.parity)
}

fn verdict(report: &FecReport) -> String {
    let code = format!(
        "With {} for every {} of source",
        words::counted(report.parity as usize, "parity packet"),
        report.source
    );
    match report.failure_interval_s {
        Some(seconds) => format!(
            "{code}, {} blocks fail. Time between glitches: {}.",
            words::chance(report.block_failure).replace('%', "% of"),
            words::duration(seconds)
        ),
        None => format!("{code}, no block fails."),
    }
}
