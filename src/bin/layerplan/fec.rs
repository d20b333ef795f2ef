//! `layerplan fec`.

use clap::{ArgGroup, Args};
use layerplan::{FecQuery, FecReport};

use crate::output::{Failure, Output};
use crate::table::chance;

#[derive(Args)]
#[command(group(ArgGroup::new("question").required(true).args(["parity", "max_block_failure"])), allow_negative_numbers = true)]
pub struct FecArgs {
    /// The share of packets lost: 0.1 is 10%
    #[arg(long)]
    loss: f64,
    /// The mean run of lost packets [default: loss is independent]
    #[arg(long)]
    burst: Option<f64>,
    /// Source packets in a block
    #[arg(long)]
    source: u32,
    /// Parity packets in a block
    #[arg(long)]
    parity: Option<u32>,
    /// Find the least parity that fails at most this share of blocks
    #[arg(long)]
    max_block_failure: Option<f64>,
}

pub fn run(args: &FecArgs, output: Output) -> Result<(), Failure> {
    let query = FecQuery::new(args.loss, args.source);
    let query = args.burst.map_or(query, |burst| query.burst(burst));
    let report = match args.max_block_failure {
        Some(target) => query.least_parity(target),
        None => query.with_parity(args.parity.unwrap_or(0)),
    }?;
    output.show(&report, readable)
}

fn readable(report: &FecReport) -> String {
    format!(
        "{} source + {} parity packets\nblock failure  {}  (blocks that do not decode)\nresidual loss  {}  (source packets still missing)",
        report.source,
        report.parity,
        chance(report.block_failure),
        chance(report.residual_loss)
    )
}
