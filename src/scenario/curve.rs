//! Quality against rate.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::limits;
use crate::units::{Pixels, PositiveKbps, Score, fits, higher, partition_point};
use crate::words;

/// A title's quality at each rate: linear in log rate between points, flat above the last, and
/// unplayable below the first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a curve: an object with metric and points")]
pub struct Curve {
    /// What quality is measured in, such as `psnr` or `vmaf`. All titles use the same.
    #[serde(default = "default_metric")]
    pub metric: String,
    /// Pairs of kbit/s and quality. Rates rise, and quality never falls. It may be left out where there is `by_height`.
    #[serde(default)]
    #[schemars(!default)]
    pub points: Vec<(PositiveKbps, Score)>,
    /// Width and height in pixels, one pair for each point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resolutions: Option<Vec<(u16, u16)>>,
    /// A curve for each resolution, among which `joint` chooses. It stands in for `points`. If both are given, it is
    /// used where the scenario has `screens`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub by_height: Vec<HeightCurve>,
    /// The codec that was measured, which exports then encode with. Default: `h264`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub codec: Option<Codec>,
}

/// Quality against rate at one resolution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with width, height and points")]
pub struct HeightCurve {
    /// In pixels.
    pub width: Pixels,
    /// In pixels.
    pub height: Pixels,
    /// The name of one of `screens`. On that screen, this takes the place of the plain curve of its height.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub screen: Option<String>,
    /// Pairs of kbit/s and quality. Rates rise, and quality never falls.
    pub points: Vec<(PositiveKbps, Score)>,
}

/// A video codec.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Codec {
    /// H.264, or AVC.
    #[default]
    H264,
    /// H.265.
    Hevc,
    /// VP9.
    Vp9,
    /// AV1.
    Av1,
}

impl Curve {
    pub fn has_resolutions(&self) -> bool {
        !self.by_height.is_empty() || self.resolutions.is_some()
    }

    pub fn uses_heights(&self, has_screens: bool) -> bool {
        !self.by_height.is_empty() && (has_screens || self.points.is_empty())
    }

    /// The resolution of the point that is nearest to a rate, if the points have them.
    pub fn nearest_resolution(&self, kbps: f64) -> Option<(u16, u16)> {
        let distances = self.points.iter().map(|(rate, _)| libm::log(rate.get() / kbps).abs());
        Some(*distances.zip(self.resolutions.as_ref()?).min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}

fn default_metric() -> String {
    "quality".into()
}

/// A checked [`Curve`], ready to be read at any rate.
#[derive(Clone, Debug, PartialEq)]
pub struct QualityCurve {
    rates: Vec<f64>,
    qualities: Vec<f64>,
    /// Quality gained for each e-fold of rate, from each point to the next.
    slopes: Vec<f64>,
}

impl QualityCurve {
    pub fn new(curve: &Curve) -> Result<Self> {
        let (checked, count) = (Self::of_points(&curve.points)?, curve.points.len());
        if let Some(sizes) = curve.resolutions.as_ref().filter(|sizes| sizes.len() != count) {
            return Err(Error::invalid(
                "resolutions",
                format!("found {} for {count} points; give one for each point", sizes.len()),
            ));
        }
        Ok(checked)
    }

    pub fn of_points(points: &[(PositiveKbps, Score)]) -> Result<Self> {
        if points.is_empty() {
            return Err(Error::invalid("points", "found no points; give at least one [kbit/s, quality] pair"));
        }
        limits::check_count("points", points.len(), "points", limits::CURVE_POINTS)?;
        Self::through(points.iter().map(|(rate, quality)| (rate.get(), quality.get())))
    }

    pub fn through(points: impl Iterator<Item = (f64, f64)>) -> Result<Self> {
        let (rates, qualities): (Vec<f64>, Vec<f64>) = points.unzip();
        let count = rates.len();
        let mut slopes = Vec::with_capacity(count);
        for i in 1..count {
            if fits(rates[i], rates[i - 1]) {
                let (found, before) = (words::kbps(rates[i]), words::kbps(rates[i - 1]));
                let message = format!("found {found} after {before}; list the points by rising rate, each rate once");
                return Err(Error::invalid(format!("points[{i}][0]"), message));
            }
            if qualities[i] < qualities[i - 1] {
                let (found, before) = (words::exact(qualities[i]), words::exact(qualities[i - 1]));
                let message = format!(
                    "found quality {found} after {before}; quality must not fall as the rate rises, so correct or remove the point"
                );
                return Err(Error::invalid(format!("points[{i}][1]"), message));
            }
            slopes.push((qualities[i] - qualities[i - 1]) / libm::log1p((rates[i] - rates[i - 1]) / rates[i - 1]));
        }
        Ok(Self { rates, qualities, slopes })
    }

    /// A curve that plays where this one does, and is 1 where this one reaches `quality` and 0 below.
    pub fn step_at(&self, quality: f64) -> Self {
        let lowest = self.lowest_kbps();
        let (rates, qualities) = match self.kbps_for(quality) {
            None => (vec![lowest], vec![0.0]),
            Some(from) if from == lowest => (vec![lowest], vec![1.0]),
            Some(from) => (vec![lowest, from], vec![0.0, 1.0]),
        };
        Self { rates, qualities, slopes: Vec::new() }
    }

    /// The lowest rate that has `quality`, if any has.
    pub fn kbps_for(&self, quality: f64) -> Option<f64> {
        let reached = self.qualities.iter().position(|&own| fits(quality, own))?;
        let Some(i) = reached.checked_sub(1) else { return Some(self.lowest_kbps()) };
        Some((self.rates[i] * libm::exp((quality - self.qualities[i]) / self.slopes[i])).min(self.rates[reached]))
    }

    pub fn points(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        self.rates.iter().copied().zip(self.qualities.iter().copied())
    }

    /// The lowest quality and the highest.
    pub fn range(&self) -> (f64, f64) {
        (self.qualities[0], self.qualities[self.qualities.len() - 1])
    }

    /// The lowest rate that plays.
    pub fn lowest_kbps(&self) -> f64 {
        self.rates[0]
    }

    /// The rate above which quality is flat.
    pub fn highest_kbps(&self) -> f64 {
        self.rates[self.rates.len() - 1]
    }

    /// Fills in the quality at rising, playable rates, given their logarithms. It agrees with [`Self::at`]
    /// to rounding, and takes no logarithm or search for each.
    pub fn along(&self, kbps: impl Fn(usize) -> f64, logs: &[f64], qualities: &mut [f64]) {
        let mut start = 0;
        while start < logs.len() {
            let below = self.rates.partition_point(|&rate| fits(rate, kbps(start))).saturating_sub(1);
            let is_before_next = |i| self.rates.get(below + 1).is_none_or(|&next| !fits(next, kbps(i)));
            let end = partition_point(start + 1..logs.len(), is_before_next);
            let (slope, log_below) = (self.slopes.get(below).unwrap_or(&0.0), libm::log(self.rates[below]));
            for (quality, log) in qualities[start..end].iter_mut().zip(&logs[start..end]) {
                *quality = self.qualities[below] + slope * higher(log - log_below, 0.0);
            }
            start = end;
        }
    }

    /// The quality at `kbps`, or `None` where the stream does not play.
    pub fn at(&self, kbps: f64) -> Option<f64> {
        let below = self.rates.partition_point(|&rate| fits(rate, kbps)).checked_sub(1)?;
        let rise = self.slopes.get(below).map_or(0.0, |slope| slope * libm::log(kbps / self.rates[below]).max(0.0));
        Some(self.qualities[below] + rise)
    }
}
