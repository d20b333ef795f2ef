//! The tables in JSON: lists of objects, of lists or of numbers, parallel lists, and JSON Lines.

use std::borrow::Cow;
use std::collections::HashMap;

use jiter::{Jiter, JsonValue as Value};

use super::{Sheet, iperf, stored_number, write_row};
use crate::error::{Error, ErrorCode, Result};
use crate::import::field::{Field, Fit};
use crate::limits;
use crate::scenario::json_size;

/// Without the Markdown fence or the comments that a copy may have around it.
fn unwrapped(text: &str) -> &str {
    let mut text = text.trim().trim_end_matches('`');
    while text.starts_with("```") || text.starts_with("//") {
        text = text.split_once('\n').map_or("", |(_, rest)| rest.trim_start());
    }
    text
}

pub fn is_json(text: &str) -> bool {
    let text = unwrapped(text);
    // A header may start with a bracket too, as in `[kbit/s]`.
    let opens_list =
        text.strip_prefix('[').is_some_and(|rest| !rest.starts_with(char::is_alphabetic) || rest.starts_with("null"));
    text.starts_with('{') || opens_list
}

pub fn sheets(text: &str) -> Result<Vec<Sheet>> {
    // The one more is a header.
    if json_size::exceeds(text, |seen| seen.parts > limits::JSON_PARTS || seen.items > limits::ROWS + 1) {
        return Err(Error::over_limit("", "the JSON holds too many values to read at once; save the table as CSV"));
    }
    let text = unwrapped(text);
    // Python writes a missing number as `NaN`, which strict JSON does not allow.
    let (mut parser, mut values) = (Jiter::new(text.as_bytes()).with_allow_inf_nan(), Vec::new());
    while values.len() < limits::JSON_PARTS && parser.finish().is_err() {
        values.push(parser.next_value().map_err(|error| {
            let is_cut = error.index >= text.len();
            let remedy =
                if is_cut { "the file may be cut off, so save or copy it again whole" } else { "correct it there" };
            Error::new(ErrorCode::BadJson, "", format!("not valid JSON: {}; {remedy}", error.description(&parser)))
        })?);
    }
    if values.first().is_some_and(iperf::is_json) {
        return iperf::of_json(&values);
    }
    let document = if values.len() == 1 { values.remove(0) } else { Value::Array(values.into()) };
    let mut sheets = Vec::new();
    collect(&document, "", &mut sheets)?;
    if sheets.is_empty() && is_object(&document) {
        // One measurement.
        sheets.push(Sheet::of_csv("", of_objects(&[document])?));
    } else if let Some(totals) = totals(&document) {
        sheets.iter_mut().for_each(|sheet| sheet.totals = Some(totals));
    }
    Ok(sheets)
}

/// The packets sent and received, which a log of pings gives beside its list of them.
fn totals(document: &Value) -> Option<(u64, u64)> {
    let (mut sent, mut received) = (None, None);
    flatten(document, "", &mut |name, value| {
        for (field, count) in [(Field::Sent, &mut sent), (Field::Received, &mut received)] {
            if let (&Value::Int(packets @ 0..1_000_000_000), None) = (value, &count)
                && field.fit(&name) >= Fit::Strong
            {
                *count = Some(packets as u64);
            }
        }
    });
    sent.zip(received)
}

pub fn field<'a, 'j>(object: &'a Value<'j>, name: &str) -> Option<&'a Value<'j>> {
    let Value::Object(fields) = object else { return None };
    fields.iter().find(|(own, _)| own == name).map(|(_, value)| value)
}

pub fn number(value: &Value) -> Option<f64> {
    match *value {
        Value::Int(number) => Some(number as f64),
        Value::Float(number) => Some(number),
        _ => None,
    }
}

fn joined(path: &str, key: &str) -> String {
    if path.is_empty() { key.into() } else { format!("{path}.{key}") }
}

fn is_object(value: &Value) -> bool {
    matches!(value, Value::Object(_))
}

pub fn as_list<'a, 'j>(value: &'a Value<'j>) -> Option<&'a [Value<'j>]> {
    if let Value::Array(items) = value { Some(items) } else { None }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Str(text) => text.to_string(),
        Value::Int(number) => number.to_string(),
        Value::BigInt(number) => number.to_string(),
        Value::Float(number) if !number.is_nan() => stored_number(&format!("{number:?}")),
        Value::Bool(truth) => truth.to_string(),
        _ => String::new(),
    }
}

