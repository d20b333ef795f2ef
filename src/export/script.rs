//! POSIX shell scripts in which a user's text stays text.

use super::Job;
use crate::words;

const COMMENT_WIDTH: usize = 100;

/// `text` as one word, whatever it holds. Control characters, which a terminal would act on, become spaces.
pub fn quoted(text: &str) -> String {
    format!("'{}'", words::plain(text).replace('\'', r"'\''"))
}

/// Lines of comment, wrapped at spaces. No line break in `lines` can end one.
pub fn comment(mark: &str, lines: &[String]) -> String {
    let mut text = String::new();
    for line in lines {
        let mut width = COMMENT_WIDTH;
        for word in line.split(|c: char| c.is_whitespace() || words::is_control(c)) {
            if width + word.len() >= COMMENT_WIDTH {
                text.extend(["\n", mark]);
                width = mark.len();
            }
            text.extend([" ", word]);
            width += 1 + word.len();
        }
    }
    text.trim_start().to_string() + "\n"
}

/// A whole script. It takes `arguments` in turn, each with its default.
pub fn script(job: &Job, what: &str, arguments: &[(&str, &str)], body: &str) -> String {
    let usage: Vec<String> = arguments.iter().map(|(name, _)| format!("[{}]", name.to_uppercase())).collect();
    let remarks = [job.remarks(what), vec![format!("Usage: sh THIS_FILE {}", usage.join(" "))]].concat();
    let settings: String =
        (1..).zip(arguments).map(|(place, (name, default))| format!("{name}=\"${{{place}:-{default}}}\"\n")).collect();
    format!("#!/bin/sh\n{}set -eu\n{settings}\n{}\n", comment("#", &remarks), body.trim_end())
}

/// One command over several lines.
pub fn command(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(" \\\n  ")
}
