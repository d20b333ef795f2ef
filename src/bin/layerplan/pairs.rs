//! `layerplan drift` and `handoff`: questions about two scenarios.

use std::path::PathBuf;

use clap::Args;
use layerplan::{Drift, Handoff, Scenario};

use crate::analysis::results_table;
use crate::input::{ScenarioArgs, read_scenario};
use crate::output::{Failure, Output};
use crate::table::{amount, chance, percent, table};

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

#[derive(Args)]
pub struct DriftArgs {
    #[command(flatten)]
    pair: PairArgs,
    /// The rate of false alarms to allow
    #[arg(long, default_value_t = 0.05)]
    significance: f64,
}

impl PairArgs {
    fn load(&self) -> Result<(Scenario, Scenario), Failure> {
        let first = read_scenario(&self.first)?;
        let second = self.second.load_or(|| first.clone())?;
        Ok((first, second))
    }
}

pub fn drift(args: &DriftArgs, output: Output) -> Result<(), Failure> {
    let (old, new) = args.pair.load()?;
    output.show(&layerplan::drift(&old, &new, args.significance)?, readable_drift)
}

pub fn handoff(args: &PairArgs, output: Output) -> Result<(), Failure> {
    let (from, to) = args.load()?;
    output.show(&layerplan::handoff(&from, &to)?, readable_handoff)
}

fn readable_drift(drift: &Drift) -> String {
    let verdict = if drift.has_drifted { "The audience has drifted" } else { "The test finds no drift" };
    let rows = drift.tests.iter().map(|test| {
        vec![test.audience.clone(), test.field.clone(), format!("{:.3}", test.distance), chance(test.p_value)]
    });
    format!(
        "{verdict}: p = {} against a level of {}.\n\n{}\n{}Keeping the old plan loses {:.3} in mean quality.",
        chance(drift.p_value),
        drift.significance,
        table(&["audience", "field", "KS distance", "p"], rows),
        results_table(
            "on the new audience",
            [("old plan".into(), Ok(&drift.held)), ("fresh plan".into(), Ok(&drift.fresh))]
        ),
        drift.quality_lost,
    )
}

fn readable_handoff(handoff: &Handoff) -> String {
    let rows = handoff
        .moves
        .iter()
        .map(|one| vec![one.title.clone(), amount(one.from_kbps), amount(one.to_kbps), amount(one.viewers)]);
    format!(
        "Rates change by {} kbit/s on average: up for {} of viewers and down for {}, and {} lose the video.\nMean quality changes by {:+.3}.\n\n{}",
        amount(handoff.mean_change_kbps),
        percent(handoff.up_share),
        percent(handoff.down_share),
        percent(handoff.dropped_share),
        handoff.quality_change,
        table(&["title", "from kbit/s", "to kbit/s", "viewers"], rows),
    )
}
