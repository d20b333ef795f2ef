//! The output of ping on any system and in any language, and of irtt. Each run is held against its footer.

mod line;

use line::{Line, Mark, Totals};

use super::{Reading, add_stretch, unwrapped};
use crate::error::{Error, Result};
use crate::import::text::plain;
use crate::import::{counted, note};
use crate::limits;

const COUNTER: i64 = 1 << 16;
const LONGEST_LINE: usize = 400;

/// Gives each of the first `most` lines that says something, with its place, its time and its text.
fn each_line(text: &str, most: usize, mut visit: impl FnMut(usize, Option<f64>, &str, Line)) {
    let lines = || {
        let short = (1..).zip(text.lines().take(most)).filter(|(_, line)| line.len() < LONGEST_LINE);
        short.map(|(place, line)| (place, plain(line).to_ascii_lowercase()))
    };
    let label = lines().take(1000).find_map(|(_, line)| line::label_in(&line).map(String::from));
    for (place, text) in lines() {
        let (time, text) = line::unstamped(&text);
        if let Some(line) = line::classify(text, label.as_deref().unwrap_or("icmp_seq")) {
            visit(place, time, text, line);
        }
    }
}

pub fn is_ping(text: &str) -> bool {
    let (mut has_header, mut is_ping) = (false, false);
    each_line(text, 100, |_, _, text, line| match line {
        Line::Header { .. } => (has_header, is_ping) = (true, is_ping || text.starts_with("pinging ")),
        Line::Numbered { is_reply, .. } => is_ping |= is_reply || text.contains("icmp_"),
        Line::Unnumbered(mark) => is_ping |= mark == Mark::Reply,
        // A row of a table may have the shape of a footer by chance.
        Line::Footer(_) => is_ping |= has_header || text.contains("packets") || text.contains(" = "),
    });
    is_ping
}

/// One call of ping.
#[derive(Default)]
struct Run {
    has_header: bool,
    /// The number of its first packet, where they are numbered and the header tells.
    first: Option<i64>,
    /// The lowest and highest numbers on any line.
    seen: Option<(i64, i64)>,
    replies: Vec<i64>,
    /// What stands before the number of its first reply. irtt, which has no header and counts from 0, puts nothing there.
    first_sender: String,
    /// Where packets are not numbered: the mark and the place of each line.
    marks: Vec<(Mark, usize)>,
    is_english: bool,
    /// The first and the latest reply with a time stamp.
    stamps: Option<[(i64, f64); 2]>,
    /// The totals, and their place.
    footer: Option<(Totals, usize)>,
}

impl Run {
    fn is_numbered(&self) -> bool {
        self.first.is_some() || self.seen.is_some()
    }

    /// The packet that the counter shows. None comes before the first, however long an outage is.
    fn number(&self, shown: i64) -> i64 {
        self.seen.map(|(_, high)| unwrapped(shown, high, COUNTER)).filter(|&number| number >= 0).unwrap_or(shown)
    }

    fn stamp(&mut self, number: i64, time: Option<f64>) {
        if let Some(time) = time {
            self.stamps = Some([self.stamps.map_or((number, time), |stamps| stamps[0]), (number, time)]);
        }
    }

    /// Without headers, a new run shows only in its numbers starting over. A broadcast has several senders of each.
    fn ends_before(&self, shown: i64, is_reply: bool, sender: &str, text: &str) -> bool {
        let Some((_, high)) = self.seen else { return self.footer.is_some() };
        let number = self.number(shown);
        let is_repeat = self.replies.iter().take(3).any(|&early| early == number)
            && (number + 1 < high || (self.replies[0] == number && sender == self.first_sender));
        let is_duplicate = text.contains("dup") || text.contains("!)");
        (self.footer.is_some() && number <= high)
            || (is_reply
                && !is_duplicate
                && (is_repeat || high > number + 1000 || (shown <= 1 && (high - number).abs() > 100)))
    }

