//! The flags of `layerplan fec` and `recovery`, which need no scenario.

use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};
use layerplan::FecCode;
use layerplan::command::{FecRequest, Imported, Kind, LossTrace, Presented, Question, RecoveryRequest, XorMatrix};
use layerplan::import::FittedChannel;

use crate::input::{import, presets};
use crate::output::{Failure, Output};
use crate::table_flags::TableFlags;

const FIGURES: [&str; 5] = ["loss", "burst", "burst_ms", "loss_in_burst", "loss_between"];

#[derive(Args)]
struct LossArgs {
    /// The share of packets lost: 0.1 or 10%
    #[arg(long, value_parser = share, required_unless_present_any = ["trace", "channel"])]
    loss: Option<f64>,
    /// The mean run of lost packets [default: loss is independent]
    #[arg(long)]
    burst: Option<f64>,
    /// In place of --burst: how long a burst lasts on average
    #[arg(long)]
    burst_ms: Option<f64>,
    /// The share of packets lost during a burst [default: 1]
    #[arg(long, value_parser = share)]
    loss_in_burst: Option<f64>,
    /// The share lost between bursts [default: 0]
    #[arg(long, value_parser = share)]
    loss_between: Option<f64>,
    /// In place of the flags above: fit them to this loss trace, and replay it
    #[arg(long, value_name = "FILE", conflicts_with_all = FIGURES)]
    trace: Option<PathBuf>,
    /// Or take a preset: LTE broadcast at walking speed, by its loss in percent
    #[arg(long, value_name = "PRESET", value_parser = presets(), conflicts_with_all = FIGURES, conflicts_with = "trace")]
    channel: Option<FittedChannel>,
}

/// A fraction, or a number with a percent sign.
fn share(text: &str) -> Result<f64, String> {
    let fraction = text.trim().strip_suffix('%').map_or(text.to_string(), |percent| format!("{}e-2", percent.trim()));
    fraction.parse().map_err(|_| "give a fraction such as 0.05, or a percentage such as 5%".into())
}

/// The link, and with a trace, its packets and what is doubtful about it.
type Link = (FittedChannel, Option<LossTrace>, Vec<layerplan::Warning>);

impl LossArgs {
    fn read(&self, tables: &TableFlags) -> Result<Link, Failure> {
        if let Some(file) = &self.trace
            && let Imported::Trace(trace) = import(Kind::Trace, file, &tables.options("trace", &["trace"])?)?
        {
            return Ok((trace.channel, trace.packets(), trace.warnings));
        }
        tables.refuse_any("--trace FILE")?;
        let mut given = FittedChannel::default();
        (given.loss, given.burst, given.burst_ms) = (self.loss.unwrap_or(0.0), self.burst, self.burst_ms);
        (given.loss_in_burst, given.loss_between) = (self.loss_in_burst, self.loss_between);
        Ok((self.channel.unwrap_or(given), None, Vec::new()))
    }
}

#[derive(Args)]
#[command(
    group(ArgGroup::new("question").required(true).args(["parity", "columns", "max_block_failure", "max_overhead"])),
    group(ArgGroup::new("block").required(true).args(["source", "max_delay_ms", "columns"])),
    allow_negative_numbers = true
)]
pub struct FecArgs {
    #[command(flatten)]
    link: LossArgs,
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
    #[arg(long)]
    columns: Option<u32>,
    /// The packets in a column of that matrix [default: 1]
    #[arg(long, requires = "columns")]
    rows: Option<u32>,
    /// Give that matrix's rows no parity
    #[arg(long, requires = "columns")]
    columns_only: bool,
    /// Find the least parity that fails at most this share of blocks
    #[arg(long, value_parser = share)]
    max_block_failure: Option<f64>,
    /// Find the best code with at most this much parity for each source packet: 0.05 or 5%
    #[arg(long, value_parser = share)]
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
    #[command(flatten)]
    tables: TableFlags,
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
        let (FittedChannel { loss, burst, burst_ms, loss_in_burst, loss_between, .. }, loss_trace, doubts) =
            self.link.read(&self.tables)?;
        let Self { source, max_delay_ms, parity, max_block_failure, max_overhead, kbps, .. } = self;
        let code = match self.code {
            Code::Ideal => FecCode::Ideal,
            Code::Raptorq => FecCode::Raptorq,
            Code::Smpte => FecCode::Smpte,
            Code::Srt => FecCode::Srt,
        };
        let matrix = self.columns.map(|columns| XorMatrix {
            columns,
            rows: self.rows.unwrap_or(1),
            row_parity: !self.columns_only,
        });
        let (interleave, packet_bytes) = (Some(self.interleave), Some(self.packet_bytes));
        let request = FecRequest {
            loss,
            burst,
            burst_ms,
            loss_in_burst,
            loss_between,
            loss_trace,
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
        let mut report = request.answer(&())?;
        report.warnings.extend(doubts);
        output.show(&report, || request.view(&(), &report, 0))
    }
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct RecoveryArgs {
    #[command(flatten)]
    link: LossArgs,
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
    #[arg(long, default_value_t = 1e-4, value_parser = share)]
    max_residual_loss: f64,
    /// The link's capacity, headers included: choose FEC, resending or both, and the video rate
    #[arg(long)]
    capacity_kbps: Option<f64>,
    /// The time between glitches which that choice aims for [default: 3600]
    #[arg(long, requires = "capacity_kbps")]
    glitch_every_s: Option<f64>,
    #[command(flatten)]
    tables: TableFlags,
}

impl RecoveryArgs {
    pub fn run(self, output: Output) -> Result<(), Failure> {
        let (FittedChannel { loss, burst, burst_ms, loss_in_burst, loss_between, .. }, loss_trace, doubts) =
            self.link.read(&self.tables)?;
        let Self { rtt_ms, max_delay_ms, capacity_kbps, glitch_every_s, .. } = self;
        let (kbps, packet_bytes, max_residual_loss) =
            (Some(self.kbps), Some(self.packet_bytes), Some(self.max_residual_loss));
        let request = RecoveryRequest {
            loss,
            burst,
            burst_ms,
            loss_in_burst,
            loss_between,
            loss_trace,
            rtt_ms,
            max_delay_ms,
            kbps,
            packet_bytes,
            max_residual_loss,
            capacity_kbps,
            glitch_every_s,
        };
        let mut recovery = request.answer(&())?;
        recovery.warnings.extend(doubts);
        output.show(&recovery, || request.view(&(), &recovery, 0))
    }
}
