//! Frames, in the worker that encodes and decodes. `page::video::picture` gives their layout.

use wasm_bindgen::prelude::*;

use crate::page::video::{picture, similarity};

#[wasm_bindgen]
pub fn frame_of_rgba(rgba: &[u8], width: usize) -> Vec<u8> {
    picture::of_rgba(rgba, width)
}

#[wasm_bindgen]
pub fn scale_frame(frame: &[u8], width: usize, new_width: usize, new_height: usize) -> Vec<u8> {
    picture::scaled(frame, width, (new_width, new_height))
}

/// The mean squared error and the SSIM of `copy`, once it is scaled to the original's size.
#[wasm_bindgen]
pub fn compare_frames(original: &[u8], width: usize, copy: &[u8], copy_width: usize) -> Vec<f64> {
    let size = (width, picture::planes(original, width)[0].height());
    let scaled = (copy.len() != original.len()).then(|| picture::scaled(copy, copy_width, size));
    let own = similarity::of_frames(original, scaled.as_deref().unwrap_or(copy), width);
    vec![own.squared_error, own.ssim]
}
