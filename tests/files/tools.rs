//! The logs and tables of the field's measuring tools.

use layerplan::import::{self, Options};
use serde_json::{Value, json};

use crate::{assert_says, counts, sample};

fn text(name: &str) -> String {
    String::from_utf8(sample(name)).unwrap()
}

fn clients(file: &str) -> Value {
    let audience = import::audience(file.as_bytes(), &Options::default());
    json!(audience.unwrap_or_else(|error| panic!("{error} in {file}")))["clients"].take()
}

#[test]
fn every_tool_that_only_counts_gives_the_loss_and_leaves_the_burst_unknown() {
    let samples = ["iperf-udp.txt", "iperf-udp.json", "mtr.txt"].map(text);
    let written = [
        "[  3]  0.0- 1.0 sec  244 KBytes  2.0 Mbits/sec  0.3 ms    4/  200 (2%)\n[  3]  1.0- 2.0 sec  244 KBytes  2.0 Mbits/sec  0.3 ms    6/  200 (3%)\n[  3]  0.0- 2.0 sec  488 KBytes  2.0 Mbits/sec  0.3 ms   10/  400 (2.5%)",
        "Mtr_Version,Start_Time,Status,Host,Hop,Ip,Loss%,Snt, ,Last\nMTR.0.95,1,OK,h,1,192.0.2.1,40.00,400,160,1.5\nMTR.0.95,1,OK,h,2,192.0.2.7,2.50,400,10,9.5",
        r#"{"report": {"mtr": {"tests": 400}, "hubs": [{"count": 1, "host": "a", "Loss%": 40.0, "Snt": 400}, {"count": 2, "host": "b", "Loss%": 2.5, "Snt": 400}]}}"#,
        "|   Host   -   %  | Sent | Recv | Best |\n|---|---|---|---|\n| 192.0.2.1 -   40 |  400 |  240 | 1 |\n| 192.0.2.7 -    3 |  400 |  390 | 9 |",
        "example.org : xmt/rcv/%loss = 400/390/2%, min/avg/max = 20.9/21.4/30.1",
        "duration: 8s (wait 60ms)\npackets sent/received: 400/390 (2.50% loss)\nserver packets received: 395/400 (1.25%/1.27% loss up/down)",
        "Time,SocketID,pktSent,pktSndLoss,pktRecv,pktRcvLoss,pktRcvDrop\n1,7,0,0,200,4,0\n2,7,0,0,190,6,1",
        "Time,SocketID,pktSent,pktSndLoss,pktRecv,pktRcvLoss,pktRcvDrop\n1,7,200,4,0,0,0\n2,7,200,6,0,0,0",
        r#"{"sid": 7, "send": {"packets": 0, "packetsLost": 0}, "recv": {"packets": 390, "packetsLost": 10, "packetsDropped": 1}}"#,
        "time,packetsReceived,packetsLost\n1,100,0\n2,250,9\n3,390,10",
        "minute,packets_sent,packet_loss\n1,200,1.5\n2,200,3.5",
    ];
    for file in samples.iter().map(String::as_str).chain(written) {
        let trace =
            import::trace(file.as_bytes(), &Options::default()).unwrap_or_else(|error| panic!("{error} in {file}"));
        assert_eq!((counts(&trace), trace.burst), ((400, 10, 0), None), "{file}");
        assert_says(&trace.warnings, "the burst is unknown");
    }
}

#[test]
fn fping_and_irtt_give_the_order_of_losses() {
    let irtt = [1, 2, 5, 6, 7, 8].map(|seq| format!("seq={seq} rtt=21.4ms rd=9ms sd=9ms ipdv=1µs\n")).concat()
        + "packets sent/received: 10/6 (40.00% loss)";
    for file in
        [text("fping.txt").replacen(' ', "\u{a0}", 8), "example.org : - 1.5 1.5 - - 1.5 1.5 1.5 1.5 -".into(), irtt]
    {
        let trace = import::trace(file.as_bytes(), &Options::default()).unwrap();
        assert_eq!((trace.sent, trace.lost), (10, 4), "{file}");
        assert_eq!(trace.bursts, 3, "{file}");
    }
}

#[test]
fn several_hosts_and_a_silent_last_hop_are_not_taken_for_the_link() {
    let two = text("fping.txt") + "example.net : [0], 64 bytes, 3 ms (3 avg, 0% loss)";
    let error = import::trace(two.as_bytes(), &Options::default()).unwrap_err();
    assert_eq!(error.suggested_flags(), ["--where", "host=example.org"]);
    let silent = text("mtr.txt") + "  4.|-- ???  100.0   400    0.0   0.0   0.0   0.0   0.0";
    assert!(import::trace(silent.as_bytes(), &Options::default()).unwrap_err().message.contains("never answered"));
    assert_eq!(import::trace(silent.as_bytes(), &Options::default().filter("hop=3")).unwrap().lost, 10);
}

#[test]
fn iperf_gives_what_was_received() {
    assert_eq!(clients(&text("iperf-udp.txt")), json!([{ "kbps": 2000, "loss": 0 }, { "kbps": 1900, "loss": 0.05 }]));
    assert_eq!(clients(&text("iperf-udp.json")), json!([{ "kbps": 1950, "loss": 0.025 }]));
    let tcp = "[  5]   0.00-1.00   sec  1.00 MBytes  1024 KBytes/sec    3    200 KBytes\n[  5]   0.00-1.00   sec  1.00 MBytes  8.39 Mbits/sec  receiver";
    assert_eq!(clients(tcp).as_array().unwrap().len(), 1);
    assert_eq!(import::trace(tcp.as_bytes(), &Options::default()).unwrap_err().code, "wrong_kind");
}

#[test]
fn each_tools_own_column_gives_the_rate() {
    let files = [
        "Ping: 9 ms\nDownload: 8.00 Mbit/s\nUpload: 1 Mbit/s\nCannot retrieve speedtest configuration\nPing: 9 ms\nDownload: 2.4 Mbit/s\nUpload: 1 Mbit/s",
        "Idle Latency:   9.00 ms   (jitter: 1ms)\n  Download:   8.00 Mbps (data used: 9 MB)\n  Upload: 1 Mbps\nIdle Latency:   9.00 ms\n  Download:   2.40 Mbps",
        "Plan with Download: 50 Mbps\nname,rate_kbps\na,8000\nb,2400",
        "br,dl,mtp,tb\n800,18500,8000,6000\n800,18500,2400,6000",
        "GET /a.m4s?CMCD=br%3D800%2Cmtp%3D8000%2Cot%3Dv\nGET /a.mpd\nCMCD-Request: dl=900,mtp=2400",
        "size,ssim_index,cwnd,min_rtt,rtt,delivery_rate\n5,0.9,10,9000,9000,1000000\n5,0.9,10,9000,9000,300000",
        "quadkey,avg_d_kbps,avg_u_kbps,avg_lat_ms,avg_lat_down_ms\n01,8000,900,9,300\n02,2400,900,9,300",
    ];
    for file in files {
        let rates: Vec<Value> = clients(file).as_array().unwrap().iter().map(|client| client["kbps"].clone()).collect();
        assert_eq!(rates, [8000, 2400], "{file}");
    }
}
