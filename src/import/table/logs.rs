//! What measuring tools print for people, rewritten as tables.

use std::collections::HashMap;

use super::{Sheet, iperf};
use crate::error::Result;
use crate::import::number::Number;
use crate::import::unit::{Dimension, Unit};

/// Whether a file's first lines are this tool's, and the reader of its log.
type Log = (fn(&[&str]) -> bool, fn(&str) -> Result<Vec<Sheet>>);

const LOGS: [Log; 6] = [
    (|lines| lines.iter().any(|line| iperf::is_line(line)), iperf::of_text),
    (|lines| lines.iter().any(|line| mtr_names(line).is_some()), mtr),
    (|lines| lines.iter().any(|line| line.contains("%  | Sent | Recv |")), winmtr),
    (|lines| lines.iter().any(|line| fping_line(line).is_some()), fping),
    (is_speedtest, speedtest),
    (|lines| lines.iter().any(|line| cmcd_throughput(line).is_some()), cmcd),
];

fn log_of(text: &str) -> Option<&'static Log> {
    let lines: Vec<&str> = text.lines().take(100).filter(|line| line.len() < 100_000).collect();
    LOGS.iter().find(|(is_own, _)| is_own(&lines))
}

pub fn is_log(text: &str) -> bool {
    log_of(text).is_some()
}

pub(super) fn sheets(text: &str) -> Option<Result<Vec<Sheet>>> {
    // A copy from a web page has spaces that do not break.
    log_of(text).map(|(_, read)| read(&text.replace('\u{a0}', " ")))
}

/// The names of the figures that end each hop's line.
fn mtr_names(line: &str) -> Option<Vec<&str>> {
    let names: Vec<&str> = line.split_whitespace().skip_while(|&name| name != "Loss%").take(20).collect();
    names.contains(&"Snt").then_some(names)
}

fn mtr(text: &str) -> Result<Vec<Sheet>> {
    let (mut sheet, mut names) = (Sheet::new("mtr", &["hop", "host", "Loss%", "Snt"])?, Vec::new());
    for line in text.lines() {
        names = mtr_names(line).unwrap_or(names);
        let words: Vec<&str> = line.split_whitespace().take(100).collect();
        let hop = words.first().and_then(|word| word.split_once('.')).filter(|(hop, _)| hop.parse::<u8>().is_ok());
        let snt = names.iter().position(|&name| name == "Snt");
        if let (Some((hop, "" | "|--")), Some(snt)) = (hop, snt) {
            // A line that is cut off has too few figures, or not these.
            let figures = words
                .len()
                .checked_sub(names.len())
                .filter(|&start| start > 1 && Number::parse(words[start]).is_some());
            let [host, loss, sent] =
                figures.map_or([""; 3], |start| [words[start - 1], words[start], words[start + snt]]);
            sheet.add(&[hop, host, loss, sent])?;
        }
    }
    Ok(vec![sheet])
}

/// Each hop is a line such as `| 192.0.2.7 - 2 | 100 | 98 | ...`.
fn winmtr(text: &str) -> Result<Vec<Sheet>> {
    let (mut sheet, mut hop) = (Sheet::new("WinMTR", &["hop", "host", "sent", "received"])?, 0);
    for line in text.lines() {
        let cells: Vec<&str> = line.split('|').map(str::trim).take(4).collect();
        let [_, host, sent, received] = cells[..] else { continue };
        hop = if sent.parse::<u32>().is_ok() { hop + 1 } else { 0 };
        if hop > 0 {
            sheet.add(&[
                hop.to_string().as_str(),
                host.rsplit_once(" -").map_or(host, |(host, _)| host),
                sent,
                received,
            ])?;
        }
    }
    Ok(vec![sheet])
}

enum Fping<'a> {
    /// A packet's number, and whether it was answered.
    Packet(u32, bool),
    /// Packets sent and received.
    Totals(u32, u32),
    /// From `-C`: each packet's time, or `-`.
    Times(&'a str),
}

fn fping_line(line: &str) -> Option<(&str, Fping<'_>)> {
    let (before, rest) = line.split_once(" : ")?;
    let host = before.split_whitespace().next_back()?;
    if let Some((number, reply)) = rest.strip_prefix('[').and_then(|rest| rest.split_once("], ")) {
        return Some((host, Fping::Packet(number.parse().ok()?, reply.contains(" bytes"))));
    }
    if let Some(totals) = rest.strip_prefix("xmt/rcv/%").and_then(|rest| rest.split_once("= ")) {
        let mut counts = totals.1.split('/').map(|count| count.parse().ok());
        return Some((host, Fping::Totals(counts.next()??, counts.next()??)));
    }
    let is_time = |word: &str| word == "-" || word.parse::<f64>().is_ok();
    let is_list =
        host.contains(['.', ':']) && rest.split_whitespace().nth(1).is_some() && rest.split_whitespace().all(is_time);
    is_list.then_some((host, Fping::Times(rest)))
}

