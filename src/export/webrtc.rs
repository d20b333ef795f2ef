//! Settings for a browser's sender: `RTCPeerConnection.addTransceiver`, LiveKit and Jitsi.

use serde_json::{Value, json};

use super::streams::bits_per_second;
use super::{Job, script};
use crate::error::Result;
use crate::plan::evaluate::evaluate;
use crate::plan::{Layer, TitlePlan, sent_kbps};
use crate::scenario::curve::Codec;
use crate::scenario::document::Delivery;
use crate::scenario::problem::Title;
use crate::words;

/// Browsers drop the encodings past their limit without an error, and all of them send three.
const MOST_ENCODINGS: usize = 3;
const USUAL_CAPTURE: (u16, u16) = (1280, 720);
/// The least captures from which libwebrtc sends one, two and three encodings.
const LEAST_CAPTURES: [(u16, u16); MOST_ENCODINGS] = [(2, 2), (480, 270), (960, 540)];
/// The rate that it aims a lower encoding at, by its pixels, unless three quarters of `maxBitrate` is more.
const TARGETS_KBPS: [(f64, f64); 6] = [
    (57_600.0, 150.0),
    (129_600.0, 350.0),
    (230_400.0, 500.0),
    (518_400.0, 1200.0),
    (921_600.0, 2500.0),
    (2_073_600.0, 4000.0),
];
/// The rate that it gives each of VP9's spatial layers, against the next.
const SPATIAL_RATIO: f64 = 0.55;

/// The encodings, each with a resolution, and the capture that they are scaled from.
struct Simulcast {
    rungs: Vec<Layer>,
    capture: (u16, u16),
}

fn size(rung: &Layer) -> (u16, u16) {
    rung.resolution.unwrap_or(USUAL_CAPTURE)
}

fn pixels((width, height): (u16, u16)) -> f64 {
    f64::from(width) * f64::from(height)
}

/// The field is an unsigned long, which would wrap.
fn bits(rung: &Layer) -> u64 {
    bits_per_second(rung).min(u32::MAX.into())
}

fn simulcast(job: &mut Job, tool: &str) -> Result<Simulcast> {
    let mut rungs = job.ladder(tool, MOST_ENCODINGS)?;
    job.warn_without_resolutions("each encoding has half the width of the next, from 1280 × 720");
    for (halvings, rung) in rungs.iter_mut().rev().enumerate() {
        rung.resolution = job.resolution(rung).or(Some((USUAL_CAPTURE.0 >> halvings, USUAL_CAPTURE.1 >> halvings)));
    }
    let largest = rungs.iter().map(size).max_by_key(|size| size.1).unwrap_or(USUAL_CAPTURE);
    let least = LEAST_CAPTURES[rungs.len() - 1];
    let times = (pixels(least) / pixels(largest)).sqrt().ceil().max(1.0) as u16;
    let capture = (largest.0.saturating_mul(times), largest.1.saturating_mul(times));
    if rungs.len() > 1 {
        let message = format!(
            "these settings are for a capture of {} × {}; from one under {} × {}, the browser sends fewer encodings",
            capture.0, capture.1, least.0, least.1
        );
        job.warn("capture_size", message);
    }
    warn_of_targets(job, &rungs);
    Ok(Simulcast { rungs, capture })
}

fn target_kbps(rung: &Layer) -> f64 {
    let own = pixels(size(rung));
    let above = TARGETS_KBPS.iter().position(|row| row.0 >= own).unwrap_or(TARGETS_KBPS.len() - 1);
    let (low, high) = (TARGETS_KBPS[above.saturating_sub(1)], TARGETS_KBPS[above]);
    let listed = low.1 + (high.1 - low.1) * ((own - low.0) / (high.0 - low.0).max(1.0)).clamp(0.0, 1.0);
    listed.max(0.75 * rung.source_kbps).min(rung.source_kbps).floor()
}