fn collect(value: &Value, path: &str, sheets: &mut Vec<Sheet>) -> Result<()> {
    if sheets.len() > limits::SHEETS {
        return Err(Error::over_limit(
            "",
            format!("the JSON holds over {} tables; keep the one that you need", limits::SHEETS),
        ));
    }
    let csv = match value {
        Value::Array(items) if items.iter().any(is_object) => of_objects(items)?,
        Value::Array(items) => of_lists(items, None)?,
        Value::Object(fields) => return collect_fields(fields, path, sheets),
        _ => return Ok(()),
    };
    sheets.push(Sheet::of_csv(path, csv));
    Ok(())
}

fn collect_fields(fields: &[(Cow<str>, Value)], path: &str, sheets: &mut Vec<Sheet>) -> Result<()> {
    let list = |key: &str| as_list(&fields.iter().find(|(own, _)| own == key)?.1);
    // As pandas and SQL clients write a table.
    if let (Some(names), Some(rows)) = (list("columns"), list("data").or(list("rows"))) {
        sheets.push(Sheet::of_csv(path, of_lists(rows, Some(names))?));
        return Ok(());
    }
    let columns: Vec<(&Cow<str>, Vec<&Value>)> =
        fields.iter().filter_map(|(key, value)| Some((key, as_column(value)?))).collect();
    if let Some(rows) = columns.iter().map(|(_, cells)| cells.len()).max() {
        let (names, columns): (Vec<_>, Vec<_>) = columns.into_iter().filter(|(_, cells)| cells.len() == rows).unzip();
        let mut csv = String::new();
        write_row(&mut csv, &names)?;
        for row in 0..rows {
            write_row(&mut csv, &columns.iter().map(|cells| cell(cells[row])).collect::<Vec<_>>())?;
        }
        sheets.push(Sheet::of_csv(if path.is_empty() { "(top)" } else { path }, csv));
    }
    fields
        .iter()
        .filter(|(_, value)| as_column(value).is_none())
        .try_for_each(|(key, value)| collect(value, &joined(path, key), sheets))
}

/// A list of plain values, or an object of them under row numbers, which is pandas' default.
fn as_column<'a, 'j>(value: &'a Value<'j>) -> Option<Vec<&'a Value<'j>>> {
    let cells: Vec<&Value> = match value {
        Value::Array(items) => items.iter().collect(),
        Value::Object(rows) if rows.iter().any(|(key, _)| key == "0") => rows.iter().map(|(_, cell)| cell).collect(),
        _ => return None,
    };
    Some(cells).filter(|cells| {
        !cells.is_empty() && cells.iter().all(|cell| !matches!(cell, Value::Array(_) | Value::Object(_)))
    })
}

fn of_lists<'j>(rows: &[Value<'j>], names: Option<&[Value<'j>]>) -> Result<String> {
    let mut csv = String::new();
    let rows = rows.iter().map(|row| as_list(row).unwrap_or(std::slice::from_ref(row)));
    for row in names.into_iter().chain(rows) {
        write_row(&mut csv, &row.iter().map(cell).collect::<Vec<_>>())?;
    }
    Ok(csv)
}

fn of_objects(items: &[Value]) -> Result<String> {
    let (mut names, mut places, mut body) = (Vec::new(), HashMap::new(), String::new());
    for item in items {
        let mut row = vec![String::new(); names.len()];
        flatten(item, "", &mut |name, value| {
            let place = *places.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                row.push(String::new());
                names.len() - 1
            });
            row[place] = cell(value);
        });
        if names.len() > limits::COLUMNS {
            return Err(Error::over_limit(
                "",
                format!("the items have over {} keys; keep those that you need", limits::COLUMNS),
            ));
        }
        write_row(&mut body, &row)?;
    }
    let mut csv = String::new();
    write_row(&mut csv, &names)?;
    Ok(csv + &body)
}

/// Gives each plain value in nested objects under its path, such as `download.bandwidth`.
fn flatten(value: &Value, path: &str, visit: &mut dyn FnMut(String, &Value)) {
    /// Every value under a key repeats it, so a huge key must not be copied whole.
    const LONGEST_PATH: usize = 500;
    match value {
        _ if path.len() > LONGEST_PATH => {}
        Value::Object(fields) => fields.iter().for_each(|(key, value)| flatten(value, &joined(path, key), visit)),
        Value::Array(_) => {}
        _ => visit(path.into(), value),
    }
}
