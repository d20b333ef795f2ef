//! One step of recurrence π: from the best plans of `l − 1` layers to the best of `l`.
//!
//! With `G(m, l)` the gain of layer `l` at step `m` to a range of viewers, and `m..` those who can take it:
//!
//! ```text
//! π(m, l) = max over i < m of  π(i, l − 1) + G(m, l)[m..] − G(i, l − 1)[m..]
//! ```

use super::demand::Demand;
use crate::scenario::worth::Worth;
use crate::units::{Grid, higher, partition_point};

/// No plan ends at this step.
pub const NONE: f64 = f64::NEG_INFINITY;

/// What a layer is worth at each step, as the layer with one number.
#[derive(Clone)]
pub struct Level {
    /// The lowest step that plays.
    pub lowest: usize,
    /// The value to each class, step by step; 0 under `lowest`.
    values: Vec<f64>,
    /// `G(m, l)[m..]`.
    pub gains: Vec<f64>,
}

/// For each layer count, the logarithm of each step's rate after overhead. Titles share these, since
/// taking them is half of a title's work.
#[derive(Default)]
pub struct Logs(Vec<Vec<f64>>);

pub struct Transition<'a> {
    demand: &'a Demand<'a>,
    grid: Grid,
    /// For each step, the position of the slowest viewer who can take it.
    takers: Vec<usize>,
    /// Those viewers, weighted by the utility's scale, and their utility if they played nothing.
    movers: Vec<(f64, f64)>,
    is_linear: bool,
    /// Room for the upper envelope of lines.
    hull: Vec<Line>,
}

/// `π(i, l − 1) − value(i, l − 1) · x`, where `x` is the scaled number of viewers who move up.
#[derive(Clone, Copy, Default)]
struct Line {
    step: usize,
    gain: f64,
    value: f64,
}

impl Line {
    fn at(&self, movers: f64) -> f64 {
        self.gain - self.value * movers
    }
}

/// Whether `G(i, l − 1)[m..]` is a product of a term in `i` and a term in `m`, apart from the outage.
///
/// It is not where classes differ, or where some viewers of a layer would rather play nothing.
pub fn is_linear(worth: &Worth) -> bool {
    worth.classes() == 1 && !worth.has_layer_axis() && (!worth.is_relative() || worth.outage <= 0.0)
}

impl<'a> Transition<'a> {
    pub fn new(demand: &'a Demand<'a>, grid: Grid, highest: usize) -> Self {
        let takers: Vec<usize> = (0..=highest).map(|step| demand.first_with(grid.kbps(step))).collect();
        let moving = |&first: &usize| (demand.scaled_from(first), demand.worth.outage * demand.viewers_from(first));
        let movers = takers.iter().map(moving).collect();
        let hull = vec![Line::default(); highest + 1];
        Self { demand, grid, takers, movers, is_linear: is_linear(demand.worth), hull }
    }

    pub fn level(&self, layers: usize, logs: &mut Logs) -> Level {
        let (worth, steps) = (self.demand.worth, self.takers.len());
        let classes = worth.classes();
        let plays = |step| worth.quality(self.grid.kbps(step), layers).is_some();
        let lowest = partition_point(1..steps, |step| !plays(step));
        let (mut values, mut gains) = (vec![0.0; steps * classes], vec![NONE; steps]);
        if self.is_linear && worth.is_by_quality() {
            let rate = |step: usize| self.grid.kbps(step) - worth.overhead_kbps * (layers - 1) as f64;
            logs.0.resize(logs.0.len().max(layers), Vec::new());
            let logs = &mut logs.0[layers - 1];
            logs.extend((logs.len()..steps).map(|step| libm::log(rate(step))));
            let least_value = self.least_value();
            worth.curve.along(|i| rate(lowest + i), &logs[lowest..steps], &mut values[lowest..]);
            for ((gain, &quality), (movers, outage)) in gains.iter_mut().zip(&values).zip(&self.movers).skip(lowest) {
                *gain = higher(quality, least_value) * movers - outage;
            }
            return Level { lowest, values, gains };
        }
        for step in lowest..steps {
            let own = &mut values[step * classes..][..classes];
            for (class, value) in own.iter_mut().enumerate() {
                *value = worth.value(class, self.grid.kbps(step), layers).unwrap_or_default();
            }
            gains[step] = self.demand.gain(own, self.takers[step]..self.demand.end());
        }
        Level { lowest, values, gains }
    }

