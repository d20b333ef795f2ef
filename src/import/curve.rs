//! A rate-quality curve from a table of encodes.

use csv::StringRecord;
use serde::{Serialize, Serializer};

use super::audience::{odd_rates, out_of_range};
use super::columns::Columns;
use super::field::{Field, Fit, is_clip, key, metric_of};
use super::number::{Number, is_missing};
use super::options::Options;
use super::question::which_rows;
use super::rows::{Flaw, Rows, cell, distinct};
use super::table::Table;
use super::text::{among, wrong_kind};
use super::titled::Titled;
use super::{codec, counted, note};
use crate::error::{Error, Result, Warning};
use crate::limits;
use crate::scenario::Scenario;
use crate::scenario::curve::{self, HeightCurve, QualityCurve};
use crate::units::{Pixels, PositiveKbps, Score, fits};

pub const FIELDS: [Field; 3] = [Field::Kbps, Field::Quality, Field::Title];

/// Quality against rate, read from a file. It serializes as a scenario's `curve`, or as its `titles` if split by title.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// What was read, what was assumed and what was skipped.
    pub notes: Vec<Warning>,
    pub(crate) parts: Titled<curve::Curve>,
}

impl Serialize for Curve {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        self.parts.serialize_as("curve", to)
    }
}

impl Curve {
    /// Makes this the curve of every title or, if it is split by title, of the titles with those names.
    pub fn put_in(self, scenario: &mut Scenario) {
        scenario.document.file_warnings.curve = super::lasting(&self.notes);
        self.parts.put(scenario, "curve", |document| &mut document.curve, |title| &mut title.curve);
    }

    /// What quality is measured in.
    pub fn metric(&self) -> &str {
        &self.parts.0[0].1.metric
    }

    /// Each point's title (if split by title), kbit/s and quality.
    pub fn points(&self) -> impl Iterator<Item = (Option<&str>, f64, f64)> {
        (self.parts.0.iter()).flat_map(|(title, curve)| {
            curve.points.iter().map(|(kbps, quality)| (title.as_deref(), kbps.get(), quality.get()))
        })
    }
}

struct Encode {
    kbps: PositiveKbps,
    quality: Score,
    size: Option<(u16, u16)>,
}

/// A curve in the scenario's own form, which needs no questions.
pub fn read_own_form(bytes: &[u8]) -> Option<Curve> {
    /// Several times what a curve of the most points takes.
    const LARGEST_BYTES: usize = 4 << 20;
    let text = super::text::decode(Some(bytes).filter(|bytes| bytes.len() < LARGEST_BYTES)?).ok()?.content;
    let curve: curve::Curve = crate::scenario::parse::value(&serde_json::from_str(&text).ok()?).ok()?;
    let size = |i: usize| curve.resolutions.as_ref().and_then(|sizes| sizes.get(i).copied());
    let mut encodes: Vec<Encode> =
        curve.points.iter().enumerate().map(|(i, &(kbps, quality))| Encode { kbps, quality, size: size(i) }).collect();
    for entry in curve.by_height.iter().filter(|entry| entry.screen.is_none() && curve.points.is_empty()) {
        let size = Some((entry.width.get() as u16, entry.height.get() as u16));
        encodes.extend(entry.points.iter().map(|&(kbps, quality)| Encode { kbps, quality, size }));
    }
    let mut notes = vec![note("read", format!("read {} in kbit/s", counted(encodes.len(), "point")))];
    let best = best_points(encodes, &curve.metric, true, &mut notes).ok()?;
    let by_height = if curve.by_height.is_empty() { best.by_height.clone() } else { curve.by_height };
    let curve = curve::Curve { by_height, codec: curve.codec, ..best };
    Some(Curve { notes, parts: Titled(vec![(None, curve)]) })
}

