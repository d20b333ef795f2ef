//! What JavaScript can call. `calls` and `tools` list it once, and both the dispatch and the TypeScript types
//! are made from those lists.

mod calls;
#[cfg(feature = "tools")]
mod tools;

#[cfg(target_arch = "wasm32")]
mod chart;
#[cfg(target_arch = "wasm32")]
mod dispatch;
#[cfg(all(target_arch = "wasm32", feature = "tools"))]
mod frames;
#[cfg(feature = "page")]
pub mod schema;
