//! Pro-MPEG (SMPTE 2022-1): each layer over RTP, with an XOR matrix.

use super::Job;
use super::carrier::Cluster;
use super::mpegts::{self, PORT_STEP, Stream};
use super::script::{command, script};
use crate::error::Result;
use crate::loss::settings;
use crate::loss::xor::{Matrix, Order};

const TOOL: &str = "Pro-MPEG FEC";

pub fn sender(job: &mut Job) -> Result<String> {
    let clusters = job.clusters(TOOL)?;
    let sent = mpegts::streams(job, TOOL, &clusters, choose)?;
    let departure = format!(
        "{TOOL} sends each layer as a whole MPEG-TS stream with audio, and an XOR matrix is weaker than the plan's code"
    );
    job.score_sent(
        &departure,
        &sent,
        "an XOR matrix repairs only short bursts, so export srt, which resends, or send the plan's own code",
    );
    job.warn_without_resolutions("every stream keeps the input's size");
    let output = |(index, (cluster, stream)): (usize, &(&Cluster, Stream))| {
        let fec = stream.matrix.map_or(String::new(), |matrix| format!(" {}", settings::of_matrix(&matrix)));
        let mux =
            format!("  -f rtp_mpegts -muxdelay 0.4 -mpegts_muxer_options muxrate={}k:pcr_period=40", stream.mux_kbps());
        let address = format!(" {fec} \"rtp://$host:$((port + {}))?pkt_size=1328\"", index * PORT_STEP);
        stream.encoder_options(job, cluster).into_iter().chain([mux, address])
    };
    let ffmpeg =
        ["ffmpeg -nostdin -re -i \"$input\"".into()].into_iter().chain(sent.iter().enumerate().flat_map(output));
    let body = mpegts::remarks(job, &sent) + &command(ffmpeg);
    let arguments = [("input", "input.mp4"), ("host", "127.0.0.1"), ("port", "5000")];
    Ok(script(job, "An RTP stream for each layer", &arguments, &body))
}

fn choose(job: &Job, cluster: &Cluster) -> Option<Stream> {
    // FFmpeg always sends the rows' parity.
    let matrices = Matrix::all(Order::Smpte).filter(|matrix| matrix.has_row_parity).map(Some);
    let streams = [None].into_iter().chain(matrices).map(|matrix| Stream::within(job, cluster, matrix, false));
    job.choose(cluster, streams.filter(|stream| job.problem.max_delay_ms.is_none_or(|most| stream.wait_ms() <= most)))
}