    /// Numbers the lines of a run that has no numbers. Gives how many were passed over, or why the run cannot be read.
    fn number_marks(&mut self) -> Result<usize> {
        self.marks.retain(|&(_, place)| self.footer.is_none_or(|(_, end)| place < end));
        let count = |wanted: Mark| self.marks.iter().filter(|(mark, _)| *mark == wanted).count() as i64;
        let (all, unknown, replies) = (self.marks.len() as i64, count(Mark::Unknown), count(Mark::Reply));
        let last_known = self.marks.iter().rposition(|(mark, _)| *mark != Mark::Unknown).unwrap_or(0);
        let mut unknown_are_lost = false;
        if let Some((Totals { sent, received, .. }, place)) = &mut self.footer {
            unknown_are_lost = all == *sent;
            // One packet may have been under way when ping was stopped.
            if !unknown_are_lost && !(*sent - 1..=*sent).contains(&(all - unknown)) {
                return Err(torn(*place, format!("ping sent {sent} packets, but {} are listed", all - unknown)));
            }
            *received -= (*received - replies).clamp(0, count(Mark::Error));
        } else if let Some((_, place)) = self.marks[..last_known].iter().find(|(mark, _)| *mark == Mark::Unknown)
            && all == replies + unknown
            && !self.is_english
        {
            return Err(torn(*place, "this line may be a loss or a remark, and no footer tells which".into()));
        }
        let packets = self.marks.iter().filter(|(mark, _)| unknown_are_lost || *mark != Mark::Unknown);
        for (number, (mark, _)) in (1..).zip(packets) {
            self.seen = Some((1, number));
            self.replies.extend((*mark == Mark::Reply).then_some(number));
        }
        Ok(if unknown_are_lost { 0 } else { unknown as usize })
    }

    /// Its first and last packet, if it has any and they agree with its footer.
    fn ends(&mut self) -> Result<Option<(i64, i64)>> {
        self.replies.sort_unstable();
        self.replies.dedup();
        let Some((Totals { sent, received, .. }, place)) = self.footer else {
            // A log that starts in the middle of a run says nothing of the packets before it.
            return Ok(self.seen.map(|(low, high)| (self.first.unwrap_or(low).min(low), high)));
        };
        let (low, high) = self.seen.unwrap_or((1, 0));
        let is_irtt = self.marks.is_empty() && self.first_sender.is_empty() && high < sent;
        let first = self.first.unwrap_or(if is_irtt { 0 } else { 1 }).min(low);
        if received != self.replies.len() as i64 || high >= first + sent {
            let listed = self.replies.len();
            return Err(torn(
                place,
                format!("ping counted {received} replies to {sent} packets, but {listed} are listed"),
            ));
        }
        Ok(Some((first, first + sent - 1)))
    }

    fn interval_ms(&self) -> Option<f64> {
        let stamped = self.stamps.filter(|[first, last]| last.0 > first.0 && last.1 > first.1);
        stamped.map(|[(first, start), (last, end)]| 1000.0 * (end - start) / (last - first) as f64).or_else(|| {
            let (Totals { sent, elapsed_ms, .. }, _) = self.footer?;
            Some(elapsed_ms.filter(|&elapsed| elapsed > 0 && sent > 1)? as f64 / (sent - 1) as f64)
        })
    }
}

fn torn(place: usize, why: String) -> Error {
    Error::invalid(format!("line {place}"), why)
}

#[derive(Default)]
struct Reader {
    reading: Reading,
    run: Run,
    runs: usize,
    intervals_ms: Vec<f64>,
    is_windows: bool,
    passed_over: usize,
    /// The runs whose lines cannot be trusted: how many, why the first cannot, and what their footers add up to.
    torn_runs: usize,
    first_tear: Option<Error>,
    torn_sent: i64,
    torn_received: i64,
}

impl Reader {
    fn take(&mut self, place: usize, time: Option<f64>, text: &str, line: Line) {
        match line {
            Line::Header { first } => {
                self.finish();
                (self.run.has_header, self.run.first) = (true, first);
            }
            Line::Numbered { number: shown, is_reply, sender } => {
                if self.run.ends_before(shown, is_reply, sender, text) {
                    self.finish();
                }
                let run = &mut self.run;
                let number = run.number(shown);
                run.seen = Some(run.seen.map_or((number, number), |(low, high)| (low.min(number), high.max(number))));
                // Totals that more packets follow were only the totals so far.
                run.footer = None;
                if is_reply {
                    if run.replies.is_empty() {
                        run.first_sender = sender.into();
                    }
                    run.replies.push(number);
                    run.stamp(number, time);
                }
            }
            // Where packets are numbered, a line such as "sendto: network is unreachable" is only a remark.
            Line::Unnumbered(_) if self.run.is_numbered() => {}
            Line::Unnumbered(Mark::Unknown)
                if self.run.footer.is_some() || (!self.run.has_header && self.run.marks.is_empty()) => {}
            Line::Unnumbered(mark) => {
                let run = &mut self.run;
                run.marks.push((mark, place));
                if mark == Mark::Reply {
                    (run.footer, run.is_english) = (None, text.contains("reply from"));
                    run.stamp(run.marks.len() as i64, time);
                }
            }
            Line::Footer(totals) => {
                let goes_on = |(earlier, end): (Totals, usize)| {
                    totals.sent > earlier.sent && self.run.marks.last().is_some_and(|&(_, last)| last > end)
                };
                if !self.run.footer.is_none_or(goes_on) {
                    self.finish();
                }
                self.run.footer = Some((totals, place));
            }
        }
    }

