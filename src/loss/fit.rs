//! Fits the two-state channel to measured packets.
//!
//! The share of packets lost and the mean run of losses are the channel's own two parameters, so
//! the fit is a count. Its runs of loss then have geometric lengths, which can be held against the measured ones.

use std::collections::BTreeMap;

/// The runs of loss in one or more stretches of packets.
#[derive(Clone, Debug, Default)]
pub struct Runs {
    pub sent: u64,
    pub lost: u64,
    /// How many finished runs have each length.
    lengths: BTreeMap<u64, u64>,
    open_run: u64,
}

/// The shortest and the longest run in a range; the last range has no end.
pub type Lengths = (u64, Option<u64>);

impl Runs {
    pub fn add(&mut self, are_lost: bool, packets: u64) {
        self.sent += packets;
        if are_lost {
            self.lost += packets;
            self.open_run += packets;
        } else if packets > 0 {
            self.end_stretch();
        }
    }

    /// Ends a stretch of packets, so that no run continues into the next.
    pub fn end_stretch(&mut self) {
        if self.open_run > 0 {
            *self.lengths.entry(std::mem::take(&mut self.open_run)).or_default() += 1;
        }
    }

    pub fn bursts(&self) -> u64 {
        self.lengths.values().sum()
    }

    pub fn longest(&self) -> u64 {
        self.lengths.keys().next_back().copied().unwrap_or(0)
    }

    pub fn loss(&self) -> f64 {
        self.lost as f64 / self.sent as f64
    }

    pub fn burst(&self) -> Option<f64> {
        (self.lost > 0).then(|| self.lost as f64 / self.bursts() as f64)
    }

    /// The fitted chance that a run has at least this length.
    fn chance_of_reaching(&self, length: u64) -> f64 {
        libm::pow(1.0 - 1.0 / self.burst().unwrap_or(1.0), length.saturating_sub(1) as f64)
    }

    /// A bound on the fitted chance that any run is as long as the longest measured.
    pub fn chance_of_longest(&self) -> f64 {
        self.bursts().max(1) as f64 * self.chance_of_reaching(self.longest())
    }

    /// The measured and the fitted number of runs: of each length up to 8, then in ranges that double.
    pub fn by_length(&self) -> Vec<(Lengths, u64, f64)> {
        let (mut ranges, mut from) = (Vec::new(), 1);
        while from <= self.longest() {
            let next = if from <= 8 { from + 1 } else { 2 * from - 1 };
            let is_last = next > self.longest();
            let beyond = if is_last { 0.0 } else { self.chance_of_reaching(next) };
            let measured = self.lengths.range(from..next).map(|(_, count)| count).sum();
            let fitted = self.bursts() as f64 * (self.chance_of_reaching(from) - beyond);
            ranges.push(((from, (!is_last).then_some(next - 1)), measured, fitted));
            from = next;
        }
        ranges
    }
}
