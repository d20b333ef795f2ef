//! A layer as an MPEG transport stream, with audio, an XOR matrix and perhaps resending: what SRT and Pro-MPEG send.

use super::carrier::{Cluster, Effort, Setting};
use super::{Job, script};
use crate::loss::resend::{Left, Resending, reserve};
use crate::loss::xor::Matrix;
use crate::loss::{Channel, CodeFamily, Outcome, glitches_a_block};
use crate::plan::Layer;
use crate::scenario::curve::Codec;
use crate::words;

/// Seven MPEG-TS packets, which is what both protocols carry in each of theirs.
pub const PAYLOAD_BYTES: f64 = 1316.0;
/// IP, UDP, RTP and the header of a parity packet. SRT's come to 8 bytes less.
const HEADER_BYTES: f64 = 56.0;
/// Pro-MPEG sends its parity to the ports 2 and 4 above a stream's.
pub const PORT_STEP: usize = 10;
/// The multiplex takes this much for each kbit/s of video and of audio, and this much more for its tables, its clock
/// and the padding of 60 frames a second. Measured with FFmpeg from 150 to 8,000 kbit/s, with a little to spare.
const MUX_VIDEO: f64 = 1.03;
const MUX_AUDIO: f64 = 1.15;
const MUX_KBPS: f64 = 100.0;

#[derive(Clone, Copy)]
pub struct Stream {
    pub video_kbps: f64,
    pub audio_kbps: f64,
    pub matrix: Option<Matrix>,
    pub resending: Option<Resending>,
    /// The load on a link for each kbit/s of the multiplex.
    pub load_factor: f64,
}

impl Stream {
    /// The most video that the cluster has room for. `resends` says whether to keep room for that.
    pub fn within(job: &Job, cluster: &Cluster, matrix: Option<Matrix>, resends: bool) -> Self {
        let (packet, header) = (job.problem.packet_bytes as f64, job.problem.header_bytes as f64);
        let headers = (1.0 + HEADER_BYTES / PAYLOAD_BYTES) / (1.0 + header / packet);
        let resent = if resends { reserve(cluster.worst_loss()) } else { 0.0 };
        let load_factor = headers * (1.0 + matrix.map_or(0.0, |matrix| matrix.overhead()) + resent);
        let audio_kbps = match cluster.room_kbps {
            ..500.0 => 32.0,
            ..1500.0 => 64.0,
            _ => 128.0,
        };
        let left_kbps = (cluster.room_kbps / load_factor).floor() - 1.0 - MUX_AUDIO * audio_kbps - MUX_KBPS;
        let video_kbps = (left_kbps / MUX_VIDEO).floor().min(cluster.most_video_kbps).max(0.0);
        Self { video_kbps, audio_kbps, matrix, resending: None, load_factor }
    }

    /// The constant rate of the multiplex.
    pub fn mux_kbps(&self) -> f64 {
        (MUX_VIDEO * self.video_kbps + MUX_AUDIO * self.audio_kbps + MUX_KBPS).ceil()
    }

    fn source_gap_ms(&self) -> f64 {
        8.0 * PAYLOAD_BYTES / self.mux_kbps()
    }

    /// How long a receiver waits for a matrix's parity.
    pub fn wait_ms(&self) -> f64 {
        self.matrix.map_or(0.0, |matrix| matrix.wait() as f64 * self.source_gap_ms())
    }

