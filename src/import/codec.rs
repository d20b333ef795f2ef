//! Video codecs, by the names that manifests and file names give them.

use super::text::among;
use crate::scenario::curve::Codec;

/// Each codec, its sample entries in a manifest, and its names and encoders in a file's name.
const VIDEO: [(&str, &str, &str); 10] = [
    ("h264", "avc1 avc2 avc3 avc4 svc1 svc2 mvc1 mvc2 mvc3 mvc4", "h264 x264 libx264 openh264 avc 264"),
    ("hevc", "hvc1 hvc2 hvc3 hev1 hev2 hev3 lhv1 lhe1", "h265 x265 libx265 hevc 265"),
    ("vvc", "vvc1 vvi1", "h266 vvc vvenc vtm 266"),
    ("vp8", "vp8 vp08", "vp8"),
    ("vp9", "vp9 vp09", "vp9"),
    ("av1", "av01", "av1 svtav1 libsvtav1 libaom aom rav1e"),
    ("dolby-vision", "dvh1 dvhe dva1 dvav dav1", ""),
    ("lcevc", "lvc1", "lcevc"),
    ("evc", "evc1", "evc"),
    ("mpeg4", "mp4v", "mpeg4 xvid"),
];

const NOT_VIDEO: &str =
    "mp4a ac-3 ec-3 ac-4 opus flac alac vorbis mp3 mha1 mhm1 dtsc dtse dtsh dtsl dtsx iamf wvtt stpp";

fn entries(codecs: &str) -> impl Iterator<Item = &str> {
    codecs.split(',').filter_map(|codec| codec.trim().split('.').next())
}

/// The video codec in a list such as `mp4a.40.2,avc3.4d401f`. One that is not known keeps its own name.
pub fn in_list(codecs: &str) -> Option<&str> {
    let known = entries(codecs).find_map(|entry| VIDEO.iter().find(|codec| among(entry, codec.1)).map(|codec| codec.0));
    known.or_else(|| entries(codecs).find(|entry| !entry.is_empty() && !among(entry, NOT_VIDEO)))
}

/// The last word of a name such as `park_750k_hevc.mp4` that names a codec.
pub fn in_name(name: &str) -> Option<&str> {
    let is_codec = |word: &&str| {
        // A bare number is a codec only as in `H.264`.
        let is_marked = word.parse::<u16>().is_err() || name.to_lowercase().contains(&format!("h.{word}"));
        !word.is_empty() && is_marked && VIDEO.iter().any(|codec| among(word, codec.2))
    };
    name.split(|c: char| !c.is_ascii_alphanumeric()).rfind(is_codec)
}

/// The codec that such a word names, if exports can encode with it.
pub fn planned(word: &str) -> Option<Codec> {
    let name = VIDEO.iter().find(|codec| among(word, codec.2))?.0;
    serde_json::from_value(name.into()).ok()
}