pub fn read(rows: &Rows, columns: &Columns, options: &Options) -> Result<Curve> {
    let table = rows.table;
    if table.best_fit(Field::Kbps) < Fit::Weak
        && options.column_of(Field::Kbps).is_none()
        && table.names.iter().any(|name| among(&key(name), "frame framenum"))
    {
        return Err(wrong_kind(
            "this is the log of one encode, frame by frame; a curve needs a row for each encode, with its rate and mean quality, as layerplan measure-curve makes",
        ));
    }
    let (rate, quality) = (columns.required(Field::Kbps)?, columns.required(Field::Quality)?);
    let sizes = SizeColumns::of(&table.names);
    let (mut parts, mut sample, mut seen) = (Titled::<Vec<Encode>>::default(), Vec::new(), 0_usize);
    let pass = rows.each(|start, row| {
        let (kbps, score) = match (rate.value(row), quality.value(row)) {
            (Err(flaw), _) | (_, Err(flaw)) => return Ok(Some(flaw)),
            (Ok(0.0), _) => return Ok(Some(Flaw::ZeroRate)),
            (Ok(kbps), Ok(score)) => (kbps, score),
        };
        let encode = Encode {
            kbps: PositiveKbps::new(kbps).map_err(|e| out_of_range(e, rate, table.place(start), options))?,
            quality: Score::new(score).map_err(|e| out_of_range(e, quality, table.place(start), options))?,
            size: sizes.read(row),
        };
        seen += 1;
        if sample.len() < SAMPLE_ROWS && (seen < SAMPLE_ROWS / 4 || seen.is_multiple_of(97)) {
            sample.push(row.clone());
        }
        parts.of_row(columns.get(Field::Title), row)?.push(encode);
        Ok(None)
    })?;
    let mut notes = vec![note("read", format!("read {}: {}", counted(pass.taken, "row"), columns.described(table)))];
    notes.extend(rows.account(&pass)?);
    notes.extend(table.notes.iter().chain(&columns.notes).cloned());
    let metric = metric_of(&table.names[quality.index]);
    let takes_best = options.column_of(Field::Title) == Some("none");
    if !takes_best {
        notes.extend(check_one_curve(&sample, table, columns.get(Field::Title).map(|title| title.index), options)?);
    }
    let codec = codec_of(&sample);
    let parts = parts
        .try_map(|encodes| Ok(curve::Curve { codec, ..best_points(encodes, &metric, takes_best, &mut notes)? }))?;
    let heights = parts.0.iter().map(|part| part.1.by_height.len()).max().unwrap_or(0);
    notes.extend((heights > 0).then(|| {
        note("by_height", format!("kept a curve for each of {heights} resolutions, and the best of them at each rate"))
    }));
    let curve = Curve { notes, parts };
    let rates = || curve.points().map(|point| point.1);
    let odd = odd_rates(rates().fold(0.0, f64::max), rates().fold(f64::INFINITY, f64::min), options);
    Ok(Curve { notes: curve.notes.into_iter().chain(odd).collect(), ..curve })
}

/// The one codec that the rows name, if they all do.
fn codec_of(rows: &[StringRecord]) -> Option<curve::Codec> {
    let mut named = rows.iter().map(|row| row.iter().find_map(codec::in_name).and_then(codec::planned));
    let first = named.next()??;
    named.all(|own| own == Some(first)).then_some(first)
}

/// The rows in which to look for a second curve: the first, and then a few of the rest.
const SAMPLE_ROWS: usize = 2000;

/// `park_` in a file's name such as `park_750k.mp4`.
fn clip_in(name: &str) -> Option<&str> {
    let (stem, ending) = name.rsplit(['/', '\\']).next()?.rsplit_once('.')?;
    let clip = stem
        .split_inclusive(['_', '-', '.'])
        .next()
        .filter(|clip| clip.starts_with(char::is_alphabetic) && !clip.contains(char::is_numeric));
    clip.filter(|_| among(ending, "mp4 mkv webm mov ts y4m yuv ivf bin json"))
}

