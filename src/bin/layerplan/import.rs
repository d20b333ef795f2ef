//! `layerplan import`.

use std::path::PathBuf;

use clap::Subcommand;
use layerplan::import::{self, Audience, Curve, Ladder, RunLength, Trace};

use crate::input::{read_with, tell};
use crate::output::{Failure, Output};
use crate::table::{amount, score, table};
use crate::table_flags::TableFlags;

#[derive(Subcommand)]
pub enum ImportCommand {
    /// Measured links, a histogram or percentiles, from CSV, xlsx or JSON
    Audience {
        /// The table, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        flags: TableFlags,
    },
    /// Quality against rate, from CSV, xlsx or JSON
    Curve {
        /// The table, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        flags: TableFlags,
    },
    /// Loss and burst, from ping output, a string of 0 and 1, or sequence numbers
    Trace {
        /// The trace, or - for standard input
        file: PathBuf,
        /// The symbol of a lost packet in a 0/1 trace [default: 1]
        #[arg(long, value_name = "SYMBOL")]
        lost: Option<String>,
        /// The rate of your stream, to warn if the trace's packets are far sparser
        #[arg(long, value_name = "KBPS", default_value_t = 1000.0)]
        stream_kbps: f64,
        #[command(flatten)]
        flags: TableFlags,
    },
    /// The video rates of an HLS playlist or a DASH manifest
    Ladder {
        /// The manifest, or - for standard input
        file: PathBuf,
    },
}

pub fn run(command: &ImportCommand, output: Output) -> Result<(), Failure> {
    match command {
        ImportCommand::Audience { file, flags } => {
            let options = flags.options("audience", false)?;
            let audience = read_with(file, |bytes| import::audience(bytes, &options))?;
            tell(file, &audience.notes);
            output.show(&audience, readable_audience)
        }
        ImportCommand::Curve { file, flags } => {
            let options = flags.options("curve", false)?;
            let curve = read_with(file, |bytes| import::curve(bytes, &options))?;
            tell(file, &curve.notes);
            output.show(&curve, readable_curve)
        }
        ImportCommand::Trace { file, lost, stream_kbps, flags } => {
            let options = flags.options("trace", false)?.stream_kbps(*stream_kbps);
            let options = lost.iter().fold(options, |options, symbol| options.lost(symbol));
            let trace = read_with(file, |bytes| import::trace(bytes, &options))?;
            tell(file, &trace.notes);
            output.show(&trace, readable_trace)?;
            output.warn(&trace.warnings);
            Ok(())
        }
        ImportCommand::Ladder { file } => {
            let ladder = read_with(file, import::ladder)?;
            tell(file, &ladder.notes);
            output.show(&ladder, readable_ladder)
        }
    }
}

fn readable_audience(audience: &Audience) -> String {
    let summary = audience.summary();
    format!(
        "{} clients, standing for {} viewers.\nMedian {} kbit/s; 5% are under {}, and 5% over {}.\nMean loss {:.4}%.",
        summary.clients,
        amount(summary.viewers),
        amount(summary.median_kbps),
        amount(summary.slowest_5_percent_kbps),
        amount(summary.fastest_5_percent_kbps),
        summary.mean_loss * 100.0,
    )
}

pub fn readable_curve(curve: &Curve) -> String {
    let has_titles = curve.points().any(|(title, ..)| title.is_some());
    let rows = curve.points().map(|(title, kbps, quality)| {
        title.map(String::from).into_iter().chain([amount(kbps), score(quality)]).collect()
    });
    table(&["title", "kbit/s", curve.metric()][usize::from(!has_titles)..], rows)
}

fn readable_trace(trace: &Trace) -> String {
    let pace = trace.interval_ms.map(|interval| format!(", one every {} ms", amount(interval))).unwrap_or_default();
    let counts = format!("{} packets sent{pace}; {} lost. Runs of loss: {}.", trace.sent, trace.lost, trace.bursts);
    let Some(burst) = trace.burst else { return counts };
    let row = |runs: &RunLength| vec![runs.lengths(), runs.measured.to_string(), amount(runs.fitted)];
    let lengths = table(&["run length", "measured", "fitted"], trace.run_lengths.iter().map(row));
    format!("{counts}\nFit: loss {:.6}, burst {burst:.3}.\n\n{lengths}", trace.loss)
}

fn readable_ladder(ladder: &Ladder) -> String {
    table(
        &["rung", "kbit/s"],
        (1..).zip(&ladder.rates_kbps).map(|(rung, kbps): (usize, _)| vec![rung.to_string(), kbps.to_string()]),
    )
}
