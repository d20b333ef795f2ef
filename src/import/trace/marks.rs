//! A symbol for each packet: 0 or 1.

use super::{Reading, is_gap};
use crate::error::{Error, Result};
use crate::import::note;
use crate::import::options::Options;
use crate::import::text::{among, words_of};
use crate::words;

/// The header, if there is one, and the symbols under it.
fn parts(text: &str) -> (Option<&str>, impl Iterator<Item = char>) {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '`'])).peekable();
    let header = lines.next_if(|line| line.contains(char::is_alphabetic) && !line.contains([',', ';', '\t']));
    (header, lines.flat_map(str::chars).filter(|&c| !is_gap(c)))
}

pub fn is_marks(text: &str) -> bool {
    let mut symbols = parts(text).1.peekable();
    symbols.peek().is_some() && symbols.all(|c| matches!(c, '0' | '1'))
}

pub fn lost_symbol(text: &str, options: &Options) -> Result<char> {
    let says_received =
        |name: &str| words_of(name).iter().any(|word| among(word, "received recv ok delivered success arrived"));
    match options.lost.as_deref() {
        Some("0") => Ok('0'),
        None if parts(text).0.is_some_and(says_received) => Ok('0'),
        Some("1") | None => Ok('1'),
        Some(other) => Err(Error::invalid("lost", format!("found {}; give 0 or 1", words::quoted(other)))),
    }
}

pub(super) fn read(text: &str, options: &Options) -> Result<Reading> {
    let (lost, mut reading) = (lost_symbol(text, options)?, Reading::default());
    parts(text).1.for_each(|symbol| reading.runs.add(symbol == lost, 1));
    reading.runs.end_stretch();
    let other = if lost == '1' { "0" } else { "1" };
    let doubt = if options.lost.is_none() {
        format!("; if {other} is, say so{}", options.with("lost", other))
    } else {
        String::new()
    };
    reading
        .notes
        .push(note("read", format!("read {} symbols, taking {lost} for a lost packet{doubt}", reading.runs.sent)));
    Ok(reading)
}