/// A row for each packet, in each host's order. Where the totals count replies that have no line, the totals alone.
fn fping(text: &str) -> Result<Vec<Sheet>> {
    let mut packets = Sheet::new("fping", &["host", "status"])?;
    let mut totals = Sheet::new("fping", &["host", "sent", "received"])?;
    // The packets and the replies so far in each host's run.
    let (mut hosts, mut has_order) = (HashMap::<&str, (u32, u32)>::new(), true);
    for (host, line) in text.lines().filter_map(fping_line) {
        let (listed, replies) = hosts.remove(host).unwrap_or_default();
        let mut add = |is_reply: bool| packets.add(&[host, if is_reply { "reply" } else { "timeout" }]);
        match line {
            Fping::Packet(number, is_reply) => {
                // Older versions print no line for a loss.
                let (listed, replies) = if number < listed { (0, 0) } else { (listed, replies) };
                has_order &= number == 0 || listed > 0 || number < 10;
                (listed..number).filter(|_| has_order).try_for_each(|_| add(false))?;
                add(is_reply)?;
                hosts.insert(host, (number.saturating_add(1), replies + u32::from(is_reply)));
            }
            Fping::Totals(sent, received) => {
                has_order &= received == replies && listed <= sent;
                (listed..sent).take_while(|_| has_order).try_for_each(|_| add(false))?;
                totals.add(&[host, &sent.to_string(), &received.to_string()])?;
            }
            Fping::Times(times) => {
                times.split_whitespace().skip(listed as usize).try_for_each(|time| add(time != "-"))?
            }
        }
    }
    Ok(vec![if has_order || totals.rows == 0 { packets } else { totals }])
}

const DOWNLOAD: usize = 1;

/// The column and the value of each `Download: 12.5 Mbit/s` and the like.
fn speedtest_values(line: &str) -> impl Iterator<Item = (usize, String)> {
    let words: Vec<&str> = line.split_whitespace().take(100).collect();
    (0..words.len()).filter_map(move |i| {
        let (column, dimension) = match words[i] {
            "Ping:" | "Latency:" => (0, Dimension::Time),
            "Download:" => (DOWNLOAD, Dimension::Rate),
            "Loss:" => (2, Dimension::Share),
            _ => return None,
        };
        let has_unit = |value: &String| {
            Number::parse(value).and_then(|n| n.unit).is_some_and(|unit: Unit| unit.dimension == dimension)
        };
        Some((column, [2, 3].into_iter().filter_map(|end| Some(words.get(i + 1..i + end)?.join(" "))).find(has_unit)?))
    })
}

/// One such value alone may be a remark above a table.
fn is_speedtest(lines: &[&str]) -> bool {
    let columns: Vec<usize> = lines.iter().flat_map(|line| speedtest_values(line)).map(|(column, _)| column).collect();
    columns.len() > 1 && columns.contains(&DOWNLOAD)
}

fn speedtest(text: &str) -> Result<Vec<Sheet>> {
    let mut sheet = Sheet::new("speedtest", &["ping", "download", "loss"])?;
    let mut row: [String; 3] = Default::default();
    for (column, value) in text.lines().flat_map(speedtest_values) {
        if row[column..].iter().any(|cell| !cell.is_empty()) {
            sheet.add(&std::mem::take(&mut row))?;
        }
        row[column] = value;
    }
    sheet.add(&row)?;
    Ok(vec![sheet])
}

/// The `mtp` that a player sent in a header or, escaped, in a query (CTA-5004).
fn cmcd_throughput(line: &str) -> Option<&str> {
    let (_, rest) = ["mtp=", "mtp%3D", "mtp%3d"].iter().find_map(|mark| {
        line.split_once(mark)
            .filter(|(before, _)| !before.ends_with(|c: char| c.is_ascii_lowercase()) || before.ends_with("%2c"))
    })?;
    rest.split(|c: char| !c.is_ascii_digit()).next().filter(|digits| !digits.is_empty())
}

fn cmcd(text: &str) -> Result<Vec<Sheet>> {
    let mut sheet = Sheet::new("CMCD", &["mtp"])?;
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        sheet.add(&[cmcd_throughput(line).unwrap_or("-")])?;
    }
    Ok(vec![sheet])
}
