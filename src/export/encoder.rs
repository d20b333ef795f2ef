//! FFmpeg's options for one stream of video.

use super::streams::bits_per_second;
use super::{Job, script};
use crate::plan::Layer;
use crate::scenario::curve::Codec;

/// The seconds from one key frame to the next, where the scenario does not say.
const KEY_FRAME_SECONDS: f64 = 2.0;

/// Makes every forced key frame one that a player can start from.
fn encoder(codec: Codec) -> &'static str {
    match codec {
        Codec::H264 => "libx264 -profile:v high",
        Codec::Hevc => "libx265 -tag:v hvc1 -forced-idr 1 -x265-params open-gop=0:log-level=error",
        Codec::Vp9 => "libvpx-vp9 -row-mt 1 -cpu-used 2",
        Codec::Av1 => "libaom-av1 -row-mt 1 -cpu-used 6",
    }
}

/// Fits the picture into a resolution, turned to suit it. It never enlarges, and gives even sides, as 4:2:0 needs.
fn scale(resolution: Option<(u16, u16)>) -> String {
    let factor = resolution.map_or("1".into(), |(width, height)| {
        // Widths are rounded, so the long side has two pixels of play.
        format!("min(1,min({}/min(iw,ih),{}/max(iw,ih)))", width.min(height), u32::from(width.max(height)) + 2)
    });
    format!("\"scale=w='2*trunc(iw*{factor}/2+0.001)':h='2*trunc(ih*{factor}/2+0.001)'\"")
}

impl Job<'_> {
    pub(super) fn codec(&self) -> Codec {
        self.title.curve.codec.unwrap_or_default()
    }

    /// The time between key frames, and so the length of a segment.
    pub(super) fn key_frame_s(&self) -> f64 {
        let of_player = self.problem.player.map(|player| player.segment_s.get());
        of_player.or(self.problem.keyframe_ms.map(|ms| ms / 1000.0)).unwrap_or(KEY_FRAME_SECONDS)
    }

    /// A stream that stays within a layer's rate over any `buffer_s`, with key frames that line up across streams.
    pub(super) fn encoder_options(&self, layer: &Layer, codec: Codec, buffer_s: f64) -> [String; 3] {
        let bits = bits_per_second(layer);
        let (buffer, title) = ((bits as f64 * buffer_s).ceil(), script::quoted(&format!("title={}", self.title.name)));
        [
            format!("-map 0:v:0 -vf {}", scale(self.resolution(layer))),
            format!("  -c:v {} -pix_fmt yuv420p -b:v {bits} -maxrate {bits} -bufsize {buffer}", encoder(codec)),
            format!("  -force_key_frames 'expr:gte(t,n_forced*{})' -metadata {title}", self.key_frame_s()),
        ]
    }
}
