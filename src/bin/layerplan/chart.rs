//! `layerplan chart`.

use clap::Args;
use layerplan::ChartOptions;

use crate::input::ScenarioArgs;
use crate::output::{Failure, Output, print, print_json};

#[derive(Args)]
pub struct ChartArgs {
    /// The figure: clusters, layers, quality, curve or compare; any other name lists all that the plan has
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
}

pub fn run(args: &ChartArgs, output: Output) -> Result<(), Failure> {
    let options = ChartOptions::default().width(args.width).dark(args.dark);
    let options = args.title.iter().fold(options, |options, title| options.title(title));
    let chart = layerplan::chart(&args.scenario.load()?, &args.name, &options)?;
    if output.json { print_json(&chart) } else { print(&chart.svg) }
}
