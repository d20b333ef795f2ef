//! Reads JSON into the scenario's types, and words serde's errors for people.

use serde::de::DeserializeOwned;
use serde::{Deserialize, de};
use serde_json::Value;

use super::document::{Document, FORMAT_VERSION};
use super::json_size;
use crate::error::{Error, ErrorCode, Result};
use crate::limits;
use crate::words;

/// Separates the parts of an [`Error`] that travels inside a serde error.
const NESTED: char = '\u{1f}';

pub fn document(text: &str) -> Result<Document> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<Value>,
    }
    let text = text.trim_start_matches('\u{feff}');
    let is_object = text.trim_start().starts_with('{');
    check_size(text)?;
    let read = match whole(text) {
        Ok(document) if is_object => return Ok(document),
        read => read,
    };
    // The version goes before other faults, so that a newer file is refused as that and not for a new field.
    match serde_json::from_str(text) {
        Ok(Versioned { version: Some(version) }) if is_object => refuse_newer(&version).and(read),
        Err(error) if !error.is_data() => Err(syntax_error(text, &error)),
        _ if is_object => read,
        _ => Err(Error::invalid("", "a scenario is a JSON object; start it with {")),
    }
}

/// Reads any part of a scenario.
pub fn whole<T: DeserializeOwned>(text: &str) -> Result<T> {
    let mut reader = serde_json::Deserializer::from_str(text);
    let read = serde_path_to_error::deserialize(&mut reader).map_err(reworded)?;
    reader.end().map(|()| read).map_err(|error| syntax_error(text, &error))
}

fn check_size(text: &str) -> Result<()> {
    /// The rows, and room for all else.
    const MOST_OBJECTS: usize = limits::HELD_ROWS + 100_000;
    let too_many = |seen: &json_size::Counts| seen.items > limits::ROWS || seen.objects > MOST_OBJECTS;
    if text.len() > limits::ROWS && json_size::exceeds(text, too_many) {
        let message = format!(
            "the scenario has a list of over {} items, or over {} rows in all; give like clients one row with a count",
            limits::ROWS,
            limits::HELD_ROWS
        );
        return Err(Error::over_limit("", message));
    }
    Ok(())
}

pub fn value<T: DeserializeOwned>(value: &Value) -> Result<T> {
    serde_path_to_error::deserialize(value).map_err(reworded)
}

fn refuse_newer(version: &Value) -> Result<()> {
    if version.as_f64().is_none_or(|version| version <= FORMAT_VERSION.into()) {
        return Ok(());
    }
    let message = format!(
        "found {}, but layerplan {} reads version {FORMAT_VERSION}; open a newer file with a newer layerplan",
        shown(version),
        env!("CARGO_PKG_VERSION")
    );
    Err(Error::new(ErrorCode::UnsupportedVersion, "version", message))
}

/// Passes a finished error up through serde, which adds the path so far and accepts nothing but text.
pub fn nested<E: de::Error>(error: Error) -> E {
    E::custom(format!("{NESTED}{}{NESTED}{}{NESTED}{}", error.code, error.message, error.path))
}

