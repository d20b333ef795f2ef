//! The one binding through which JavaScript asks.

use std::cell::Cell;

use js_sys::Function;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use super::calls::{self, Calls, Input};
use crate::page::plan::Session;
#[cfg(feature = "tools")]
use crate::scenario::parse::value as read;

thread_local! {
    /// JavaScript holds no Rust state between calls, so each instance of the module keeps its own.
    static SESSION: Cell<Session> = Cell::default();
}

/// A result, or the `{code, path, message}` that JavaScript gets thrown.
pub type Reply = Result<JsValue, JsValue>;

pub fn to_js(data: &impl Serialize) -> JsValue {
    data.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).expect_throw("results are plain data")
}

/// No user types the first load's requests, and naming the field of an error would add much to it.
#[cfg(not(feature = "tools"))]
fn read<Request: DeserializeOwned>(request: &serde_json::Value) -> crate::Result<Request> {
    Request::deserialize(request).map_err(|error| crate::Error::invalid("", error.to_string()))
}

struct Dispatch<'a> {
    name: &'a str,
    request: &'a str,
    input: Option<Input<'a>>,
    reply: Option<crate::Result<JsValue>>,
}

impl Calls for Dispatch<'_> {
    fn add<Request: DeserializeOwned, Answer: Serialize>(
        &mut self,
        name: &'static str,
        answer: fn(Input, Request) -> crate::Result<Answer>,
    ) {
        if let Some(input) = self.input.take_if(|_| name == self.name) {
            let request = read(&serde_json::from_str(self.request).unwrap_or_default());
            self.reply = Some(request.and_then(|request| answer(input, request)).map(|answer| to_js(&answer)));
        }
    }
}

/// Answers the call of this name. The request travels as JSON, so that a wrong name or number is refused and not coerced.
#[wasm_bindgen]
pub fn call(
    name: &str,
    request: &str,
    scenario: &str,
    title: usize,
    other: &str,
    file: &[u8],
    progress: &Function,
) -> Reply {
    let progress = &|share: f64| drop(progress.call1(&JsValue::NULL, &share.into()));
    // Taken and put back, since a call that runs out of memory would never end a borrow.
    let mut session = SESSION.take();
    let input = Some(Input { scenario, title, other, file, progress, session: &mut session });
    let mut dispatch = Dispatch { name, request, input, reply: None };
    calls::of_first_load(&mut dispatch);
    #[cfg(feature = "tools")]
    {
        super::tools::of_tools(&mut dispatch);
        super::tools::of_package(&mut dispatch);
    }
    let reply = dispatch.reply.expect_throw("the generated types allow only listed calls");
    SESSION.set(session);
    reply.map_err(|error| to_js(&error))
}
