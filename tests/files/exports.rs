//! Exports, run in the tools that they are for. These tests need `ffmpeg`, `ffprobe` and `sh`.

use std::fs;
use std::net::UdpSocket;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use layerplan::{ExportFormat, FecQuery, Scenario, import};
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

pub fn succeeds(command: &mut Command) -> String {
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

/// Runs a script in `folder`, where `stand_ins` are programs that write their arguments to `calls`.
fn run(folder: &Path, script: &str, arguments: &[&str], stand_ins: &[&str]) -> String {
    for &name in stand_ins {
        let stays = if name == "srt-live-transmit" { "echo target connected; exec sleep 60" } else { "" };
        fs::write(folder.join(name), format!("#!/bin/sh\nprintf '%s\\n' \"$*\" >> calls\n{stays}")).unwrap();
        fs::set_permissions(folder.join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let printed = succeeds(
        Command::new("sh").args(["-c", script, "script"]).args(arguments).env("PATH", path).current_dir(folder),
    );
    assert_eq!(printed, "", "a name was run as a command");
    fs::read_to_string(folder.join("calls")).unwrap_or_default()
}

pub fn probe(file: &Path) -> Value {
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
fn an_hls_ladder_plays_and_its_script_imports_with_the_plans_rates() {
    let (folder, script) = (studio(), text(ExportFormat::Hls, TITLE));
    run(folder.path(), &script, &["input.mp4", "my ladder"], &[]);
    let master = folder.path().join("my ladder/master.m3u8");
    assert_eq!(probe(&master)["streams"].as_array().unwrap().len(), 2);
    assert_eq!(import::ladder(script.as_bytes()).unwrap().rates_kbps, [150.5, 400.0]);
}

#[test]
fn the_prompeg_script_sends_the_matrix_that_it_names_and_stays_within_the_link() {
    let changes = [("audience.clients[0]", r#"{"kbps": 1500, "loss": 0.002}"#), ("max_delay_ms", "500")];
    let (folder, script) =
        (studio(), layerplan::export(&one_link(&changes), ExportFormat::Prompeg, None).unwrap().text);
    // The ports are held, so that no packet goes to another program.
    let hold = |base: u16| {
        (0..16).map(|offset| UdpSocket::bind(("127.0.0.1", base + offset)).ok()).collect::<Option<Vec<_>>>()
    };
    let (base, sockets) = (20_000..30_000).step_by(16).find_map(|base| Some((base, hold(base)?))).unwrap();
    let receive = |socket: &UdpSocket| {
        socket.set_read_timeout(Some(Duration::from_secs(4))).unwrap();
        let mut packet = [0; 1500];
        std::iter::from_fn(|| socket.recv(&mut packet).ok().map(|length| packet[..length].to_vec())).collect::<Vec<_>>()
    };
    let streams = std::thread::scope(|scope| {
        let threads = [&sockets[0], &sockets[2], &sockets[4]].map(|socket| scope.spawn(|| receive(socket)));
        run(folder.path(), &script, &["input.mp4", "127.0.0.1", &base.to_string()], &[]);
        threads.map(|thread| thread.join().unwrap())
    });
    assert!(script.contains(&format!("-fec prompeg=l={}:d={} ", streams[1][0][25], streams[1][0][26])), "{script}");
    // With IP and UDP, over the clip's two seconds. The bad day leaves 90% of the link.
    let kbps = streams.iter().flatten().map(|packet| packet.len() + 28).sum::<usize>() as f64 * 8.0 / 2000.0;
    assert!((1150.0..1350.0).contains(&kbps), "{kbps}");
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

fn one_link(changes: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::starter("link").unwrap();
    changes.iter().for_each(|(path, value)| scenario.set(path, value).unwrap());
    scenario
}

fn number_after(text: &str, words: &str) -> f64 {
    let text = text.replace("\n# ", " ");
    let rest = text.split_once(words).unwrap_or_else(|| panic!("{words} is not in {text}")).1;
    rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap()
}

#[test]
fn netem_gets_the_wider_channel_at_each_layers_pace() {
    let changes = [("all_links", r#"{"loss": 0.05, "burst_ms": 100, "loss_in_burst": 0.5, "loss_between": 0.001}"#)];
    let script = layerplan::export(&scenario("a", &changes), ExportFormat::Netem, None).unwrap().text;
    let leaving = |layer| {
        let call = run(tempfile::tempdir().unwrap().path(), &script, &[layer], &["tc"]);
        assert!(call.ends_with(" 50% 0.1%\n"), "{call}");
        call.rsplit(' ').nth(2).unwrap().trim_end_matches('%').parse::<f64>().unwrap() / 100.0
    };
    let good = 1.0 - 0.049 / 0.499;
    for (layer, packets) in [("1", 24.0), ("2", 63.0)] {
        assert!((leaving(layer) - good * (1.0 - f64::exp(-1000.0 / packets / (100.0 * good)))).abs() < 1e-7);
    }
}

#[test]
fn where_no_setting_keeps_the_promise_the_best_one_says_how_often_it_glitches_and_what_would_help() {
    let fading = [("all_links", r#"{"loss": 0.05, "burst_ms": 200}"#)];
    assert!(layerplan::plan(&one_link(&fading)).unwrap().titles[0].layers.is_empty());
    for format in [ExportFormat::Srt, ExportFormat::Prompeg, ExportFormat::WfbNg, ExportFormat::Sunshine] {
        assert_says(
            &layerplan::export(&one_link(&fading), format, None).unwrap().warnings,
            "between glitches, where promise",
        );
    }
    let needed_ms = number_after(
        &layerplan::export(&one_link(&fading), ExportFormat::Srt, None).unwrap().text,
        "a max_delay_ms of ",
    );
    let patient = one_link(&[fading[0], ("max_delay_ms", &needed_ms.to_string())]);
    let export = layerplan::export(&patient, ExportFormat::Srt, None).unwrap();
    assert!(
        export.warnings.iter().all(|warning| warning.code != "glitches_too_often")
            && export.text.contains("serves 100%"),
        "{}",
        export.text
    );
}

#[test]
fn wfb_ng_gets_the_plans_block_or_the_nearest_that_it_can_send() {
    let layer = layerplan::plan(&one_link(&[])).unwrap().titles.remove(0).layers.remove(0);
    let text = layerplan::export(&one_link(&[]), ExportFormat::WfbNg, None).unwrap().text;
    assert!(text.ends_with(&format!("[video]\nfec_k = {}\nfec_n = {}\n", layer.k, layer.n)), "{text}");

    let long = one_link(&[("block_ms", "1000"), ("max_delay_ms", "1000")]);
    let text = layerplan::export(&long, ExportFormat::WfbNg, None).unwrap().text;
    let [k, n, kbps] = ["fec_k = ", "fec_n = ", "encoder to "].map(|words| number_after(&text, words));
    let bad_day = FecQuery::new(0.03, k as u32).burst(3.0).stream(kbps, 1200).with_parity((n - k) as u32).unwrap();
    assert!(n <= 255.0 && kbps * n / k <= 5400.0 / 1.0333 && bad_day.failure_interval_s.unwrap() >= 1800.0, "{text}");
    assert!(
        layerplan::export(&scenario("a", &[]), ExportFormat::WfbNg, None)
            .unwrap_err()
            .message
            .contains("max_layers to 1")
    );
}

#[test]
fn sunshine_gets_a_percentage_whose_frames_keep_the_promise_within_the_link() {
    let changes = [("audience.clients[0]", r#"{"kbps": 40000, "loss": 0.002}"#), ("curve.points[5][0]", "80000")];
    let text = layerplan::export(&one_link(&changes), ExportFormat::Sunshine, None).unwrap().text;
    let [percent, client_kbps] = ["fec_percentage = ", "bitrate to "].map(|words| number_after(&text, words));
    let video_kbps = client_kbps * (100.0 - percent) / 100.0 - 192.0 - 500.0;
    let k = (video_kbps / 60.0 / 9.6).ceil();
    let parity = (k * percent / 100.0).ceil();
    let interval_s =
        |parity: f64| 1.0 / 60.0 / FecQuery::new(0.003, k as u32).with_parity(parity as u32).unwrap().block_failure;
    assert!(interval_s(parity) >= 1800.0 && interval_s(parity - 1.0) < 1800.0, "{text}");
    assert!((33_000.0..36_000.0 / 1.0333).contains(&(video_kbps * (1.0 + parity / k))), "{text}");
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

fn call(changes: &[(&str, &str)], format: ExportFormat) -> layerplan::Export {
    let mut scenario = Scenario::starter("call").unwrap();
    scenario.set("method", r#"{"name": "ladder", "rates_kbps": [140, 600, 2000]}"#).unwrap();
    changes.iter().for_each(|(path, value)| scenario.set(path, value).unwrap());
    layerplan::export(&scenario, format, None).unwrap()
}

#[test]
fn webrtc_names_its_capture_what_the_browser_will_send_and_a_layered_encoding() {
    let export = call(&[], ExportFormat::Webrtc);
    let settings: Value = serde_json::from_str(&export.text).unwrap();
    assert_eq!((&settings["capture"], &settings["svc"]), (&json!({ "width": 1280, "height": 720 }), &Value::Null));
    assert_says(&export.warnings, "about 500 for 600 kbit/s");
    let layered: Value = serde_json::from_str(&call(&[("delivery", "layered")], ExportFormat::Webrtc).text).unwrap();
    assert_eq!(
        layered["svc"]["sendEncodings"],
        json!([{ "maxBitrate": 2_000_000, "scalabilityMode": "L3T1", "scaleResolutionDownBy": 1.0 }])
    );
}

#[test]
fn livekit_and_jitsi_get_each_encoding_and_jitsi_is_scored_at_its_own_sizes() {
    let presets = "[new VideoPreset(320, 180, 140000, 30), new VideoPreset(640, 360, 600000, 30)]";
    assert!(call(&[], ExportFormat::Livekit).text.contains(presets));
    let jitsi = call(&[], ExportFormat::Jitsi);
    assert!(
        jitsi.text.contains("{ low: 140000, standard: 600000, high: 2000000 }") && !jitsi.text.contains("always sends")
    );
    assert_says(&call(&[("method.rates_kbps", "[300, 400]")], ExportFormat::Jitsi).warnings, "always sends three");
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
    for format in [ExportFormat::WfbNg, ExportFormat::Sunshine] {
        let named = one_link(&[("titles", &json!([{ "name": name }]).to_string())]);
        let text = layerplan::export(&named, format, None).unwrap().text;
        assert!(text.lines().all(|line| line.starts_with('#') || line.starts_with("fec_") || line == "[video]"));
    }
    assert!(!text(ExportFormat::Webrtc, &name).contains("echo"));
    for format in [ExportFormat::Livekit, ExportFormat::Jitsi] {
        let named = format!("{name}\u{2028}echo");
        assert!(
            text(format, &named)
                .split(['\n', '\u{2028}'])
                .filter(|line| line.contains("echo"))
                .all(|line| line.starts_with("//"))
        );
    }
    for format in [ExportFormat::Ffmpeg, ExportFormat::Srt, ExportFormat::Prompeg] {
        let calls =
            run(tempfile::tempdir().unwrap().path(), &text(format, &name), &[], &["ffmpeg", "srt-live-transmit"]);
        assert!(calls.contains(&format!("title={}", name.replace('\n', " "))), "{calls}");
    }
    run(tempfile::tempdir().unwrap().path(), &text(ExportFormat::Netem, &name), &["1"], &["tc"]);
}
