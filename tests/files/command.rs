#![cfg(feature = "cli")]

#[path = "../support/runner.rs"]
mod runner;

use serde_json::{Value, json};

use crate::exports::studio;

fn result(arguments: &str) -> Value {
    runner::json_of(arguments, &Value::Null)
}

#[track_caller]
fn assert_refused(arguments: &str, words: &str) {
    runner::assert_refused(arguments, "", words);
}

const TWO_TABLES: &str = "--audience links.xlsx --curve encodes.csv --where curve.clip=news";

#[test]
fn one_command_plans_from_two_tables_and_settings_come_after_them() {
    let plan = result(&format!(
        "plan {TWO_TABLES} --method layering --set transport=reliable --set audience.clients[0].kbps=500"
    ));
    let rates: Vec<&Value> =
        plan["titles"][0]["layers"].as_array().unwrap().iter().map(|layer| &layer["source_kbps"]).collect();
    assert_eq!(json!([plan["metric"], plan["viewers"], rates]), json!(["vmaf", 1820.0, [500.0, 2400.0]]));
}

#[test]
fn a_manifest_and_a_trace_go_into_a_plan() {
    assert_eq!(result(&format!("plan {TWO_TABLES} --ladder ladder.mpd"))["sent_kbps"], 3500.5);
    assert_eq!(
        result(&format!("plan {TWO_TABLES} --trace ping-linux.txt --method layering"))["over_failure_limit_share"],
        1.0
    );
}

#[test]
fn imports_print_the_fields_of_the_contract() {
    assert_eq!(
        result("import audience links.csv")["clients"][1],
        json!({ "kbps": 2400, "loss": 0.005, "count": 1300, "id": "Büro" })
    );
    assert_eq!(
        result("import curve encodes.csv --where clip~spo")["points"],
        json!([[300, 22], [900, 51], [2400, 78]])
    );
    assert_eq!(result("import ladder ladder.m3u8"), json!({ "rates_kbps": [300.0, 800.5, 2400.0] }));
    let trace = result("import trace ping-linux.txt");
    assert_eq!(
        json!([trace["sent"], trace["lost"], trace["bursts"], trace["loss"], trace["interval_ms"]]),
        json!([10, 4, 3, 0.4, 1001.0])
    );
}

#[test]
fn flags_that_would_go_unused_or_to_the_wrong_table_are_refused() {
    assert_refused(&format!("plan {TWO_TABLES} --unit kbps=Mbit/s"), "give audience.kbps=Mbit/s or curve.kbps=Mbit/s");
    assert_refused("plan --audience links.csv --curve encodes.csv", "--where curve.COLUMN=TEXT");
    assert_refused("plan --column kbps=a", "there is no table to read");
    assert_refused("import audience links.csv --column kbps=downlaod_kbps", "did you mean \"download_kbps\"?");
    assert_refused("import audience links.csv --where name=Attic", "\"name\" holds \"Café\", \"Büro\", \"Fibre\"");
    assert_refused(&format!("export hls {TWO_TABLES} --title sport"), "found no title \"sport\"");
}

#[test]
fn all_open_questions_come_in_one_error_with_a_command_that_runs() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("links.csv", "a $(b)'s down,peak down\n2,3\n8,9"),
        ("rtp.csv", "ssrc,seq\na,1\nb,7\na,2\nb,8"),
        (
            "both.m3u8",
            "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=900000,CODECS=\"av01\"\na\n#EXT-X-STREAM-INF:BANDWIDTH=5,CODECS=\"vp09\"\nb",
        ),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    std::fs::write(folder.path().join("encodes.csv"), crate::sample("encodes.csv")).unwrap();
    let shell =
        |line: &str| std::process::Command::new("sh").args(["-c", line]).current_dir(folder.path()).output().unwrap();
    let files = "--audience links.csv --curve encodes.csv --trace rtp.csv --ladder both.m3u8";
    let asked = shell(&format!("'{}' plan {files} --json", env!("CARGO_BIN_EXE_layerplan")));
    let error: Value = serde_json::from_slice(&asked.stderr).unwrap();
    assert_eq!((asked.status.code(), error["message"].as_str().unwrap().matches(". Also, ").count()), (Some(2), 4));
    let plan: Value = serde_json::from_slice(&shell(error["suggested_command"].as_str().unwrap()).stdout).unwrap();
    assert_eq!(json!([plan["viewers"], plan["sent_kbps"]]), json!([2.0, 900.0]));
}

#[test]
fn the_calculator_takes_each_kind_of_question() {
    assert_eq!(result("fec --loss 0.05 --source 8 --max-block-failure 1e-3")["parity"], 4);
    assert_eq!(
        result("fec --loss 0.01 --max-delay-ms 100 --kbps 3840 --max-overhead 0.05 --code raptorq")["source"],
        40
    );
    assert_eq!(result("fec --loss 0.01 --code srt --columns 10 --rows 5 --columns-only")["parity"], 10);
    assert!(runner::run("fec --loss 0.1 --burst 4 --source 20 --parity 10", "").out.contains("651 times as often"));
    assert_refused("fec --loss 0.01 --code smpte --source 40 --parity 2", "give its columns and rows");
}

#[test]
fn a_measured_curve_rises_near_the_rates_asked_for() {
    let folder = studio();
    let video = folder.path().join("input.mp4").display().to_string();
    for (metric, range) in [("psnr", 15.0..50.0), ("ssim", 0.2..1.0)] {
        let curve = result(&format!(
            "measure-curve {video} --rates-kbps 200,1600 --heights 90,180 --seconds 1 --metric {metric}"
        ));
        let [(low_kbps, low), (high_kbps, high)]: [(f64, f64); 2] =
            serde_json::from_value(curve["points"].clone()).unwrap();
        assert!((100.0..300.0).contains(&low_kbps) && (800.0..2400.0).contains(&high_kbps), "{curve}");
        assert!(low < high && range.contains(&low) && range.contains(&high), "{curve}");
        assert_eq!((&curve["metric"], &curve["resolutions"][1]), (&json!(metric), &json!([320, 180])));
    }
}

#[test]
fn measuring_says_what_is_missing() {
    assert_refused("measure-curve links.csv --ffmpeg ./no-such-program", "install FFmpeg");
    assert_refused("measure-curve links.csv", "could not read a video from links.csv");
}
