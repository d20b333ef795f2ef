//! The flags of `layerplan fec` and `recovery`, which need no scenario.

use clap::{ArgGroup, Args, ValueEnum};
use layerplan::command::{FecRequest, XorMatrix};
use layerplan::{FecCode, RecoveryQuery};

use crate::output::{Failure, Output};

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
    pub fn run(self, output: Output) -> Result<(), Failure> {
        let Self { loss, burst, source, max_delay_ms, parity, max_block_failure, max_overhead, kbps, .. } = self;
        let code = match self.code {
            Code::Ideal => FecCode::Ideal,
            Code::Raptorq => FecCode::Raptorq,
            Code::Smpte => FecCode::Smpte,
            Code::Srt => FecCode::Srt,
        };
        let matrix = self.columns.zip(self.rows).map(|(columns, rows)| XorMatrix {
            columns,
            rows,
            row_parity: !self.columns_only,
        });
        let (interleave, packet_bytes) = (Some(self.interleave), Some(self.packet_bytes));
        let request = FecRequest {
            loss,
            burst,
            code,
            source,
            max_delay_ms,
            parity,
            matrix,
            max_block_failure,
            max_overhead,
            interleave,
            kbps,
            packet_bytes,
        };
        output.ask(request, &())
    }
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct RecoveryArgs {
    /// The share of packets lost: 0.1 is 10%
    #[arg(long)]
    loss: f64,
    /// The mean run of lost packets [default: loss is independent]
    #[arg(long)]
    burst: Option<f64>,
    /// The round trip
    #[arg(long)]
    rtt_ms: f64,
    /// The delay that recovery may add
    #[arg(long)]
    max_delay_ms: f64,
    /// The stream's rate
    #[arg(long, default_value_t = 2000.0)]
    kbps: f64,
    /// The payload of a packet
    #[arg(long, default_value_t = 1200)]
    packet_bytes: u32,
    /// The share of source packets that may stay missing
    #[arg(long, default_value_t = 1e-4)]
    max_residual_loss: f64,
}

impl RecoveryArgs {
    pub fn run(self, output: Output) -> Result<(), Failure> {
        let query = RecoveryQuery::new(self.loss, self.rtt_ms, self.max_delay_ms)
            .stream(self.kbps, self.packet_bytes)
            .max_residual_loss(self.max_residual_loss);
        output.ask(self.burst.map_or(query, |burst| query.burst(burst)), &())
    }
}
