//! Sunshine, the host for Moonlight's game streams: Reed-Solomon on each frame, by one percentage.

use super::carrier::{Effort, Setting, failed_blocks_per_s};
use super::{Job, script};
use crate::error::Result;
use crate::loss::{Channel, Code, CodeFamily, REED_SOLOMON};
use crate::words;

const TOOL: &str = "Sunshine";
const FRAME_MS: f64 = 1000.0 / 60.0;
/// Stereo audio, which Sunshine takes out of the client's bitrate.
const AUDIO_KBPS: f64 = 192.0;
/// Moonlight asks for at least this much parity in a block.
const LEAST_PARITY: usize = 2;
/// A frame that needs more blocks is sent without FEC.
const MOST_BLOCKS: usize = 4;
/// Above this, Sunshine no longer takes the parity out of the client's bitrate.
const MOST_PERCENT: usize = 80;

/// A frame of the mean size.
#[derive(Clone, Copy)]
struct Frame {
    percent: usize,
    video_kbps: f64,
    blocks: usize,
    code: Code,
}

impl Frame {
    fn new(percent: usize, video_kbps: f64, packet_bytes: usize) -> Self {
        let packets = (video_kbps * FRAME_MS / (8 * packet_bytes) as f64).ceil().max(1.0) as usize;
        let blocks = packets.div_ceil(REED_SOLOMON.longest_block() * 100 / (100 + percent));
        let k = packets.div_ceil(blocks);
        Self { percent, video_kbps, blocks, code: Code::with_parity(k, (k * percent).div_ceil(100).max(LEAST_PARITY)) }
    }

    /// What to set in Moonlight. From that, Sunshine takes the parity's percentage, then audio, then a tenth for headers.
    fn client_kbps(&self) -> f64 {
        let with_headers = (self.video_kbps + 500.0).min(self.video_kbps / 0.9);
        let with_audio = (with_headers + AUDIO_KBPS).min(with_headers / 0.8);
        (with_audio * 100.0 / (100 - self.percent) as f64).floor()
    }
}

impl Setting for Frame {
    fn video_kbps(&self) -> f64 {
        self.video_kbps
    }

    fn load_kbps(&self) -> f64 {
        self.video_kbps * self.code.n as f64 / self.code.k as f64 + AUDIO_KBPS
    }

    fn glitches_per_s(&self, channels: &[Channel], block_ms: f64, _: Effort) -> Vec<f64> {
        failed_blocks_per_s(channels, block_ms, self.code, FRAME_MS / self.blocks as f64)
    }
}

pub fn settings(job: &mut Job) -> Result<String> {
    let (cluster, packet_bytes) = (job.only_cluster(TOOL)?, job.problem.packet_bytes);
    let packet_kbps = (8 * packet_bytes) as f64 / FRAME_MS;
    // Packets are padded, so the rates that count are those that fill them.
    let highest =
        ((cluster.most_video_kbps.min(cluster.room_kbps) / packet_kbps).ceil() as usize).min(MOST_BLOCKS * 255);
    let fitting = |percent: usize| {
        let rates = (1..=highest)
            .rev()
            .map(|packets| (packets as f64 * packet_kbps - 1e-6).min(cluster.most_video_kbps).floor());
        let mut frames = rates.map(|kbps| Frame::new(percent, kbps, packet_bytes));
        frames.find(|frame| frame.blocks <= MOST_BLOCKS && frame.load_kbps() <= cluster.room_kbps)
    };
    // Of the percentages that give a mean frame one code, the highest also protects larger frames as well.
    let mut frames: Vec<Frame> = (1..=MOST_PERCENT).rev().filter_map(fitting).collect();
    frames.dedup_by_key(|frame| (frame.code, frame.blocks));
    let frame = job.choose(&cluster, frames.into_iter()).ok_or_else(|| job.too_narrow(TOOL, "audio and parity"))?;
    let departure = format!("{TOOL} protects each frame alone, and is scored at 60 frames a second, all of one size");
    job.score_sent(
        &departure,
        &[(&cluster, frame)],
        "a frame's parity cannot bridge a longer burst, so use a steadier link, or allow more glitches",
    );
    let mut remarks = job.remarks("A setting for sunshine.conf");
    remarks.push(format!(
        "Set Moonlight's bitrate to {}, which leaves {} for video. A frame then has {} + {} packets of {packet_bytes} bytes. {}",
        words::kbps(frame.client_kbps()),
        words::kbps(frame.video_kbps),
        frame.code.k * frame.blocks,
        frame.code.parity() * frame.blocks,
        job.glitch_words(&cluster, &frame)
    ));
    Ok(format!("{}fec_percentage = {}\n", script::comment("#", &remarks), frame.percent))
}
