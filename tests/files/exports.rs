//! Exports, run in the tools that they are for. These tests need `ffmpeg`, `ffprobe` and `sh`.

use std::fs;
use std::net::UdpSocket;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use layerplan::{ExportFormat, Scenario, import};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::assert_says;

const TITLE: &str = "a'; echo \"$(id)";

fn scenario(title: &str, changes: &[(&str, &str)]) -> Scenario {
    let document = json!({
        "method": { "name": "ladder", "rates_kbps": [150.5, 400], "parity_share": 0.5 },
        "block_ms": 1000,
        "titles": [{
            "name": title,
            "curve": { "metric": "psnr", "points": [[100, 30], [400, 38]], "resolutions": [[160, 90], [320, 180]] },
            "audience": { "clients": [
                { "kbps": 300, "loss": 0.05, "burst": 4, "rtt_ms": 40, "id": title },
                { "kbps": 900, "loss": 0.01, "count": 3 },
                { "kbps": 20 },
            ] },
        }],
    });
    let mut scenario = Scenario::from_json(&document.to_string()).unwrap();
    changes.iter().for_each(|(path, value)| scenario.set(path, value).unwrap());
    scenario
}

fn text(format: ExportFormat, title: &str) -> String {
    layerplan::export(&scenario(title, &[]), format, None).unwrap().text
}

fn succeeds(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A folder with a short, noisy `input.mp4`.
pub fn studio() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let source = "testsrc2=size=320x180:rate=25:duration=2,noise=alls=20:allf=t";
    succeeds(
        Command::new("ffmpeg")
            .args(["-f", "lavfi", "-i", source, "-preset", "ultrafast", "input.mp4"])
            .current_dir(&folder),
    );
    folder
}

