//! The Pareto frontier of cost and merit: the best plan seen at each cost.

use std::sync::Arc;

use super::Codes;
use super::aims::Shortfall;
use crate::loss::Code;

/// Regrets within this share of each other may differ by rounding alone.
const NOISE: f32 = 1e-6;

/// What a plan takes of the budget, in packets a block, and of the cap on egress.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spend {
    pub packets: usize,
    pub egress: usize,
}

/// Lower is better, and the shortfall counts first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Merit {
    pub shortfall: Shortfall,
    pub regret: f32,
}

impl Merit {
    /// The merit of this regret if nothing falls short.
    pub fn at_best(regret: f32) -> Self {
        Self { shortfall: Shortfall::NONE, regret }
    }

    /// What another plan must get under to beat this one.
    fn bar(self) -> Self {
        Self { regret: self.regret - NOISE * self.regret.abs(), ..self }
    }
}

/// A plan: some layers, which many candidates share, and perhaps one more.
#[derive(Clone)]
pub struct Candidate {
    /// What its frontier is ordered by: one of the two parts of `spend`.
    cost: usize,
    pub spend: Spend,
    pub merit: Merit,
    rest: Arc<[Code]>,
    added: Option<Code>,
    /// Whether the search has tried every move from it.
    pub is_explored: bool,
}

impl Candidate {
    pub fn new(spend: Spend, merit: Merit, rest: Arc<[Code]>, added: Option<Code>) -> Self {
        Self { cost: spend.packets, spend, merit, rest, added, is_explored: false }
    }

    pub fn codes(&self) -> Codes {
        self.added.map_or_else(|| self.rest.to_vec(), |code| with(&self.rest, code))
    }
}

pub fn with(codes: &[Code], code: Code) -> Codes {
    let place = codes.partition_point(|other| other.k < code.k);
    [&codes[..place], &[code], &codes[place..]].concat()
}

/// Plans of rising cost, each better than the one before.
#[derive(Clone, Default)]
pub struct Frontier {
    pub plans: Vec<Candidate>,
}

impl Frontier {
    /// How many plans cost at most `cost`, given that the first `known` do.
    #[inline]
    pub fn within(&self, cost: usize, known: usize) -> usize {
        match self.plans[known..] {
            [ref next, ..] if next.cost > cost => known,
            [_, ref second, ..] if second.cost > cost => known + 1,
            _ => known + self.plans[known..].partition_point(|kept| kept.cost <= cost),
        }
    }

    /// The merit that a plan must get under to beat the first `within`.
    #[inline]
    pub fn bar(&self, within: usize) -> Merit {
        let none = Merit { shortfall: Shortfall::WORST, regret: f32::INFINITY };
        self.plans[..within].last().map_or(none, |kept| kept.merit.bar())
    }

    /// Keeps the plan unless one that costs no more is as good. Returns whether it did.
    fn consider(&mut self, plan: &Candidate) -> bool {
        let within = self.within(plan.cost, 0);
        if plan.merit >= self.bar(within) {
            return false;
        }
        let start = within - usize::from(self.plans[..within].last().is_some_and(|kept| kept.cost == plan.cost));
        let beaten = self.plans[within..].iter().take_while(|kept| kept.merit >= plan.merit.bar()).count();
        if start == within + beaten {
            self.plans.insert(start, plan.clone());
        } else {
            self.plans[start] = plan.clone();
            self.plans.drain(start + 1..within + beaten);
        }
        true
    }
}

/// The best plans seen. Without a cap on egress that is one frontier, by packets. With one, it is a frontier by egress
/// for each of some *levels* of packets, which holds the best plans within that level.
#[derive(Clone)]
pub struct Archive {
    /// Rising; empty without a cap.
    levels: Vec<usize>,
    pub frontiers: Vec<Frontier>,
}

impl Archive {
    pub fn new(levels: Vec<usize>) -> Self {
        Self { frontiers: vec![Frontier::default(); levels.len().max(1)], levels }
    }

    pub fn levels(&self) -> &[usize] {
        &self.levels
    }

    /// The lowest level that holds `packets`, if any does.
    fn level_for(&self, packets: usize) -> usize {
        self.levels.partition_point(|&level| level < packets)
    }

    /// The merit that a plan with this spend must get under, where there is a cap.
    pub fn bar(&self, spend: Spend) -> Merit {
        let frontier = self.frontiers.get(self.level_for(spend.packets));
        frontier.map_or(Merit::at_best(f32::NEG_INFINITY), |own| own.bar(own.within(spend.egress, 0)))
    }

    pub fn consider(&mut self, mut plan: Candidate) {
        plan.cost = if self.levels.is_empty() { plan.spend.packets } else { plan.spend.egress };
        let first = self.level_for(plan.spend.packets);
        // What one level refuses, a higher one has a match for too.
        self.frontiers[first..].iter_mut().all(|frontier| frontier.consider(&plan));
    }

    /// Takes in the plans of `other`.
    pub fn absorb(&mut self, other: Self) {
        other.frontiers.into_iter().flat_map(|frontier| frontier.plans).for_each(|plan| self.consider(plan));
    }

    /// Between two levels, it may miss a plan that a higher level has a match for.
    pub fn best_within(&mut self, most: Spend) -> Option<&mut Candidate> {
        let (level, cost) = match self.levels.len() {
            0 => (0, most.packets),
            count => (self.level_for(most.packets).min(count - 1), most.egress),
        };
        let frontier = &mut self.frontiers[level];
        let within = frontier.within(cost, 0);
        frontier.plans[..within].iter_mut().rfind(|plan| plan.spend.packets <= most.packets)
    }

    /// Every plan within `most`, each once, by rising level and cost.
    pub fn within(&self, most: Spend) -> impl Iterator<Item = &Candidate> {
        let own = self.frontiers.iter().enumerate().flat_map(move |(level, frontier)| {
            frontier.plans.iter().filter(move |plan| self.level_for(plan.spend.packets) == level)
        });
        own.filter(move |plan| plan.spend.packets <= most.packets && plan.spend.egress <= most.egress)
    }
}
