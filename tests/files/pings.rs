//! Ping is read by its shape, whatever its words.

use layerplan::import::{self, Options, Trace};
use rand_core::Rng;

use crate::{assert_says, counts, sample};

fn read(file: impl AsRef<[u8]>) -> layerplan::Result<Trace> {
    import::trace(file.as_ref(), &Options::default())
}

/// What a system prints. `#` is a packet's number, and `$S`, `$R`, `$L` and `$P` are the totals.
struct System {
    first: usize,
    header: &'static str,
    reply: &'static str,
    losses: &'static [&'static str],
    footer: &'static str,
}

const WINDOWS: System = System {
    first: 0,
    header: "\nPinging example.org [192.0.2.7] with 32 bytes of data:\n",
    reply: "Reply from 192.0.2.7: bytes=32 time=21ms TTL=55\n",
    losses: &["Request timed out.\n", "General failure.\n"],
    footer: "\nPing statistics for 192.0.2.7:\n    Packets: Sent = $S, Received = $R, Lost = $L ($P% loss),\nApproximate round trip times in milliseconds:\n    Minimum = 21ms, Maximum = 21ms, Average = 21ms\n",
};

const SYSTEMS: [System; 4] = [
    WINDOWS,
    System { reply: "Reply from 2001:db8::7: time<1ms \n", ..WINDOWS },
    System {
        first: 1,
        header: "PING example.org (192.0.2.7) 56(84) bytes of data.\n",
        reply: "64 bytes from 192.0.2.7: icmp_seq=# ttl=55 time=21.4 ms\n",
        losses: &["no answer yet for icmp_seq=#\n", "From 192.0.2.1 icmp_seq=# Destination Host Unreachable\n"],
        footer: "\n--- example.org ping statistics ---\n$S packets transmitted, $R received, $P% packet loss, time 9009ms\nrtt min/avg/max/mdev = 20.9/21.4/22.0/0.3 ms\n",
    },
    System {
        first: 0,
        header: "PING example.org (192.0.2.7): 56 data bytes\n",
        reply: "64 bytes from 192.0.2.7: icmp_seq=# ttl=55 time=21.402 ms\n",
        losses: &["Request timeout for icmp_seq #\n"],
        footer: "\n--- example.org ping statistics ---\n$S packets transmitted, $R packets received, $P.0% packet loss\n",
    },
];

/// Each word becomes another in the same alphabet, the same each time.
fn translated(text: &str, alphabet: &[char], seed: u64) -> String {
    let parts = text.split_inclusive(|c: char| !c.is_ascii_alphabetic() && c != '_');
    let translate = |part: &str| {
        let word = part.trim_end_matches(|c: char| !c.is_ascii_alphabetic());
        let hash = word.bytes().fold(seed, |hash, byte| hash.wrapping_mul(31) + u64::from(byte));
        let mut random = rand_pcg::Pcg64::new(hash.into(), 1);
        // Addresses and placeholders stay, and so does a word in four, as `TTL` and `ms` often do.
        if word.len() < 2 || word == "db" || random.next_u32().is_multiple_of(4) {
            return part.to_string();
        }
        let letters = (0..4 + random.next_u32() % 6).map(|_| alphabet[random.next_u32() as usize % alphabet.len()]);
        letters.chain(part[word.len()..].chars()).collect()
    };
    parts.map(translate).collect()
}

#[test]
fn a_log_in_random_words_is_read_rightly_or_refused() {
    const LOGS: u64 = 1500;
    let alphabets = ["abcdefghijklmnopqrstuvwxyzäé", "абвгдежзиклмнопрстуя", "请求超时来自的回复字节"]
        .map(|all| Vec::from_iter(all.chars()));
    let mut refused = 0;
    for seed in 0..LOGS {
        let mut random = rand_pcg::Pcg64::new(seed.into(), 1);
        let mut below = |end: usize| random.next_u32() as usize % end;
        let (system, alphabet) = (&SYSTEMS[below(4)], &alphabets[below(3)]);
        let (mut log, mut expected) = (String::new(), (0, 0, 0));
        for _ in 0..=below(3) {
            let lost: Vec<bool> = (0..2 + below(30)).map(|_| below(4) == 0).collect();
            log += system.header;
            for (number, &is_lost) in (system.first..).zip(&lost) {
                let line = if is_lost { system.losses[below(system.losses.len())] } else { system.reply };
                log += &line.replace('#', &number.to_string());
            }
            let (sent, losses) = (lost.len() as u64, lost.iter().filter(|&&is_lost| is_lost).count() as u64);
            if below(2) == 0 {
                let totals = [("$S", sent), ("$R", sent - losses), ("$L", losses), ("$P", 100 * losses / sent)];
                log += &totals
                    .iter()
                    .fold(system.footer.to_string(), |text, (mark, count)| text.replace(mark, &count.to_string()));
            }
            let bursts = lost.chunk_by(|a, b| a == b).filter(|run| run[0]).count() as u64;
            expected = (expected.0 + sent, expected.1 + losses, expected.2 + bursts);
        }
        let stamp = ["", "[1700000000.25] ", "3/4/2025 10:15:00 AM - "][below(3)];
        let log: String = translated(&log, alphabet, seed).lines().map(|line| format!("{stamp}{line}\r\n")).collect();
        match read(&log) {
            Ok(trace) => assert_eq!(counts(&trace), expected, "{log}"),
            Err(_) => refused += 1,
        }
    }
    assert!(refused < LOGS / 50, "{refused} were refused");
}

