//! The flags of each question about a scenario, and the request that they fill in.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use layerplan::command::{ReviewRequest, SweepRequest, evenly_spaced};
use layerplan::{Scenario, Target};

use crate::input::{ScenarioArgs, read_scenario};
use crate::output::{Failure, Output};

#[derive(Args)]
pub struct SimulateArgs {
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    /// Blocks to send to each client [default: at least 1000, and until the standard error is under 0.1]
    #[arg(long)]
    pub blocks: Option<u32>,
}

#[derive(Args)]
#[command(group(ArgGroup::new("range").required(true).args(["values", "from"])))]
pub struct SweepArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The field to vary, such as budget_kbps, max_layers, block_ms, all_links.loss or all_links.burst
    #[arg(long, value_name = "PATH")]
    vary: String,
    #[command(flatten)]
    range: RangeArgs,
}

/// The values of a sweep, and what is planned at each.
#[derive(Args)]
pub struct RangeArgs {
    /// Its values, with commas between
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true, requires = "vary")]
    values: Vec<f64>,
    /// The first of evenly spaced values
    #[arg(long, requires_all = ["to", "vary"], allow_negative_numbers = true)]
    from: Option<f64>,
    /// The last of them
    #[arg(long, requires = "from", allow_negative_numbers = true)]
    to: Option<f64>,
    /// How many of them
    #[arg(long, default_value_t = 11, conflicts_with = "values", requires = "vary", value_parser = clap::value_parser!(u16).range(2..=1000))]
    points: u16,
    /// Score the plan for the scenario as it stands, in place of planning again at each value
    #[arg(long, requires = "vary")]
    hold: bool,
    /// Plan with each method in the scenario's compare, or with all of them
    #[arg(long, requires = "vary", conflicts_with = "hold")]
    compare: bool,
}

impl RangeArgs {
    pub fn request(&self, vary: &str) -> SweepRequest {
        let spaced = self.from.zip(self.to).map(|(from, to)| evenly_spaced(from, to, self.points).collect());
        let values = spaced.unwrap_or_else(|| self.values.clone());
        SweepRequest { vary: vary.into(), values, hold: self.hold, compare: self.compare }
    }
}

impl SweepArgs {
    pub fn run(self, output: Output) -> Result<(), Failure> {
        output.ask(self.range.request(&self.vary), &self.scenario.load()?)
    }
}

#[derive(Args)]
pub struct ReviewArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The ladder's rates in kbit/s, with commas between
    #[arg(long, value_delimiter = ',', value_name = "KBPS", conflicts_with_all = ["ladder", "preset"])]
    rates: Vec<f64>,
    /// A well-known ladder, as simulcast over a reliable transport: libwebrtc, livekit, jitsi or apple
    #[arg(long, value_name = "NAME", conflicts_with = "ladder")]
    preset: Option<String>,
}

impl ReviewArgs {
    pub fn run(self, output: Output) -> Result<(), Failure> {
        let mut scenario = self.scenario.load()?;
        if let Some(preset) = &self.preset {
            scenario.use_ladder_preset(preset)?;
        } else if !self.rates.is_empty() {
            scenario.set_method("ladder")?;
            scenario.set("method.rates_kbps", &format!("{:?}", self.rates))?;
        }
        output.ask(ReviewRequest, &scenario)
    }
}

#[derive(Args)]
pub struct TargetArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The quality to reach, in the curve's metric
    #[arg(long, allow_negative_numbers = true)]
    quality: f64,
    /// Give that quality to this share of viewers (0.9 is 90%), in place of the mean
    #[arg(long)]
    share: Option<f64>,
}

impl TargetArgs {
    pub fn run(self, output: Output) -> Result<(), Failure> {
        let target = self.share.map_or(Target::mean(self.quality), |share| Target::for_share(self.quality, share));
        output.ask(target, &self.scenario.load()?)
    }
}

#[derive(Args)]
pub struct MoreArgs {
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    /// What to add to the budget
    #[arg(long, default_value_t = 1000.0)]
    pub extra_kbps: f64,
}

#[derive(Args)]
#[command(
    after_help = "The second scenario is SCENARIO, or else FIRST. Flags change only the second, so `FIRST --audience new.csv` is enough."
)]
pub struct PairArgs {
    /// The first scenario
    first: PathBuf,
    #[command(flatten)]
    second: ScenarioArgs,
}

impl PairArgs {
    pub fn load(&self) -> Result<(Scenario, Scenario), Failure> {
        let first = read_scenario(&self.first)?;
        let second = self.second.load_or(first.clone())?;
        Ok((first, second))
    }
}

#[derive(Args)]
pub struct DriftArgs {
    #[command(flatten)]
    pub pair: PairArgs,
    /// The rate of false alarms to allow
    #[arg(long, default_value_t = 0.05)]
    pub significance: f64,
}

#[derive(Args)]
pub struct ScheduleArgs {
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    /// The client's id, or its row from 0 [default: one whose link changes, or a middling one]
    #[arg(long)]
    pub client: Option<String>,
    /// Average over this many seeds
    #[arg(long, default_value_t = 1)]
    pub seeds: u32,
}

#[derive(Args)]
pub struct ReplayArgs {
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    /// The title to play, counted from 0
    #[arg(long, default_value_t = 0)]
    pub title_index: usize,
}
