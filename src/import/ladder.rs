//! The video rungs of an HLS multivariant playlist (RFC 8216) or a DASH manifest.

use schemars::JsonSchema;
use serde::Serialize;

use super::text::{among, wrong_kind};
use super::xml::{Attributes, Event, walk};
use super::{Kind, counted, note};
use crate::error::{Error, ErrorCode, Result, Warning};
use crate::scenario::Scenario;
use crate::{limits, words};

const VIDEO_CODECS: &str =
    "avc1 avc2 avc3 avc4 hvc1 hev1 dvh1 dvhe dva1 dvav dav1 av01 vp8 vp08 vp9 vp09 vvc1 vvi1 mp4v";

/// The rates that a manifest offers.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Ladder {
    /// The video rungs, rising.
    pub rates_kbps: Vec<f64>,
    /// What was read and what was skipped.
    #[serde(skip)]
    pub notes: Vec<Warning>,
}

impl Ladder {
    /// Makes these rates the scenario's method. HLS and DASH send each rung whole and retransmit, so
    /// this also sets `simulcast` and `reliable`.
    pub fn put_in(&self, scenario: &mut Scenario) -> Result<()> {
        scenario.use_ladder(&self.rates_kbps)
    }
}

fn start_of(text: &str) -> impl Iterator<Item = &str> {
    text.lines().take(50).map(str::trim_start)
}

fn is_hls(text: &str) -> bool {
    start_of(text).any(|line| line.starts_with("#EXTM3U") || line.starts_with("#EXT-X-"))
}

fn is_dash(text: &str) -> bool {
    text.trim_start().starts_with('<') && start_of(text).any(|line| line.contains("<MPD") || line.contains(":MPD"))
}

pub fn is_manifest(text: &str) -> bool {
    is_hls(text) || is_dash(text)
}

pub fn read(text: &str) -> Result<Ladder> {
    let mut notes = Vec::new();
    let mut rates = match Kind::of_text(text) {
        Some(Kind::Ladder) if is_hls(text) => hls(text, &mut notes)?,
        Some(Kind::Ladder) => dash(text, &mut notes)?,
        Some(kind) => return Err(kind.in_place_of("a manifest")),
        None => return Err(wrong_kind("this is no manifest; give an HLS playlist (.m3u8) or a DASH manifest (.mpd)")),
    };
    rates.sort_unstable();
    rates.dedup();
    if rates.is_empty() {
        return Err(Error::new(
            ErrorCode::NoRungs,
            "",
            "found no video in the manifest; give one that lists the video's renditions",
        ));
    }
    if rates.len() > limits::LAYERS as usize {
        return Err(too_many());
    }
    Ok(Ladder { rates_kbps: rates.into_iter().map(|bits| bits as f64 / 1000.0).collect(), notes })
}

fn too_many() -> Error {
    Error::over_limit("", format!("found over {} rungs; keep those of one codec", limits::LAYERS))
}

fn bandwidth(value: Option<&str>, place: impl FnOnce() -> String) -> Result<u64> {
    value.and_then(|value| value.trim().parse().ok()).filter(|bits| (1..=1_000_000_000_000).contains(bits)).ok_or_else(
        || {
            let found = value.map_or("no bandwidth".into(), |value| format!("the bandwidth {}", words::quoted(value)));
            Error::invalid(place(), format!("found {found}; give a whole number of bit/s"))
        },
    )
}

fn video_codec(codecs: &str) -> Option<&str> {
    codecs.split(',').filter_map(|codec| codec.trim().split('.').next()).find(|family| among(family, VIDEO_CODECS))
}

/// The value of `name` in a list such as `BANDWIDTH=1,CODECS="a,b"`.
fn attribute<'a>(list: &'a str, name: &str) -> Option<&'a str> {
    let mut in_quotes = false;
    let mut pairs = list.split(|c| {
        in_quotes ^= c == '"';
        c == ',' && !in_quotes
    });
    pairs
        .find_map(|pair| pair.split_once('=').filter(|(key, _)| key.trim().eq_ignore_ascii_case(name)))
        .map(|(_, value)| value.trim().trim_matches('"'))
}

