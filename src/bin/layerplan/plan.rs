//! `layerplan plan`.

use layerplan::{LayerReport, Report, TitleReport};

use crate::input::ScenarioArgs;
use crate::output::{Failure, Output, printable};
use crate::over_time::clients_section;
use crate::table::{amount, chance, duration, percent, score, table};

pub fn run(args: &ScenarioArgs, output: Output) -> Result<(), Failure> {
    let report = layerplan::plan(&args.load()?)?;
    output.show(&report, readable)?;
    output.warn(&report.warnings);
    Ok(())
}

pub fn readable(report: &Report) -> String {
    let metric = printable(&report.metric);
    let mut lines = vec![format!(
        "{}: {} of {} viewers served, mean {metric} {} (worst 5%: {}).",
        report.label,
        percent(1.0 - report.unserved_share),
        amount(report.viewers),
        score(report.mean_quality),
        score(report.worst_5_percent_quality),
    )];
    let of_budget = report.budget_kbps.map(|budget| format!(" of {}", amount(budget))).unwrap_or_default();
    lines.push(format!(
        "Sends {}{of_budget} kbit/s ({} on the wire).",
        amount(report.sent_kbps),
        amount(report.wire_kbps)
    ));
    if report.mean_utility != report.mean_quality {
        lines.push(format!("Mean utility {}.", score(report.mean_utility)));
    }
    lines.extend(report.assumes.clone());
    if report.proven_optimal {
        lines.push("No plan of this method's form scores higher.".into());
    }
    if let Some(bound) = report.utility_upper_bound {
        lines.push(format!("No plan of whole packets can pass a mean utility of {}.", score(bound)));
    }
    lines.extend(report.titles.iter().map(|title| title_section(title, &metric)));
    lines.join("\n")
}

fn title_section(title: &TitleReport, metric: &str) -> String {
    let heading = format!("\n{}: {} kbit/s", printable(&title.name), amount(title.sent_kbps));
    if let Some(clients) = title.clients.as_ref().filter(|clients| !clients.is_empty()) {
        return format!("{heading}\n{}", clients_section(clients, &title.simulated, metric).trim_end());
    }
    if title.layers.is_empty() {
        return heading + ", no layers";
    }
    let header =
        ["layer", "source kbit/s", "parity kbit/s", "(n, k)", metric, "viewers", "worst failure", "one every", "delay"];
    let mut section = format!("{heading}\n{}", table(&header, (1..).zip(&title.layers).map(layer_row)));
    if let Some(block) = title.block.as_ref().filter(|block| block.n > 0) {
        let heights: Vec<String> = block.layers.iter().map(|stripe| stripe.height_bytes.to_string()).collect();
        section += &format!(
            "The layers above the base share one block of {} packets, with {} bytes of each.",
            block.n,
            heights.join(", ")
        );
    }
    section.trim_end().into()
}

fn layer_row((number, layer): (usize, &LayerReport)) -> Vec<String> {
    let if_joined = |text: String| if layer.viewers > 0.0 { text } else { "-".into() };
    vec![
        number.to_string(),
        amount(layer.source_kbps),
        amount(layer.parity_kbps),
        format!("({}, {})", layer.n, layer.k),
        score(layer.quality),
        amount(layer.viewers),
        if_joined(chance(layer.worst_block_failure)),
        if_joined(layer.worst_failure_interval_s.map_or("never".into(), duration)),
        format!("{:.0} ms", layer.delay_ms),
    ]
}
