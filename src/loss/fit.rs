//! Fits the two-state channel to measured packets.
//!
//! The share of packets lost and the mean run of losses are the channel's own two parameters, so
//! the fit is a count. Its runs of loss then have geometric lengths, which can be held against the measured ones.

use std::collections::BTreeMap;

/// The order is stored with a scenario, so it is kept to about 50 kB.
const MOST_RUNS: usize = 20_000;

/// The runs of loss in one or more stretches of packets.
#[derive(Clone, Debug, Default)]
pub struct Runs {
    pub sent: u64,
    pub lost: u64,
    /// How many finished runs have each length.
    lengths: BTreeMap<u64, u64>,
    open_run: u64,
    /// How many packets arrived, were lost, arrived and so on, as far as `MOST_RUNS`.
    pub order: Vec<u32>,
}

/// The shortest and the longest run in a range; the last range has no end.
pub type Lengths = (u64, Option<u64>);

impl Runs {
    pub fn add(&mut self, are_lost: bool, packets: u64) {
        self.sent += packets;
        if packets > 0 && self.order.len() <= MOST_RUNS {
            while self.order.is_empty() || self.order.len().is_multiple_of(2) != are_lost {
                self.order.push(0);
            }
            let last = self.order.len() - 1;
            self.order[last] = self.order[last].saturating_add(u32::try_from(packets).unwrap_or(u32::MAX));
        }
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

    /// 95% intervals on the chance of a loss after an arrival, and on that of an arrival after a loss.
    pub fn change_intervals(&self) -> [[f64; 2]; 2] {
        [self.sent - self.lost, self.lost].map(|packets| wilson(self.bursts().min(packets) as f64, packets as f64))
    }

    /// A 95% interval on the loss. Bursts make a trace worth fewer independent packets.
    pub fn loss_interval(&self) -> [f64; 2] {
        let memory = self.memory().unwrap_or(0.0).max(0.0);
        let worth = (self.sent as f64 * (1.0 - memory) / (1.0 + memory)).max(1.0);
        wilson(self.loss() * worth, worth)
    }

    /// How much of its state the chain remembers from one packet to the next (`ρ`).
    pub fn memory(&self) -> Option<f64> {
        (self.bursts() > 0 && self.lost < self.sent)
            .then(|| 1.0 - self.bursts() as f64 / (self.lost as f64 * (1.0 - self.loss())))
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

/// Wilson's 95% interval on a chance.
fn wilson(hits: f64, trials: f64) -> [f64; 2] {
    const Z: f64 = 1.96;
    let spread = Z * (hits * (trials - hits).max(0.0) / trials.max(1e-9) + Z * Z / 4.0).sqrt();
    [-spread, spread].map(|end| ((hits + Z * Z / 2.0 + end) / (trials + Z * Z)).clamp(0.0, 1.0))
}
