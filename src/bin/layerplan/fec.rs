//! `layerplan fec`.

use clap::{ArgGroup, Args, ValueEnum};
use layerplan::{FecCode, FecQuery, FecReport};

use crate::output::{Failure, Output};
use crate::table::{amount, chance, duration, percent};

#[derive(Args)]
#[command(
    group(ArgGroup::new("question").required(true).args(["parity", "columns", "max_block_failure", "max_overhead"])),
    group(ArgGroup::new("block").required(true).args(["source", "max_delay_ms", "columns"])),
    allow_negative_numbers = true
)]
pub struct FecArgs {
    /// The share of packets lost: 0.1 is 10%
    #[arg(long)]
    loss: f64,
    /// The mean run of lost packets [default: loss is independent]
    #[arg(long)]
    burst: Option<f64>,
    /// The kind of code
    #[arg(long, value_enum, default_value_t = Code::Ideal)]
    code: Code,
    /// Source packets in a block; an XOR matrix holds at most this many
    #[arg(long)]
    source: Option<u32>,
    /// In place of --source: the longest that a receiver may wait for a block
    #[arg(long, requires = "kbps")]
    max_delay_ms: Option<f64>,
    /// Score the code with this many parity packets in a block
    #[arg(long)]
    parity: Option<u32>,
    /// Score the XOR matrix with this many packets in a row
    #[arg(long, requires = "rows")]
    columns: Option<u32>,
    /// The packets in a column of that matrix
    #[arg(long, requires = "columns")]
    rows: Option<u32>,
    /// Give that matrix's rows no parity
    #[arg(long, requires = "columns")]
    columns_only: bool,
    /// Find the least parity that fails at most this share of blocks
    #[arg(long)]
    max_block_failure: Option<f64>,
    /// Find the best code with at most this much parity for each source packet: 0.05 is 5%
    #[arg(long)]
    max_overhead: Option<f64>,
    /// Send this many blocks at once, a packet of each in turn
    #[arg(long, value_name = "DEPTH", default_value_t = 1)]
    interleave: u32,
    /// The source rate, which sets the delay and the time between glitches [default: 4000]
    #[arg(long)]
    kbps: Option<f64>,
    /// The payload of a packet
    #[arg(long, default_value_t = 1200)]
    packet_bytes: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Code {
    /// Any k packets give back the source, as with Reed-Solomon
    Ideal,
    /// RaptorQ (RFC 6330)
    Raptorq,
    /// The row and column XOR of SMPTE 2022-1 (Pro-MPEG)
    Smpte,
    /// The row and column XOR of SRT
    Srt,
}

impl FecArgs {
    fn query(&self) -> FecQuery {
        let query = match self.max_delay_ms {
            Some(delay) => FecQuery::within_delay(self.loss, delay),
            None => FecQuery::new(self.loss, self.source.unwrap_or(1)),
        };
        let code = match self.code {
            Code::Ideal => FecCode::Ideal,
            Code::Raptorq => FecCode::Raptorq,
            Code::Smpte => FecCode::Smpte,
            Code::Srt => FecCode::Srt,
        };
        let query = query.code(code).interleave(self.interleave).stream(self.kbps.unwrap_or(4000.0), self.packet_bytes);
        self.burst.map_or(query, |burst| query.burst(burst))
    }
}

pub fn run(args: &FecArgs, output: Output) -> Result<(), Failure> {
    let query = args.query();
    let report = match (args.max_block_failure, args.max_overhead, args.columns.zip(args.rows)) {
        (Some(target), ..) => query.least_parity(target),
        (_, Some(cap), _) => query.best_within(cap),
        (.., Some((columns, rows))) => query.with_matrix(columns, rows, !args.columns_only),
        _ => query.with_parity(args.parity.unwrap_or(0)),
    }?;
    output.show(&report, readable)?;
    output.warn(&report.warnings);
    Ok(())
}

fn readable(report: &FecReport) -> String {
    let matrix = report.columns.zip(report.rows).map_or(String::new(), |(columns, rows)| {
        let protected = match (rows, report.row_parity) {
            (1, _) => "the row",
            (_, Some(false)) => "columns only",
            _ => "rows and columns",
        };
        format!(": a matrix of {columns} columns by {rows}, with parity on {protected}")
    });
    let error = report
        .standard_error
        .filter(|&error| error > 0.0)
        .map_or(String::new(), |error| format!("; estimated to ±{}", percent(error / report.block_failure)));
    let figures = [
        ("block failure", chance(report.block_failure), format!("blocks that do not decode{error}")),
        ("residual loss", chance(report.residual_loss), "source packets still missing".into()),
        (
            "one glitch in",
            report.failure_interval_s.map_or("never".into(), duration),
            format!("time between failed blocks at {} kbit/s", amount(report.kbps)),
        ),
        ("delay", format!("{} ms", amount(report.delay_ms)), "the wait for a block and its parity".into()),
    ];
    let mut lines = vec![format!(
        "{} source + {} parity packets ({} overhead){matrix}",
        report.source,
        report.parity,
        percent(report.overhead)
    )];
    lines.extend(figures.map(|(name, value, meaning)| format!("{name:<13}  {value:<11}  ({meaning})")));
    if let Some(independent) = report.independent_block_failure.filter(|&failure| failure > 0.0) {
        let times = report.block_failure / independent;
        let times = if times < 1e6 { amount(times) } else { format!("{times:.1e}") };
        lines.push(format!(
            "With these bursts it fails {times} times as often as with independent loss ({}).",
            chance(independent)
        ));
    }
    lines.join("\n")
}
