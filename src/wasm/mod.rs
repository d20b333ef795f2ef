//! Bindings only. Scenarios arrive as JSON text, so that they are read exactly as the command reads them.

mod chart;
#[cfg(feature = "tools")]
mod evidence;
#[cfg(feature = "tools")]
mod files;
#[cfg(feature = "tools")]
mod library;
mod plan;
#[cfg(feature = "tools")]
mod questions;

use serde::Serialize;
use wasm_bindgen::prelude::*;

/// A result, or the `{code, path, message}` that JavaScript gets thrown.
type Reply = Result<JsValue, JsValue>;

fn to_js(data: &impl Serialize) -> JsValue {
    data.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).expect_throw("results are plain data")
}

fn reply<T: Serialize>(result: crate::Result<T>) -> Reply {
    result.map(|data| to_js(&data)).map_err(|error| to_js(&error))
}