/// Under the top encoding, a browser aims at less than `maxBitrate`.
fn warn_of_targets(job: &mut Job, rungs: &[Layer]) {
    let lower = rungs.len() - 1;
    let aimed = |(index, rung): (usize, &Layer)| Layer {
        source_kbps: if index < lower { target_kbps(rung) } else { rung.source_kbps },
        ..*rung
    };
    let sent: Vec<Layer> = rungs.iter().enumerate().map(aimed).collect();
    let short = sent.iter().zip(rungs).filter(|(sent, rung)| sent.source_kbps < 0.98 * rung.source_kbps);
    let short = words::listed(
        short.map(|(sent, rung)| format!("{} for {}", words::rounded(sent.source_kbps), words::kbps(rung.source_kbps))),
    );
    if !short.is_empty() {
        rescore(
            job,
            &format!("the browser will send less than maxBitrate in the lower encodings: about {short}"),
            job.lossless(),
            &sent,
            Delivery::Simulcast,
        );
    }
}

/// Those of `layers` that play.
fn rescore(job: &mut Job, departure: &str, title: Title, layers: &[Layer], delivery: Delivery) {
    let playing = crate::methods::ladder::playable(&title, layers, &mut Vec::new());
    let outcomes = evaluate(job.problem, &title, &TitlePlan::Layers(playing));
    job.rescored(departure, &outcomes, sent_kbps(layers, delivery), "");
}

pub fn encodings(job: &mut Job) -> Result<String> {
    let Simulcast { rungs, capture } = simulcast(job, "WebRTC simulcast")?;
    let scale = |rung: &Layer| f64::from(capture.1) / f64::from(size(rung).1);
    let encoding = |(number, rung): (usize, &Layer)| json!({ "rid": format!("l{number}"), "maxBitrate": bits(rung), "scaleResolutionDownBy": scale(rung) });
    let mut settings = json!({
        "direction": "sendonly",
        "sendEncodings": (1..).zip(&rungs).map(encoding).collect::<Vec<_>>(),
        "capture": { "width": capture.0, "height": capture.1 },
    });
    if job.problem.delivery == Delivery::Layered && rungs.len() > 1 {
        settings["svc"] = layered(job, &rungs, scale(&rungs[rungs.len() - 1]));
    }
    Ok(format!("{settings:#}"))
}

/// One encoding with spatial layers, whose rates the browser sets.
fn layered(job: &mut Job, rungs: &[Layer], scale: f64) -> Value {
    let (top, count) = (rungs[rungs.len() - 1], rungs.len());
    let through = |layers: usize| (0..layers).map(|layer| SPATIAL_RATIO.powi((count - 1 - layer) as i32)).sum::<f64>();
    let layer = |index: usize| Layer {
        resolution: Some((size(&top).0 >> (count - 1 - index), size(&top).1 >> (count - 1 - index))),
        ..Layer::at_rate(
            (top.source_kbps * through(index + 1) / through(count)).floor().max(1.0),
            0.0,
            job.problem.packets,
        )
    };
    let layers: Vec<Layer> = (0..count).map(layer).collect();
    let rates = words::listed(layers.iter().map(|layer| words::rounded(layer.source_kbps)));
    let departure = format!(
        "the settings under svc send one layered encoding instead; its layers' rates cannot be set, and come to about {rates} kbit/s"
    );
    let title = Title { worth: job.title.worth.clone(), ..job.lossless() };
    rescore(job, &departure, title, &layers, Delivery::Layered);
    json!({
        "codec": if job.codec() == Codec::Av1 { "video/AV1" } else { "video/VP9" },
        "direction": "sendonly",
        "sendEncodings": [{ "maxBitrate": bits(&top), "scaleResolutionDownBy": scale, "scalabilityMode": format!("L{count}T1") }],
    })
}

