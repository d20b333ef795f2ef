//! The Pareto frontier of cost and regret: the best plan seen at each cost.

use std::sync::Arc;

use super::Codes;
use crate::loss::Code;

/// Regrets within this share of each other may differ by rounding alone.
const NOISE: f32 = 1e-6;

/// A plan: some layers, which many candidates share, and perhaps one more.
#[derive(Clone)]
pub struct Candidate {
    pub cost: usize,
    pub regret: f32,
    pub rest: Arc<[Code]>,
    pub added: Option<Code>,
    /// Whether the search has tried every move from it.
    pub is_explored: bool,
}

impl Candidate {
    pub fn codes(&self) -> Codes {
        self.added.map_or_else(|| self.rest.to_vec(), |code| with(&self.rest, code))
    }
}

pub fn with(codes: &[Code], code: Code) -> Codes {
    let place = codes.partition_point(|other| other.k < code.k);
    [&codes[..place], &[code], &codes[place..]].concat()
}

/// Plans of rising cost and falling regret.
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

    /// The regret that a plan must get under to beat the first `within`.
    #[inline]
    pub fn bar(&self, within: usize) -> f32 {
        self.plans[..within].last().map_or(f32::INFINITY, |kept| bar_of(kept.regret))
    }

    /// Keeps the plan unless one that costs no more is as good. Returns how many then cost at most as much.
    pub fn consider(&mut self, plan: Candidate) -> usize {
        let within = self.within(plan.cost, 0);
        if plan.regret >= self.bar(within) {
            return within;
        }
        let start = within - usize::from(self.plans[..within].last().is_some_and(|kept| kept.cost == plan.cost));
        let beaten = self.plans[within..].iter().take_while(|kept| kept.regret >= bar_of(plan.regret)).count();
        if start == within + beaten {
            self.plans.insert(start, plan);
        } else {
            self.plans[start] = plan;
            self.plans.drain(start + 1..within + beaten);
        }
        start + 1
    }

    pub fn best_within(&mut self, cost: usize) -> Option<&mut Candidate> {
        let within = self.within(cost, 0);
        self.plans[..within].last_mut()
    }
}

fn bar_of(regret: f32) -> f32 {
    regret - NOISE * regret.abs()
}
