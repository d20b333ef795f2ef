//! A title's resolutions, and what each is worth on each screen.

use super::curve::{Curve, QualityCurve};
use super::screens::{self, Screen};
use crate::error::{Error, Result};
use crate::units::fits;
use crate::{limits, order};

pub type Resolution = (u16, u16);

#[derive(Debug)]
pub struct Size {
    pub resolution: Resolution,
    pub curve: QualityCurve,
}

#[derive(Debug)]
struct View {
    height: u32,
    /// For each size, the curve that this screen has of its own.
    own: Vec<Option<QualityCurve>>,
    /// The smallest size that fills it.
    filling: Option<usize>,
}

#[derive(Debug)]
pub struct Sizes<'a> {
    /// By rising height.
    pub all: Vec<Size>,
    /// With `resolutions` alone there is no choice: a rate has its nearest point's.
    pub following: Option<&'a Curve>,
    /// One for each screen; without any, one that takes every size.
    views: Vec<View>,
}

impl<'a> Sizes<'a> {
    /// `None` where resolution makes no difference to the score.
    pub fn new(curve: &'a Curve, screens: &[Screen]) -> Result<Option<Self>> {
        let uses_heights = curve.uses_heights(!screens.is_empty());
        let all = match &curve.resolutions {
            _ if uses_heights => plain_sizes(curve)?,
            Some(_) if !screens.is_empty() => {
                vec![Size { resolution: (u16::MAX, u16::MAX), curve: QualityCurve::new(curve)? }]
            }
            _ => return Ok(None),
        };
        let view = |height: u32| View {
            height,
            own: vec![None; all.len()],
            filling: all.iter().position(|size| u32::from(size.resolution.1) >= height),
        };
        let mut views: Vec<View> = screens.iter().map(|screen| view(screen.height.get())).collect();
        views.extend(screens.is_empty().then(|| view(u32::MAX)));
        for (i, entry) in curve.by_height.iter().enumerate().filter(|_| uses_heights) {
            let Some(name) = &entry.screen else { continue };
            let located = |error: Error| error.under(&format!("by_height[{i}]"));
            let screen = screens::index_of(screens, name).map_err(located)?;
            let size =
                all.iter().position(|size| u32::from(size.resolution.1) == entry.height.get()).ok_or_else(|| {
                    located(Error::invalid(
                        "height",
                        "only this screen has a curve of this height; add one without a screen",
                    ))
                })?;
            if views[screen].own[size].replace(QualityCurve::of_points(&entry.points).map_err(located)?).is_some() {
                return Err(located(repeated()));
            }
        }
        Ok(Some(Self { all, following: (!uses_heights).then_some(curve), views }))
    }

    pub fn screens(&self) -> usize {
        self.views.len()
    }

    /// The plain curves, and the screens' own.
    pub fn curves(&self) -> impl Iterator<Item = &QualityCurve> {
        self.all.iter().map(|size| &size.curve).chain(self.views.iter().flat_map(|view| view.own.iter().flatten()))
    }

    /// The size with the highest quality at a rate, and the lower on a tie. `None` if none plays.
    pub fn best(&self, kbps: f64) -> Option<usize> {
        let playing = self.all.iter().enumerate().filter_map(|(i, size)| Some((i, size.curve.at(kbps)?)));
        playing.reduce(|best, own| if own.1 > best.1 { own } else { best }).map(|best| best.0)
    }

    /// The best quality at each rate, which is the curve of methods that choose no heights.
    pub fn envelope(&self) -> Result<QualityCurve> {
        let curves = || self.all.iter().map(|size| &size.curve);
        let best = |kbps: f64| curves().filter_map(|curve| curve.at(kbps)).reduce(f64::max);
        // A curve that starts above the others makes a step.
        let steps = curves().map(|curve| curve.lowest_kbps() * (1.0 - 1e-7));
        let mut rates: Vec<f64> = curves().flat_map(|curve| curve.points().map(|point| point.0)).chain(steps).collect();
        order::sort(&mut rates, |&kbps| kbps);
        let mut crossings = Vec::new();
        for pair in rates.windows(2) {
            let ends: Vec<(f64, f64)> = curves().filter_map(|curve| curve.at(pair[0]).zip(curve.at(pair[1]))).collect();
            for (one, other) in ends.iter().flat_map(|one| ends.iter().map(move |other| (one, other))) {
                let (behind, ahead) = (other.0 - one.0, one.1 - other.1);
                let kbps = || pair[0] * libm::pow(pair[1] / pair[0], behind / (behind + ahead));
                crossings.extend((behind > 0.0 && ahead > 0.0).then(kbps));
            }
        }
        rates.append(&mut crossings);
        order::sort(&mut rates, |&kbps| kbps);
        rates.dedup_by(|next, kept| *next <= *kept * (1.0 + 1e-8));
        let mut highest = f64::MIN;
        QualityCurve::through(rates.into_iter().filter_map(|kbps| {
            highest = highest.max(best(kbps)?);
            Some((kbps, highest))
        }))
    }