fn range_in(name: &str) -> Option<&str> {
    name.split(|c: char| !c.is_alphanumeric()).find(|word| among(word, "sdr hdr hdr10 hlg pq"))
}

/// The best of several resolutions is a curve that can be had. The best of several videos or codecs is not.
fn check_one_curve(
    rows: &[StringRecord],
    table: &Table,
    title: Option<usize>,
    options: &Options,
) -> Result<Option<Warning>> {
    let title_of = |row| title.map(|column| cell(row, column));
    // The values that one title's rows have, if there are several, and they do not just name each row.
    let several = |column: usize, part: fn(&str) -> Option<&str>| {
        let value = |row| part(cell(row, column)).filter(|value| !is_missing(value));
        let values = distinct(rows.iter().filter_map(value));
        let mut first = std::collections::HashMap::new();
        let differ =
            rows.iter().any(|row| value(row).is_some_and(|own| *first.entry(title_of(row)).or_insert(own) != own));
        (differ && values.len() < rows.len()).then_some(values)
    };
    let labels = |column: usize| {
        let (values, name) = (several(column, |cell| Some(cell))?, &table.names[column]);
        let are_sizes = values.iter().all(|value| value.len() <= 11 && size_in(value).is_some())
            || key(name).contains("resolution");
        let are_words = 2 * values.len() <= rows.len() && values.iter().all(|value| Number::parse(value).is_none());
        (!are_sizes && (is_clip(name) || are_words)).then_some(values)
    };
    let all = || 0..table.names.len();
    let within = |part| {
        all().find_map(|column| {
            Some((column, if labels(column) == several(column, part) { '=' } else { '~' }, several(column, part)?))
        })
    };
    let whole = || all().find_map(|column| Some((column, '=', labels(column)?))).or_else(|| within(clip_in));
    let coded = || within(codec::in_name).or_else(|| within(range_in));
    if title.is_some() {
        let ask = |(column, test, values): (_, _, Vec<&str>)| {
            which_rows(table, column, test, &values, "curves for a title", "", options)
        };
        return match coded() {
            Some(split) => Err(ask(split)),
            None => Ok(whole()
                .map(|split| note("best_of_several", format!("took the best of all, though {}", ask(split).message)))),
        };
    }
    let Some((column, test, values)) = whole().or_else(coded) else { return Ok(None) };
    let others = format!(
        ", or make each a title{}, or take the best of all by setting the title column to none",
        options.with("column", "title=NAME")
    );
    Err(which_rows(table, column, test, &values, "curves", &others, options))
}

/// The best encode at each rate, without those that a lower rate beats.
fn best_points(
    mut encodes: Vec<Encode>,
    metric: &str,
    is_vouched_for: bool,
    notes: &mut Vec<Warning>,
) -> Result<curve::Curve> {
    let all = encodes.len();
    encodes.sort_by(|a, b| a.kbps.get().total_cmp(&b.kbps.get()).then(b.quality.get().total_cmp(&a.quality.get())));
    let by_height = by_height(&encodes);
    encodes.dedup_by(|next, kept| fits(next.kbps.get(), kept.kbps.get()));
    let rates = encodes.len();
    let total = |part: &[Encode]| part.iter().map(|encode| encode.quality.get()).sum::<f64>();
    let falls = !is_vouched_for && total(&encodes[rates - rates / 2..]) < total(&encodes[..rates / 2]);
    encodes.dedup_by(|next, kept| next.quality < kept.quality);
    // The others are still in the curves by height.
    if rates < all && by_height.is_empty() {
        notes.push(note(
            "repeated_rates",
            format!("kept the best at each rate, which leaves out {}", counted(all - rates, "row")),
        ));
    }
    if (encodes.len() == 1 || falls) && rates > 2 {
        return Err(Error::invalid(
            "column.quality",
            "quality falls as the rate rises; choose a column in which higher is better",
        ));
    }
    if encodes.len() < rates && by_height.is_empty() {
        notes.push(note(
            "falling_quality",
            format!("left out {} with less quality than a lower rate gives", counted(rates - encodes.len(), "point")),
        ));
    }
    if encodes.len() > limits::CURVE_POINTS {
        return Err(Error::over_limit(
            "",
            format!("found {} points; keep at most {}", encodes.len(), limits::CURVE_POINTS),
        ));
    }
    let curve = curve::Curve {
        metric: metric.into(),
        points: encodes.iter().map(|encode| (encode.kbps, encode.quality)).collect(),
        resolutions: encodes.iter().map(|encode| encode.size).collect(),
        by_height,
        codec: None,
    };
    QualityCurve::new(&curve)?;
    Ok(curve)
}

