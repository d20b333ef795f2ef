//! A file as plain text, and the words in a name.

use std::borrow::Cow;

use crate::error::{Error, ErrorCode, Result};
use crate::limits;

/// How files that hold no text begin, what they are, and what to give in their place.
const BINARY_KINDS: [(&[u8], &str); 9] = [
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Office file; save it as xlsx or CSV"),
    (b"PK\x03\x04", "a workbook or zip archive; save its data as text"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"%PDF", "a PDF; copy its table into a CSV file"),
    (b"PAR1", "a Parquet file; save it as CSV"),
    (b"\x89PNG", "an image; give the data behind it"),
    (b"\xff\xd8\xff", "an image; give the data behind it"),
    (b"\xd4\xc3\xb2\xa1", "a packet capture; list its sequence numbers with tshark -T fields -e rtp.seq"),
    (b"\x0a\x0d\x0d\x0a", "a packet capture; list its sequence numbers with tshark -T fields -e rtp.seq"),
];

pub struct Text<'a> {
    /// Its lines end in `\n` or `\r\n`.
    pub content: Cow<'a, str>,
    /// Its encoding, if that was guessed, so that letters outside ASCII may be wrong.
    pub guessed_encoding: Option<&'static str>,
}

pub fn wrong_kind(message: impl Into<String>) -> Error {
    Error::new(ErrorCode::WrongKind, "", message)
}

pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > limits::FILE_BYTES {
        let message =
            format!("the file is over {} MiB; keep only the rows and columns that you need", limits::FILE_BYTES >> 20);
        return Err(Error::over_limit("", message));
    }
    Ok(())
}

pub fn decode(bytes: &[u8]) -> Result<Text<'_>> {
    check_size(bytes.len())?;
    if let Some((_, kind)) = BINARY_KINDS.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(wrong_kind(format!("this is {kind}")));
    }
    let (mut content, guessed_encoding) = crate::text::decode(bytes);
    // Text may grow by a quarter as it is decoded.
    check_size(content.len() - content.len() / 5)?;
    if content.trim().is_empty() {
        return Err(Error::new(ErrorCode::EmptyFile, "", "the file is empty; check that it was saved or copied whole"));
    }
    let start = || content.chars().take(4096);
    let controls = start().filter(|&c| c.is_ascii_control() && !c.is_whitespace() && c != '\x1b').count();
    if controls > 2 + start().count() / 50 {
        let message = "this is not text, or is UTF-16 without a byte-order mark; give a table, a loss trace or a manifest, saved as UTF-8. For a video's curve, run layerplan measure-curve";
        return Err(wrong_kind(message));
    }
    if !content.contains('\n') && content.contains('\r') {
        content = content.replace('\r', "\n").into();
    }
    if content.contains('\x1b') {
        content = without_colours(&content).into();
    }
    Ok(Text { content, guessed_encoding })
}

/// Drops the colour codes that a copy from a terminal holds.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let start = parts.next().unwrap_or_default().to_string();
    parts
        .fold(start, |text, part| text + part.split_once(|c: char| c.is_ascii_alphabetic()).map_or("", |split| split.1))
}

/// Full-width forms and typographic dashes as their ASCII counterparts.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let plain = |c: char| match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        '−' | '–' | '—' => '-',
        '’' => '\'',
        c if c.is_whitespace() => ' ',
        c => c,
    };
    text.chars().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}')).map(plain).collect()
}

/// The lower-case words of a name: `DL24hrMean` is `dl`, `24`, `hr`, `mean`.
pub fn words_of(name: &str) -> Vec<String> {
    let letters: Vec<char> = plain(name).chars().take(200).collect();
    let mut words: Vec<String> = Vec::new();
    for (i, &c) in letters.iter().enumerate().filter(|(_, c)| c.is_alphanumeric()) {
        let before = i.checked_sub(1).map_or(' ', |i| letters[i]);
        let opens_word =
            c.is_uppercase() && (before.is_lowercase() || letters.get(i + 1).is_some_and(|c| c.is_lowercase()));
        let continues = before.is_alphanumeric() && before.is_numeric() == c.is_numeric() && !opens_word;
        match words.last_mut() {
            Some(word) if continues => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
    }
    words
}

/// Whether `word` is in a list of words with spaces between them.
pub fn among(word: &str, list: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|known| known.eq_ignore_ascii_case(word.as_bytes()))
}
