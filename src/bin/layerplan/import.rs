//! `layerplan import`.

use std::path::PathBuf;

use clap::Subcommand;
use layerplan::command::{Kind, view_of_import};

use crate::input::{import, import_sessions};
use crate::output::{Failure, Output};
use crate::table_flags::TableFlags;

#[derive(Subcommand)]
pub enum ImportCommand {
    /// Measured links, a histogram or percentiles, from CSV, xlsx, JSON or the log of a speed test
    Audience {
        /// The table, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        flags: TableFlags,
    },
    /// Throughput traces as one audience: tables with a time or duration, Sabre's JSON, lines of seconds and Mbit/s, or Mahimahi
    Sessions {
        /// The traces, or - for standard input
        #[arg(required = true)]
        files: Vec<PathBuf>,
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
    /// Loss and burst, from ping output, a string of 0 and 1, sequence numbers, or the counts of iperf, mtr or SRT
    Trace {
        /// The trace, or - for standard input
        file: PathBuf,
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
        #[command(flatten)]
        flags: TableFlags,
    },
}

pub fn run(command: &ImportCommand, output: Output) -> Result<(), Failure> {
    let (kind, file, options) = match command {
        ImportCommand::Audience { file, flags } => (Kind::Audience, file, flags.options("audience", &["audience"])?),
        ImportCommand::Sessions { files, flags } => {
            let imported = import_sessions(files, &flags.options("sessions", &["sessions"])?)?;
            return output.show(&imported, || view_of_import(&imported));
        }
        ImportCommand::Curve { file, flags } => (Kind::Curve, file, flags.options("curve", &["curve"])?),
        ImportCommand::Trace { file, stream_kbps, flags } => {
            (Kind::Trace, file, flags.options("trace", &["trace"])?.stream_kbps(*stream_kbps))
        }
        ImportCommand::Ladder { file, flags } => (Kind::Ladder, file, flags.options("ladder", &["ladder"])?),
    };
    let imported = import(kind, file, &options)?;
    output.show(&imported, || view_of_import(&imported))
}