    /// Each layer's curve and resolution, from its rate after any overhead and the resolution that it was given.
    /// One that was given none takes the best at its rate, held from falling.
    pub fn chosen(&self, layers: impl Iterator<Item = (f64, Option<Resolution>)>) -> Vec<(usize, Resolution)> {
        let mut below = (0, (0, 0));
        let choose = |(kbps, given): (f64, Option<Resolution>)| {
            let plays = |&size: &usize| fits(self.all[size].curve.lowest_kbps(), kbps);
            below = match (self.following, given) {
                (Some(_), Some(resolution)) => (0, resolution),
                (Some(curve), None) => {
                    (0, curve.nearest_resolution(kbps).filter(|own| own.1 >= below.1.1).unwrap_or(below.1))
                }
                (None, Some(resolution)) => {
                    let distance = |size: usize| {
                        let [own, given] = [self.all[size].resolution.1, resolution.1].map(f64::from);
                        own.max(given) / own.min(given)
                    };
                    let nearest =
                        (0..self.all.len()).filter(plays).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
                    (nearest.unwrap_or(0), resolution)
                }
                (None, None) => {
                    let best = self.best(kbps).unwrap_or(0);
                    let size = Some(below.0.max(best)).filter(plays).unwrap_or(best);
                    (size, self.all[size].resolution)
                }
            };
            below
        };
        layers.map(choose).collect()
    }

    /// The tallest of a plan's `heights` that a screen may use.
    pub fn tallest_for(&self, screen: usize, heights: impl Iterator<Item = u16>) -> u16 {
        heights.filter(|&height| u32::from(height) >= self.views[screen].height).min().unwrap_or(u16::MAX)
    }

    /// Pixels that a screen cannot show earn nothing.
    pub fn quality(&self, screen: usize, size: usize, kbps: f64) -> Option<f64> {
        let view = &self.views[screen];
        let curve = |size: usize| view.own[size].as_ref().unwrap_or(&self.all[size].curve);
        let quality = curve(size).at(kbps)?;
        let cap = view
            .filling
            .filter(|&filling| filling < size && view.own[size].is_none())
            .and_then(|filling| curve(filling).at(kbps));
        Some(cap.map_or(quality, |cap| quality.min(cap)))
    }
}

fn repeated() -> Error {
    Error::invalid("height", "an earlier curve has this height and screen; keep one of them")
}

fn plain_sizes(curve: &Curve) -> Result<Vec<Size>> {
    limits::check_count("by_height", curve.by_height.len(), "curves", limits::HEIGHTS)?;
    let points = curve.by_height.iter().map(|entry| entry.points.len()).sum();
    limits::check_count("by_height", points, "points", limits::CURVE_POINTS)?;
    let mut all: Vec<Size> = Vec::new();
    for (i, entry) in curve.by_height.iter().enumerate().filter(|(_, entry)| entry.screen.is_none()) {
        let located = |error: Error| error.under(&format!("by_height[{i}]"));
        let resolution = (entry.width.get() as u16, entry.height.get() as u16);
        if all.iter().any(|size| size.resolution.1 == resolution.1) {
            return Err(located(repeated()));
        }
        let place = all.partition_point(|size| size.resolution.1 < resolution.1);
        all.insert(place, Size { resolution, curve: QualityCurve::of_points(&entry.points).map_err(located)? });
    }
    if all.is_empty() {
        return Err(Error::invalid("by_height", "every curve is for one screen; add one without a screen"));
    }
    Ok(all)
}
