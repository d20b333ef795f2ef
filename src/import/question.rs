//! What a file leaves open. A reader stops at its first question; the user gets them all at once.

use super::listed;
use super::options::Options;
use super::table::Table;
use crate::error::{Error, ErrorCode, Open, Result};
use crate::words;

/// `path` names the option that answers, such as `unit.kbps`. `choices` are its values, likeliest first.
pub fn ask(path: &str, message: String, choices: impl IntoIterator<Item = impl Into<String>>) -> Error {
    let choices = choices.into_iter().take(50).map(Into::into).collect();
    Error {
        open: Some(Box::new(Open { choices, flags: Vec::new() })),
        ..Error::new(ErrorCode::Ambiguous, path, message)
    }
}

/// Asks which `things` to keep, where a column equals (`=`) or contains (`~`) one of several `values`.
pub fn which_rows(
    table: &Table,
    column: usize,
    test: char,
    values: &[impl AsRef<str>],
    things: &str,
    other_remedies: &str,
    options: &Options,
) -> Error {
    let message = format!(
        "the file holds several {things}, as {} {} {}; keep one by a filter{}{other_remedies}",
        words::quoted(&table.names[column]),
        if test == '=' { "is" } else { "contains" },
        listed(values),
        options.with("where", &format!("COLUMN{test}TEXT")),
    );
    ask("where", message, values.iter().map(|value| format!("{}{test}{}", table.handle(column), value.as_ref())))
}

/// Reads a file. After a question it tries the likeliest answer, only to find the questions behind it.
pub fn asking_all<T>(options: &Options, read: impl Fn(&Options) -> Result<T>) -> Result<T> {
    const MOST_QUESTIONS: usize = 8;
    let mut all = match read(options) {
        Err(question) if !question.choices().is_empty() => question,
        other => return other,
    };
    let (mut options, mut flags, mut question) = (options.clone(), Vec::new(), all.clone());
    for _ in 0..MOST_QUESTIONS {
        flags.extend(options.answer(&question.path, &question.choices()[0]));
        match read(&options) {
            Err(next) if !next.choices().is_empty() && next.message != question.message => question = next,
            _ => break,
        }
        all.message += &format!(". Also, {}", question.message);
    }
    all.open.get_or_insert_default().flags = flags;
    Err(all)
}
