//! What one line of ping says. Its words change with the language, so it is told by its numbers and punctuation.

#[derive(Clone, Copy, PartialEq)]
pub enum Line<'a> {
    /// A run starts. Unix numbers its packets, from `first`.
    Header {
        first: Option<i64>,
    },
    /// `sender` is what stands before the number.
    Numbered {
        number: i64,
        is_reply: bool,
        sender: &'a str,
    },
    /// Windows numbers nothing, but prints a line for each packet.
    Unnumbered(Mark),
    Footer(Totals),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Reply,
    Timeout,
    /// A router's error, which Windows counts as received.
    Error,
    /// Words that are not in the shape of any of these.
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Totals {
    pub sent: i64,
    pub received: i64,
    pub elapsed_ms: Option<i64>,
}

/// Such as `ttl=57`, or `time<1ms`, which has a unit.
struct Pair<'a> {
    key: &'a str,
    has_unit: bool,
}

fn leading_number(text: &str) -> Option<i64> {
    text[..text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())].parse::<u32>().ok().map(i64::from)
}

fn pairs(line: &str) -> Vec<Pair<'_>> {
    let pair = |(at, _)| {
        leading_number(&line[at + 1..])?;
        let after =
            line[at + 1..].trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',').trim_start();
        let past_word = after.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '_' || !c.is_ascii());
        Some(Pair {
            key: line[..at].trim_end().rsplit([' ', ':', ',']).next()?,
            has_unit: past_word.len() < after.len() && !past_word.trim_start().starts_with(['=', '<']),
        })
    };
    line.match_indices(['=', '<']).filter_map(pair).collect()
}

/// The word for a packet's number, if this is a Unix reply: its number, hop count and time, in that order.
pub fn label_in(line: &str) -> Option<&str> {
    match &pairs(line)[..] {
        [number, hops, time] if !hops.has_unit && time.has_unit && time.key != "ttl" && line.contains(": ") => {
            Some(number.key).filter(|key| !key.is_empty())
        }
        _ => None,
    }
}

fn numbered<'a>(line: &'a str, label: &str, pairs: &[Pair]) -> Option<Line<'a>> {
    let (label, at, number) = ["icmp_seq", "icmp_req", "seq=", "sequence=", label].into_iter().find_map(|label| {
        let mut starts = line.match_indices(label).filter(|(at, _)| !line[..*at].ends_with(char::is_alphanumeric));
        starts.find_map(|(at, _)| {
            Some((label, at, leading_number(line[at + label.len()..].trim_start_matches(['=', ' ']))?))
        })
    })?;
    // Errors carry the number too, but no time or hop count. A capture lists the requests as well.
    let is_measured =
        |pair: &Pair| !label.starts_with(pair.key) && (pair.has_unit || matches!(pair.key, "ttl" | "hlim"));
    let is_reply = pairs.iter().any(is_measured) && (!line.contains("request") || line.contains("reply"));
    Some(Line::Numbered { number, is_reply, sender: &line[..at] })
}

/// The whole numbers that stand alone, and so are no part of an address, a name, a decimal or `+2 errors`.
fn counts(text: &str) -> Vec<i64> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '.' | ':' | '+' | '-'));
    words
        .filter(|word| !word.starts_with(['+', '-']))
        .filter_map(|word| word.parse::<u32>().ok())
        .map(i64::from)
        .collect()
}

/// `Sent = 4, Received = 3, Lost = 1`: three counts that add up.
fn windows_footer(line: &str) -> Option<Totals> {
    match line.split("= ").skip(1).map_while(leading_number).collect::<Vec<_>>()[..] {
        [sent, received, lost] if sent > 0 && sent == received + lost => {
            Some(Totals { sent, received, elapsed_ms: None })
        }
        _ => None,
    }
}

/// `4 transmitted, 3 received, 25% loss, time 3004ms`: two counts, and the percentage that follows from them.
fn unix_footer(line: &str) -> Option<Totals> {
    let (before, after) = line.split_once('%').filter(|(_, after)| !after.contains('%'))?;
    let is_figure = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let words = before.trim_end().trim_end_matches(is_figure);
    let figure = |text: &str| text.trim().trim_matches(',').replace(',', ".").parse::<f64>().ok();
    let rest = after.trim_start_matches(is_figure);
    // Turkish puts the sign first.
    let percent = figure(&before[words.len()..]).or(figure(&after[..after.len() - rest.len()]))?;
    let agrees = |&&[sent, received]: &&[i64; 2]| {
        received <= sent && (100.0 * (sent - received) as f64 / sent as f64 - percent).abs() < 1.0
    };
    let counts = counts(words);
    let &[sent, received] = counts.windows(2).rev().take(2).filter_map(|pair| pair.first_chunk()).find(agrees)?;
    let elapsed =
        leading_number(rest.trim_start_matches(|c: char| !c.is_ascii_digit())).filter(|_| !rest.contains('='));
    Some(Totals { sent, received, elapsed_ms: elapsed })
}