    /// Under this value a layer is worth less to everyone than playing nothing, so it counts as this.
    fn least_value(&self) -> f64 {
        if self.demand.worth.is_relative() { NONE } else { self.demand.worth.outage }
    }

    /// Puts a layer of `upper` on the plans whose gains by top step are `below`. Calls `found` with
    /// each step under `end` that has a plan, its gain, and the step under it.
    pub fn raise(
        &mut self,
        lower: &Level,
        upper: &Level,
        below: &[f64],
        end: usize,
        found: impl FnMut(usize, f64, usize),
    ) {
        if self.is_linear {
            self.raise_by_hull(lower, upper, below, end, found)
        } else {
            self.raise_by_pairs(lower, upper, below, end, found)
        }
    }

    fn raise_by_pairs(
        &self,
        lower: &Level,
        upper: &Level,
        below: &[f64],
        end: usize,
        mut found: impl FnMut(usize, f64, usize),
    ) {
        let demand = self.demand;
        let classes = demand.worth.classes();
        for step in upper.lowest..end {
            let (movers, values) = (self.takers[step], &upper.values[step * classes..][..classes]);
            let (mut best, mut best_under) = (NONE, 0);
            for (under, &gain_below) in below.iter().enumerate().take(step).filter(|&(_, &gain)| gain > NONE) {
                let values_below = &lower.values[under * classes..][..classes];
                let admissible = !demand.worth.has_layer_axis()
                    || demand.classes_from(movers).all(|class| values[class] > values_below[class]);
                let gain = gain_below - demand.gain(values_below, movers..demand.end());
                if admissible && gain > best {
                    (best, best_under) = (gain, under);
                }
            }
            if best > NONE {
                found(step, best + upper.gains[step], best_under);
            }
        }
    }

    /// The convex hull trick: values rise with `i` and movers fall with `m`, so the best line only moves on.
    fn raise_by_hull(
        &mut self,
        lower: &Level,
        upper: &Level,
        below: &[f64],
        end: usize,
        mut found: impl FnMut(usize, f64, usize),
    ) {
        let least_value = self.least_value();
        let (hull, movers, gains) = (&mut self.hull[..end], &self.movers[..end], &upper.gains[..end]);
        let (below, values) = (&below[..end], &lower.values[..end]);
        let (mut lines, mut best) = (0, 0);
        for step in lower.lowest + 1..end {
            let line = Line { step: step - 1, gain: below[step - 1], value: higher(values[step - 1], least_value) };
            // Its value is the highest so far, and only `x >= 0` matters.
            if line.gain > hull[..lines].last().map_or(NONE, |last| last.gain) {
                while hides_last(&hull[..lines], &line) {
                    lines -= 1;
                }
                (hull[lines], best) = (line, best.min(lines));
                lines += 1;
            }
            if step >= upper.lowest && lines > 0 {
                let (movers, regained_outage) = movers[step];
                let mut gain = hull[best].at(movers);
                while let Some(next) =
                    hull[..lines].get(best + 1).map(|next| next.at(movers)).filter(|&next| next > gain)
                {
                    (gain, best) = (next, best + 1);
                }
                found(step, gain + regained_outage + gains[step], hull[best].step);
            }
        }
    }
}

#[inline]
fn hides_last(hull: &[Line], line: &Line) -> bool {
    match hull {
        [.., last] if line.value <= last.value => true,
        [.., first, last] => {
            (last.gain - first.gain) * (line.value - last.value) <= (line.gain - last.gain) * (last.value - first.value)
        }
        _ => false,
    }
}
