//! The second argument of `RTCPeerConnection.addTransceiver`.

use serde_json::json;

use super::Job;
use super::streams::bits_per_second;
use crate::error::Result;

/// Browsers drop the encodings past their limit without an error, and all of them send three.
const MOST_ENCODINGS: usize = 3;

pub fn encodings(job: &mut Job) -> Result<String> {
    let rungs = job.ladder("WebRTC simulcast", MOST_ENCODINGS)?;
    job.warn_without_resolutions("each encoding has half the width of the next");
    let heights: Vec<f64> = (0..)
        .zip(&rungs)
        .map(|(i, rung)| job.resolution(rung).map_or(f64::from(1 << i), |size| size.1.into()))
        .collect();
    let tallest = heights.iter().copied().fold(0.0, f64::max);
    let encoding = |i: usize| {
        // The field is an unsigned long, which would wrap.
        let bits = bits_per_second(&rungs[i]).min(u32::MAX.into());
        json!({ "rid": format!("l{}", i + 1), "maxBitrate": bits, "scaleResolutionDownBy": tallest / heights[i] })
    };
    let encodings: Vec<_> = (0..rungs.len()).map(encoding).collect();
    Ok(format!("{:#}", json!({ "direction": "sendonly", "sendEncodings": encodings })))
}
