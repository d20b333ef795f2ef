//! The output of ping on Linux, macOS, BusyBox and Windows, with any prefix on its lines.

use super::{Reading, add_stretch, unwrapped};
use crate::error::{Error, Result};
use crate::import::{counted, note};
use crate::limits;

const COUNTER: i64 = 1 << 16;

/// What Windows prints for a packet that got no reply, in its commonest languages.
const WINDOWS_LOSSES: [&str; 12] = [
    "timed out",
    "unreachable",
    "general failure",
    "transmit failed",
    "ttl expired",
    "berschreitung",
    "nicht erreichbar",
    "attente de la demande",
    "impossible de joindre",
    "tiempo de espera",
    "inaccesible",
    "esgotado o tempo",
];

#[derive(Clone, Copy, PartialEq)]
enum Line {
    /// A run starts, whose first packet has this number.
    Start(i64),
    Numbered {
        number: i64,
        is_reply: bool,
    },
    /// Windows numbers nothing, but prints a line for each packet.
    Unnumbered {
        is_reply: bool,
    },
    Summary {
        sent: i64,
        received: Option<i64>,
        elapsed_ms: Option<i64>,
    },
}

fn leading_number(text: &str) -> Option<i64> {
    let text = text.trim_start_matches(['=', ' ']);
    text[..text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())].parse::<u32>().ok().map(i64::from)
}

fn number_after(line: &str, label: &str) -> Option<i64> {
    leading_number(line.split_once(label)?.1)
}

fn number_before(line: &str, label: &str) -> Option<i64> {
    leading_number(line.split_once(label)?.0.trim_end().rsplit(|c: char| !c.is_ascii_digit()).next()?)
}

/// In any language, Windows sums up with three counts after `=`, of which the first is the packets sent.
fn windows_sent(line: &str) -> Option<i64> {
    let counts: Vec<i64> = line.split(" = ").skip(1).map_while(leading_number).collect();
    matches!(counts[..], [sent, received, lost] if sent == received + lost && !line.contains("ms")).then(|| counts[0])
}

/// `line` is in lower case.
fn classify(line: &str) -> Option<Line> {
    if let Some(number) = ["icmp_seq", "icmp_req", " seq="].iter().find_map(|label| number_after(line, label)) {
        // Errors from routers carry the number too, but no time or hop count.
        let is_reply = ["ttl=", "hlim=", "time="].iter().any(|part| line.contains(part));
        return Some(Line::Numbered { number, is_reply });
    }
    if let Some(sent) = number_before(line, " packets transmitted").or_else(|| windows_sent(line)) {
        let received = number_before(line, " packets received").or(number_before(line, " received,"));
        return Some(Line::Summary { sent, received, elapsed_ms: number_after(line, ", time ") });
    }
    if line.contains("pinging ")
        || ((line.contains("ping ") || line.contains("ping6(")) && (line.contains("bytes") && !line.contains("ttl=")))
    {
        // BSD and BusyBox, which count from 0, put a colon after the address.
        return Some(Line::Start(i64::from(!line.contains("): ") && !line.contains("ping6("))));
    }
    if line.contains("ttl=") || (line.contains("reply from") && (line.contains("time=") || line.contains("time<"))) {
        return Some(Line::Unnumbered { is_reply: true });
    }
    WINDOWS_LOSSES.iter().any(|words| line.contains(words)).then_some(Line::Unnumbered { is_reply: false })
}

pub fn is_ping(text: &str) -> bool {
    let lines = || text.lines().take(100).filter(|line| line.len() < 400).map(str::to_ascii_lowercase);
    let shows_packet = |line: String| match classify(&line) {
        Some(Line::Numbered { .. } | Line::Summary { .. } | Line::Unnumbered { is_reply: true }) => true,
        Some(Line::Start(_)) => line.contains("pinging ") && line.contains("bytes of data"),
        _ => false,
    };
    lines().any(shows_packet)
}

/// The time at a line's start in seconds: `[1595102942.85]`, or a time of day after any date.
fn time_stamp(line: &str) -> Option<f64> {
    let words =
        line.split(|c: char| !(c.is_ascii_digit() || matches!(c, '.' | ':' | ','))).filter(|word| !word.is_empty());
    let prefix = line.find("bytes").or(line.find("reply"))?;
    words.take_while(|word| line.find(word).is_some_and(|at| at < prefix)).take(5).find_map(|word| {
        let word = word.trim_end_matches([':', ',']).replace(',', ".");
        let parts: Vec<f64> = word.split(':').map(str::parse).collect::<std::result::Result<_, _>>().ok()?;
        match parts[..] {
            [hours, minutes, seconds] => Some(hours * 3600.0 + minutes * 60.0 + seconds),
            [seconds] if (1e9..1e10).contains(&seconds) => Some(seconds),
            [millis] if (1e12..1e13).contains(&millis) => Some(millis / 1000.0),
            _ => None,
        }
    })
}

/// One call of ping.
#[derive(Default)]
struct Run {
    first: Option<i64>,
    /// The lowest and highest numbers on any line.
    seen: Option<(i64, i64)>,
    is_numbered: bool,
    replies: Vec<i64>,
    /// The first and the latest reply with a time stamp.
    stamps: Option<[(i64, f64); 2]>,
}

