//! Sets one field of a scenario by its path.

use std::mem;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::document::Document;
use super::method::Method;
use super::parse;
use crate::error::{Error, Result};
use crate::words;

/// No field lies deeper, and the limit keeps a long path from nesting without end.
const DEEPEST: usize = 16;

/// A change to one field, in a form that the page can make to its own copy of the scenario. Null removes the field.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Edit {
    pub path: String,
    pub value: Value,
}

impl Edit {
    pub fn new(path: impl Into<String>, value: impl Into<Value>) -> Self {
        Self { path: path.into(), value: value.into() }
    }

    /// Makes these rates the method, as HLS, DASH and WebRTC send them: each whole, with retransmission.
    pub fn ladder(rates_kbps: &[f64]) -> Vec<Self> {
        let method = json!({ "name": "ladder", "rates_kbps": rates_kbps });
        vec![Self::new("method", method), Self::new("delivery", "simulcast"), Self::new("transport", "reliable")]
    }
}

pub fn set(document: &mut Document, path: &str, value: Value) -> Result<()> {
    let steps: Vec<&str> = path.split(['.', '[', ']']).filter(|step| !step.is_empty()).collect();
    match (steps.as_slice(), &value) {
        ([], _) => return Err(Error::invalid("", "found no path; give one such as budget_kbps or titles[0].share")),
        (["method"] | ["method", "name"], Value::String(name)) if name == document.method.name() => return Ok(()),
        (["method"] | ["method", "name"], Value::String(name)) => {
            document.method = Method::named(name).map_err(|e| e.under("method.name"))?;
            return Ok(());
        }

        _ if steps.len() > DEEPEST => return Err(Error::invalid(path, "no field lies this deep; check the path")),
        _ => {}
    }
    // Audiences can hold millions of rows, so they stay out of the round trip unless they are edited.
    let audience = (steps[0] != "audience").then(|| document.audience.take());
    let titles = (steps[0] != "titles").then(|| mem::take(&mut document.titles));
    let conditions = (steps[0] != "conditions").then(|| mem::take(&mut document.conditions));
    let outcome = edited(document, &steps, value).map(|edited| *document = edited);
    if let Some(audience) = audience {
        document.audience = audience;
    }
    if let Some(titles) = titles {
        document.titles = titles;
    }
    if let Some(conditions) = conditions {
        document.conditions = conditions;
    }
    outcome
}

fn edited(document: &Document, steps: &[&str], value: Value) -> Result<Document> {
    let mut tree = serde_json::to_value(document).expect("a scenario is plain data");
    if steps[0] == "titles" && steps.len() > 1 && document.titles.is_empty() {
        // The title that a scenario without titles implies.
        tree["titles"] = json!([{}]);
    }
    put(&mut tree, steps, value)?;
    // Through text, since a second reader for values would add much to the wasm.
    parse::document(&tree.to_string())
}

fn put(tree: &mut Value, steps: &[&str], value: Value) -> Result<()> {
    let Some((&step, rest)) = steps.split_first() else {
        *tree = value;
        return Ok(());
    };
    let removes = rest.is_empty() && value.is_null();
    let index = step.parse::<usize>().ok();
    if tree.is_null() {
        *tree = if index.is_some() { Value::Array(Vec::new()) } else { Map::new().into() };
    }
    match (tree, index) {
        (Value::Object(fields), _) if removes && fields.contains_key(step) => drop(fields.shift_remove(step)),
        (Value::Object(fields), _) => {
            put(fields.entry(step).or_insert(Value::Null), rest, value).map_err(|e| e.under(step))?
        }
        (Value::Array(items), Some(index)) if removes && index < items.len() => drop(items.remove(index)),
        (Value::Array(items), Some(index)) if index <= items.len() => {
            if index == items.len() {
                items.push(Value::Null);
            }
            put(&mut items[index], rest, value).map_err(|e| e.under(&format!("[{index}]")))?;
        }
        (Value::Array(items), _) => {
            let message = format!("found index {} in a list of {}; count from 0", words::label(step, 60), items.len());
            return Err(Error::invalid("", message));
        }
        (other, _) => {
            let message =
                format!("this is {}, which has no field {}; set it whole", parse::shown(other), words::quoted(step));
            return Err(Error::invalid("", message));
        }
    }
    Ok(())
}
