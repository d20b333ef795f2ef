//! `layerplan export`.

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};
use layerplan::ExportFormat;

use crate::input::ScenarioArgs;
use crate::output::{Failure, print, warn};

#[derive(Args)]
pub struct ExportArgs {
    /// What to write
    #[arg(value_parser = formats())]
    format: String,
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The title to export, where there are several
    #[arg(long, value_name = "NAME", help_heading = None)]
    title: Option<String>,
}

fn formats() -> PossibleValuesParser {
    PossibleValuesParser::new(
        ExportFormat::ALL.iter().map(|format| PossibleValue::new(format.name()).help(format.description())),
    )
}

pub fn run(args: &ExportArgs) -> Result<(), Failure> {
    let export = layerplan::export(&args.scenario.load()?, args.format.parse()?, args.title.as_deref())?;
    // The settings are text in their own tool's form, so --json leaves them as they are.
    print(&export.text).map(|()| warn(&export.warnings))
}
