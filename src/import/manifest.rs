//! An HLS multivariant playlist (RFC 8216) or a DASH manifest, as a table with a row for each video rung.

use super::table::{Sheet, stored_number};
use super::text::{among, words_of, wrong_kind};
use super::xml::{Attributes, Event, walk};
use super::{Kind, codec, counted, note};
use crate::error::{Error, ErrorCode, Result, Warning};
use crate::words;

pub const NAMES: [&str; 6] = ["kbps", "average_kbps", "codec", "range", "period", "period_s"];

#[derive(Clone, Default)]
struct Rung {
    /// Its playlist's address, or its id.
    name: String,
    kbps: f64,
    average_kbps: Option<f64>,
    codec: String,
    /// `sdr`, `pq` or `hlg`.
    range: String,
}

#[derive(Default)]
struct Period {
    id: String,
    start_s: Option<f64>,
    seconds: Option<f64>,
    rungs: Vec<Rung>,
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

pub fn sheet(text: &str) -> Result<Sheet> {
    let mut sheet = Sheet::new("manifest", &NAMES)?;
    let periods = match Kind::of_text(text) {
        Some(Kind::Ladder) if is_hls(text) => vec![Period { rungs: hls(text, &mut sheet.notes)?, ..Period::default() }],
        Some(Kind::Ladder) => distinct_ladders(dash(text, &mut sheet.notes)?),
        Some(kind) => return Err(kind.in_place_of("a manifest")),
        None => return Err(wrong_kind("this is no manifest; give an HLS playlist (.m3u8) or a DASH manifest (.mpd)")),
    };
    let cell = |number: Option<f64>| number.map_or(String::new(), |number| stored_number(&number.to_string()));
    for Period { id, seconds, rungs, .. } in periods {
        for rung in rungs {
            sheet.add(&[
                cell(Some(rung.kbps)),
                cell(rung.average_kbps),
                rung.codec,
                rung.range,
                id.clone(),
                cell(seconds),
            ])?;
        }
    }
    if sheet.rows == 0 {
        let message = "found no video in the manifest; give one that lists the video's renditions";
        return Err(Error::new(ErrorCode::NoRungs, "", message));
    }
    Ok(sheet)
}

fn kbps(bandwidth: Option<&str>, place: impl FnOnce() -> String) -> Result<f64> {
    let bits = bandwidth.and_then(|value| value.trim().parse::<f64>().ok()).filter(|bits| (1.0..=1e12).contains(bits));
    bits.map(|bits| bits / 1000.0).ok_or_else(|| {
        let found = bandwidth.map_or("no bandwidth".into(), |value| format!("the bandwidth {}", words::quoted(value)));
        Error::invalid(place(), format!("found {found}; give a number of bit/s"))
    })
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

fn hls(text: &str, notes: &mut Vec<Warning>) -> Result<Vec<Rung>> {
    /// Rungs, each with audio groups and backup servers.
    const MOST_VARIANTS: usize = 5000;
    const MOST_AUDIO_KBPS: f64 = 200.0;
    let has_sizes = text.lines().any(|line| line.contains("#EXT-X-STREAM-INF") && line.contains("RESOLUTION="));
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let (mut rungs, mut variants, mut without_video) = (Vec::<Rung>::new(), 0, 0);
    while let Some((number, line)) = lines.next() {
        let Some(list) = line.strip_prefix("#EXT-X-STREAM-INF:") else { continue };
        let place = || format!("line {number}");
        let peak = kbps(attribute(list, "BANDWIDTH"), place)?;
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
            return Err(Error::over_limit(
                "",
                format!("found over {MOST_VARIANTS} variants; keep those of one ladder"),
            ));
        }
        let codec = attribute(list, "CODECS").map(codec::in_list);
        let says = |list: &str| words_of(address).iter().any(|word| among(word, list));
        let seems_audio = !says("video") && (says("audio aac mp3") || (has_sizes && peak <= MOST_AUDIO_KBPS));
        if attribute(list, "RESOLUTION").is_none() && codec.map_or(seems_audio, |video| video.is_none()) {
            without_video += 1;
            continue;
        }
        let rung = Rung {
            name: address.into(),
            kbps: peak,
            average_kbps: kbps(attribute(list, "AVERAGE-BANDWIDTH"), place).ok(),
            codec: codec.flatten().unwrap_or_default().into(),
            range: attribute(list, "VIDEO-RANGE").unwrap_or("sdr").to_lowercase(),
        };
        match rungs.iter_mut().find(|known| known.name == address) {
            Some(known) if peak < known.kbps => *known = rung,
            Some(_) => {}
            None => rungs.push(rung),
        }
    }
    if variants == 0 && text.contains("#EXTINF") {
        return Err(wrong_kind(
            "this playlist lists the segments of one rung; give the multivariant (master) playlist that links to it",
        ));
    }
    notes.push(note(
        "read",
        format!("read {}, whose BANDWIDTH is the peak rate with audio", counted(variants, "variant")),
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
    Ok(rungs)
}

/// Whether an adaptation set or a representation says that it is video, or that it is not.
fn shows_video(element: &Attributes) -> Option<bool> {
    let kind = element.get("contentType").or(element.get("mimeType"));
    let by_codec = || element.get("codecs").map(|codecs| codec::in_list(&codecs).is_some());
    kind.map(|kind| kind.starts_with("video")).or_else(by_codec).or(element.get("height").map(|_| true))
}

/// A duration such as `PT1H30M2.5S`. Years and months are always 0 in a manifest.
fn seconds(element: &Attributes, name: &str) -> Option<f64> {
    let text = element.get(name)?;
    let part = |part: &str| {
        let figure = part.strip_suffix(char::is_alphabetic)?.parse::<f64>().ok()?;
        [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)]
            .iter()
            .find(|unit| part.ends_with(unit.0))
            .map(|unit| figure * unit.1)
    };
    text.split_inclusive(char::is_alphabetic).filter_map(part).reduce(|a, b| a + b)
}

fn dash(text: &str, notes: &mut Vec<Warning>) -> Result<Vec<Period>> {
    const MOST_PARTS: usize = 200_000;
    let (mut periods, mut end_s, mut parts, mut others, mut layers) = (Vec::<Period>::new(), None, 0, 0, 0);
    // What the representations of the open set share. `is_open` says that the last of them has not ended.
    let (mut set, mut set_is_video, mut is_trick_play, mut is_open) = (Rung::default(), None, false, false);
    walk(text, |event| {
        let Event::Open(name, element) = event else {
            is_open &= !matches!(event, Event::Close("Representation"));
            return Ok(());
        };
        parts += usize::from(matches!(name, "Period" | "Representation"));
        if parts > MOST_PARTS {
            let message = format!("found over {MOST_PARTS} periods and representations; keep one period");
            return Err(Error::over_limit("", message));
        }
        let text = |name| element.get(name).unwrap_or_default().chars().take(200).collect::<String>();
        let codec = || codec::in_list(&text("codecs")).map(String::from);
        match (name, periods.last_mut()) {
            ("MPD", _) => end_s = seconds(element, "mediaPresentationDuration"),
            ("Period", last) => {
                let after_last = last.as_ref().map_or(Some(0.0), |last| Some(last.start_s? + last.seconds?));
                let start_s = seconds(element, "start").or(after_last);
                last.into_iter().for_each(|last| last.end_at(start_s));
                let id = Some(text("id")).filter(|id| !id.is_empty()).unwrap_or((periods.len() + 1).to_string());
                periods.push(Period { id, start_s, seconds: seconds(element, "duration"), rungs: Vec::new() });
            }
            ("AdaptationSet", _) => {
                set = Rung { codec: codec().unwrap_or_default(), range: "sdr".into(), ..Rung::default() };
                (set_is_video, is_trick_play) = (shows_video(element), false);
            }
            ("EssentialProperty" | "SupplementalProperty", Some(period)) => {
                is_trick_play |= text("schemeIdUri").contains("trickmode");
                // The numbers of ISO/IEC 23091-2.
                let range = [("16", "pq"), ("18", "hlg")].into_iter().find(|(number, _)| *number == text("value"));
                if let Some((_, range)) = range.filter(|_| text("schemeIdUri").ends_with("TransferCharacteristics")) {
                    period.rungs.last_mut().filter(|_| is_open).unwrap_or(&mut set).range = range.into();
                }
            }
            ("Representation", Some(period))
                if shows_video(element).or(set_is_video) == Some(true)
                    && set_is_video != Some(false)
                    && !is_trick_play =>
            {
                let kbps = kbps(element.get("bandwidth").as_deref(), || {
                    format!("Representation {}", words::quoted(&text("id")))
                })?;
                // A layer belongs to the ladder of its base, and its bandwidth includes the base's.
                let needs = text("dependencyId");
                let base =
                    period.rungs.iter().take(1000).find(|base| needs.split_whitespace().any(|id| id == base.name));
                layers += usize::from(base.is_some());
                let like = base
                    .cloned()
                    .unwrap_or_else(|| Rung { codec: codec().unwrap_or(set.codec.clone()), ..set.clone() });
                period.rungs.push(Rung { name: text("id"), kbps, ..like });
                is_open = true;
            }
            ("Representation", _) => others += 1,
            _ => {}
        }
        Ok(())
    })?;
    periods.last_mut().into_iter().for_each(|last| last.end_at(end_s));
    let read = periods.iter().map(|period| period.rungs.len()).sum();
    notes.push(note("read", format!("read the bandwidth of {}", counted(read, "video representation"))));
    if others > 0 {
        let message = format!("skipped {} of audio, text, thumbnails or trick play", counted(others, "representation"));
        notes.push(note("skipped_rungs", message));
    }
    if layers > 0 {
        let message = "some rungs are layers on others, and their rates include those; to send each layer once, set delivery to layered";
        notes.push(note("layered_rungs", message));
    }
    Ok(periods)
}

impl Period {
    fn end_at(&mut self, end_s: Option<f64>) {
        self.seconds = self.seconds.or(end_s.zip(self.start_s).map(|(end, start)| end - start));
    }
}

/// The first period with each ladder, and the time of all that have it.
fn distinct_ladders(periods: Vec<Period>) -> Vec<Period> {
    let (mut distinct, mut places) = (Vec::<Period>::new(), std::collections::HashMap::new());
    for period in periods {
        let mut ladder: Vec<_> = period.rungs.iter().map(|rung| (rung.kbps.to_bits(), rung.codec.clone())).collect();
        ladder.sort_unstable();
        let place = *places.entry(ladder).or_insert(distinct.len());
        match distinct.get_mut(place) {
            Some(first) => first.seconds = first.seconds.zip(period.seconds).map(|(a, b)| a + b),
            None => distinct.push(period),
        }
    }
    distinct
}
