//! Throughput traces in each of their forms, and curves by height.

use layerplan::import::{self, Options};
use serde_json::{Value, json};

use crate::assert_says;

fn clients(file: &str) -> Value {
    json!(import::sessions(file.as_bytes(), &Options::default().file_name("drive")).unwrap())["clients"].take()
}

#[test]
fn every_form_gives_the_same_trace() {
    let expected = json!([{ "id": "drive", "trace": [[0.5, 2400], [0.5, 0], [0.5, 1200]] }]);
    let mahimahi: String =
        (1..=100).map(|i| 5 * i).chain((1..=50).map(|i| 1000 + 10 * i)).map(|ms| format!("{ms}\n")).collect();
    for file in [
        "duration_ms,bandwidth_kbps\n500,2400\n500,0\n500,1200\n",
        "Session;Time (s);Throughput (Mbit/s)\r\ndrive;7;2,4\r\ndrive;7,5;0\r\ndrive;8;1,2\r\n",
        r#"[{"duration_ms": 500, "bandwidth_kbps": 2400}, {"duration_ms": 500, "bandwidth_kbps": 0}, {"duration_ms": 500, "bandwidth_kbps": 1200}]"#,
        "0.0\t2.4\n0.5\t0\n\n1.0\t1.2\n",
        &mahimahi,
    ] {
        assert_eq!(clients(file), expected, "{file}");
    }
}

#[test]
fn a_table_has_a_client_for_each_session_and_files_join() {
    let file = "session,duration_ms,bandwidth_kbps,latency_ms\na,1000,900,40\nb,2000,50,100\na,1000,300,60\n";
    let expected = json!([
        { "id": "a", "rtt_ms": 50, "trace": [[1, 900], [1, 300]] },
        { "id": "b", "rtt_ms": 100, "trace": [[2, 50]] },
    ]);
    assert_eq!(clients(file), expected);
    let read = |file: &str| import::sessions(file.as_bytes(), &Options::default()).unwrap();
    let mut all = read(file);
    all.append(read("0 1\n1 3\n")).unwrap();
    assert_eq!((all.summary().clients, all.summary().median_kbps), (3, 600.0));
    assert_says(&import::audience(file.as_bytes(), &Options::default()).unwrap().notes, "import the file as sessions");
}

#[test]
fn what_is_no_trace_is_refused_at_its_place() {
    for (file, path, words) in [
        ("duration_s,kbps\n1,500\n-2,600\n", "line 3", "negative"),
        ("time_s,kbps\n1,500\n3,600\n2,600\n", "line 4", "goes back"),
        ("0 1.5\n\n2 1\n1 1\n", "line 4", "goes back"),
        ("session,duration_s,kbps\na,0,500\n", "session \"a\"", "lasts no time"),
        ("time,kbps\n1,500\n2,600\n", "unit.time", "unit"),
        ("name,kbps\na,500\n", "column.time", "times or durations"),
    ] {
        let error = import::sessions(file.as_bytes(), &Options::default()).unwrap_err();
        assert!(error.path == path && error.message.contains(words), "{file}: {error}");
    }
    assert_says(&import::sessions(b"duration_s,kbps\n1,0\n2,0\n", &Options::default()).unwrap().notes, "nothing flows");
}

#[test]
fn a_table_of_encodes_keeps_a_curve_for_each_height_and_its_codec() {
    let curve = |file: &str| json!(import::curve(file.as_bytes(), &Options::default()).unwrap());
    let found = curve(
        "encoder,resolution,kbps,vmaf\nlibx265,640x360,200,50\nlibx265,1280x720,200,40\nlibx265,640x360,800,70\nlibx265,1280x720,800,82\n",
    );
    assert_eq!((&found["points"], &found["codec"]), (&json!([[200, 50], [800, 82]]), &json!("hevc")));
    assert_eq!(found["by_height"][1], json!({ "width": 1280, "height": 720, "points": [[200, 40], [800, 82]] }));
    assert_eq!(
        curve(&json!({ "metric": "vmaf", "codec": "hevc", "by_height": found["by_height"] }).to_string()),
        found
    );
    assert_eq!(curve("height,kbps,vmaf\n360,200,50\n360,400,60\n720,800,82\n")["by_height"], Value::Null);
}