/// A curve for each height, where some height has encodes at several rates among those of another. They come by rising rate.
fn by_height(encodes: &[Encode]) -> Vec<HeightCurve> {
    let mut curves: Vec<HeightCurve> = Vec::new();
    for encode in encodes {
        let Some((Ok(width), Ok(height))) =
            encode.size.map(|(width, height)| (Pixels::new(width.into()), Pixels::new(height.into())))
        else {
            return Vec::new();
        };
        let place = curves.partition_point(|curve| curve.height.get() < height.get());
        if curves.get(place).is_none_or(|curve| curve.height != height) {
            curves.insert(place, HeightCurve { width, height, screen: None, points: Vec::new() });
        }
        let points = &mut curves[place].points;
        if points.last().is_none_or(|last| !fits(encode.kbps.get(), last.0.get()) && encode.quality >= last.1) {
            points.push((encode.kbps, encode.quality));
        }
    }
    // A ladder has one resolution at each rate, and so says nothing of the others there.
    let overlaps = curves
        .windows(2)
        .any(|pair| pair[0].points.last().is_some_and(|top| fits(0.95 * pair[1].points[0].0.get(), top.0.get())));
    let is_small = curves.len() <= limits::HEIGHTS && encodes.len() <= limits::CURVE_POINTS;
    if overlaps && is_small && curves.iter().any(|curve| curve.points.len() > 1) { curves } else { Vec::new() }
}

/// Where a table keeps resolutions: in columns of their own, or else anywhere, as in a file's name.
struct SizeColumns {
    width: Option<usize>,
    height: Option<usize>,
}

impl SizeColumns {
    fn of(names: &[String]) -> Self {
        let find =
            |side: &str| names.iter().position(|name| [side.into(), format!("video{side}")].contains(&key(name)));
        Self { width: find("width"), height: find("height") }
    }

    fn read(&self, row: &StringRecord) -> Option<(u16, u16)> {
        let side = |column: Option<usize>| {
            let pixels = Number::parse(cell(row, column?))?.plain();
            (pixels.fract() == 0.0 && (1.0..65_536.0).contains(&pixels)).then_some(pixels as u16)
        };
        match side(self.height) {
            Some(height) => side(self.width).or(wide(height)).zip(Some(height)),
            // A source's name may hold its own size, before or beside the encode's; the encode's is never larger.
            None => row.iter().filter_map(size_in).min_by_key(|size| size.1),
        }
    }
}

/// The width that `720p` implies.
fn wide(height: u16) -> Option<u16> {
    u16::try_from((u32::from(height) * 8).div_ceil(9) * 2).ok()
}

/// The smallest `1280x720` or `720p` in a text.
pub fn size_in(text: &str) -> Option<(u16, u16)> {
    let side = |digits: &str| digits.parse::<u16>().ok().filter(|pixels| (64..=8192).contains(pixels));
    let size = |word: &str| match word.split_once(['x', 'X', '×']) {
        Some((width, height)) => side(width).zip(side(height)),
        None => side(word.split_once(['p', 'P']).filter(|(_, fps)| fps.bytes().all(|c| c.is_ascii_digit()))?.0)
            .and_then(|height| Some((wide(height)?, height))),
    };
    text.split(|c: char| !c.is_alphanumeric() && c != '×').filter_map(size).min_by_key(|size| size.1)
}