fn codec_name(job: &Job) -> &'static str {
    match job.title.curve.codec {
        None => "vp8",
        Some(Codec::H264) => "h264",
        Some(Codec::Hevc) => "h265",
        Some(Codec::Vp9) => "vp9",
        Some(Codec::Av1) => "av1",
    }
}

pub fn livekit(job: &mut Job) -> Result<String> {
    let Simulcast { rungs, .. } = simulcast(job, "LiveKit")?;
    let (top, lower) = rungs.split_last().expect("a ladder has a rung");
    // It sends its top encoding at the size of the capture.
    let (width, height) = size(top);
    if rungs.len() > 1 && width.max(height) < LEAST_CAPTURES[rungs.len() - 1].0 {
        job.warn(
            "fewer_encodings",
            format!(
                "LiveKit sends fewer encodings from {width} × {height}; plan with fewer layers, or a taller top one"
            ),
        );
    }
    if matches!(job.codec(), Codec::Vp9 | Codec::Av1) {
        job.warn("other_codec", "with VP9 or AV1 LiveKit sends one layered encoding, and sets the lower rates itself");
    }
    let preset = |rung: &Layer| format!("new VideoPreset({}, {}, {}, 30)", size(rung).0, size(rung).1, bits(rung));
    Ok(format!(
        "{}import {{ VideoPreset }} from \"livekit-client\";\n\nexport const roomOptions = {{\n  \
         videoCaptureDefaults: {{ resolution: {{ width: {width}, height: {height}, frameRate: 30 }} }},\n  \
         publishDefaults: {{\n    videoCodec: \"{}\",\n    simulcast: {},\n    videoEncoding: {{ maxBitrate: {}, maxFramerate: 30 }},\n    \
         videoSimulcastLayers: [{}],\n  }},\n}};\n",
        script::comment("//", &job.remarks("Options for LiveKit's new Room(roomOptions)")),
        codec_name(job),
        !lower.is_empty(),
        bits(top),
        lower.iter().map(preset).collect::<Vec<_>>().join(", "),
    ))
}

pub fn jitsi(job: &mut Job) -> Result<String> {
    const NAMES: [&str; MOST_ENCODINGS] = ["low", "standard", "high"];
    let planned = job.ladder("Jitsi", MOST_ENCODINGS)?;
    // It always has three encodings, each half as wide as the next. Missing ones get a third of the rate above.
    let mut rungs = planned.clone();
    while rungs.len() < MOST_ENCODINGS {
        rungs.insert(0, Layer::at_rate((rungs[0].source_kbps / 3.0).ceil(), 0.0, job.problem.packets));
    }
    for (halvings, rung) in rungs.iter_mut().rev().enumerate() {
        rung.resolution = Some((USUAL_CAPTURE.0 >> halvings, USUAL_CAPTURE.1 >> halvings));
    }
    let is_as_planned = planned.len() == MOST_ENCODINGS
        && planned.iter().zip(&rungs).all(|(own, sent)| job.resolution(own).is_none_or(|own| own.1 == size(sent).1));
    if !is_as_planned {
        rescore(
            job,
            "Jitsi always sends three encodings, of 180p, 360p and 720p",
            job.lossless(),
            &rungs,
            Delivery::Simulcast,
        );
    }
    warn_of_targets(job, &rungs);
    let codec = if job.codec() == Codec::Hevc { "vp8" } else { codec_name(job) };
    let rates: Vec<String> = NAMES.iter().zip(&rungs).map(|(name, rung)| format!("{name}: {}", bits(rung))).collect();
    Ok(format!(
        "{}config.resolution = 720;\nconfig.videoQuality = {{\n  codecPreferenceOrder: [\"{}\"],\n  {codec}: {{ scalabilityModeEnabled: false, maxBitratesVideo: {{ {} }} }},\n}};\n",
        script::comment("//", &job.remarks("Lines for the end of Jitsi Meet's config.js")),
        codec.to_uppercase(),
        rates.join(", "),
    ))
}