fn hls(text: &str, notes: &mut Vec<Warning>) -> Result<Vec<u64>> {
    /// Rungs, each with audio groups and backup servers.
    const MOST_VARIANTS: usize = 5000;
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let (mut rungs, mut codecs, mut variants, mut without_video) = (Vec::<(&str, u64)>::new(), Vec::new(), 0, 0);
    while let Some((number, line)) = lines.next() {
        let Some(list) = line.strip_prefix("#EXT-X-STREAM-INF:") else { continue };
        let place = || format!("line {number}");
        let bits = bandwidth(attribute(list, "BANDWIDTH"), place)?;
        let next = lines
            .find(|(_, line)| line.starts_with("#EXT-X-STREAM-INF") || !(line.is_empty() || line.starts_with('#')));
        let Some((_, address)) = next.filter(|(_, line)| !line.starts_with('#')) else {
            return Err(Error::invalid(
                place(),
                "this variant has no address after it; the file may be cut off, so save it again whole",
            ));
        };
        variants += 1;
        if variants > MOST_VARIANTS {
            return Err(too_many());
        }
        let codec = attribute(list, "CODECS").map(video_codec);
        if codec == Some(None) && attribute(list, "RESOLUTION").is_none() {
            without_video += 1;
            continue;
        }
        codecs.extend(codec.flatten());
        match rungs.iter_mut().find(|(known, _)| *known == address) {
            Some((_, least)) => *least = bits.min(*least),
            None => rungs.push((address, bits)),
        }
    }
    if variants == 0 && text.contains("#EXTINF") {
        return Err(wrong_kind(
            "this playlist lists the segments of one rung; give the multivariant (master) playlist that links to it",
        ));
    }
    notes.push(note(
        "read",
        format!("read the BANDWIDTH of {}, which is the peak rate with audio", counted(variants, "variant")),
    ));
    if without_video > 0 {
        notes.push(note("skipped_rungs", format!("skipped {} without video", counted(without_video, "variant"))));
    }
    if rungs.len() + without_video < variants {
        notes.push(note(
            "merged_rungs",
            "variants that share a video playlist are one rung, at the rate with the lightest audio",
        ));
    }
    notes.extend(mixed_codecs(&codecs));
    Ok(rungs.into_iter().map(|(_, bits)| bits).collect())
}

fn mixed_codecs(codecs: &[impl AsRef<str>]) -> Option<Warning> {
    let families = super::rows::distinct(codecs.iter().map(AsRef::as_ref));
    let message = format!(
        "the rungs are in several codecs ({}), but a title has one curve; keep the rates of one",
        families.join(", ")
    );
    (families.len() > 1).then(|| note("mixed_codecs", message))
}

/// Whether an adaptation set or a representation says that it is video, or that it is not.
fn shows_video(element: &Attributes) -> Option<bool> {
    let kind = element.get("contentType").or(element.get("mimeType"));
    let by_codec = || element.get("codecs").map(|codecs| video_codec(&codecs).is_some());
    kind.map(|kind| kind.starts_with("video")).or_else(by_codec).or(element.get("height").map(|_| true))
}

fn dash(text: &str, notes: &mut Vec<Warning>) -> Result<Vec<u64>> {
    const MOST_PARTS: usize = 200_000;
    let (mut periods, mut codecs, mut others) = (Vec::<Vec<u64>>::new(), Vec::new(), 0);
    let (mut set_is_video, mut is_trick_play, mut parts) = (None, false, 0);
    walk(text, |event| {
        let Event::Open(name, element) = event else { return Ok(()) };
        parts += usize::from(matches!(name, "Period" | "Representation") || element.get("codecs").is_some());
        if parts > MOST_PARTS {
            let message = format!("found over {MOST_PARTS} periods and representations; keep one period");
            return Err(Error::over_limit("", message));
        }
        codecs.extend(element.get("codecs").as_deref().and_then(video_codec).map(str::to_lowercase));
        match name {
            "Period" => periods.push(Vec::new()),
            "AdaptationSet" => (set_is_video, is_trick_play) = (shows_video(element), false),
            "EssentialProperty" | "SupplementalProperty" => {
                is_trick_play |= element.get("schemeIdUri").is_some_and(|scheme| scheme.contains("trickmode"))
            }
            "Representation"
                if shows_video(element).or(set_is_video) == Some(true)
                    && set_is_video != Some(false)
                    && !is_trick_play =>
            {
                let place = || format!("Representation {}", words::quoted(&element.get("id").unwrap_or_default()));
                let bits = bandwidth(element.get("bandwidth").as_deref(), place)?;
                periods.last_mut().into_iter().for_each(|period| period.push(bits));
            }
            "Representation" => others += 1,
            _ => {}
        }
        Ok(())
    })?;
    // Other periods are often advertisements, with a ladder of their own.
    let rates = periods.iter().rev().max_by_key(|period| period.len()).cloned().unwrap_or_default();
    notes.push(note("read", format!("read the bandwidth of {}", counted(rates.len(), "video representation"))));
    if others > 0 {
        notes.push(note(
            "skipped_rungs",
            format!("skipped {} of audio, text, thumbnails or trick play", counted(others, "representation")),
        ));
    }
    if periods.iter().any(|period| *period != rates) {
        notes.push(note("several_periods", "the periods have different ladders; read the first with the most rungs"));
    }
    notes.extend(mixed_codecs(&codecs));
    Ok(rates)
}