    fn finish(&mut self) {
        let mut run = std::mem::take(&mut self.run);
        let (is_numbered, footer) = (run.is_numbered(), run.footer);
        // Sentences with no header, reply or footer around them are someone's remarks.
        if !is_numbered && !run.has_header && footer.is_none() && run.marks.iter().all(|(mark, _)| *mark != Mark::Reply)
        {
            return;
        }
        let passed_over = if is_numbered { Ok(0) } else { run.number_marks() };
        match passed_over.and_then(|passed_over| Ok((passed_over, run.ends()?))) {
            Ok((_, None)) => {}
            Ok((passed_over, Some((first, last)))) => {
                add_stretch(&mut self.reading.runs, &mut run.replies, first, last);
                // Single pings in a loop are one stretch.
                if last > first {
                    self.reading.runs.end_stretch();
                }
                self.intervals_ms.extend(run.interval_ms());
                (self.runs, self.passed_over) = (self.runs + 1, self.passed_over + passed_over);
                self.is_windows |= !is_numbered;
            }
            Err(why) => {
                self.torn_runs += 1;
                self.first_tear.get_or_insert(why);
                if let Some((Totals { sent, received, .. }, _)) = footer {
                    (self.torn_sent, self.torn_received) = (self.torn_sent + sent, self.torn_received + received);
                }
            }
        }
    }
}

pub fn read(text: &str) -> Result<Reading> {
    if text.bytes().filter(|&byte| byte == b'\n').count() > limits::TRACE_NUMBERS {
        return Err(Error::over_limit("", format!("found over {} lines; split the file", limits::TRACE_NUMBERS)));
    }
    let mut reader = Reader::default();
    each_line(text, usize::MAX, |place, time, text, line| reader.take(place, time, text, line));
    reader.finish();
    let Reader { mut reading, mut runs, mut intervals_ms, torn_runs, torn_sent, torn_received, .. } = reader;
    reading.runs.end_stretch();
    match reader.first_tear {
        // With `-q`, the only runs that are whole are those that lost everything.
        Some(why) if torn_sent > 0 && reading.runs.lost == reading.runs.sent => {
            (reading.runs.sent, reading.runs.lost) =
                (reading.runs.sent + torn_sent as u64, reading.runs.lost + (torn_sent - torn_received) as u64);
            (reading.lacks_order, runs) = (true, runs + torn_runs);
            reading.notes.push(note("totals_only", format!("took ping's own totals, as at {why}")));
        }
        Some(why) if runs == 0 => {
            return Err(Error::invalid(why.path, format!("{}; remove it, or save ping's whole output", why.message)));
        }
        Some(why) => {
            reading
                .notes
                .push(note("torn_run", format!("skipped {} (first at {why})", counted(torn_runs, "torn run"))));
        }
        None => {}
    }
    intervals_ms.sort_by(f64::total_cmp);
    reading.interval_ms = intervals_ms.get(intervals_ms.len() / 2).copied();
    let read = format!(
        "read {} of ping; it counts loss on the way out and back, so one way may lose less",
        counted(runs, "run")
    );
    reading.notes.insert(0, note("read", read));
    if reader.passed_over > 0 {
        let message = format!("passed over {} with no reply or loss", counted(reader.passed_over, "line"));
        reading.notes.push(note("passed_over", message));
    }
    if reader.is_windows && reading.interval_ms.is_none() {
        reading.notes.push(note(
            "trace_too_sparse",
            "Windows sends a ping a second, far fewer than a stream's packets; trust the loss more than the burst",
        ));
    }
    Ok(reading)
}
