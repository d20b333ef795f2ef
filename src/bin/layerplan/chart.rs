//! `layerplan chart`.

use clap::{ArgGroup, Args};
use layerplan::{ChartOptions, SweepMode};

use crate::input::ScenarioArgs;
use crate::output::{Failure, Output, print, print_json};
use crate::questions::RangeArgs;

#[derive(Args)]
#[command(group(ArgGroup::new("range").args(["values", "from"])))]
pub struct ChartArgs {
    /// The figure: clusters, layers, quality, curve, compare or sweep; any other name lists all that the plan has
    name: String,
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The title to draw, where there are several
    #[arg(long, value_name = "NAME", help_heading = None)]
    title: Option<String>,
    /// The width, from 280 to 4000
    #[arg(long, value_name = "PIXELS", default_value_t = 760, help_heading = None)]
    width: u32,
    /// Draw for a dark page
    #[arg(long, help_heading = None)]
    dark: bool,
    /// For the sweep chart: the field to vary, such as budget_kbps or max_layers
    #[arg(long, value_name = "PATH", requires = "range", help_heading = "Sweep")]
    vary: Option<String>,
    #[command(flatten, next_help_heading = "Sweep")]
    range: RangeArgs,
}

pub fn run(args: &ChartArgs, output: Output) -> Result<(), Failure> {
    let options = ChartOptions::default().width(args.width).dark(args.dark);
    let options = args.title.iter().fold(options, |options, title| options.title(title));
    let options = args.vary.iter().map(|vary| args.range.request(vary)).fold(options, |options, sweep| {
        let planned = if sweep.compare { SweepMode::Compare } else { SweepMode::Replan };
        options.sweep(&sweep.vary, &sweep.values, if sweep.hold { SweepMode::Hold } else { planned })
    });
    let chart = layerplan::chart(&args.scenario.load()?, &args.name, &options)?;
    if output.json { print_json(&chart) } else { print(&chart.svg) }
}