    /// On each channel: the share of packets that stay missing, and the glitches a second.
    pub fn left(&self, channels: &[Channel], block_ms: f64, effort: Effort) -> Vec<Left> {
        /// More channels than this are read from a grid.
        const FEW: usize = 4;
        let packets = self.matrix.map_or(1, |matrix| matrix.code().n) as f64;
        let gap_ms = self.source_gap_ms() * self.matrix.map_or(1, |matrix| matrix.source()) as f64 / packets;
        let paced: Vec<Channel> = channels.iter().map(|channel| channel.paced(gap_ms / block_ms)).collect();
        let by_fec: Vec<Left> = match self.matrix {
            None => paced.iter().map(|own| Left { missing: own.loss, glitches: own.chain(1).run_chance() }).collect(),
            Some(matrix) => {
                let outcomes = match effort {
                    Effort::Rough => paced.iter().map(|own| matrix.estimate(own, 200)).collect(),
                    Effort::Close if paced.len() <= FEW => {
                        paced.iter().map(|own| matrix.outcome(own, matrix.code())).collect()
                    }
                    Effort::Close => matrix.outcomes(&paced),
                };
                let left = |(own, channel): (&Outcome, &Channel)| {
                    // Sampling cannot tell how many a matrix holds that always fails.
                    let most = own.residual_loss.min(channel.chain(1).run_chance());
                    let glitches =
                        if own.block_failure < 0.95 { glitches_a_block(own.block_failure) / packets } else { most };
                    Left { missing: own.residual_loss, glitches }
                };
                outcomes.iter().zip(&paced).map(left).collect()
            }
        };
        let finished = |(channel, fec): (&Channel, Left)| {
            let left = self.resending.map_or(fec, |own| own.left(&channel.chain(1), gap_ms, fec.missing));
            Left { glitches: left.glitches.min(fec.glitches) * 1000.0 / gap_ms, ..left }
        };
        paced.iter().zip(by_fec).map(finished).collect()
    }

    /// What it sends and how it fares, for a comment.
    pub fn remark(&self, job: &Job, cluster: &Cluster) -> String {
        let each = |channel: &Channel| self.left(&[*channel], job.problem.block_ms, Effort::Close)[0].missing;
        format!(
            "{} of video and {} of audio, in a multiplex of {}. Residual loss: {}. {}",
            words::kbps(self.video_kbps),
            words::kbps(self.audio_kbps),
            words::kbps(self.mux_kbps()),
            words::significant(cluster.hardest.iter().map(each).fold(0.0, f64::max), 3),
            job.glitch_words(cluster, self),
        )
    }

    /// FFmpeg's options for its video and audio. A short buffer keeps frames of like size, as a constant rate needs.
    pub fn encoder_options(&self, job: &Job, cluster: &Cluster) -> [String; 4] {
        let [picture, video, frames] =
            job.encoder_options(&Layer { source_kbps: self.video_kbps, ..cluster.layer }, Codec::H264, 0.25);
        let audio =
            format!("  -preset veryfast -tune zerolatency -map '0:a:0?' -c:a aac -ac 2 -b:a {}k", self.audio_kbps);
        [picture, video, frames, audio]
    }
}

impl Setting for Stream {
    fn video_kbps(&self) -> f64 {
        self.video_kbps
    }

    fn load_kbps(&self) -> f64 {
        self.mux_kbps() * self.load_factor
    }

    fn glitches_per_s(&self, channels: &[Channel], block_ms: f64, effort: Effort) -> Vec<f64> {
        self.left(channels, block_ms, effort).iter().map(|left| left.glitches).collect()
    }
}

/// The clusters that have a stream, each with it. `choose` gives none where no video fits.
pub fn streams<'c>(
    job: &mut Job,
    tool: &str,
    clusters: &'c [Cluster],
    choose: fn(&Job, &Cluster) -> Option<Stream>,
) -> crate::Result<Vec<(&'c Cluster, Stream)>> {
    const BESIDE: &str = "audio and MPEG-TS";
    let sent: Vec<_> = clusters.iter().filter_map(|cluster| Some((cluster, choose(job, cluster)?))).collect();
    if sent.is_empty() {
        return Err(job.too_narrow(tool, BESIDE));
    }
    if job.codec() != Codec::H264 {
        job.warn(
            "other_codec",
            "this sends H.264, but the curve was measured with another codec; change the encoder in the script",
        );
    }
    if sent.len() < clusters.len() {
        let count = clusters.len() - sent.len();
        job.warn(
            "layers_left_out",
            format!(
                "this leaves out {} whose links have too little room beside {BESIDE}",
                words::counted(count, "layer")
            ),
        );
    }
    Ok(sent)
}

/// A comment for each stream.
pub fn remarks(job: &Job, sent: &[(&Cluster, Stream)]) -> String {
    let remark = |(index, (cluster, own)): (usize, &(&Cluster, Stream))| {
        format!("Stream {}: {}", index + 1, own.remark(job, cluster))
    };
    script::comment("#", &sent.iter().enumerate().map(remark).collect::<Vec<_>>())
}
