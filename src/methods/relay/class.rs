//! A class's members, and which class a newcomer is nearest to (equations 1 to 3).

use std::collections::BTreeSet;

use crate::plan::report::RelayClass;

/// Classes are indexed in this order.
pub const NAMES: [RelayClass; 3] = [RelayClass::High, RelayClass::Mid, RelayClass::Low];

#[derive(Clone, Debug, Default)]
pub struct Class {
    /// Where it is centred while empty.
    pub centre_kbps: f64,
    pub rate_kbps: f64,
    /// The clients whom the server feeds, the earliest first.
    pub direct: Vec<usize>,
    /// The ends of its chains: the bits of the most that each could forward, its turn, and itself.
    pub tails: BTreeSet<(u64, usize, usize)>,
    /// The bits of each member's bandwidth, which sort as the numbers do, and the member.
    members: BTreeSet<(u64, usize)>,
    sum: f64,
    sum_of_squares: f64,
}

impl Class {
    pub fn centred_at(centre_kbps: f64) -> Self {
        Self { centre_kbps, ..Self::default() }
    }

    pub fn add(&mut self, id: usize, kbps: f64) {
        self.members.insert((kbps.to_bits(), id));
        (self.sum, self.sum_of_squares) = (self.sum + kbps, self.sum_of_squares + kbps * kbps);
    }

    pub fn remove(&mut self, id: usize, kbps: f64) {
        if self.members.remove(&(kbps.to_bits(), id)) {
            (self.sum, self.sum_of_squares) = (self.sum - kbps, self.sum_of_squares - kbps * kbps);
        }
    }

    pub fn slowest_kbps(&self) -> Option<f64> {
        self.members.first().map(|member| f64::from_bits(member.0))
    }

    fn mean_and_variance(&self) -> (f64, f64) {
        let Some(slowest) = self.slowest_kbps() else { return (self.centre_kbps, 0.0) };
        // Running sums leave a rounding error where the variance is exactly 0.
        if self.members.last().is_some_and(|fastest| f64::from_bits(fastest.0) == slowest) {
            return (slowest, 0.0);
        }
        let count = self.members.len() as f64;
        let mean = self.sum / count;
        (mean, (self.sum_of_squares / count - mean * mean).max(0.0))
    }
}

/// High against mid, and the winner against low.
pub fn nearest(classes: &[Class; 3], kbps: f64) -> usize {
    let nearer = |higher: usize, lower: usize| {
        let [(mean_a, variance_a), (mean_b, variance_b)] =
            [higher, lower].map(|class| classes[class].mean_and_variance());
        let (a, b) = ((kbps - mean_a) * (kbps - mean_a), (kbps - mean_b) * (kbps - mean_b));
        let is_euclidean = variance_a == 0.0 || variance_b == 0.0;
        let (a, b) = if is_euclidean { (a, b) } else { (a / variance_a, b / variance_b) };
        // A tie goes to the wider class, or to the one with no spread; failing that, to the lower.
        let wins_tie = if is_euclidean { variance_a < variance_b } else { variance_a > variance_b };
        if a < b || (a == b && wins_tie) { higher } else { lower }
    };
    nearer(nearer(0, 1), 2)
}
