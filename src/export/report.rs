//! The plan with its charts and tables, as one HTML file that needs no script and no network.

use quick_xml::escape::escape;

use crate::error::Warning;
use crate::methods::Solved;
use crate::present::charts::{self, Figure, Frame, Table, Theme};
use crate::present::figures::Scene;
use crate::present::plan::{assurance, headline};
use crate::present::stats::stats;
use crate::present::terms::still_made_up;
use crate::present::{Finding, standing};
use crate::scenario::Scenario;
use crate::scenario::document::Document;
use crate::scenario::problem::{Problem, Title};
use crate::scenario::uses::Use;
use crate::scenario::utility::Utility;
use crate::words::{self, name_of};

const CHART_WIDTH: f64 = 760.0;

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escape(words::plain(text)))
}

pub fn html(scenario: &Scenario, problem: &Problem, solved: &Solved, titles: &[Title]) -> String {
    let (document, report) = (&scenario.document, &solved.report);
    let heading = if let [title] = titles {
        format!("Layer plan: {}", title.name)
    } else {
        format!("Layer plan: {} titles", titles.len())
    };
    let results: String = stats(&report.into(), None)
        .iter()
        .map(|stat| format!("<div>{}{}</div>", element("dt", stat.label), element("dd", &stat.value)))
        .collect();
    let lead = [format!("{}: {}", report.label, headline(report))].into_iter().chain(assurance(scenario, report));
    let scope = if titles.len() < problem.titles.len() {
        element("p", &format!("These totals are over all {} titles.", problem.titles.len()))
    } else {
        String::new()
    };
    let notes: String = document.notes.iter().cloned().chain(lead).map(|text| element("p", &text)).collect();
    let warnings: String = (still_made_up(scenario).into_iter().chain(report.warnings.iter().map(Warning::to_string)))
        .map(|warning| format!("<p class=\"warning\">{}</p>\n", escape(words::plain(&warning))))
        .collect();
    let standing = standing::view(scenario, report);
    let finding = |own: &Finding| element("p", &format!("{}: {}. {}", own.question, own.answer, own.detail));
    let findings: String = standing.findings.iter().map(finding).collect();
    let tables: String = standing.tables.iter().map(|(heading, own)| element("h2", heading) + &table(own)).collect();
    let sections: String = titles.iter().map(|title| section(problem, solved, title)).collect();
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         {}\n<style>\n{}</style>\n<main>\n{}\n{notes}<dl>{results}</dl>\n{scope}{findings}{warnings}{tables}{sections}{}\n</main>\n</html>\n",
        element("title", &heading),
        include_str!("report.css"),
        element("h1", &heading),
        element("footer", &settings(document, problem)),
    )
}

fn section(problem: &Problem, solved: &Solved, title: &Title) -> String {
    let mut figures = Scene::new(problem, solved, title.index, Vec::new()).figures();
    if problem.usage == Some(Use::Link) && title.links.len() == problem.conditions.len().max(1) {
        figures.retain(|figure| !["clusters", "quality"].contains(&figure.name));
    }
    let figures: String = figures.iter().map(figure).collect();
    format!("<section>\n{}\n{figures}</section>\n", element("h2", &title.name))
}

fn figure(figure: &Figure) -> String {
    let chart =
        charts::svg(&figure.plot, &Frame::new(&figure.plot, CHART_WIDTH, figure.height as f64), Theme { dark: false });
    format!(
        "{}\n{}\n<div aria-hidden=\"true\">{chart}</div>\n{}",
        element("h3", &figure.title),
        element("p", &figure.caption()),
        table(&figure.table)
    )
}

fn table(table: &Table) -> String {
    let header: String = table.columns.iter().map(|name| element("th", name)).collect();
    let rows: String = (table.rows.iter())
        .map(|row| format!("<tr>{}</tr>\n", row.cells.iter().map(|cell| element("td", &cell.text)).collect::<String>()))
        .collect();
    format!("<div class=\"table\" tabindex=\"0\"><table>\n<tr>{header}</tr>\n{rows}</table></div>\n")
}

/// What a reader needs to make the plan again, short of the audience and the curve.
fn settings(document: &Document, problem: &Problem) -> String {
    format!(
        "Made by layerplan {}. Delivery: {}. Transport: {}. Utility: {}. At most {} layers, in blocks of {} ms and packets of {} bytes. Most block failure: {}.",
        env!("CARGO_PKG_VERSION"),
        name_of(document.delivery),
        name_of(document.transport),
        if let Utility::Named(name) = &document.utility { name_of(name) } else { "table".into() },
        problem.max_layers,
        problem.block_ms,
        problem.packet_bytes,
        words::significant(problem.max_block_failure, 12),
    )
}
