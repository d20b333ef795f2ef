//! The model's side of the page's video: the scores of decoded frames, the curve that they make, and what Watch shows.
//! The browser encodes and decodes, in `www/src/video/`.

pub mod curve;
pub mod picture;
pub mod programme;
pub mod reel;
pub mod similarity;
pub mod tally;
#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests;
