//! The HLS export, encoded, against what its playlist says.

use std::fs;
use std::path::Path;
use std::process::Command;

use layerplan::{ExportFormat, Scenario};
use serde_json::{Value, json};

use crate::exports::{probe, succeeds};

/// Encodes a noisy clip of this size with sound, and gives each variant's line and its playlist's name.
fn encoded(folder: &Path, size: &str, seconds: f64, codec: &str) -> Vec<(String, String)> {
    let video = format!("testsrc=size={size}:rate=25:duration={seconds},noise=alls=30:allf=t");
    let inputs =
        [video, format!("sine=duration={seconds}")].map(|source| ["-f".into(), "lavfi".into(), "-i".into(), source]);
    succeeds(
        Command::new("ffmpeg")
            .args(inputs.concat())
            .args(["-c:v", "ffv1", "-c:a", "flac", "input.mkv"])
            .current_dir(folder),
    );
    let scenario = json!({
        "delivery": "simulcast", "transport": "reliable",
        "method": { "name": "ladder", "rates_kbps": [150, 400] },
        "curve": { "codec": codec, "points": [[150, 30], [400, 38]], "resolutions": [[160, 90], [1280, 720]] },
        "audience": { "clients": [{ "kbps": 900 }] },
    });
    let script =
        layerplan::export(&Scenario::from_json(&scenario.to_string()).unwrap(), ExportFormat::Hls, None).unwrap().text;
    succeeds(Command::new("sh").args(["-c", &script, "script", "input.mkv", "my ladder"]).current_dir(folder));
    let master = fs::read_to_string(folder.join("my ladder/master.m3u8")).unwrap();
    master.lines().skip(2).collect::<Vec<_>>().chunks(2).map(|pair| (pair[0].into(), pair[1].into())).collect()
}

fn attribute<'a>(line: &'a str, name: &str) -> &'a str {
    let pairs = line.split([':', ',']).filter_map(|pair| pair.split_once('='));
    pairs.into_iter().find(|pair| pair.0 == name).unwrap_or_else(|| panic!("{line}")).1
}

#[test]
fn the_playlist_has_the_true_rates_and_sizes_of_an_odd_portrait_clip_which_is_never_enlarged() {
    let folder = tempfile::tempdir().unwrap();
    let (variants, ladder) = (encoded(folder.path(), "181x321", 6.0, "h264"), folder.path().join("my ladder"));
    assert_eq!(variants.len(), 2);
    for ((line, name), size) in variants.iter().zip(["90x158", "180x320"]) {
        let streams: Value = probe(&ladder.join(name))["streams"].take();
        assert_eq!(
            (attribute(line, "RESOLUTION"), format!("{}x{}", streams[0]["width"], streams[0]["height"])),
            (size, size.into())
        );
        let codecs = format!("CODECS=\"avc1.6400{:02x},mp4a.40.2\"", streams[0]["level"].as_u64().unwrap());
        assert!(
            line.contains(&codecs) && streams[1]["codec_name"] == "aac" && attribute(line, "FRAME-RATE") == "25.000",
            "{line}"
        );
        let playlist = fs::read_to_string(ladder.join(name)).unwrap();
        let files = playlist.lines().filter(|line| !line.starts_with('#'));
        let rates: Vec<f64> =
            files.map(|file| fs::metadata(ladder.join(file)).unwrap().len() as f64 * 8.0 / 2.0).collect();
        let [peak, average] =
            ["BANDWIDTH", "AVERAGE-BANDWIDTH"].map(|name| attribute(line, name).parse::<f64>().unwrap());
        assert!(
            rates.len() == 3 && (peak - rates.iter().copied().fold(0.0, f64::max)).abs() <= 1.0,
            "{line} {rates:?}"
        );
        assert!((average - rates.iter().sum::<f64>() / 3.0).abs() <= 1.0);
    }
}

#[test]
fn it_encodes_with_the_curves_codec() {
    for (codec, entry) in [("hevc", "hvc1.1.6.L"), ("vp9", "vp09.00.31.08"), ("av1", "av01.0.00M.08")] {
        let folder = tempfile::tempdir().unwrap();
        let (line, name) = encoded(folder.path(), "160x90", 0.4, codec).remove(0);
        assert!(line.contains(&format!("CODECS=\"{entry}")), "{line}");
        assert_eq!(probe(&folder.path().join("my ladder").join(name))["streams"][0]["codec_name"], codec);
    }
}

#[test]
fn measure_curve_scores_a_variable_frame_rate_like_a_steady_one() {
    let folder = tempfile::tempdir().unwrap();
    let quality = |name: &str, times: &str| {
        let source = format!("testsrc2=size=320x180:rate=30:duration=2,settb=1/1000,setpts={times}");
        let output = ["-fps_mode", "passthrough", "-enc_time_base", "1:1000", "-c:v", "ffv1", name];
        succeeds(Command::new("ffmpeg").args(["-f", "lavfi", "-i", &source]).args(output).current_dir(&folder));
        let flags =
            ["measure-curve", name, "--rates-kbps", "300,600", "--heights", "90,180", "--metric", "psnr", "--json"];
        let curve: Value = serde_json::from_str(&succeeds(
            Command::new(env!("CARGO_BIN_EXE_layerplan")).args(flags).current_dir(&folder),
        ))
        .unwrap();
        assert_eq!((&curve["codec"], &curve["by_height"][0]["height"]), (&json!("h264"), &json!(90)));
        curve["by_height"][1]["points"][0][1].as_f64().unwrap()
    };
    let (steady, varying) = (quality("steady.mkv", "PTS"), quality("varying.mkv", "'if(lt(N,30),N*8,240+(N-30)*58)'"));
    assert!(varying > steady - 2.0, "{varying} against {steady}");
}
