//! `layerplan compare`, `simulate` and `sweep`.

use clap::{ArgGroup, Args};
use layerplan::{Compared, Comparison, Report, Simulation, Sweep, SweepMode};

use crate::input::ScenarioArgs;
use crate::output::{Failure, Output, printable};
use crate::table::{amount, percent, score, table};

#[derive(Args)]
pub struct SimulateArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Blocks to send to each client [default: at least 1000, and until the standard error is under 0.1]
    #[arg(long)]
    blocks: Option<u32>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("range").required(true).args(["values", "from"])))]
pub struct SweepArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The field to vary, such as budget_kbps, max_layers, block_ms, all_links.loss or all_links.burst
    #[arg(long, value_name = "PATH")]
    vary: String,
    /// Its values, with commas between
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    values: Vec<f64>,
    /// The first of evenly spaced values
    #[arg(long, requires = "to", allow_negative_numbers = true)]
    from: Option<f64>,
    /// The last of them
    #[arg(long, requires = "from", allow_negative_numbers = true)]
    to: Option<f64>,
    /// How many of them
    #[arg(long, default_value_t = 11, conflicts_with = "values", value_parser = clap::value_parser!(u16).range(2..=1000))]
    points: u16,
    /// Score the plan for the scenario as it stands, in place of planning again at each value
    #[arg(long)]
    hold: bool,
}

pub fn compare(args: &ScenarioArgs, output: Output) -> Result<(), Failure> {
    output.show(&layerplan::compare(&args.load()?)?, readable_comparison)
}

pub fn simulate(args: &SimulateArgs, output: Output) -> Result<(), Failure> {
    output.show(&layerplan::simulate(&args.scenario.load()?, args.blocks)?, readable_simulation)
}

pub fn sweep(args: &SweepArgs, output: Output) -> Result<(), Failure> {
    let last = f64::from(args.points - 1);
    let spaced =
        |(from, to): (f64, f64)| (0..args.points).map(f64::from).map(|i| (from * (last - i) + to * i) / last).collect();
    let values: Vec<f64> = args.from.zip(args.to).map_or_else(|| args.values.clone(), spaced);
    let mode = if args.hold { SweepMode::Hold } else { SweepMode::Replan };
    output.show(&layerplan::sweep(&args.scenario.load()?, &args.vary, &values, mode)?, readable_sweep)
}

/// One row for each result, and under the table what sets one apart, or why it is missing.
pub fn results_table<'a>(
    heading: &str,
    results: impl IntoIterator<Item = (String, Result<&'a Report, &'a layerplan::Error>)>,
) -> String {
    let (mut rows, mut notes, mut metric) = (Vec::new(), String::new(), "quality");
    for (name, result) in results {
        match result {
            Ok(report) => {
                metric = &report.metric;
                if let Some(assumes) = report.assumes.as_ref().filter(|assumes| !notes.contains(*assumes)) {
                    notes += &format!("{}: {assumes}\n", report.label);
                }
                let layers = report.titles.iter().map(|title| title.layers.len()).sum::<usize>().to_string();
                let scores = [report.mean_utility, report.mean_quality, report.worst_5_percent_quality].map(score);
                let shares = [report.unserved_share, report.over_failure_limit_share].map(percent);
                rows.push(
                    [name].into_iter().chain(scores).chain(shares).chain([amount(report.sent_kbps), layers]).collect(),
                );
            }
            Err(error) => notes += &format!("{}\n", printable(&format!("{name} has no plan: {error}"))),
        }
    }
    let header = [heading, "utility", metric, "worst 5%", "unserved", "by failure limit", "sent kbit/s", "layers"];
    format!("{}\n{notes}", table(&header, rows))
}

fn readable_comparison(comparison: &Comparison) -> String {
    let results = comparison.results.iter().filter_map(|compared| match compared {
        Compared::Refused { label, error, .. } => Some((label.clone(), Err(error))),
        _ => compared.report().map(|report| (report.label.clone(), Ok(report))),
    });
    let gain = comparison
        .joint_gain_over_separate
        .map(|gain| format!("Joint less the best that separate steps do: {gain:+.3} in mean utility."));
    results_table("method", results) + &gain.unwrap_or_default()
}

fn readable_simulation(simulation: &Simulation) -> String {
    let Simulation { label, blocks, seed, mean_quality, simulated_quality, standard_error, .. } = simulation;
    let metric = printable(&simulation.metric);
    format!(
        "{label}, {blocks} blocks a client, seed {seed}\nby formula  {mean_quality:.4} {metric}\nby packets  {simulated_quality:.4} {metric}, standard error {standard_error:.4}"
    )
}

fn readable_sweep(sweep: &Sweep) -> String {
    let results = sweep.points.iter().filter_map(|point| {
        let result = point.result.as_ref().map(Ok).or(point.error.as_ref().map(Err))?;
        Some(((point.value as f32).to_string(), result))
    });
    results_table(&sweep.path, results)
}