/// A JSON value, short enough for a message.
pub fn shown(value: &Value) -> String {
    match value {
        Value::Array(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        Value::String(text) => words::quoted(text),
        other => other.to_string(),
    }
}

pub fn unknown_choice(found: &str, known: &[&str]) -> Error {
    let nearest = words::nearest(found, known.iter().copied()).unwrap_or_default();
    let message =
        format!("found {}; did you mean \"{nearest}\"? The choices are {}", words::quoted(found), known.join(", "));
    Error::invalid("", message)
}

fn syntax_error(text: &str, error: &serde_json::Error) -> Error {
    let place = format!("line {}, column {}", error.line(), error.column());
    let message = if text.trim().is_empty() {
        "the scenario is empty; give a JSON object with an audience and a curve".into()
    } else if text.contains('\0') {
        "this is not text, or is UTF-16 without a byte-order mark; give a scenario saved as JSON in UTF-8".into()
    } else if error.is_eof() {
        format!("the JSON ends early, at {place}; the file may be cut off, so save or copy it again whole")
    } else {
        format!("not valid JSON at {place}: {}; correct it there", without_position(error))
    };
    Error::new(ErrorCode::BadJson, "", message)
}

fn without_position(error: &serde_json::Error) -> String {
    let text = error.to_string();
    let position = format!(" at line {} column {}", error.line(), error.column());
    text.strip_suffix(&position).unwrap_or(&text).into()
}

/// The deserializer chooses the error type, and serde_json's holds only text, so this takes that text apart.
/// An error type of our own needs a second deserializer: over the text it would add to the page's first load,
/// and over a `Value` it would hold millions of rows twice. `tests/planner/scenario.rs` holds each wording.
fn reworded(error: serde_path_to_error::Error<serde_json::Error>) -> Error {
    let path = if error.path().iter().len() == 0 { String::new() } else { error.path().to_string() };
    let text = without_position(error.inner());
    let reworded = if let Some(parts) = text.strip_prefix(NESTED) {
        let mut parts = parts.splitn(3, NESTED);
        let [code, message, inner_path] = std::array::from_fn(|_| parts.next().unwrap_or_default());
        Error { code: code.into(), path: inner_path.into(), message: message.into(), open: None }
    } else if let Some(rest) = text.strip_prefix("unknown field `") {
        let (found, known) = found_and_known(rest);
        let remedy =
            words::nearest(found, known).map_or("remove it".into(), |name| format!("did you mean \"{name}\"?"));
        Error::new(ErrorCode::UnknownField, "", format!("{} is not a field here; {remedy}", words::quoted(found)))
    } else if let Some(rest) = text.strip_prefix("unknown variant `") {
        let (found, known) = found_and_known(rest);
        unknown_choice(found, &known)
    } else if let Some(rest) = text.strip_prefix("missing field `") {
        Error::missing(rest.trim_end_matches('`'), "this field is needed; add it")
    } else if let Some(rest) = text.strip_prefix("duplicate field `") {
        Error::invalid(rest.trim_end_matches('`'), "this field is given twice; keep one")
    } else {
        Error::invalid("", plain_mismatch(&text).unwrap_or(text))
    };
    if path.is_empty() { reworded } else { reworded.under(&path) }
}

/// Splits ``x`, expected one of `a`, `b` `` into `x` and the known names.
fn found_and_known(text: &str) -> (&str, Vec<&str>) {
    match text.rsplit_once("`, expected ") {
        Some((found, known)) => (found, known.split('`').skip(1).step_by(2).collect()),
        None => (text.rsplit_once("`, ").map_or(text, |(found, _)| found), Vec::new()),
    }
}

/// Turns "invalid type: X, expected Y" into "found X; give Y", in JSON's words for things.
fn plain_mismatch(text: &str) -> Option<String> {
    // The text is known to be JSON, so these can only be a tuple with items left over and a misplaced enum.
    match text {
        "trailing characters" => return Some("found too many items; give a pair".into()),
        "expected value" => return Some("found no name; give one of its names, in quotes".into()),
        _ => {}
    }
    let (found, expected) = text.strip_prefix("invalid ")?.rsplit_once(", expected ")?;
    let found = match found.split_once(": ").map_or(found, |(_, value)| value) {
        "sequence" => "a list".into(),
        "map" => "an object".into(),
        other if other.starts_with("length ") => format!("a list of {other}"),
        other => other.split_once(' ').map_or(other, |(_, value)| value).trim_matches('`').chars().take(60).collect(),
    };
    let expected = match expected {
        "a sequence" => "a list in [ ]",
        "a string" => "text in quotes",
        "a boolean" => "true or false",
        "string or map" => "one of its names, in quotes",
        "a tuple of size 2" => "a pair, such as [800, 36.5]",
        "u16" => "a whole number from 0 to 65535",
        "u32" => "a whole number",
        "f64" => "a number",
        other => other,
    };
    Some(format!("found {found}; give {expected}"))
}
