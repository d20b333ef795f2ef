//! Axes that are always finite and never empty, since plotters hangs or panics on any other.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use serde::{Deserialize, Serialize};

use crate::words;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Axis {
    /// With its unit. An axis without a label has no ticks either.
    pub label: String,
    scale: Scale,
    from: f64,
    to: f64,
    /// What a value is multiplied by to be in the label's unit.
    shown: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Scale {
    Linear,
    /// Linear, with ticks at whole numbers only.
    Whole,
    /// Logarithmic well above `knee`, and linear under it, so that it can hold 0.
    Log {
        knee: f64,
    },
}

/// The least and the greatest of the finite `values`.
pub fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let ends = values.into_iter().filter(|value| value.is_finite()).map(|value| (value, value));
    ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0))
}

impl Axis {
    fn new(label: &str, scale: Scale, from: f64, to: f64) -> Self {
        let (from, to) = extent([from, to]);
        let least_span = (to.abs() * 1e-6).max(1e-30);
        let to = if to - from < least_span { from + (from.abs() * 0.1).max(1.0) } else { to };
        Self { label: label.into(), scale, from, to, shown: 1.0 }
    }

    pub fn linear(label: &str, from: f64, to: f64) -> Self {
        Self::new(label, Scale::Linear, from, to)
    }

    /// Holds `values` with some room at both ends.
    pub fn around(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        let room = ((high - low) * 0.08).max(high.abs() * 0.002);
        Self::linear(label, if low >= 0.0 { (low - room).max(0.0) } else { low - room }, high + room)
    }

    pub fn whole(label: &str, from: f64, to: f64) -> Self {
        Self::new(label, Scale::Whole, from, to)
    }

    pub fn log(label: &str, from: f64, to: f64) -> Self {
        let (from, to) = extent([from, to]);
        Self::new(label, Scale::Log { knee: 0.0 }, from.max(1e-30), to.max(1e-30))
    }

    pub fn log_from_zero(label: &str, knee: f64, to: f64) -> Self {
        Self::new(label, Scale::Log { knee: knee.max(1e-30) }, 0.0, to)
    }

    /// For rows that label themselves. Row `i` spans `i` to `i + 1`, from the bottom.
    pub fn rows(count: usize) -> Self {
        Self::linear("", 0.0, count as f64)
    }

    /// Shows values in kbit/s in the unit that suits their size.
    pub fn of_rates(self) -> Self {
        let (unit, shown) = if self.to >= 3000.0 { ("Mbit/s", 1e-3) } else { ("kbit/s", 1.0) };
        Self { label: format!("{} ({unit})", self.label), shown, ..self }
    }

    /// Shows fractions as percentages.
    pub fn of_shares(self) -> Self {
        Self { label: format!("{} (%)", self.label), shown: 100.0, ..self }
    }

    fn warped(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear | Scale::Whole => value,
            Scale::Log { knee } => libm::log(value + knee),
        }
    }

    /// Where `value` lies, from 0 to 1. Values outside lie at the ends.
    pub fn position(&self, value: f64) -> f64 {
        let start = self.warped(self.from);
        (self.warped(value.max(self.from).min(self.to)) - start) / (self.warped(self.to) - start)
    }

    /// The inverse of [`Axis::position`], which goes on past the ends.
    pub fn value(&self, position: f64) -> f64 {
        let warped = self.warped(self.from) + position * (self.warped(self.to) - self.warped(self.from));
        match self.scale {
            Scale::Linear | Scale::Whole => warped,
            Scale::Log { knee } => libm::exp(warped) - knee,
        }
    }

    /// About `most` round values, or fewer.
    pub fn ticks(&self, most: usize) -> Vec<f64> {
        let most = most.max(3);
        match self.scale {
            _ if self.label.is_empty() => Vec::new(),
            Scale::Log { knee } if self.to > 4.0 * (self.from + knee) => self.log_ticks(knee, most),
            _ => self.even_ticks(most),
        }
    }

    fn even_ticks(&self, most: usize) -> Vec<f64> {
        let least = ((self.to - self.from) / most as f64).max(f64::from(matches!(self.scale, Scale::Whole)));
        let decade = libm::exp10(libm::log10(least).floor());
        let step = [1.0, 2.0, 5.0].into_iter().map(|m| m * decade).find(|&step| step >= least).unwrap_or(10.0 * decade);
        let first = (self.from / step - 1e-9).ceil();
        (0..=most).map(|i| (first + i as f64) * step).filter(|&tick| tick <= self.to + step * 1e-9).collect()
    }

    fn log_ticks(&self, knee: f64, most: usize) -> Vec<f64> {
        let lowest = self.from.max(knee * 1.5);
        let decades = libm::log10(lowest).floor() as i32..=libm::log10(self.to).ceil() as i32;
        let with = |multiples: &[f64]| -> Vec<f64> {
            let all = decades.clone().flat_map(|power| multiples.iter().map(move |m| m * libm::exp10(power.into())));
            all.filter(|tick| (lowest..=self.to).contains(tick)).collect()
        };
        let choices = [with(&[1.0, 1.5, 2.0, 3.0, 4.0, 6.0]), with(&[1.0, 2.0, 5.0]), with(&[1.0, 3.0])];
        let ticks = choices.into_iter().find(|ticks| ticks.len() <= most).unwrap_or_else(|| with(&[1.0]));
        let thinned = ticks.iter().copied().step_by(ticks.len().div_ceil(most).max(1));
        (self.from == 0.0).then_some(0.0).into_iter().chain(thinned).collect()
    }

    pub fn tick_text(&self, value: f64) -> String {
        words::significant(value * self.shown, 7)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.position(*value) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks(hint.max_num_points()) }
    }

    fn range(&self) -> Range<f64> {
        self.from..self.to
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.tick_text(*value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_ends_give_a_usable_axis() {
        let ends = [0.0, -5.0, 1e-300, 3.0, 1e12, f64::INFINITY, f64::NAN];
        for (from, to) in ends.into_iter().flat_map(|from| ends.map(|to| (from, to))) {
            for axis in
                [Axis::linear("x", from, to), Axis::log("x", from, to), Axis::log_from_zero("x", 1e-3, to.abs())]
            {
                assert!(ends.iter().all(|&value| (0.0..=1.0).contains(&axis.position(value))), "{axis:?}");
                assert!((1..=7).contains(&axis.ticks(6).len()), "{axis:?}");
            }
        }
    }

    #[test]
    fn a_position_maps_back_to_its_value() {
        for axis in [Axis::linear("x", 0.0, 9.0), Axis::log("x", 0.01, 9.0), Axis::log_from_zero("x", 1e-3, 9.0)] {
            assert!((axis.value(axis.position(0.25)) - 0.25).abs() < 1e-12);
        }
    }
}
