use layerplan::import::{self, Options, Trace};

use crate::{Link, assert_says, sample};

fn read(file: impl AsRef<[u8]>) -> Trace {
    import::trace(file.as_ref(), &Options::default()).unwrap()
}

fn counts(trace: &Trace) -> (u64, u64, u64) {
    (trace.sent, trace.lost, trace.bursts)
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
        ["trace_too_short"]
    );
}

#[test]
fn sequence_numbers_may_wrap_repeat_and_swap() {
    assert_eq!(counts(&read("65533\n65535\n65534\n0\n0\n3\n4")), (8, 2, 1));
    assert_eq!(counts(&read("time,rtp.seq\n0.1,7\n0.2,8\n0.5,11\n0.6,40000\n0.7,40001")), (7, 2, 1));
}

#[test]
fn a_quiet_ping_is_refused_for_want_of_the_order_of_losses() {
    let file = "PING h (192.0.2.7) 56(84) bytes of data.\n\n100 packets transmitted, 95 received, 5% packet loss, time 99000ms";
    assert!(import::trace(file.as_bytes(), &Options::default()).unwrap_err().message.contains("without -q"));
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
fn losses_in_an_unknown_language_are_refused_not_missed() {
    let file = "Svar fra 192.0.2.7: byte=32 tid=9ms TTL=55\nTidsavbrudd.\nTidsavbrudd.\nPakker: Sendt = 3, Mottatt = 1, Tapt = 2";
    assert!(
        import::trace(file.as_bytes(), &Options::default()).unwrap_err().message.contains("sent 3 packets, but only 1")
    );
}