#[test]
fn a_log_in_an_older_encoding_or_with_other_punctuation_reads_the_same() {
    let logs = [
        (
            encoding_rs::IBM866,
            "Ответ от 192.0.2.7: число байт=32 время=9мс TTL=55\n",
            "Превышен интервал ожидания для запроса.\n",
        ),
        (encoding_rs::GBK, "来自 192.0.2.7 的回复: 字节=32 时间=9ms TTL=55\n", "请求超时。\n"),
        (encoding_rs::SHIFT_JIS, "2001:db8::7 からの応答: 時間 =9ms \n", "要求がタイムアウトしました。\n"),
        (
            encoding_rs::WINDOWS_1252,
            "Réponse de 2001:db8::7\u{a0}: temps=9 ms\n",
            "Délai d'attente de la demande dépassé.\n",
        ),
    ];
    for (encoding, reply, loss) in logs {
        let log = [reply, loss, loss, reply, loss].concat();
        assert_eq!(counts(&read(encoding.encode(&log).0).unwrap()), (5, 3, 2), "{log}");
    }
}

#[test]
fn a_line_of_no_known_shape_is_settled_by_the_footer_or_refused() {
    let log = "Svar fra 192.0.2.7: byte=32 tid=9ms TTL=55\nTidsavbrudd\nSvar fra 192.0.2.7: byte=32 tid=9ms TTL=55\n";
    assert_eq!(read(log).unwrap_err().path, "line 2");
    assert_eq!(counts(&read(format!("{log}Sendt = 3, Mottatt = 2, Tapt = 1")).unwrap()), (3, 1, 1));
    assert_eq!(counts(&read(format!("{log}Sendt = 2, Mottatt = 2, Tapt = 0")).unwrap()), (2, 0, 0));
}

#[test]
fn a_torn_run_is_skipped_with_a_note() {
    let whole = String::from_utf8(sample("ping-linux.txt")).unwrap();
    let torn: String = whole.lines().filter(|line| !line.contains("seq=8")).map(|line| format!("{line}\n")).collect();
    let trace = read([&whole, &torn, &whole].map(String::as_str).concat()).unwrap();
    assert_eq!(counts(&trace), (20, 8, 6));
    assert_says(&trace.notes, "skipped 1 torn run (first at line 28: ping counted 6 replies");
}

#[test]
fn totals_on_the_way_and_replies_to_a_broadcast_count_once() {
    let (reply, loss) = (WINDOWS.reply, WINDOWS.losses[0]);
    let log = format!(
        "{reply}Sent = 1, Received = 1, Lost = 0\nControl-Break\n{loss}{reply}Sent = 3, Received = 2, Lost = 1\n^C"
    );
    assert_eq!(counts(&read(log).unwrap()), (3, 1, 1));
    let reply = |(number, host)| format!("64 bytes from 192.0.2.{host}: icmp_seq={number} ttl=5 time=3 ms\n");
    assert_eq!(counts(&read([(0, 4), (0, 5), (2, 4), (2, 5)].map(reply).concat()).unwrap()), (3, 1, 1));
}

#[test]
fn a_long_outage_a_restart_and_a_cut_off_line_are_told_apart() {
    let replies = |numbers: &[u32]| -> String {
        numbers.iter().map(|number| SYSTEMS[2].reply.replace('#', &number.to_string())).collect()
    };
    assert_eq!(counts(&read(replies(&[1, 2, 40_000])).unwrap()), (40_000, 39_997, 1));
    assert_eq!(counts(&read(replies(&[40_000, 40_001, 1, 2])).unwrap()), (4, 0, 0));
    assert_eq!(counts(&read(replies(&[65_534, 65_535, 1, 2])).unwrap()), (5, 1, 1));
    assert_eq!(counts(&read(replies(&[1, 2]) + "64 bytes from 192.0.2.7: icmp_seq=3 tt").unwrap()), (2, 0, 0));
}

#[test]
fn a_quiet_ping_gives_its_loss_and_no_burst() {
    let log = "PING h (192.0.2.7) 56(84) bytes of data.\n\n100 packets transmitted, 95 received, 5% packet loss, time 99000ms";
    let trace = read(log).unwrap();
    assert_eq!((trace.loss, trace.burst), (0.05, None));
    assert_says(&trace.warnings, "the burst is unknown");
}
