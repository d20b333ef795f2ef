//! Linux's network emulator, set to each cluster's hardest link.

use super::Job;
use super::script::script;
use crate::error::Result;
use crate::loss::Bursts;
use crate::loss::chain::Chain;
use crate::scenario::link::Link;

/// netem counts each frame's Ethernet header against its rate.
const ETHERNET_BYTES: f64 = 14.0;
/// Its queue, unless a limit is set.
const QUEUE_PACKETS: f64 = 1000.0;

pub fn script_for(job: &mut Job) -> Result<String> {
    let (links, outcomes) = (&job.title.links, job.solved.outcomes(job.problem, job.title));
    let (mut cases, mut has_timed) = (String::new(), false);
    for (index, layer) in job.report().layers.iter().enumerate() {
        let outcomes = links.iter().zip(&outcomes);
        let cluster = || outcomes.clone().filter(|(link, outcome)| link.count > 0.0 && outcome.layer() == Some(index));
        let Some(slowest) = cluster().map(|(link, _)| link.kbps).reduce(f64::min) else { continue };
        let harder = |a: &(&Link, f64), b: &(&Link, f64)| {
            // A reliable transport hides loss from the plan, but the links still lose packets.
            let [one, other] = [a, b].map(|own| own.0.pattern().channel(job.problem.block_ms));
            a.1.total_cmp(&b.1)
                .then(one.loss.total_cmp(&other.loss))
                .then(one.persistence().total_cmp(&other.persistence()))
        };
        let Some((lossiest, _)) = cluster().map(|(link, outcome)| (link, outcome.failure)).max_by(harder) else {
            continue;
        };
        let frame_bytes = (job.problem.packet_bytes + job.problem.header_bytes) as f64 + ETHERNET_BYTES;
        let wire_kbps = (slowest * frame_bytes / job.problem.packet_bytes as f64).ceil();
        let rtt_ms = job.title.rtt_ms(lossiest);
        let delay = rtt_ms.map_or(String::new(), |rtt| format!(" delay {}ms", crate::words::rounded(rtt)));
        // The queue also holds the packets that are being delayed.
        let in_flight = wire_kbps * rtt_ms.unwrap_or(0.0) / (8.0 * frame_bytes);
        let limit = if in_flight > QUEUE_PACKETS / 2.0 {
            format!(" limit {}", (in_flight + QUEUE_PACKETS).ceil())
        } else {
            String::new()
        };
        has_timed |= matches!(lossiest.pattern().bursts, Bursts::Millis(_));
        cases += &format!(
            "  {}) # {} viewers at {}\n    tc qdisc replace dev \"$device\" root netem{limit} rate {wire_kbps}kbit{delay}{} ;;\n",
            index + 1,
            crate::words::rounded(layer.viewers),
            crate::words::kbps(layer.source_kbps),
            loss(&lossiest.pattern().chain(layer.block_ms / f64::from(layer.n))),
        );
    }
    if has_timed {
        job.warn(
            "bursts_in_packets",
            "netem counts bursts in packets, so they last burst_ms only at each layer's own rate",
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
fn loss(chain: &Chain) -> String {
    let percent =
        |share: f64| format!("{:.7}", share * 100.0).trim_end_matches('0').trim_end_matches('.').to_string() + "%";
    if chain.bad == 0.0 {
        String::new()
    } else if chain.enter == chain.stay && chain.is_simple() {
        format!(" loss random {}", percent(chain.bad))
    } else {
        let chances = [chain.enter, 1.0 - chain.stay, chain.losses[1], chain.losses[0]];
        format!(" loss gemodel {}", chances.map(percent).join(" "))
    }
}
