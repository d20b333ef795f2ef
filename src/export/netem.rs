//! Linux's network emulator, set to each cluster's hardest link.

use super::Job;
use super::script::script;
use crate::error::Result;
use crate::loss::Channel;
use crate::scenario::audience::{Link, Origin};

/// netem counts each frame's Ethernet header against its rate.
const ETHERNET_BYTES: f64 = 14.0;

pub fn script_for(job: &mut Job) -> Result<String> {
    // A reliable transport hides loss from the plan, but the links still lose packets.
    let links: Vec<Link> = job.title.links.iter().map(|link| Link { channel: link.lossy_channel(), ..*link }).collect();
    let mut cases = String::new();
    for (index, layer) in job.report().layers.iter().enumerate() {
        let outcomes = links.iter().zip(&job.solved.outcomes[job.title.index]);
        let cluster = || outcomes.clone().filter(|(link, outcome)| link.count > 0.0 && outcome.layer() == Some(index));
        let Some(slowest) = cluster().map(|(link, _)| link.kbps).reduce(f64::min) else { continue };
        let harder = |a: &(&Link, f64), b: &(&Link, f64)| {
            let (one, other) = (a.0.channel, b.0.channel);
            a.1.total_cmp(&b.1).then(one.loss.total_cmp(&other.loss)).then(one.stay.total_cmp(&other.stay))
        };
        let Some((lossiest, _)) = cluster().map(|(link, outcome)| (link, outcome.failure)).max_by(harder) else {
            continue;
        };
        let frame_bytes = (job.problem.packet_bytes + job.problem.header_bytes) as f64 + ETHERNET_BYTES;
        let wire_kbps = (slowest * frame_bytes / job.problem.packet_bytes as f64).ceil();
        let rtt_ms = if let Origin::Client(row) = lossiest.origin {
            job.title.audience_in(lossiest.condition).0.clients[row as usize].rtt_ms
        } else {
            None
        };
        let delay = rtt_ms.map_or(String::new(), |rtt| format!(" delay {}ms", crate::words::rounded(rtt.get())));
        cases += &format!(
            "  {}) # {} viewers at {}\n    tc qdisc replace dev \"$device\" root netem rate {wire_kbps}kbit{delay}{} ;;\n",
            index + 1,
            crate::words::rounded(layer.viewers),
            crate::words::kbps(layer.source_kbps),
            loss(&lossiest.channel),
        );
    }
    let body = format!(
        "case \"$layer\" in\n{cases}  off) tc qdisc del dev \"$device\" root ;;\n  \
         *) echo 'Give the number of a layer that has viewers, or off, and a device.' >&2; exit 2 ;;\nesac"
    );
    let what =
        "Each cluster's slowest rate (with headers) and worst loss, with that link's whole round trip as the delay";
    Ok(script(job, what, &[("layer", ""), ("device", "eth0")], &body))
}

/// netem's `loss X% Y%` does not lose X%, so bursts use its Gilbert-Elliott model.
fn loss(channel: &Channel) -> String {
    let percent =
        |share: f64| format!("{:.7}", share * 100.0).trim_end_matches('0').trim_end_matches('.').to_string() + "%";
    if channel.is_lossless() {
        String::new()
    } else if channel.enter == channel.stay {
        format!(" loss random {}", percent(channel.loss))
    } else {
        format!(" loss gemodel {} {} 100% 0%", percent(channel.enter), percent(1.0 - channel.stay))
    }
}
