//! What an empty field stands for.

use serde_json::{Value, json};

use crate::Scenario;
use crate::scenario::method::Method;

/// A scenario of defaults, with every method's under `methods`.
pub fn defaults() -> Value {
    let mut defaults = json!(Scenario::from_json("{}").expect("every field has a default").document);
    for &name in Method::NAMES {
        defaults["methods"][name] = Method::named(name).map(|method| method.options()).unwrap_or_default().into();
    }
    defaults
}
