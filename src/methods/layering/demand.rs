//! A title's viewers by bandwidth, summed so that any range of them is scored at once.

use std::ops::Range;

use crate::order;
use crate::plan::Layer;
use crate::scenario::links::class_runs;
use crate::scenario::problem::Title;
use crate::scenario::worth::Worth;
use crate::units::fits;

/// Viewers sorted by bandwidth. A position is an index into that order.
pub struct Demand<'a> {
    pub worth: &'a Worth<'a>,
    kbps: Vec<f64>,
    scales: Vec<f64>,
    /// The viewers from each position up, and the same with each weighted by its utility's scale.
    viewers_from: Vec<f64>,
    scaled_from: Vec<f64>,
    /// The runs of viewers that have one class. Scoring a range takes a step for each.
    classes: Vec<(usize, Range<usize>)>,
}

impl<'a> Demand<'a> {
    pub fn new(title: &'a Title) -> Self {
        let worth = &title.worth;
        let viewers: Vec<_> = title.slowest_first().collect();
        let kbps: Vec<f64> = viewers.iter().map(|(link, _)| link.kbps).collect();
        let scales: Vec<f64> = kbps.iter().map(|&kbps| worth.scale(kbps)).collect();
        let (mut viewers_from, mut scaled_from) = (vec![0.0; kbps.len() + 1], vec![0.0; kbps.len() + 1]);
        for (i, (_, count)) in viewers.iter().enumerate().rev() {
            viewers_from[i] = viewers_from[i + 1] + count;
            scaled_from[i] = scaled_from[i + 1] + count * scales[i];
        }
        let classes = class_runs(&viewers, |(link, _)| worth.class(link));
        Self { worth, kbps, scales, viewers_from, scaled_from, classes }
    }

    pub fn end(&self) -> usize {
        self.kbps.len()
    }

    /// The position of the slowest viewer whose link carries `kbps`.
    pub fn first_with(&self, kbps: f64) -> usize {
        self.kbps.partition_point(|&link| !fits(kbps, link))
    }

    pub fn viewers_from(&self, position: usize) -> f64 {
        self.viewers_from[position]
    }

    pub fn scaled_from(&self, position: usize) -> f64 {
        self.scaled_from[position]
    }

    /// The classes that have a viewer at `position` or above.
    pub fn classes_from(&self, position: usize) -> impl Iterator<Item = usize> {
        self.classes.iter().filter(move |(_, run)| run.end > position).map(|(class, _)| *class)
    }

    /// What layers of this value to each class give the viewers in `range`, over playing nothing.
    pub fn gain(&self, values: &[f64], range: Range<usize>) -> f64 {
        let outage = self.worth.outage;
        let class_gain = |(class, run): &(usize, Range<usize>)| {
            let (value, start, end) = (values[*class], range.start.max(run.start), range.end.min(run.end));
            if start >= end {
                return 0.0;
            }
            // The scale falls with bandwidth, so those who would rather play nothing come last.
            let joins = |scale: &f64| scale * value >= outage;
            let end =
                if joins(&self.scales[end - 1]) { end } else { start + self.scales[start..end].partition_point(joins) };
            value * (self.scaled_from[start] - self.scaled_from[end])
                - outage * (self.viewers_from[start] - self.viewers_from[end])
        };
        self.classes.iter().map(class_gain).sum()
    }

    /// The gain of playable layers when nothing is lost. With overhead, a viewer's best need not be the highest that fits.
    pub fn lossless_gain(&self, layers: &[Layer]) -> f64 {
        let mut by_total: Vec<(&Layer, usize)> = layers.iter().zip(1..).collect();
        order::sort(&mut by_total, |(layer, _)| layer.total_kbps());
        let start_of = |index: usize| by_total.get(index).map_or(self.end(), |own| self.first_with(own.0.total_kbps()));
        let mut best = vec![f64::NEG_INFINITY; self.worth.classes()];
        let gain = |(index, &(layer, place)): (usize, &(&Layer, usize))| {
            let values = self.worth.values(layer.source_kbps, place).expect("the layers play");
            best.iter_mut().zip(values).for_each(|(best, value)| *best = best.max(value));
            self.gain(&best, start_of(index)..start_of(index + 1))
        };
        by_total.iter().enumerate().map(gain).sum()
    }
}
