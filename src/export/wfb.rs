//! wfb-ng, the radio link of FPV drones: Reed-Solomon over whole UDP packets.

use super::carrier::{Effort, Setting, failed_blocks_per_s};
use super::{Job, script};
use crate::error::Result;
use crate::loss::{Channel, Code, CodeFamily, REED_SOLOMON};
use crate::units::round_down;
use crate::words;

const TOOL: &str = "wfb-ng";
/// Its default `radio_mtu`.
const LONGEST_PACKET: usize = 1445;

#[derive(Clone, Copy)]
struct Block {
    code: Code,
    video_kbps: f64,
    packet_bytes: usize,
}

impl Setting for Block {
    fn video_kbps(&self) -> f64 {
        self.video_kbps
    }

    fn load_kbps(&self) -> f64 {
        self.video_kbps * self.code.n as f64 / self.code.k as f64
    }

    fn glitches_per_s(&self, channels: &[Channel], block_ms: f64, _: Effort) -> Vec<f64> {
        failed_blocks_per_s(
            channels,
            block_ms,
            self.code,
            (8 * self.packet_bytes * self.code.k) as f64 / self.video_kbps,
        )
    }
}

pub fn settings(job: &mut Job) -> Result<String> {
    let (problem, cluster) = (job.problem, job.only_cluster(TOOL)?);
    let (longest, packet_bytes) = (REED_SOLOMON.longest_block(), problem.packet_bytes.min(LONGEST_PACKET));
    let planned = Block { code: cluster.layer.code, video_kbps: cluster.layer.source_kbps, packet_bytes };
    let is_as_planned = planned.code.n <= longest
        && packet_bytes == problem.packet_bytes
        && !problem.adjustments.reliable
        && problem.max_delay_ms.is_none_or(|most| problem.block_ms <= most)
        && job.report().unserved_share < 1.0
        && job.solved.report.promise.as_ref().is_none_or(|promise| promise.kept);
    let block = if is_as_planned {
        planned
    } else {
        let (packet_bits, sent_kbps) =
            (8.0 * packet_bytes as f64, cluster.room_kbps.min(3.0 * cluster.most_video_kbps));
        let block_ms = problem.max_delay_ms.unwrap_or(problem.block_ms).min(longest as f64 * packet_bits / sent_kbps);
        let most = round_down(sent_kbps * block_ms / packet_bits).max(1);
        let highest = round_down(cluster.most_video_kbps * block_ms / packet_bits).clamp(1, most);
        let codes = (highest.div_ceil(2)..highest)
            .map(|k| Code { k, n: most })
            .chain((highest..=most).map(|n| Code { k: highest, n }));
        let block =
            |code: Code| Block { code, video_kbps: (code.k as f64 * packet_bits / block_ms).floor(), packet_bytes };
        let block = job.choose(&cluster, codes.map(block)).ok_or_else(|| job.too_narrow(TOOL, "parity"))?;
        let departure =
            format!("{TOOL} has blocks of at most {longest} packets of {LONGEST_PACKET} bytes, and does not resend");
        job.score_sent(&departure, &[(&cluster, block)], "allow a longer block, or more glitches");
        block
    };
    let mut remarks = job.remarks("Settings for /etc/wifibroadcast.cfg on the drone");
    remarks.push(format!(
        "Set the encoder to {}, in UDP packets of {packet_bytes} bytes: a block counts packets, whatever their size. {}",
        words::kbps(block.video_kbps),
        job.glitch_words(&cluster, &block)
    ));
    Ok(format!("{}[video]\nfec_k = {}\nfec_n = {}\n", script::comment("#", &remarks), block.code.k, block.code.n))
}
