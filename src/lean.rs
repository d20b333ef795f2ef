//! The page's first load leaves out what is rarer. A call that needs it fails, and the page asks the whole module.

use crate::error::{Error, ErrorCode};

pub const IS_LEAN: bool = cfg!(all(feature = "lean", not(feature = "tools")));

pub fn needs_tools() -> Error {
    Error::new(ErrorCode::NeedsTools, "", "this scenario needs layerplan-tools.js")
}
