//! Who gets what: a row of CSV for every link, in every condition.

use crate::methods::Solved;
use crate::plan::evaluate::Service;
use crate::scenario::problem::{Problem, Title};
use crate::units::fits;

const HEADER: &str =
    "title,row,id,kbps,loss,burst,count,status,layer,source_kbps,received_kbps,block_failure,quality,utility";

pub fn csv(problem: &Problem, solved: &Solved, titles: &[Title]) -> String {
    // Spreadsheets in many countries split on semicolons. Naming it the comment mark has such cells quoted.
    let mut csv = csv::WriterBuilder::new().comment(Some(b';')).from_writer(Vec::new());
    let has_conditions = !problem.conditions.is_empty();
    let has_screens = !problem.screens.is_empty() && problem.titles.iter().any(|title| title.worth.sizes().is_some());
    let added =
        [has_conditions.then_some("condition"), has_screens.then_some("screen"), problem.player.map(|_| "stall_share")];
    let added = added.into_iter().flatten();
    csv.write_record(HEADER.split(',').chain(added)).expect("memory takes any text");
    for title in titles {
        let (name, layers) = (text_cell(&title.name), &solved.report.titles[title.index].layers);
        for (link, outcome) in title.links.iter().zip(&solved.outcomes(problem, title)) {
            let status = match outcome.service {
                Service::Layer(_) => "served",
                Service::Stream(_) if fits(1.0, outcome.served_share()) => "served",
                Service::Stream(_) => "partly_served",
                Service::NotAdmitted => "not_admitted",
                Service::TooSlow => "too_slow",
                Service::UnderMinQuality => "under_min_quality",
                Service::OverFailureLimit => "over_failure_limit",
                Service::NotWorthJoining => "not_worth_joining",
            };
            let row: [&str; 14] = [
                &name,
                &link.origin.path(),
                &text_cell(title.name_of(link).unwrap_or_default()),
                &link.kbps.to_string(),
                &link.loss().to_string(),
                &link.pattern().burst().map_or(String::new(), |burst| burst.to_string()),
                &(link.heads * title.share).to_string(),
                status,
                &outcome.layer().map_or(String::new(), |index| (index + 1).to_string()),
                &outcome.layer().map_or(String::new(), |index| layers[index].source_kbps.to_string()),
                &crate::words::rounded(outcome.received_kbps),
                &crate::words::exact(outcome.failure),
                &outcome.quality.to_string(),
                &outcome.utility.to_string(),
            ];
            let index = usize::from(link.condition);
            let condition = problem.conditions.get(index).map(|own| text_cell(&own.name(index)));
            let screen = has_screens.then(|| text_cell(&problem.screens[usize::from(link.screen)].name));
            let added = [condition, screen, problem.player.map(|_| outcome.frozen.to_string())];
            csv.write_record(row.into_iter().chain(added.iter().flatten().map(String::as_str)))
                .expect("memory takes any text");
        }
    }
    String::from_utf8(csv.into_inner().expect("memory takes any text")).expect("only text was written")
}

/// A user's text as one cell that no spreadsheet runs as a formula.
fn text_cell(text: &str) -> String {
    let text = crate::words::plain(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}