/// `PING host (address) 56(84) bytes` counts from 1. BSD and BusyBox put a colon after the address, and count from 0.
fn unix_header(line: &str) -> Option<i64> {
    let size_after = |mark: &str| line.split(mark).skip(1).any(|rest| leading_number(rest).is_some());
    if line.starts_with("ping6(") || size_after("): ") {
        return Some(0);
    }
    (size_after(") ") || line.contains(" 56(84)")).then_some(1)
}

fn has_address(text: &str) -> bool {
    let mut words = text.split(|c: char| !c.is_ascii_hexdigit() && c != '.' && c != ':');
    words.any(|word| word.matches('.').count() >= 3 || word.matches(':').count() > 2 || word.contains("::"))
}

/// `line` is in lower case, without its time stamp.
pub fn classify<'a>(line: &'a str, label: &str) -> Option<Line<'a>> {
    let pairs = pairs(line);
    if let Some(numbered) = numbered(line, label, &pairs) {
        // A reply that is cut off starts with its size, which no error does.
        let has_size = line.split_once(' ').is_some_and(|(size, _)| size.parse::<u16>().is_ok()) && line.contains(": ");
        return Some(numbered).filter(|line| !(has_size && matches!(line, Line::Numbered { is_reply: false, .. })));
    }
    if let Some(totals) = windows_footer(line).or_else(|| unix_footer(line)) {
        return Some(Line::Footer(totals));
    }
    let is_timed = pairs.len() <= 3 && pairs.iter().any(|pair| pair.has_unit);
    let before_pairs = line.split(['=', '<']).next()?;
    if (line.contains("ttl=") && pairs.len() > 1)
        || (is_timed && before_pairs.contains(": ") && has_address(before_pairs))
    {
        return Some(Line::Unnumbered(Mark::Reply));
    }
    if line.ends_with(':') {
        // The header gives the packets' size. The headings of the footer do not.
        return counts(line).last().filter(|&&size| size < 65_536).map(|_| Line::Header { first: None });
    }
    if let Some(first) = unix_header(line) {
        return Some(Line::Header { first: Some(first) });
    }
    // Whatever the language, Windows reports a loss in a sentence with a full stop.
    let is_sentence =
        line.strip_suffix(['.', '。']).is_some_and(|rest| !rest.ends_with(|c: char| c.is_ascii_digit() || c == '.'));
    let mark =
        if is_sentence || ["timed out", "unreachable", "transmit failed"].iter().any(|words| line.contains(words)) {
            if has_address(line) || line.contains(": ") { Mark::Error } else { Mark::Timeout }
        } else if line.contains(['=', '%']) {
            return None;
        } else {
            Mark::Unknown
        };
    line.contains(char::is_alphabetic).then_some(Line::Unnumbered(mark))
}

/// The time near a line's start in seconds, as `[1595102942.85]` or a time of day, and the rest of the line.
pub fn unstamped(line: &str) -> (Option<f64>, &str) {
    let words = line.split(|c: char| !(c.is_ascii_digit() || matches!(c, '.' | ':' | ',')));
    let stamp = words.filter(|word| !word.is_empty()).take(5).find_map(|word| {
        let (before, after) = line.split_once(word).filter(|(before, _)| !before.contains(['=', '%']))?;
        let word = word.trim_end_matches([':', ',']).replace(',', ".");
        let seconds = match word.split(':').map(|part| part.parse().ok()).collect::<Option<Vec<f64>>>()?[..] {
            [hours, minutes, seconds] => hours * 3600.0 + minutes * 60.0 + seconds,
            [seconds] if (1e9..1e10).contains(&seconds) => seconds,
            [millis] if (1e12..1e13).contains(&millis) => millis / 1000.0,
            _ => return None,
        };
        // A stamp at the end of the line follows what matters.
        Some((Some(seconds), if before.len() > after.len() + 24 { before } else { after }))
    });
    let (seconds, rest) = stamp.unwrap_or((None, line));
    let rest =
        [" am", " pm"].iter().find_map(|half| rest.strip_prefix(half)).filter(|_| seconds.is_some()).unwrap_or(rest);
    (
        seconds,
        rest.trim_start_matches([']', ' ', '-', ':', '|', '\t', ',', ';']).trim_end_matches([' ', '\t', '\r', '"']),
    )
}
