//! The best plan seen at each cost.

use super::Codes;
use crate::methods::budget::{Offer, improves};

/// Plans of rising cost and gain.
#[derive(Clone, Default)]
pub struct Frontier {
    plans: Vec<(Offer, Codes)>,
}

impl Frontier {
    /// Keeps the plan unless one that costs no more gains as much.
    pub fn consider(&mut self, offer: Offer, codes: impl FnOnce() -> Codes) {
        let dearer = self.plans.partition_point(|(kept, _)| kept.cost <= offer.cost);
        if self.plans[..dearer].last().is_some_and(|(kept, _)| !improves(offer.gain, kept.gain)) {
            return;
        }
        let start = self.plans[..dearer].partition_point(|(kept, _)| kept.cost < offer.cost);
        let beaten = self.plans[dearer..].iter().take_while(|(kept, _)| !improves(kept.gain, offer.gain)).count();
        self.plans.splice(start..dearer + beaten, [(offer, codes())]);
    }

    pub fn merge(&mut self, other: Self) {
        other.plans.into_iter().for_each(|(offer, codes)| self.consider(offer, || codes));
    }

    pub fn best_within(&self, cost: usize) -> Option<&(Offer, Codes)> {
        self.plans[..self.plans.partition_point(|(kept, _)| kept.cost <= cost)].last()
    }

    /// The cheapest plan that gains `gain`, or the best if none does.
    pub fn cheapest_with(&self, gain: f64) -> Option<&(Offer, Codes)> {
        self.plans.iter().find(|(kept, _)| kept.gain >= gain).or(self.plans.last())
    }

    pub fn offers(&self) -> impl Iterator<Item = Offer> {
        self.plans.iter().map(|(offer, _)| *offer)
    }
}