#[derive(Default)]
struct Reader {
    reading: Reading,
    run: Run,
    runs: usize,
    intervals_ms: Vec<f64>,
}

impl Reader {
    fn packet(&mut self, number: i64, is_reply: bool, line: &str) {
        let run = &mut self.run;
        run.seen = Some(run.seen.map_or((number, number), |(low, high)| (low.min(number), high.max(number))));
        if is_reply {
            run.replies.push(number);
            if let Some(time) = time_stamp(line) {
                run.stamps = Some([run.stamps.map_or((number, time), |stamps| stamps[0]), (number, time)]);
            }
        }
    }

    fn numbered(&mut self, shown: i64, is_reply: bool, line: &str) {
        let mut number = self.run.seen.map_or(shown, |(_, high)| unwrapped(shown, high, COUNTER));
        // Without headers, a new run shows only in its numbers starting over.
        let starts_over = || {
            !line.contains("dup")
                && (self.run.replies.first() == Some(&number)
                    || (shown <= 1 && self.run.seen.is_some_and(|(_, high)| high > number + 100)))
        };
        if is_reply && starts_over() {
            self.finish(None);
            number = shown;
        }
        self.run.is_numbered = true;
        self.packet(number, is_reply, line);
    }

    fn summary(&mut self, sent: i64, received: Option<i64>, elapsed_ms: Option<i64>, place: usize) -> Result<()> {
        let mut replies = self.run.replies.clone();
        replies.sort_unstable();
        replies.dedup();
        if let Some(received) = received.filter(|&received| received > replies.len() as i64) {
            let message = format!(
                "ping counted {received} replies, but {} are listed, so the order of losses is unknown; save ping's whole output, without -q or -f",
                replies.len()
            );
            return Err(Error::invalid(format!("line {place}"), message));
        }
        let listed = self.run.seen.map_or(0, |(low, high)| high - low + 1);
        // One packet may have been under way when ping was stopped.
        if !self.run.is_numbered && listed > 0 && listed + 1 < sent {
            let message = format!(
                "ping sent {sent} packets, but only {listed} lines are known replies or losses; run it in English, or give a 0 or 1 for each packet"
            );
            return Err(Error::invalid(format!("line {place}"), message));
        }
        if let Some(elapsed) = elapsed_ms.filter(|&elapsed| elapsed > 0 && sent > 1 && self.run.stamps.is_none()) {
            self.intervals_ms.push(elapsed as f64 / (sent - 1) as f64);
        }
        self.finish(Some(sent));
        Ok(())
    }

    fn finish(&mut self, sent: Option<i64>) {
        let mut run = std::mem::take(&mut self.run);
        let Some((low, high)) = run.seen.or(sent.map(|_| (1, 0))) else { return };
        // A log that starts in the middle of a run says nothing of the packets before it.
        let first = run.first.or(sent.map(|_| 1)).unwrap_or(low).min(low);
        add_stretch(
            &mut self.reading.runs,
            &mut run.replies,
            first,
            sent.map_or(high, |sent| high.max(first + sent - 1)),
        );
        self.runs += 1;
        if let Some([(first, start), (last, end)]) =
            run.stamps.filter(|[first, last]| last.0 > first.0 && last.1 > first.1)
        {
            self.intervals_ms.push(1000.0 * (end - start) / (last - first) as f64);
        }
    }
}

pub fn read(text: &str) -> Result<Reading> {
    if text.bytes().filter(|&byte| byte == b'\n').count() > limits::TRACE_NUMBERS {
        return Err(Error::over_limit("", format!("found over {} lines; split the file", limits::TRACE_NUMBERS)));
    }
    let mut reader = Reader::default();
    let mut is_windows = false;
    for (place, line) in (1..).zip(text.lines()).filter(|(_, line)| line.len() < 400) {
        let line = crate::import::text::plain(line).to_ascii_lowercase();
        match classify(&line) {
            Some(Line::Start(first)) => {
                reader.finish(None);
                reader.run.first = Some(first);
            }
            Some(Line::Numbered { number, is_reply }) => reader.numbered(number, is_reply, &line),
            // Where packets are numbered, a line such as "sendto: network is unreachable" is only a remark.
            Some(Line::Unnumbered { is_reply }) if !reader.run.is_numbered && !line.contains("ping: send") => {
                is_windows = true;
                let number = reader.run.seen.map_or(reader.run.first.unwrap_or(1), |(_, high)| high + 1);
                reader.packet(number, is_reply, &line);
            }
            Some(Line::Summary { sent, received, elapsed_ms }) => reader.summary(sent, received, elapsed_ms, place)?,
            _ => {}
        }
    }
    reader.finish(None);
    let Reader { mut reading, runs, mut intervals_ms, .. } = reader;
    intervals_ms.sort_by(f64::total_cmp);
    reading.interval_ms = intervals_ms.get(intervals_ms.len() / 2).map(|interval| (interval * 10.0).round() / 10.0);
    reading.notes.push(note(
        "read",
        format!(
            "read {} of ping; it counts loss on the way out and back, so one way may lose less",
            counted(runs, "run")
        ),
    ));
    if is_windows && reading.interval_ms.is_none() {
        reading.notes.push(note(
            "trace_too_sparse",
            "Windows sends a ping a second, far fewer than a stream's packets; trust the loss more than the burst",
        ));
    }
    Ok(reading)
}
