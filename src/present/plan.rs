//! A plan in words and tables.

use super::charts::Table;
use super::figures::layers;
use super::stats::stats;
use super::terms::Terms;
use super::{Finding, Presented, View, clients, link, proof, standing};
use crate::plan::report::{LayerReport, PlanKind, Report, TitleReport};
use crate::questions::margin::{self, margin};
use crate::questions::plan::PlanRequest;
use crate::questions::scores::Scores;
use crate::scenario::Scenario;
use crate::scenario::uses::Use;
use crate::words::{self, Metric};

/// JSON lists them all.
const SHOWN_CLIENTS: usize = 30;

/// The result in one sentence.
pub fn headline(report: &Report) -> String {
    if let (Some(Use::Link), Some(advice)) = (report.usage, &report.link) {
        return link::sentence(advice);
    }
    let layers = report.titles.iter().map(|title| title.layers.len()).sum();
    let noun = Terms::of(report.usage).layer;
    let is_by_client = report.kind == PlanKind::Streams;
    if layers == 0 && !is_by_client {
        return format!("No {noun} can serve any of these viewers.");
    }
    if let (Some(Use::Link), [title]) = (report.usage, report.titles.as_slice())
        && (report.viewers - 1.0).abs() < 1e-9
        && let [layer] = title.layers.as_slice()
        && layer.viewers > 0.0
    {
        return of_one_link(layer, Metric(&report.metric).quality(report.mean_quality));
    }
    let titles = if report.titles.len() > 1 { format!(" in {} titles", report.titles.len()) } else { String::new() };
    let sent = words::rate(report.spent_kbps);
    let headers = if report.spent_kbps > report.sent_kbps { " with headers" } else { "" };
    let sent = match (report.budget_kbps.map(words::rate), sent.split_once(' ')) {
        (Some(budget), Some((number, unit))) if budget.ends_with(unit) => format!("{number} of {budget}"),
        (Some(budget), _) => format!("{sent} of {budget}"),
        (None, _) => sent,
    };
    let viewers = match report.unserved_share {
        0.0 => "every viewer".into(),
        unserved => format!("{} of viewers", words::percent(1.0 - unserved)),
    };
    let s = if layers == 1 || is_by_client { "s" } else { "" };
    let subject = if is_by_client { "The server".into() } else { words::counted(layers, noun) + &titles };
    format!(
        "{subject} serve{s} {viewers} at a mean of {}, and send{s} {sent}{headers}.",
        Metric(&report.metric).quality(report.mean_quality),
    )
}

fn of_one_link(layer: &LayerReport, quality: String) -> String {
    let parity = match layer.n - layer.k {
        0 => "no parity".into(),
        parity => format!("{} for every {}", words::counted(parity as usize, "parity packet"), layer.k),
    };
    let glitches =
        layer.worst_failure_interval_s.map(|seconds| format!(" Time between glitches: {}.", words::duration(seconds)));
    format!(
        "The link carries {} of video with {parity}, at {quality}.{}",
        words::rate(layer.source_kbps),
        glitches.unwrap_or_default()
    )
}

/// What is known about how much better a plan could be, or else what its score assumes.
pub fn assurance(scenario: &Scenario, report: &Report) -> Option<String> {
    match report.utility_upper_bound {
        Some(bound) => Some(proof::of_bound(scenario, &report.into(), bound)),
        None if report.proven_optimal => Some("It is proven that this method can make no better plan.".into()),
        None => report.assumes.clone(),
    }
}

impl Presented for PlanRequest {
    fn view(&self, scenario: &Scenario, report: &Report, _: usize) -> View {
        let mut view = View::saying(format!("{}: {}", report.label, headline(report)));
        view.sentences.extend(assurance(scenario, report));
        view.findings =
            stats(&report.into(), None).into_iter().map(|stat| Finding::new(stat.label, stat.value, "")).collect();
        view.findings.push(Finding::new("Sent, with headers", words::rate(report.wire_kbps), ""));
        let standing = standing::view(scenario, report);
        view.findings.extend(standing.findings);
        if margin::is_wanted(scenario, report) && margin::is_quick(scenario) {
            view.findings.push(standing::of_margin(report, margin(scenario, report)));
        }
        view.tables =
            standing.tables.into_iter().chain(report.titles.iter().flat_map(|title| tables(report, title))).collect();
        view.warnings = report.warnings.clone();
        view
    }
}

pub fn tables(report: &Report, title: &TitleReport) -> Vec<(String, Table)> {
    let mut heading = format!("{}: {} kbit/s", title.name, words::amount(title.sent_kbps));
    if let Some(block) = title.block.as_ref().filter(|block| block.n > 0) {
        let heights = words::listed(block.layers.iter().map(|stripe| stripe.height_bytes.to_string()));
        heading += &format!(". The layers above the base have {heights} bytes of each of {} packets", block.n);
    }
    let Some(all) = &title.clients else {
        let table = layers::table(&title.layers, Metric(&report.metric), report.usage);
        return Vec::from_iter((!title.layers.is_empty()).then_some((heading, table)));
    };
    if all.len() > SHOWN_CLIENTS {
        heading += &format!(". The first {SHOWN_CLIENTS} of {} clients", all.len());
    }
    let streams = title.simulated.iter().map(|stream| (None, clients::name(all, stream.client), stream));
    let simulated =
        (!title.simulated.is_empty()).then(|| ("Simulated packets".into(), clients::streams("Client", streams)));
    [(heading, clients::table(all, SHOWN_CLIENTS))].into_iter().chain(simulated).collect()
}

/// What a plan set by hand costs against the method's own.
pub fn cost_against(by_hand: &Scores, best: &Scores) -> String {
    let metric = best.utility_metric();
    let (gap, extra) = (by_hand.mean_utility - best.mean_utility, by_hand.sent_kbps - best.sent_kbps);
    let scores = match gap {
        _ if gap.abs() <= 1e-9 * best.mean_utility.abs() => "the same as".into(),
        ..0.0 => format!("{} under", metric.gap(gap)),
        _ => format!("{} above", metric.gap(gap)),
    };
    let sends = match extra {
        ..-0.5 => format!("{} less", words::rate(-extra)),
        0.5.. => format!("{} more", words::rate(extra)),
        _ => "as much".into(),
    };
    let noun = Terms::of(best.usage).layer;
    let limits = format!(
        " The best plan keeps to the limits on rate and {noun}s, the block time, and its method's grid of rates."
    );
    let why = if gap > 1e-9 * best.mean_utility.abs() { limits.as_str() } else { "" };
    format!("Your {noun}s score {scores} the best plan ({}), and send {sends}.{why}", best.label)
}
