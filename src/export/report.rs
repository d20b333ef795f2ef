//! The plan with its charts and tables, as one HTML file that needs no script and no network.

use crate::methods::Solved;
use crate::present::charts::text::{self, Metric};
use crate::present::charts::{self, Figure, Frame, Theme};
use crate::present::figures::Scene;
use crate::scenario::document::Document;
use crate::scenario::problem::{Problem, Title};

const CHART_WIDTH: f64 = 760.0;

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A figure's summary for a file, in which nothing can be dragged.
pub fn still_summary(figure: &Figure) -> &str {
    figure.summary.split(" Drag ").next().unwrap_or_default()
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>", escaped(text))
}

pub fn html(document: &Document, problem: &Problem, solved: &Solved, titles: &[Title]) -> String {
    let (report, metric) = (&solved.report, Metric(problem.metric));
    let heading = if let [title] = titles {
        format!("Layer plan: {}", title.name)
    } else {
        format!("Layer plan: {} titles", titles.len())
    };
    let budget = report.budget_kbps.map(|budget| format!(" of {}", text::rate(budget))).unwrap_or_default();
    let results = [
        ("Method", report.label.clone()),
        ("Mean quality", metric.quality(report.mean_quality)),
        ("Worst-off 5%", metric.quality(report.worst_5_percent_quality)),
        (
            "Viewers served",
            format!("{} of {}", text::percent(1.0 - report.unserved_share), text::amount(report.viewers)),
        ),
        ("Sent", format!("{}{budget}", text::rate(report.sent_kbps))),
    ];
    let results: String = results
        .iter()
        .map(|(name, value)| format!("<div>{}{}</div>", element("dt", name), element("dd", value)))
        .collect();
    let scope = if titles.len() < problem.titles.len() {
        element("p", &format!("These totals are over all {} titles.", problem.titles.len()))
    } else {
        String::new()
    };
    let notes = document.notes.as_deref().map(|notes| element("p", notes)).unwrap_or_default();
    let warnings: String = report
        .warnings
        .iter()
        .map(|warning| format!("<p class=\"warning\">{}</p>\n", escaped(&warning.to_string())))
        .collect();
    let sections: String = titles.iter().map(|title| section(problem, solved, title)).collect();
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         {}\n<style>\n{}</style>\n<main>\n{}\n{notes}<dl>{results}</dl>\n{scope}{warnings}{sections}{}\n</main>\n</html>\n",
        element("title", &heading),
        include_str!("report.css"),
        element("h1", &heading),
        element("footer", &settings(document, problem)),
    )
}

fn section(problem: &Problem, solved: &Solved, title: &Title) -> String {
    let figures: String = Scene::new(problem, solved, title.index, Vec::new()).figures().iter().map(figure).collect();
    format!("<section>\n{}\n{figures}</section>\n", element("h2", &title.name))
}

fn figure(figure: &Figure) -> String {
    let chart =
        charts::svg(&figure.plot, &Frame::new(&figure.plot, CHART_WIDTH, figure.height as f64), Theme { dark: false });
    let header: String = figure.table.columns.iter().map(|name| element("th", name)).collect();
    let rows: String = (figure.table.rows.iter())
        .map(|row| format!("<tr>{}</tr>\n", row.cells.iter().map(|cell| element("td", &cell.text)).collect::<String>()))
        .collect();
    format!(
        "{}\n{}\n<div aria-hidden=\"true\">{chart}</div>\n<div class=\"table\" tabindex=\"0\"><table>\n<tr>{header}</tr>\n{rows}</table></div>\n",
        element("h3", &figure.title),
        element("p", still_summary(figure))
    )
}

/// What a reader needs to make the plan again, short of the audience and the curve.
fn settings(document: &Document, problem: &Problem) -> String {
    let name = |choice: serde_json::Value| choice.as_str().unwrap_or("table").to_string();
    format!(
        "Made by layerplan {}. Delivery: {}. Transport: {}. Utility: {}. At most {} layers, in blocks of {} ms and packets of {} bytes. Most block failure: {}.",
        env!("CARGO_PKG_VERSION"),
        name(serde_json::json!(document.delivery)),
        name(serde_json::json!(document.transport)),
        name(serde_json::json!(document.utility)),
        problem.max_layers,
        problem.block_ms,
        problem.packet_bytes,
        crate::words::exact(problem.max_block_failure),
    )
}
