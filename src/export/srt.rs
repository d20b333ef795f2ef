//! SRT: each layer through `srt-live-transmit`, with resending, an XOR matrix or both.

use super::Job;
use super::carrier::{Cluster, Effort};
use super::mpegts::{self, PAYLOAD_BYTES, PORT_STEP, Stream};
use super::script::{command, script};
use crate::error::Result;
use crate::loss::advice::{LONGEST_LATENCY_MS, least_latency_ms};
use crate::loss::resend::Resending;
use crate::loss::settings;
use crate::loss::xor::{Matrix, Order};
use crate::words;

const ASSUMED_RTT_MS: f64 = 100.0;
/// The sides of the matrices that are tried.
const SIDES: [usize; 11] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20];
/// A matrix's last parity must be in this long before its first packet is played.
const REPAIR_MS: f64 = 20.0;

/// `srt-live-transmit` neither ends with its input nor fails without a listener, so the script watches it.
const CALLERS: &str = r#"logs=$(mktemp -d)
callers=
encoder=
trap 'kill $callers $encoder 2>/dev/null || true; rm -r "$logs"' EXIT
trap 'exit 130' INT TERM

check() {
  for caller in $callers; do
    kill -0 "$caller" 2>/dev/null && continue
    cat "$logs"/* >&2
    echo "SRT has no connection to $host; start the listener first, and check the port." >&2
    exit 1
  done
}

call() {
  : >"$logs/$1"
  srt-live-transmit -a:no "udp://127.0.0.1:$1" "$2" >>"$logs/$1" 2>&1 &
  callers="$callers $!"
  until grep -q 'target connected' "$logs/$1"; do check; sleep 0.1; done
}
"#;

pub fn callers(job: &mut Job) -> Result<String> {
    let clusters = job.clusters("SRT")?;
    let sent = mpegts::streams(job, "SRT", &clusters, choose)?;
    let how = match sent
        .iter()
        .map(|(_, own)| (own.matrix.is_some(), own.resending.is_some()))
        .reduce(|a, b| (a.0 | b.0, a.1 | b.1))
    {
        Some((true, true)) => "resending and an XOR matrix",
        Some((true, false)) => "an XOR matrix",
        _ => "resending",
    };
    let departure =
        format!("SRT sends each layer as a whole MPEG-TS stream with audio, and has {how} in place of the plan's code");
    job.score_sent(&departure, &sent, &remedy(job, &clusters));
    if clusters.iter().any(|cluster| cluster.rtt_ms.is_none() && cluster.worst_loss() > 0.0) {
        job.warn(
            "no_round_trip",
            format!(
                "some links have no rtt_ms, so the latency is for a round trip of {ASSUMED_RTT_MS} ms; give theirs"
            ),
        );
    }
    job.warn_without_resolutions("every stream keeps the input's size");

    let (mut calls, mut outputs, mut longest_ms) = (String::new(), Vec::new(), 0.0_f64);
    for (index, (cluster, stream)) in sent.iter().enumerate() {
        let (offset, latency_ms) = (index * PORT_STEP, latency_ms(job, cluster, stream));
        let arq = if stream.resending.is_some() { "always" } else { "never" };
        let filter =
            stream.matrix.map_or(String::new(), |matrix| format!("&{},arq:{arq}", settings::of_matrix(&matrix)));
        let options = settings::of_latency(latency_ms) + &filter;
        calls += &format!("call $((local_port + {offset})) \"srt://$host:$((port + {offset}))?{options}\"\n");
        longest_ms = longest_ms.max(latency_ms + cluster.rtt_ms.unwrap_or(ASSUMED_RTT_MS));
        // FFmpeg paces its UDP output, where a pipe would get each frame in one burst.
        let (mux_kbps, pace) = (stream.mux_kbps(), (stream.mux_kbps() * 1001.0).ceil());
        outputs.extend(stream.encoder_options(job, cluster));
        outputs.push(format!("  -f mpegts -muxrate {mux_kbps}k -muxdelay 0.4 -pcr_period 40 -flush_packets 0"));
        outputs
            .push(format!("  \"udp://127.0.0.1:$((local_port + {offset}))?pkt_size={PAYLOAD_BYTES}&bitrate={pace}\""));
    }
    let ffmpeg = command(["ffmpeg -nostdin -v warning -re -i \"$input\"".into()].into_iter().chain(outputs));
    let body = format!(
        "{CALLERS}\n{}{calls}\n{ffmpeg} &\nencoder=$!\nwhile kill -0 $encoder 2>/dev/null; do check; sleep 0.2; done\nwait $encoder\n\n\
         # The last packets may still have to be resent.\nsleep {}\ncheck",
        mpegts::remarks(job, &sent),
        (longest_ms / 1000.0 + 0.5).ceil(),
    );
    let what =
        "An SRT caller for each layer, fed on a local UDP port. Listen with: srt-live-transmit srt://:PORT file://con";
    let arguments = [("input", "input.mp4"), ("host", "127.0.0.1"), ("port", "9000"), ("local_port", "19000")];
    Ok(script(job, what, &arguments, &body))
}

fn rtt_ms(cluster: &Cluster) -> f64 {
    cluster.rtt_ms.unwrap_or(ASSUMED_RTT_MS)
}

/// Without resending, it only has to cover the matrix.
fn latency_ms(job: &Job, cluster: &Cluster, stream: &Stream) -> f64 {
    let most_ms = job.problem.max_delay_ms.unwrap_or(LONGEST_LATENCY_MS);
    let covering = || least_latency_ms(0.0, most_ms.min(rtt_ms(cluster)), &|ms| ms >= stream.wait_ms() + REPAIR_MS);
    stream.resending.map_or_else(covering, |resending| resending.latency_ms)
}

fn choose(job: &Job, cluster: &Cluster) -> Option<Stream> {
    choose_within(job, cluster, job.problem.max_delay_ms.unwrap_or(LONGEST_LATENCY_MS))
}

fn choose_within(job: &Job, cluster: &Cluster, most_ms: f64) -> Option<Stream> {
    let rtt_ms = rtt_ms(cluster);
    let resending = (rtt_ms < most_ms).then_some(Resending { rtt_ms, latency_ms: most_ms.floor() });
    // Without a filter SRT always resends, even too late.
    let stream = |matrix: Option<Matrix>| Stream {
        resending,
        ..Stream::within(job, cluster, matrix, resending.is_some() || matrix.is_none())
    };
    let matrices =
        Matrix::all(Order::Srt).filter(|matrix| SIDES.contains(&matrix.columns) && SIDES.contains(&matrix.rows));
    let in_time = matrices.map(|matrix| stream(Some(matrix))).filter(|own| own.wait_ms() + REPAIR_MS <= most_ms);
    let best = job.choose(cluster, [stream(None)].into_iter().chain(in_time))?;
    let at = |latency_ms| Stream { resending: resending.map(|_| Resending { rtt_ms, latency_ms }), ..best };
    let suffices = |ms: f64| {
        ms >= best.wait_ms() + REPAIR_MS && job.is_enough(job.glitches_per_s(cluster, &at(ms), Effort::Close))
    };
    Some(at(least_latency_ms(rtt_ms, most_ms.floor(), &suffices)))
}

/// What would keep the limit on failure.
fn remedy(job: &Job, clusters: &[Cluster]) -> String {
    let needed_ms = |cluster: &Cluster| {
        let stream = choose_within(job, cluster, LONGEST_LATENCY_MS)?;
        job.is_enough(job.glitches_per_s(cluster, &stream, Effort::Close)).then(|| latency_ms(job, cluster, &stream))
    };
    let all = || clusters.iter().try_fold(0.0, |most: f64, cluster| Some(most.max(needed_ms(cluster)?)));
    match job.problem.max_delay_ms.and_then(|_| all()) {
        Some(ms) => format!("a max_delay_ms of {} would keep to that", words::rounded(ms)),
        None => format!("no latency is long enough, so {}", job.problem.failure_limit_remedy()),
    }
}
