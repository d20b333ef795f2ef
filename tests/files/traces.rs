use layerplan::import::{self, Options, Trace};

use crate::{Link, assert_says, counts, sample};

fn read(file: impl AsRef<[u8]>) -> Trace {
    import::trace(file.as_ref(), &Options::default()).unwrap()
}

fn marks(lost: Vec<bool>) -> String {
    lost.into_iter().map(|is_lost| if is_lost { '1' } else { '0' }).collect()
}

#[test]
fn the_same_ten_packets_read_alike_in_every_form() {
    let files = ["ping-linux.txt", "ping-macos.txt", "ping-windows.txt"].map(sample);
    let written = [
        "1001100001",
        "lost\n1\n0\n0\n1\n1\n0\n0\n0\n0\n1",
        "received\n0 1 1 0 0 1 1 1 1 0",
        "[1, 0, 0, 1, 1, 0, 0, 0, 0, 1]",
    ];
    let table = (1..)
        .zip("1001100001".chars())
        .fold("seq,lost\n".to_string(), |table, (seq, lost): (u32, _)| table + &format!("{seq},{lost}\n"));
    for file in files.into_iter().chain(written.map(Vec::from)).chain([table.into()]) {
        let trace = read(&file);
        assert_eq!(counts(&trace), (10, 4, 3), "{}", String::from_utf8_lossy(&file));
        assert_eq!((trace.loss, trace.burst), (0.4, Some(4.0 / 3.0)));
    }
}

#[test]
fn runs_of_ping_add_up_without_joining_their_losses() {
    assert_eq!(counts(&read(sample("ping-linux.txt").repeat(3))), (30, 12, 9));
}

#[test]
fn time_stamps_give_the_interval_and_a_sparse_trace_is_flagged() {
    let line = |seq: u32| {
        format!("[2024-05-01 10:00:{:06.3}] 64 bytes from h: icmp_seq={seq} ttl=5 time=3 ms\n", f64::from(seq) * 0.2)
    };
    let file = [1, 2, 5, 6].map(line).concat();
    assert_eq!((counts(&read(&file)), read(&file).interval_ms), ((6, 2, 1), Some(200.0)));
    assert_says(&read(&file).warnings, "a packet every 200 ms");
    let for_speech = import::trace(file.as_bytes(), &Options::default().stream_kbps(32.0)).unwrap();
    assert_eq!(
        for_speech.warnings.iter().map(|warning| warning.code.as_str()).collect::<Vec<_>>(),
        ["trace_too_short", "burst_bounded"]
    );
}

#[test]
fn sequence_numbers_may_wrap_repeat_and_swap() {
    assert_eq!(counts(&read("65533\n65535\n65534\n0\n0\n3\n4")), (8, 2, 1));
    assert_eq!(counts(&read("time,rtp.seq\n0.1,7\n0.2,8\n0.5,11\n0.6,40000\n0.7,40001")), (7, 2, 1));
}

#[test]
fn the_fit_finds_the_channel_that_made_the_trace() {
    let trace = read(marks(Link::new(0.05, Some(4.0)).send(400_000)));
    assert!((trace.loss - 0.05).abs() < 0.003 && (trace.burst.unwrap() - 4.0).abs() < 0.2, "{trace:?}");
    assert!(trace.warnings.is_empty());
    for runs in &trace.run_lengths {
        assert!((runs.measured as f64 - runs.fitted).abs() < 4.0 * runs.fitted.sqrt() + 1.0, "{runs:?}");
    }
}

#[test]
fn an_outage_that_the_channel_cannot_give_is_flagged() {
    assert_says(&read("0000000001".repeat(300) + "0" + &"1".repeat(60)).warnings, "the longest run, of 60 packets");
}

#[test]
fn a_trace_sets_the_loss_of_every_link() {
    for (file, all_links) in
        [("0011000000", serde_json::json!({ "loss": 0.2, "burst": 2 })), ("0000", serde_json::json!({ "loss": 0 }))]
    {
        let mut scenario = layerplan::Scenario::default();
        read(file).put_in(&mut scenario).unwrap();
        assert_eq!(serde_json::from_str::<serde_json::Value>(&scenario.to_json()).unwrap()["all_links"], all_links);
    }
}

#[test]
fn a_files_warnings_stay_with_the_scenario_until_what_it_gave_is_replaced() {
    let mut scenario = layerplan::Scenario::default();
    import::curve(b"kbps,vmaf\n300,48\n2400,91", &Options::default()).unwrap().put_in(&mut scenario);
    import::audience(b"kbps\n900\nn/a\n3000", &Options::default()).unwrap().put_in(&mut scenario);
    read("0".repeat(99) + "1").put_in(&mut scenario).unwrap();
    let mut scenario = layerplan::Scenario::from_json(&scenario.to_json()).unwrap();
    let codes = |scenario: &layerplan::Scenario| -> Vec<String> {
        let warnings = layerplan::plan(scenario).unwrap().warnings.into_iter();
        warnings.filter(|warning| warning.path.starts_with("file_warnings")).map(|warning| warning.code).collect()
    };
    assert_eq!(codes(&scenario), ["skipped_rows", "trace_too_short"]);
    let report = layerplan::export(&scenario, layerplan::ExportFormat::Report, None).unwrap().text;
    assert!(report.contains("too few to trust the fit") && report.contains("skipped 1 row"));
    import::audience(b"kbps\n900", &Options::default()).unwrap().put_in(&mut scenario);
    scenario.set("all_links", "null").unwrap();
    assert_eq!(codes(&scenario), [""; 0]);
}

