//! `layerplan schedule`, `replay` and `recovery`, and the clients of a `unicast` or `relay` plan.

use clap::Args;
use layerplan::{ClientReport, Recovery, RecoveryQuery, Replay, Schedules, StreamReport};

use crate::input::ScenarioArgs;
use crate::output::{Failure, Output, printable};
use crate::table::{amount, chance, percent, score, table};

/// `--json` lists them all.
const SHOWN_CLIENTS: usize = 30;

#[derive(Args)]
pub struct ScheduleArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The client's id, or its row from 0 [default: one whose link changes, or a middling one]
    #[arg(long)]
    client: Option<String>,
    /// Average over this many seeds
    #[arg(long, default_value_t = 1)]
    seeds: u32,
}

#[derive(Args)]
pub struct ReplayArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The title to play, counted from 0
    #[arg(long, default_value_t = 0)]
    title_index: usize,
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

pub fn schedule(args: &ScheduleArgs, output: Output) -> Result<(), Failure> {
    output.show(&layerplan::schedule(&args.scenario.load()?, args.client.as_deref(), args.seeds)?, readable_schedules)
}

pub fn replay(args: &ReplayArgs, output: Output) -> Result<(), Failure> {
    output.show(&layerplan::replay(&args.scenario.load()?, args.title_index)?, readable_replay)
}

pub fn recovery(args: &RecoveryArgs, output: Output) -> Result<(), Failure> {
    let query = RecoveryQuery::new(args.loss, args.rtt_ms, args.max_delay_ms)
        .stream(args.kbps, args.packet_bytes)
        .max_residual_loss(args.max_residual_loss);
    output.show(&args.burst.map_or(query, |burst| query.burst(burst)).answer()?, readable_recovery)
}

/// A unit variant as JSON spells it.
fn word(variant: impl serde::Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|word| word.as_str().map(String::from)).unwrap_or_default()
}

fn source(client: &ClientReport) -> String {
    let parent = client.place.as_ref().and_then(|place| place.parent.clone());
    if client.admitted == 0.0 { "refused".into() } else { parent.unwrap_or("server".into()) }
}

/// The clients of a title, and those whose packets were simulated.
pub fn clients_section(clients: &[ClientReport], simulated: &[StreamReport], metric: &str) -> String {
    let name = |index: usize| clients[index].name.clone().unwrap_or(format!("row {index}"));
    let row = |(index, client): (usize, &ClientReport)| {
        let place = client.place.iter().flat_map(|place| [word(place.class), source(client), place.hops.to_string()]);
        [name(index), amount(client.need_kbps), amount(client.allocated_kbps), amount(client.admitted)]
            .into_iter()
            .chain(place)
            .collect()
    };
    let header = ["client", "can use kbit/s", "gets kbit/s", "admitted", "class", "fed by", "hops"];
    let columns = if clients[0].place.is_some() { header.len() } else { 4 };
    let mut section = table(&header[..columns], clients.iter().enumerate().take(SHOWN_CLIENTS).map(row));
    if clients.len() > SHOWN_CLIENTS {
        section += &format!("and {} more, which --json lists\n", clients.len() - SHOWN_CLIENTS);
    }
    if !simulated.is_empty() {
        section += &format!(
            "\n{}",
            streams_table("simulated", metric, simulated.iter().map(|stream| (name(stream.client), stream)))
        );
    }
    section
}

fn streams_table<'a>(heading: &str, metric: &str, streams: impl Iterator<Item = (String, &'a StreamReport)>) -> String {
    let row = |(name, stream): (String, &StreamReport)| {
        let packets =
            [stream.sent_packets, stream.lost_packets, stream.late_packets, stream.wasted_packets].map(amount);
        [name, score(stream.mean_quality), format!("{:.2}", stream.quality_spread), percent(stream.outage_share)]
            .into_iter()
            .chain(packets)
            .chain([percent(stream.allocation_use)])
            .collect()
    };
    table(
        &[heading, metric, "spread", "no base", "sent", "lost", "late", "wasted", "allocation used"],
        streams.map(row),
    )
}

fn readable_schedules(all: &Schedules) -> String {
    let rates: Vec<String> =
        all.allocation.iter().map(|&(at_s, kbps)| format!("{} kbit/s from {at_s} s", amount(kbps))).collect();
    let streams = all.schedules.iter().map(|schedule| (word(schedule.figures.scheduler), &schedule.figures));
    format!(
        "{} gets {}. Seeds: {}.\n\n{}",
        printable(&all.client),
        rates.join(", "),
        all.seeds,
        streams_table("scheduler", &all.metric, streams)
    )
}

fn readable_replay(replay: &Replay) -> String {
    let rows = replay.moments.iter().map(|moment| {
        let placed = moment
            .placed
            .iter()
            .map(|client| format!("{} <- {}", client.name.as_deref().unwrap_or_default(), source(client)));
        let changes: Vec<String> = moment.left.iter().map(|name| format!("{name} leaves")).chain(placed).collect();
        let more = if changes.len() > 6 { ", ..." } else { "" };
        let rates = moment.class_kbps.into_iter().chain([moment.sent_kbps]).map(amount);
        [amount(moment.at_s)]
            .into_iter()
            .chain(rates)
            .chain([changes[..changes.len().min(6)].join(", ") + more])
            .collect()
    });
    table(&["s", "high", "mid", "low", "sent kbit/s", "changes"], rows)
}

fn readable_recovery(recovery: &Recovery) -> String {
    let (fec, retrying) = (&recovery.fec, &recovery.retransmission);
    let row = |name: String, overhead: f64, residual: f64, meets: bool| {
        vec![name, percent(overhead), chance(residual), if meets { "yes" } else { "no" }.into()]
    };
    let rows = [
        row(format!("FEC, {}+{} packets", fec.source, fec.parity), fec.overhead, fec.residual_loss, fec.meets_target),
        row(
            format!("retransmission, retries: {}", retrying.retries),
            retrying.overhead,
            retrying.residual_loss,
            retrying.meets_target,
        ),
    ];
    let by_rtt = recovery
        .crossing_rtt_ms
        .map(|rtt| format!("Retransmission meets the target up to a round trip of {} ms.\n", amount(rtt)));
    let by_delay =
        recovery.crossing_delay_ms.map(|delay| format!("At this round trip it needs {} ms of delay.", amount(delay)));
    format!(
        "{}\n{}{}",
        table(&["", "overhead", "residual loss", "meets target"], rows),
        by_rtt.unwrap_or_default(),
        by_delay.unwrap_or_default()
    )
}
