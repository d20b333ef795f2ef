//! The SRT export in `srt-live-transmit`, on loopback, through a relay that delays and drops.

use std::collections::HashSet;
use std::fs::{self, File};
use std::net::{SocketAddr, UdpSocket};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicU16, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use layerplan::{ExportFormat, Scenario};
use serde_json::{Value, json};

use crate::Link;
use crate::exports::succeeds;

const PAYLOAD: usize = 1316;

/// A port that nothing holds, below those that the system hands out.
fn free_port() -> u16 {
    static NEXT: AtomicU16 = AtomicU16::new(0);
    let next = || 10_000 + (std::process::id() % 90) as u16 * 100 + NEXT.fetch_add(1, Ordering::Relaxed);
    std::iter::repeat_with(next).find(|&port| UdpSocket::bind(("127.0.0.1", port)).is_ok()).unwrap()
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Writes what arrives to `file`.
fn listen(port: u16, file: &Path) -> Running {
    let mut command = Command::new("srt-live-transmit");
    command.args(["-a:no", &format!("srt://127.0.0.1:{port}?mode=listener&latency=20"), "file://con"]);
    Running(
        command
            .stdout(File::create(file).unwrap())
            .stderr(Stdio::null())
            .spawn()
            .expect("srt-live-transmit is installed"),
    )
}

/// Delays both ways, and drops data on its way to the listener.
struct Relay {
    port: u16,
    is_open: Arc<AtomicBool>,
}

impl Relay {
    fn to(listener: u16, rtt_ms: f64, mut link: Link) -> Self {
        let [front, back] = [(); 2].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
        let relay = Self { port: front.local_addr().unwrap().port(), is_open: Arc::new(true.into()) };
        let caller = Arc::new(Mutex::new(None::<SocketAddr>));
        for (from, to, drops) in [(&front, &back, Some(link.send(200_000))), (&back, &front, None)] {
            let (from, to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
            let (is_open, caller, (queue, due)) = (relay.is_open.clone(), caller.clone(), mpsc::channel());
            from.set_read_timeout(Some(Duration::from_millis(100))).unwrap();
            let mut drops = drops.map(Vec::into_iter);
            thread::spawn(move || {
                let mut packet = [0; 1500];
                while is_open.load(Ordering::Relaxed) {
                    let Ok((length, sender)) = from.recv_from(&mut packet) else { continue };
                    let address = match &mut drops {
                        Some(drops) => {
                            *caller.lock().unwrap() = Some(sender);
                            // The first bit marks a control packet.
                            if packet[0] < 128 && drops.next() == Some(true) {
                                continue;
                            }
                            SocketAddr::from(([127, 0, 0, 1], listener))
                        }
                        None => caller.lock().unwrap().unwrap(),
                    };
                    queue
                        .send((
                            Instant::now() + Duration::from_secs_f64(rtt_ms / 2000.0),
                            packet[..length].to_vec(),
                            address,
                        ))
                        .unwrap();
                }
            });
            thread::spawn(move || {
                for (at, packet, address) in due {
                    thread::sleep(at.saturating_duration_since(Instant::now()));
                    let _ = to.send_to(&packet, address);
                }
            });
        }
        relay
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.is_open.store(false, Ordering::Relaxed);
    }
}

fn script(client: &Value, settings: Value) -> String {
    let mut scenario = json!({
        "max_layers": 1, "packet_bytes": PAYLOAD,
        "curve": { "points": [[100, 28], [9000, 44]], "resolutions": [[320, 180], [320, 180]] },
        "audience": { "clients": [client] },
    });
    scenario.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
    layerplan::export(&Scenario::from_json(&scenario.to_string()).unwrap(), ExportFormat::Srt, None).unwrap().text
}

/// What stands between two marks in a script, whose comments are wrapped.
fn between(script: &str, from: &str, to: &str) -> String {
    let text = script.replace("\n# ", " ");
    text.split_once(from).and_then(|(_, rest)| rest.split_once(to)).expect(script).0.into()
}

/// Sends numbered packets at `kbps` with these options, and gives the share that never comes out.
fn residual_loss(options: &str, kbps: f64, client: &Value) -> f64 {
    let per_s = kbps * 1000.0 / 8.0 / PAYLOAD as f64;
    // SRT takes some seconds to learn the round trip, and the last packets have none after them to show a loss.
    let [first, last, all] = [2.5, 17.5, 18.5].map(|seconds| (seconds * per_s) as u32);
    let (folder, port, feed_port) = (tempfile::tempdir().unwrap(), free_port(), free_port());
    let _listener = listen(port, &folder.path().join("received"));
    let relay = Relay::to(
        port,
        client["rtt_ms"].as_f64().unwrap(),
        Link::new(client["loss"].as_f64().unwrap(), client["burst"].as_f64()),
    );
    let (log, mut command) = (folder.path().join("log"), Command::new("srt-live-transmit"));
    command.args([
        "-a:no",
        &format!("udp://127.0.0.1:{feed_port}"),
        &format!("srt://127.0.0.1:{}?{options}", relay.port),
    ]);
    let mut caller = Running(command.stderr(File::create(&log).unwrap()).spawn().unwrap());
    while !fs::read_to_string(&log).unwrap().contains("target connected") {
        assert_eq!(caller.0.try_wait().unwrap(), None, "{:?}", fs::read_to_string(&log));
        thread::sleep(Duration::from_millis(50));
    }
    let (feed, mut due) = (UdpSocket::bind("127.0.0.1:0").unwrap(), Instant::now());
    for number in 0..all {
        // After a stall it goes on at its pace, and does not catch up in a burst.
        due = (due + Duration::from_secs_f64(per_s.recip())).max(Instant::now() - Duration::from_millis(10));
        thread::sleep(due.saturating_duration_since(Instant::now()));
        feed.send_to(&number.to_le_bytes().repeat(PAYLOAD / 4), ("127.0.0.1", feed_port)).unwrap();
    }
    thread::sleep(Duration::from_secs(1));
    let received = fs::read(folder.path().join("received")).unwrap();
    let numbers: HashSet<u32> = received
        .as_chunks::<PAYLOAD>()
        .0
        .iter()
        .map(|packet| u32::from_le_bytes(packet[..4].try_into().unwrap()))
        .collect();
    (first..last).filter(|number| !numbers.contains(number)).count() as f64 / f64::from(last - first)
}

#[test]
fn the_residual_loss_is_within_twice_ours_and_never_over_that_of_srts_defaults() {
    // Blocks are short, so that a loose limit on failure is met with loss that is large enough to count.
    // In each case the latency lies well between two counts of tries, so a busy machine changes none.
    let cases = [
        ("resending", json!({ "kbps": 6000, "loss": 0.15, "rtt_ms": 200 }), 320, 0.5, None),
        ("a matrix", json!({ "kbps": 6000, "loss": 0.12, "burst": 2, "rtt_ms": 400 }), 200, 1e-6, Some("arq:never")),
        ("both", json!({ "kbps": 6000, "loss": 0.22, "rtt_ms": 200 }), 320, 0.025, Some("arq:always")),
    ];
    thread::scope(|scope| {
        for (name, client, max_delay_ms, max_block_failure, arq) in &cases {
            let script = script(
                client,
                json!({ "max_delay_ms": max_delay_ms, "max_block_failure": max_block_failure, "block_ms": 5 }),
            );
            let options = between(&script, "))?", "\"");
            assert!(arq.map_or(!options.contains("packetfilter"), |arq| options.ends_with(arq)), "{name}: {options}");
            let kbps: f64 = between(&script, "-muxrate ", "k").parse().unwrap();
            let ours: f64 = between(&script, "Residual loss: ", ". ").parse().unwrap();
            let latency = options.split('&').next().unwrap().to_string();
            let defaults = arq.map(|_| scope.spawn(move || residual_loss(&latency, kbps, client)));
            scope.spawn(move || {
                let measured = residual_loss(&options, kbps, client);
                let defaults = defaults.map_or(measured, |thread| thread.join().unwrap());
                println!("{name}, {options}: {measured:.4} against our {ours:.4}, and {defaults:.4} by default");
                assert!(ours > 0.004 && (0.5..2.0).contains(&(measured / ours)) && measured <= defaults, "{name}");
            });
        }
    });
}

fn sender(folder: &Path, script: &str, port: u16) -> Command {
    let mut command = Command::new("sh");
    command
        .args(["-c", script, "script", "input.mp4", "127.0.0.1", &port.to_string(), &free_port().to_string()])
        .current_dir(folder);
    command
}

#[test]
fn the_script_sends_every_frame_with_audio_and_ends_and_fails_without_a_listener() {
    let folder = tempfile::tempdir().unwrap();
    let sources =
        ["testsrc2=size=320x180:rate=25:duration=3", "sine=duration=3"].map(|source| ["-f", "lavfi", "-i", source]);
    succeeds(
        Command::new("ffmpeg").args(sources.concat()).args(["-preset", "ultrafast", "input.mp4"]).current_dir(&folder),
    );
    let script = script(&json!({ "kbps": 2400, "loss": 0.02, "rtt_ms": 200 }), json!({}));
    assert!(between(&script, "latency=", "\"").parse::<f64>().unwrap() >= 800.0, "{script}");

    let (port, received) = (free_port(), folder.path().join("received.ts"));
    let _listener = listen(port, &received);
    let relay = Relay::to(port, 200.0, Link::new(0.02, None));
    succeeds(&mut sender(folder.path(), &script, relay.port));
    let flags = ["-v", "error", "-count_frames", "-of", "json", "-show_streams"];
    let found: Value = serde_json::from_str(&succeeds(Command::new("ffprobe").args(flags).arg(&received))).unwrap();
    assert_eq!(
        (&found["streams"][0]["nb_read_frames"], &found["streams"][1]["codec_name"]),
        (&json!("75"), &json!("aac"))
    );
    let kbps = fs::metadata(&received).unwrap().len() as f64 * 8.0 / 3000.0;
    assert!((2000.0..2400.0).contains(&kbps), "{kbps}");

    // The port is held, so that the call reaches no other program.
    let silent = UdpSocket::bind("127.0.0.1:0").unwrap();
    let output = sender(folder.path(), &script, silent.local_addr().unwrap().port()).output().unwrap();
    assert!(
        !output.status.success() && String::from_utf8_lossy(&output.stderr).contains("start the listener first"),
        "{output:?}"
    );
}
