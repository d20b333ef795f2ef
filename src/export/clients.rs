//! Who gets what: a row of CSV for every link.

use std::fmt::Write;

use crate::methods::Solved;
use crate::plan::evaluate::Service;
use crate::scenario::problem::Title;
use crate::units::fits;

const HEADER: &str =
    "title,row,id,kbps,loss,burst,count,status,layer,source_kbps,received_kbps,block_failure,quality,utility\n";

pub fn csv(solved: &Solved, titles: &[Title]) -> String {
    let mut csv = HEADER.to_string();
    for title in titles {
        let (name, layers) = (text_cell(&title.name), &solved.report.titles[title.index].layers);
        for (link, outcome) in title.links.iter().zip(&solved.outcomes[title.index]) {
            let status = match outcome.service {
                Service::Layer(_) => "served",
                Service::Stream(_) if fits(1.0, outcome.served_share()) => "served",
                Service::Stream(_) => "partly_served",
                Service::NotAdmitted => "not_admitted",
                Service::TooSlow => "too_slow",
                Service::OverFailureLimit => "over_failure_limit",
                Service::NotWorthJoining => "not_worth_joining",
            };
            let layer =
                outcome.layer().map_or(",".into(), |index| format!("{},{}", index + 1, layers[index].source_kbps));
            writeln!(
                csv,
                "{name},{},{},{},{},{},{},{status},{layer},{},{},{},{}",
                link.origin.path(),
                text_cell(title.audience.name_of(link.origin).unwrap_or_default()),
                link.kbps,
                link.channel.loss,
                link.burst.map_or(String::new(), |burst| burst.get().to_string()),
                link.count * title.share,
                crate::words::rounded(outcome.received_kbps),
                crate::words::exact(outcome.failure),
                outcome.quality,
                outcome.utility,
            )
            .expect("a string takes any text");
        }
    }
    csv
}

/// A user's text as one cell that no spreadsheet runs as a formula.
fn text_cell(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    let text = if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text };
    // Spreadsheets in many countries split on semicolons.
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
