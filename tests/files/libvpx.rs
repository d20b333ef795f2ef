//! The libvpx export, compiled and run. These tests need `cc`, libvpx's headers, `vpxdec` and `ffmpeg`.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use layerplan::{ExportFormat, Scenario};
use serde_json::{Value, json};

use crate::exports::succeeds;
use crate::sample_path;

const SIZE: (usize, usize) = (640, 360);
const FRAMES: usize = 100;
const SECONDS: f64 = FRAMES as f64 / 25.0;

fn filmed() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let source = "mandelbrot=size=640x360:rate=25:maxiter=200:start_scale=0.1,noise=alls=4:allf=t";
    let output = ["-frames:v", &FRAMES.to_string(), "-pix_fmt", "yuv420p", "source.yuv"];
    succeeds(Command::new("ffmpeg").args(["-f", "lavfi", "-i", source]).args(output).current_dir(&folder));
    folder
}

/// Encodes `layers.ivf`, and gives the rate through each layer.
fn encode(folder: &Path, rates: &[f64], resolutions: Value) -> Vec<f64> {
    let scenario = json!({
        "method": { "name": "ladder", "rates_kbps": rates },
        "curve": { "points": [[150, 30], [400, 33], [1000, 36]], "resolutions": resolutions },
        "audience": { "clients": [{ "kbps": 2000 }] },
    });
    let export =
        layerplan::export(&Scenario::from_json(&scenario.to_string()).unwrap(), ExportFormat::Libvpx, None).unwrap();
    fs::write(folder.join("layers.c"), export.text).unwrap();
    let mut compile = Command::new("cc");
    succeeds(
        compile
            .args(["-Wall", "-Werror", "-I.", "-o", "encode"])
            .arg(sample_path("encode_layers.c"))
            .arg("-lvpx")
            .current_dir(folder),
    );
    let encoded = Command::new(folder.join("encode"))
        .args([SIZE.0, SIZE.1].map(|side| side.to_string()))
        .stdin(File::open(folder.join("source.yuv")).unwrap())
        .stdout(File::create(folder.join("layers.ivf")).unwrap())
        .output()
        .unwrap();
    assert!(encoded.status.success(), "{encoded:?}");
    let mut kbps = 0.0;
    let through = |bytes: &str| {
        kbps += bytes.parse::<f64>().unwrap() * 8.0 / 1000.0 / SECONDS;
        kbps
    };
    String::from_utf8(encoded.stderr).unwrap().lines().map(through).collect()
}

fn decode(folder: &Path, layer: usize) -> Vec<u8> {
    let flags = ["--i420", "-o", "decoded.yuv", &format!("--svc-decode-layer={layer}"), "layers.ivf"];
    succeeds(Command::new("vpxdec").args(flags).current_dir(folder));
    fs::read(folder.join("decoded.yuv")).unwrap()
}

fn psnr(folder: &Path, decoded: &[u8]) -> f64 {
    let source = fs::read(folder.join("source.yuv")).unwrap();
    let squares: u64 = source.iter().zip(decoded).map(|(&a, &b)| u64::from(a.abs_diff(b)).pow(2)).sum();
    10.0 * (255.0 * 255.0 * source.len() as f64 / squares as f64).log10()
}

#[test]
fn every_layer_decodes_at_its_rate_with_resolutions_or_without() {
    let (folder, rates) = (filmed(), [150.0, 400.0, 1000.0]);
    for resolutions in [json!([[160, 90], [320, 180], [640, 360]]), Value::Null] {
        for (layer, (found, wanted)) in encode(folder.path(), &rates, resolutions).into_iter().zip(rates).enumerate() {
            assert!((0.85..1.1).contains(&(found / wanted)), "{found} kbit/s for {wanted}");
            assert_eq!(decode(folder.path(), layer).len(), (SIZE.0 * SIZE.1 * 3 / 2 * FRAMES) >> (4 - 2 * layer));
        }
    }
}

#[test]
fn the_layered_starter_charges_about_what_layers_cost() {
    let folder = filmed();
    let point = |rates: &[f64]| {
        let kbps = encode(folder.path(), rates, Value::Null)[rates.len() - 1];
        (kbps, psnr(folder.path(), &decode(folder.path(), rates.len() - 1)))
    };
    let (layered, low, high) = (point(&[150.0, 400.0, 1000.0]), point(&[600.0]), point(&[1000.0]));
    let alone_kbps = low.0 * (high.0 / low.0).powf((layered.1 - low.1) / (high.1 - low.1));
    let measured = (layered.0 - alone_kbps) / 2.0;
    println!(
        "{layered:?}, {low:?}, {high:?}: {alone_kbps:.0} kbit/s as one stream; each added layer costs {measured:.0}"
    );
    let starter: Value = serde_json::from_str(&Scenario::starter("broadcast").unwrap().to_json()).unwrap();
    assert!((0.6..1.6).contains(&(measured / starter["layer_overhead_kbps"].as_f64().unwrap())), "{measured}");
}
