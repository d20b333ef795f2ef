//! `layerplan import`.

use std::path::PathBuf;

use clap::Subcommand;
use layerplan::command::{Kind, view_of_import};
use layerplan::import::Options;

use crate::input::import;
use crate::output::{Failure, Output};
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
    let (kind, file, options) = match command {
        ImportCommand::Audience { file, flags } => (Kind::Audience, file, flags.options("audience", false)?),
        ImportCommand::Curve { file, flags } => (Kind::Curve, file, flags.options("curve", false)?),
        ImportCommand::Trace { file, lost, stream_kbps, flags } => {
            let options = flags.options("trace", false)?.stream_kbps(*stream_kbps);
            (Kind::Trace, file, lost.iter().fold(options, |options, symbol| options.lost(symbol)))
        }
        ImportCommand::Ladder { file } => (Kind::Ladder, file, Options::default()),
    };
    let imported = import(kind, file, &options)?;
    output.show(&imported, || view_of_import(&imported))
}
