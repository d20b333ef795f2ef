//! How quality is spread over viewers, as far as the worst-off need it.

use crate::order;
use crate::scenario::problem::{Problem, Title};

/// Over this many rows in all titles, qualities that share one of a curve's `BINS` are taken at their mean.
const EXACT_ROWS: usize = 200_000;
const BINS: usize = 4096;

#[derive(Clone, Debug, Default)]
pub struct Spread {
    /// A quality and its viewers; or for a bin, the sum of their quality.
    points: Vec<(f64, f64)>,
    /// While the points are bins: the lowest quality, and the bins to a unit of it.
    bins: Option<(f64, f64)>,
}

impl Spread {
    pub fn new(problem: &Problem, title: &Title) -> Self {
        if title.links.len() < BINS / 8 || problem.rows() <= EXACT_ROWS {
            return Self::default();
        }
        let (lowest, highest) = title.worth.curve.range();
        // The first bin is for an outage far under the curve.
        let lowest = lowest.min(problem.outage_quality).max(lowest - 4.0 * (highest - lowest));
        let per_unit = (BINS - 1) as f64 / (highest - lowest).max(1e-9);
        Self { points: vec![(0.0, 0.0); BINS], bins: Some((lowest, per_unit)) }
    }

    #[inline]
    pub fn add(&mut self, quality: f64, viewers: f64) {
        let Some((lowest, per_unit)) = self.bins else { return self.points.push((quality, viewers)) };
        let bin = &mut self.points[(((quality - lowest) * per_unit + 0.999) as usize).min(BINS - 1)];
        *bin = (bin.0 + quality * viewers, bin.1 + viewers);
    }

    /// Ends the adding, and drops the empty bins.
    pub fn compact(&mut self) {
        if self.bins.take().is_some() {
            let used = self.points.iter().filter(|bin| bin.1 > 0.0);
            self.points = used.map(|(sum, viewers)| (sum / viewers, *viewers)).collect();
        }
    }

    pub fn append(&mut self, mut other: Self) {
        self.points.append(&mut other.points);
    }

    /// The mean quality of so many of the worst-off `viewers`.
    pub fn worst_off<'a>(all: impl Iterator<Item = &'a Self>, viewers: f64) -> f64 {
        let mut points: Vec<(f64, f64)> = all.flat_map(|own| &own.points).copied().collect();
        order::sort(&mut points, |&(quality, _)| quality);
        let (mut left, mut sum) = (viewers, 0.0);
        for (quality, own) in points {
            sum += quality * own.min(left);
            left -= own.min(left);
        }
        sum / viewers
    }
}
