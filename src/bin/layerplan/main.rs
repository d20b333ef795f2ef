//! The `layerplan` command: reads files and flags, calls the library, prints.

mod calculators;
mod chart;
mod examples;
mod export;
mod ffmpeg;
mod import;
mod input;
mod measure_curve;
mod output;
mod progress;
mod questions;
mod table_flags;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use layerplan::command::*;
use output::{Failure, Output};

/// Plans video layers, parity and client clusters for an audience with unequal links.
#[derive(Parser)]
#[command(name = "layerplan", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print JSON in place of tables
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Print the scenario to start from for a use, with every choice written out
    New {
        /// What you are planning: multicast, an HLS or DASH ladder, a call's simulcast, one link, or a unicast server
        #[arg(value_name = "USE", value_parser = input::USES)]
        usage: String,
    },
    /// Choose layers and parity for a scenario, and score them
    Plan(input::ScenarioArgs),
    /// Score every method and baseline on a scenario
    Compare(input::ScenarioArgs),
    /// Check a plan by sending seeded packets through each client's channel
    Simulate(questions::SimulateArgs),
    /// Vary one number of a scenario, holding the plan, planning again or comparing methods
    Sweep(questions::SweepArgs),
    /// Score your ladder, and show ways to do better
    Review(questions::ReviewArgs),
    /// Find the least budget and the least egress that give a quality, on average or to a share of viewers
    Target(questions::TargetArgs),
    /// Show how the budget is split among titles, and what more of it would buy
    More(questions::MoreArgs),
    /// Show what layered delivery saves or costs against simulcast
    Delivery(input::ScenarioArgs),
    /// Check whether your measured clients are enough, and show what to expect on new viewers
    Sample(input::ScenarioArgs),
    /// Test whether a new audience differs from the old, and score the old plan on it
    Drift(questions::DriftArgs),
    /// Show the change in rate for viewers who move from one cell's plan to another's
    Handoff(questions::PairArgs),
    /// Simulate one unicast client's packets under each of the three schedulers
    Schedule(questions::ScheduleArgs),
    /// Play the joins, leaves and rates of a relay scenario
    Replay(questions::ReplayArgs),
    /// Compare FEC with retransmission on one link, under a limit on delay
    Recovery(calculators::RecoveryArgs),
    /// Score one FEC code on one link, or find the least parity for a target or the best code under a cap
    Fec(calculators::FecArgs),
    /// Read an audience, a curve, a loss trace or a ladder from a file
    #[command(subcommand)]
    Import(import::ImportCommand),
    /// Encode a video at several rates with your FFmpeg, and print its curve
    MeasureCurve(measure_curve::MeasureArgs),
    /// Write a plan as another tool's settings, as CSV or as a report
    Export(export::ExportArgs),
    /// Draw a figure of the plan as SVG
    Chart(chart::ChartArgs),
    /// Print the JSON Schema of a scenario
    Schema,
    /// Print the script that completes this command in your shell
    Completions {
        /// Your shell
        shell: clap_complete::Shell,
    },
}

fn run(command: Command, output: Output) -> Result<(), Failure> {
    match command {
        Command::New { usage } => output::print(&layerplan::Scenario::starter(&usage)?.to_json()),
        Command::Plan(args) => output.ask(PlanRequest, &args.load()?),
        Command::Compare(args) => output.ask(CompareRequest, &args.load()?),
        Command::Simulate(args) => output.ask(SimulateRequest { blocks: args.blocks }, &args.scenario.load()?),
        Command::Sweep(args) => args.run(output),
        Command::Review(args) => args.run(output),
        Command::Target(args) => args.run(output),
        Command::More(args) => output.ask(MoreRequest { extra_kbps: args.extra_kbps }, &args.scenario.load()?),
        Command::Delivery(args) => output.ask(DeliveryRequest, &args.load()?),
        Command::Sample(args) => output.ask(SampleRequest, &args.load()?),
        Command::Drift(args) => output.ask(DriftRequest { significance: args.significance }, &args.pair.load()?),
        Command::Handoff(args) => output.ask(HandoffRequest, &args.load()?),
        Command::Schedule(args) => {
            output.ask(ScheduleRequest { client: args.client, seeds: args.seeds }, &args.scenario.load()?)
        }
        Command::Replay(args) => output.ask(ReplayRequest { title: args.title_index }, &args.scenario.load()?),
        Command::Recovery(args) => args.run(output),
        Command::Fec(args) => args.run(output),
        Command::Import(command) => import::run(&command, output),
        Command::MeasureCurve(args) => measure_curve::run(&args, output),
        Command::Export(args) => export::run(&args),
        Command::Chart(args) => chart::run(&args, output),
        Command::Completions { shell } => output::print(&completions(shell)),
        Command::Schema => output::print(&layerplan::Scenario::json_schema()),
    }
}

fn completions(shell: clap_complete::Shell) -> String {
    // Not straight to standard output, since the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "layerplan", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

fn main() -> ExitCode {
    let matches = examples::added_to(Cli::command()).try_get_matches();
    let Cli { command, json } = match matches.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        Err(error) => return report_usage(&error),
    };
    // Measuring has a bar of its own.
    if !matches!(command, Command::MeasureCurve(_)) {
        progress::start();
    }
    let outcome = run(command, Output { json });
    progress::finish();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(Output { json }),
    }
}

/// Prints the help, the version, or what is wrong with the flags.
fn report_usage(error: &clap::Error) -> ExitCode {
    // The flags were not read, so `--json` is looked for among the raw ones.
    let json = std::env::args_os().take_while(|arg| arg != "--").any(|arg| arg == "--json");
    if !(json && error.use_stderr()) {
        error.exit()
    }
    let text = error.to_string();
    Failure::bad_input("bad_flag", "", text.trim_start_matches("error: ").trim_end()).report(Output { json })
}