/// Runs a script in `folder`, where `stand_ins` are programs that write their arguments to `calls`, and their input to a file.
fn run(folder: &Path, script: &str, arguments: &[&str], stand_ins: &[&str]) -> String {
    for name in stand_ins {
        fs::write(folder.join(name), "#!/bin/sh\ncat > \"input-$$\"\nprintf '%s\\n' \"$*\" >> calls\n").unwrap();
        fs::set_permissions(folder.join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let printed = succeeds(
        Command::new("sh").args(["-c", script, "script"]).args(arguments).env("PATH", path).current_dir(folder),
    );
    assert_eq!(printed, "", "a name was run as a command");
    fs::read_to_string(folder.join("calls")).unwrap_or_default()
}

fn probe(file: &Path) -> Value {
    serde_json::from_str(&succeeds(
        Command::new("ffprobe").args(["-of", "json", "-show_format", "-show_streams"]).arg(file),
    ))
    .unwrap()
}

#[test]
fn the_ffmpeg_script_encodes_each_layer_under_the_titles_own_name() {
    let folder = studio();
    run(folder.path(), &text(ExportFormat::Ffmpeg, TITLE), &[], &[]);
    for (name, height, bits) in [("layer1.mp4", 90, 150_500.0), ("layer2.mp4", 180, 400_000.0)] {
        let found = probe(&folder.path().join("layers").join(name));
        assert_eq!(
            (&found["format"]["tags"]["title"], &found["streams"][0]["height"]),
            (&json!(TITLE), &json!(height))
        );
        let ratio = found["streams"][0]["bit_rate"].as_str().unwrap().parse::<f64>().unwrap() / bits;
        assert!((0.6..1.4).contains(&ratio), "{name} has {ratio} of its rate");
    }
}

#[test]
fn an_hls_ladder_plays_and_imports_with_the_same_rates() {
    let (folder, script) = (studio(), text(ExportFormat::Hls, TITLE));
    run(folder.path(), &script, &["input.mp4", "my ladder"], &[]);
    let master = folder.path().join("my ladder/master.m3u8");
    assert_eq!(probe(&master)["streams"].as_array().unwrap().len(), 2);
    for file in [fs::read(master).unwrap(), script.into()] {
        assert_eq!(import::ladder(&file).unwrap().rates_kbps, [150.5, 400.0]);
    }
}

#[test]
fn the_prompeg_script_sends_parity_for_the_matrix_that_it_names() {
    let (folder, script) = (studio(), text(ExportFormat::Prompeg, TITLE));
    // Both layers' ports are held, so that no packet goes to another program.
    let hold = |base: u16| {
        (0..16).map(|offset| UdpSocket::bind(("127.0.0.1", base + offset)).ok()).collect::<Option<Vec<_>>>()
    };
    let (base, sockets) = (20_000..30_000).step_by(16).find_map(|base| Some((base, hold(base)?))).unwrap();
    run(folder.path(), &script, &["input.mp4", "127.0.0.1", &base.to_string()], &[]);
    let mut packet = [0; 1500];
    sockets[2].set_nonblocking(true).unwrap();
    sockets[2].recv(&mut packet).expect("column parity arrives");
    assert!(
        script.contains(&format!("-fec prompeg=l={}:d={} \"rtp://$host:$((port + 0))\"", packet[25], packet[26])),
        "{script}"
    );
}

#[test]
fn the_srt_script_pipes_each_layer_to_a_caller_with_its_filter() {
    let folder = studio();
    let calls = run(folder.path(), &text(ExportFormat::Srt, TITLE), &[], &["srt-live-transmit"]);
    for port in [9000, 9010] {
        assert!(
            calls
                .lines()
                .any(|call| call.contains(&format!("srt://127.0.0.1:{port}?"))
                    && call.contains("&packetfilter=fec,cols:")),
            "{calls}"
        );
    }
    let streams = fs::read_dir(&folder)
        .unwrap()
        .flatten()
        .filter(|file| file.file_name().to_string_lossy().starts_with("input-"));
    assert_eq!(
        streams.map(|file| probe(&file.path())["streams"][0]["codec_name"].take()).collect::<Vec<_>>(),
        ["h264"; 2]
    );
}

#[test]
fn netem_gets_each_clusters_link_even_where_the_transport_hides_its_loss() {
    for transport in ["datagram", "reliable"] {
        let script =
            layerplan::export(&scenario(TITLE, &[("transport", transport)]), ExportFormat::Netem, None).unwrap().text;
        let calls =
            ["1", "2"].map(|layer| run(tempfile::tempdir().unwrap().path(), &script, &[layer, "test0"], &["tc"]));
        assert_eq!(
            calls[0],
            "qdisc replace dev test0 root netem rate 314kbit delay 40ms loss gemodel 1.3157895% 25% 100% 0%\n"
        );
        assert_eq!(calls[1], "qdisc replace dev test0 root netem rate 941kbit loss random 1%\n");
    }
}

#[test]
fn an_export_that_departs_from_the_plan_has_the_score_of_what_it_sends() {
    let as_sent = scenario("a", &[("delivery", "simulcast"), ("transport", "reliable"), ("method.parity_share", "0")]);
    assert_eq!(layerplan::export(&as_sent, ExportFormat::Hls, None).unwrap().warnings, []);
    let score = layerplan::plan(&as_sent).unwrap().mean_quality;
    let export = layerplan::export(&scenario("a", &[("layer_overhead_kbps", "50")]), ExportFormat::Hls, None).unwrap();
    assert_says(&export.warnings, &format!("scores a mean psnr of {}", (score * 1000.0).round() / 1000.0));
    assert_says(&export.warnings, "sends 550.5 kbit/s");
}

#[test]
fn an_xor_export_scores_under_the_plans_ideal_code() {
    let planned = layerplan::plan(&scenario("a", &[])).unwrap().mean_quality;
    for format in [ExportFormat::Srt, ExportFormat::Prompeg] {
        let message = layerplan::export(&scenario("a", &[]), format, None).unwrap().warnings.remove(0).message;
        let score: f64 = message.split_once("psnr of ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
        assert!(score < planned && score > 0.9 * planned, "{message}");
    }
}

#[test]
fn webrtc_keeps_the_three_rates_that_serve_best() {
    let five_rungs = scenario("a", &[("method", r#"{"name": "ladder", "rates_kbps": [100, 200, 300, 350, 400]}"#)]);
    let export = layerplan::export(&five_rungs, ExportFormat::Webrtc, None).unwrap();
    let encodings = serde_json::from_str::<Value>(&export.text).unwrap()["sendEncodings"].take();
    let rates: Vec<&Value> = encodings.as_array().unwrap().iter().map(|encoding| &encoding["maxBitrate"]).collect();
    assert!(rates.len() == 3 && rates.contains(&&json!(300_000)) && rates.contains(&&json!(400_000)), "{encodings}");
    assert_says(&export.warnings, "takes only 3 of the 5 rates");
}

#[test]
fn libvpx_gets_each_spatial_layers_own_rate() {
    let code = text(ExportFormat::Libvpx, "a");
    for line in [
        "rc_target_bitrate = 400;",
        "ss_number_layers = 2;",
        "layer_target_bitrate[0] = 150;",
        "layer_target_bitrate[1] = 250;",
    ] {
        assert!(code.contains(line), "{code}");
    }
}

#[test]
fn what_a_tool_cannot_do_is_refused_with_the_reason() {
    let refusal = |changes: &[(&str, &str)], format| {
        layerplan::export(&scenario("a", changes), format, None).unwrap_err().message
    };
    assert!(refusal(&[("delivery", "simulcast")], ExportFormat::Libvpx).contains("set delivery to layered"));
    assert!(refusal(&[("method", "uep")], ExportFormat::Srt).contains("a block that mixes layers"));
    assert!(refusal(&[("all_links.kbps_scale", "0.01")], ExportFormat::Hls).contains("has no layers"));
}

#[test]
fn the_csv_has_a_row_for_every_link_whose_mean_is_the_plans() {
    let csv = text(ExportFormat::Csv, TITLE);
    let rows: Vec<csv::StringRecord> = csv::Reader::from_reader(csv.as_bytes()).records().flatten().collect();
    assert_eq!(
        rows.iter().map(|row| (&row[0], &row[7], &row[8])).collect::<Vec<_>>(),
        [(TITLE, "served", "1"), (TITLE, "served", "2"), (TITLE, "too_slow", "")]
    );
    let mean =
        rows.iter().map(|row| row[6].parse::<f64>().unwrap() * row[12].parse::<f64>().unwrap()).sum::<f64>() / 5.0;
    assert!((mean - layerplan::plan(&scenario(TITLE, &[])).unwrap().mean_quality).abs() < 1e-9);
}

#[test]
fn a_name_is_never_code_in_any_export() {
    let name = format!("=1+1\necho run\n*/ <script>{TITLE}`id` \\");
    assert!(text(ExportFormat::Csv, &name).lines().skip(1).all(|row| row.starts_with("\"'=1+1 echo run")));
    let report = text(ExportFormat::Report, &name);
    assert!(
        !report.contains("<script")
            && report.contains("&lt;script&gt;a&apos;; echo &quot;$(id)")
            && report.contains("<svg")
    );
    let code = text(ExportFormat::Libvpx, &name);
    assert!(
        code.lines()
            .filter(|line| line.contains("echo") || line.contains("id"))
            .all(|line| line.starts_with("//") || line.starts_with("void"))
    );
    assert!(!text(ExportFormat::Webrtc, &name).contains("echo"));
    for format in [ExportFormat::Ffmpeg, ExportFormat::Hls, ExportFormat::Srt, ExportFormat::Prompeg] {
        let calls =
            run(tempfile::tempdir().unwrap().path(), &text(format, &name), &[], &["ffmpeg", "srt-live-transmit"]);
        assert!(calls.contains(&format!("title={}", name.replace('\n', " "))), "{calls}");
    }
    run(tempfile::tempdir().unwrap().path(), &text(ExportFormat::Netem, &name), &["1"], &["tc"]);
}