/// A table of the same ten packets, with these cells for one that arrived and one that did not.
fn table(header: &str, arrived: &str, lost: &str) -> String {
    let row = |(seq, mark): (u32, char)| if mark == '1' { lost } else { arrived }.replace('#', &seq.to_string()) + "\n";
    format!("{header}\n{}", (1..).zip("1001100001".chars()).map(row).collect::<String>())
}

#[test]
fn a_table_may_mark_its_losses_in_any_of_the_usual_ways() {
    let files = [
        table("seq,rtt_ms", "#,19.5", "#,"),
        table("seq,latency", "#,19.5", "#,-1"),
        table("seq,latency", "#,19", "#,0"),
        table("seq,rtt", "#,19 ms", "#,timeout"),
        table("seq,rtt_ms,status", "#,19.5,OK", "#,1000,Timed out"),
        table("seq,rtt_ms,status", "#,19.5,gut", "#,,weg"),
        table("seq,ip,error", "#,192.0.2.7,", "#,192.0.2.1,host unreachable"),
        table("seqno,lost", "#,false", "#,true_down"),
        table("seq,success", "#,True", "#,False"),
        table("seq,sent,received", "#,170000000#,170000001#", "#,170000000#,"),
        table("time,status", "10:00:0#,Success", "10:00:0#,TimedOut"),
        table("time,rtt_ms", "10:00:0#,20", "10:00:0#,"),
    ];
    for file in files {
        let trace = import::trace(file.as_bytes(), &Options::default());
        assert_eq!(trace.map(|trace| counts(&trace)), Ok((10, 4, 3)), "{file}");
    }
}

#[test]
fn a_mark_that_is_not_known_is_asked_about() {
    let cases = [
        (table("seq,status", "#,0", "#,11010"), ["--lost", "11010"], Options::default().lost("11010")),
        (table("seq,Zeit", "#,19", "#,"), ["--column", "status=Zeit"], Options::default().column("status", "Zeit")),
    ];
    for (file, flags, answer) in cases {
        assert_eq!(import::trace(file.as_bytes(), &Options::default()).unwrap_err().suggested_flags(), flags);
        assert_eq!(counts(&import::trace(file.as_bytes(), &answer).unwrap()), (10, 4, 3));
    }
}

#[test]
fn a_list_of_replies_is_held_against_the_totals_beside_it() {
    let file = |received: u32| {
        format!(
            r#"{{"packets_transmitted": 6, "packets_received": {received}, "responses": [{{"icmp_seq": 1}}, {{"icmp_seq": 2}}, {{"icmp_seq": 4}}]}}"#
        )
    };
    assert_eq!(counts(&read(file(3))), (6, 3, 2));
    let error = import::trace(file(5).as_bytes(), &Options::default()).unwrap_err();
    assert!(error.message.contains("5 of 6 packets as received, but its rows show 3"), "{error}");
}

#[test]
fn streams_are_never_read_as_one() {
    let rows: String = (0..40).filter(|&i| i != 7).map(|i| format!("a,{}\nb,{}\n", 100 + i, 900 + i)).collect();
    let read = |header: &str, options: Options| import::trace(format!("{header}\n{rows}").as_bytes(), &options);
    assert_eq!(read("rtp.ssrc,rtp.seq", Options::default()).unwrap_err().suggested_flags(), ["--where", "rtp.ssrc=a"]);
    assert!(read("x,seq", Options::default()).unwrap_err().message.contains("several streams"));
    assert_eq!(counts(&read("x,seq", Options::default().filter("x=b")).unwrap()), (40, 1, 1));
    assert_eq!(counts(&read("x,seq", Options::default().column("stream", "x")).unwrap()), (80, 2, 2));
}

#[test]
fn a_slow_stream_close_behind_another_is_noticed() {
    let file: String = (0..60)
        .map(|i| format!("{}\n{}", 500 + i, if i % 6 == 0 { format!("{}\n", 480 + i / 6) } else { String::new() }))
        .collect();
    assert!(import::trace(file.as_bytes(), &Options::default()).unwrap_err().message.contains("several streams"));
}

#[test]
fn a_tally_or_a_share_of_losses_marks_no_packet() {
    assert_eq!(counts(&read("seq,lost_total\n1,0\n2,0\n4,1\n5,1")), (5, 1, 1));
    let error = import::trace(b"minute,loss\n1,0\n2,1\n3,0", &Options::default()).unwrap_err();
    assert!(error.message.contains("not of how many packets"), "{error}");
}

#[test]
fn short_runs_in_one_table_do_not_fill_each_others_gaps() {
    assert_eq!(counts(&read("seq\n1\n2\n4\n5\n1\n2\n3\n5\n")), (10, 2, 2));
}

#[test]
fn rising_times_are_no_sequence_numbers_unless_the_user_says_so() {
    let file = (0..60).map(|i| format!("{}\n", i * i / 40 + i / 2)).collect::<String>();
    assert_eq!(import::trace(file.as_bytes(), &Options::default()).unwrap_err().code, "wrong_kind");
    assert!(import::trace(file.as_bytes(), &Options::default().column("seq", "#1")).is_ok());
}
