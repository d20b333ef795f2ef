//! SRT and Pro-MPEG, whose XOR matrices stand in for the plan's ideal codes.

use super::script::{command, script};
use super::{Job, inexpressible};
use crate::error::Result;
use crate::loss::xor::{self, Matrix, Order};
use crate::loss::{Channel, CodeFamily};
use crate::plan::evaluate::evaluate_layers_with;
use crate::plan::{Layer, sent_kbps};
use crate::scenario::document::Delivery;
use crate::units::{Grid, fits};

/// Seven MPEG-TS packets, which is what both protocols carry in each of theirs.
const PAYLOAD_BYTES: f64 = 1316.0;
/// Pro-MPEG sends its parity to the ports 2 and 4 above a stream's.
const PORT_STEP: usize = 10;

/// A layer as it is sent: with no matrix where the plan has no parity.
struct Stream {
    layer: Layer,
    matrix: Option<Matrix>,
}

fn packet_ms(layer: &Layer) -> f64 {
    8.0 * PAYLOAD_BYTES / layer.source_kbps
}

pub fn srt(job: &mut Job) -> Result<String> {
    /// SRT's default.
    const LEAST_LATENCY_MS: f64 = 120.0;
    let streams = streams(job, Order::Srt, "SRT")?;
    let send = |(i, Stream { layer, matrix }): (usize, &Stream)| {
        let filter = matrix.map_or(String::new(), |matrix| {
            let (sign, wait_ms) =
                (if matrix.has_row_parity { "" } else { "-" }, matrix.wait() as f64 * packet_ms(layer));
            // The receiver must hold packets until their parity is in, and for any second try after that.
            let latency = (LEAST_LATENCY_MS + wait_ms).ceil();
            format!(
                "?latency={latency}&packetfilter=fec,cols:{},rows:{sign}{},layout:even",
                matrix.columns, matrix.rows
            )
        });
        let [encode, frames] = job.encoder_options(layer);
        let transmit = format!(
            "srt-live-transmit -chunk:{PAYLOAD_BYTES} -a:no file://con \"srt://$host:$((port + {})){filter}\" &",
            i * PORT_STEP
        );
        command([
            "ffmpeg -nostdin -v warning -re -i \"$input\"".into(),
            encode,
            frames,
            format!("-f mpegts - | {transmit}"),
        ]) + "\n\n"
    };
    let body = streams.iter().enumerate().map(send).collect::<String>() + "wait";
    let what =
        "An SRT caller for each layer, through srt-live-transmit (listen with packetfilter=fec where a layer has it)";
    Ok(script(job, what, &[("input", "input.mp4"), ("host", "127.0.0.1"), ("port", "9000")], &body))
}

pub fn prompeg(job: &mut Job) -> Result<String> {
    let streams = streams(job, Order::Smpte, "Pro-MPEG FEC")?;
    let output = |(i, Stream { layer, matrix }): (usize, &Stream)| {
        let fec =
            matrix.map_or(String::new(), |matrix| format!(" -fec prompeg=l={}:d={}", matrix.columns, matrix.rows));
        job.encoder_options(layer)
            .into_iter()
            .chain([format!("  -f rtp_mpegts{fec} \"rtp://$host:$((port + {}))\"", i * PORT_STEP)])
    };
    let body = command(
        ["ffmpeg -nostdin -re -i \"$input\"".into()].into_iter().chain(streams.iter().enumerate().flat_map(output)),
    );
    let arguments = [("input", "input.mp4"), ("host", "127.0.0.1"), ("port", "5000")];
    Ok(script(job, "An RTP stream for each layer", &arguments, &body))
}

/// Each layer's nearest setting, and a warning with their score.
fn streams(job: &mut Job, order: Order, tool: &str) -> Result<Vec<Stream>> {
    let planned = job.solved.plan.titles[job.title.index].layers();
    if planned.is_empty() {
        return Err(inexpressible(format!(
            "{tool} protects whole streams, so it cannot send a block that mixes layers; plan with the joint method"
        )));
    }
    let streams: Vec<Stream> =
        planned.iter().enumerate().map(|(index, layer)| nearest(job, index, layer, order)).collect();
    let layers: Vec<Layer> = streams.iter().map(|stream| stream.layer).collect();
    let failures = |index: usize, channels: &[Channel]| match streams[index].matrix {
        Some(matrix) => {
            // A block of the plan fails if any of the matrices in it does.
            let count = job.report().layers[index].block_ms / packet_ms(&layers[index]) / matrix.source() as f64;
            let any_fails = |failure: f64| -libm::expm1(libm::log1p(-failure) * count);
            matrix.failures(channels, matrix.code(), 0.0).into_iter().map(any_fails).collect()
        }
        None => job.problem.codes.failures(channels, layers[index].code, 0.0),
    };
    let outcomes = evaluate_layers_with(job.problem, &job.as_simulcast(), &layers, &failures);
    let departure = if streams.iter().any(|stream| stream.matrix.is_some()) {
        let unscored = if order == Order::Srt { ", and its retransmissions are not scored" } else { "" };
        format!(
            "{tool} sends each layer as a whole stream, with an XOR matrix that is weaker than the plan's ideal code{unscored}"
        )
    } else {
        format!("the plan has no parity, so {tool} sends each layer as a whole stream without FEC")
    };
    job.rescored(&departure, &outcomes, sent_kbps(&layers, Delivery::Simulcast), "");
    job.warn_without_resolutions("every stream keeps the input's size");
    Ok(streams)
}

/// The matrix that does best on the cluster's hardest link, within the layer's parity and delay if any is.
fn nearest(job: &Job, index: usize, layer: &Layer, order: Order) -> Stream {
    if layer.code.parity() == 0 {
        return Stream { layer: *layer, matrix: None };
    }
    let links = job.title.links.iter().zip(&job.solved.outcomes[job.title.index]);
    let cluster = links.filter(|(_, outcome)| outcome.layer() == Some(index));
    let hardest =
        cluster.max_by(|a, b| a.1.failure.total_cmp(&b.1.failure)).map_or(Channel::LOSSLESS, |(link, _)| link.channel);
    // FFmpeg always sends the rows' parity.
    let allowed = || Matrix::all(order).filter(|matrix| matrix.has_row_parity || order == Order::Srt);
    let block =
        Grid { unit_kbps: 8.0 * PAYLOAD_BYTES / job.report().layers[index].block_ms }.covering(layer.source_kbps);
    let most_source = block.max(allowed().map(|matrix| matrix.source()).min().unwrap_or(0));
    let in_time = || allowed().filter(|matrix| matrix.source() <= most_source);
    let share = (layer.parity_kbps() / layer.source_kbps)
        .max(in_time().map(|matrix| matrix.overhead()).fold(f64::INFINITY, f64::min));
    let matrix = xor::best(in_time().filter(|matrix| fits(matrix.overhead(), share)), &hardest)
        .expect("the lightest matrix passes");
    // Where even the lightest has more parity than planned, the source gives way, so that the cluster's links still carry it.
    let room_kbps = (layer.total_kbps() / (1.0 + matrix.overhead())).floor().max(job.title.worth.lowest_kbps(1));
    let layer = Layer { source_kbps: layer.source_kbps.min(room_kbps), code: matrix.code(), ..*layer };
    Stream { layer, matrix: Some(matrix) }
}
