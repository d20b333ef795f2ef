//! The enhancement block: each layer's threshold `k` and height (equations 13 to 17).
//!
//! A *stripe* is one layer's bytes in every packet. Its gain is its step in value times its *reach*: the viewers
//! expected to decode both it and the base. A dynamic programme finds the best heights in eighths of a packet, and
//! small moves then refine them to the byte. The result is not proven optimal.

use std::collections::BTreeMap;

use super::groups;
use crate::loss::{Channel, Code};
use crate::methods::budget::improves;
use crate::methods::search::{Cohort, NEGLIGIBLE_FAILURE, Scorer, best_by, doublings, spaced, thinned};
use crate::order;
use crate::plan::{PriorityPlan, Stripe};
use crate::scenario::method::Thresholds;
use crate::scenario::problem::Problem;

/// How finely the programme looks: parts of a packet, and thresholds.
#[derive(Clone, Copy)]
struct Detail {
    parts: usize,
    thresholds: usize,
}

const ROUGH: Detail = Detail { parts: 4, thresholds: 24 };
const FULL: Detail = Detail { parts: 8, thresholds: 64 };
/// Plans whose rates are within this ratio compete for one state; under 512 units, only equal ones do.
const STATE_RATIO: f64 = 1.002;
const MOST_MOVES: usize = 400;

/// The block above bases of one length.
pub struct Enhancement<'a> {
    problem: &'a Problem<'a>,
    scorer: &'a Scorer<'a>,
    rule: Thresholds,
    base_packets: usize,
    /// `N`: what the share and the fastest client leave after the base.
    packets: usize,
    /// For each threshold, each cohort's chance of receiving that many packets.
    chances: BTreeMap<usize, Vec<f64>>,
    /// The paper's thresholds (equation 11).
    slowest: Vec<usize>,
    base_kbps: f64,
    /// Each cohort's scaled viewers, times the chance of the base.
    with_base: Vec<f64>,
    /// For each threshold, its reach in each class.
    reaches: BTreeMap<usize, Vec<f64>>,
}

/// Some stripes, what they gain over the base, and where they leave the rate and each class's value.
#[derive(Clone)]
struct Block {
    stripes: Vec<Stripe>,
    gain: f64,
    kbps: f64,
    values: Vec<f64>,
}

impl<'a> Enhancement<'a> {
    pub fn new(problem: &'a Problem, scorer: &'a Scorer, base_packets: usize, rule: Thresholds) -> Self {
        let packets = problem.packets.within(scorer.cohorts().list[0].kbps) - base_packets;
        let slowest = if rule == Thresholds::Slowest {
            slowest_thresholds(problem, scorer, base_packets, packets)
        } else {
            Vec::new()
        };
        let (chances, base_kbps, with_base, reaches) = Default::default();
        Self { problem, scorer, rule, base_packets, packets, chances, slowest, base_kbps, with_base, reaches }
    }

    pub fn rough_gain(&mut self, base: Code) -> f64 {
        self.stand_on(base) + self.programme(ROUGH).gain
    }

    pub fn best_plan(&mut self, base: Code) -> PriorityPlan {
        self.stand_on(base);
        let found = self.programme(FULL);
        let stripes = self.refined(found).stripes;
        self.plan_of(base, stripes)
    }

    /// The best plan that small moves reach from `plan`.
    pub fn improved(&mut self, plan: PriorityPlan) -> PriorityPlan {
        self.stand_on(plan.base);
        let stripes = self.block(&plan.stripes).map_or(plan.stripes, |block| self.refined(block).stripes);
        self.plan_of(plan.base, stripes)
    }

    fn plan_of(&self, base: Code, stripes: Vec<Stripe>) -> PriorityPlan {
        PriorityPlan { base, packets: if stripes.is_empty() { 0 } else { self.packets }, stripes }
    }

    fn refined(&mut self, mut best: Block) -> Block {
        for _ in 0..MOST_MOVES {
            let moved: Vec<Block> =
                self.moves(&best.stripes).iter().filter_map(|stripes| self.block(stripes)).collect();
            match best_by(moved, |block| Some(block.gain)) {
                Some((block, gain)) if improves(gain, best.gain) => best = block,
                _ => break,
            }
        }
        best
    }

    /// Makes `base` the one under the block, and returns its gain.
    fn stand_on(&mut self, base: Code) -> f64 {
        let layer = crate::plan::Layer::of_packets(base, self.problem.packets);
        self.base_kbps = layer.source_kbps;
        let chances = self.scorer.column(&layer);
        self.with_base = chances.iter().zip(&self.scorer.scaled).map(|(chance, scaled)| chance * scaled).collect();
        self.reaches.clear();
        self.scorer.gain(&[layer]).unwrap_or_default()
    }

    fn reach(&mut self, k: usize) -> &[f64] {
        let (problem, cohorts) = (self.problem, &self.scorer.cohorts().list);
        let receive = || {
            let takers = &cohorts[..self.scorer.cohorts().takers(problem.packets.kbps(self.base_packets + k))];
            let same_length = |same: &[Cohort]| {
                let channels: Vec<Channel> = same.iter().map(|cohort| cohort.channel).collect();
                let n = problem.packets.within(same[0].kbps) - self.base_packets;
                problem.codes.failures(&channels, Code { k, n }, NEGLIGIBLE_FAILURE)
            };
            takers
                .chunk_by(|a, b| a.kbps == b.kbps)
                .flat_map(same_length)
                .map(|failure| 1.0 - problem.gop().frozen(failure))
                .collect()
        };
        self.reaches.entry(k).or_insert_with(|| {
            let mut reach = vec![0.0; self.scorer.title.worth.classes()];
            for ((chance, viewers), cohort) in
                self.chances.entry(k).or_insert_with(receive).iter().zip(&self.with_base).zip(cohorts)
            {
                reach[cohort.class] += chance * viewers;
            }
            reach
        })
    }

    fn bare(&self) -> Block {
        let values = self.scorer.title.worth.values(self.base_kbps, 1).expect("the base plays");
        Block { stripes: Vec::new(), gain: 0.0, kbps: self.base_kbps, values }
    }

    /// `below` with one more stripe; `None` if that does not play.
    fn raised(&mut self, below: &Block, stripe: Stripe) -> Option<Block> {
        let kbps = below.kbps + stripe.kbps_in(stripe.k, self.problem);
        let values = self.scorer.title.worth.values(kbps, below.stripes.len() + 2)?;
        let steps = values.iter().zip(&below.values).map(|(value, before)| value - before);
        let gain = below.gain + steps.zip(self.reach(stripe.k)).map(|(step, reach)| step * reach).sum::<f64>();
        Some(Block { stripes: [&below.stripes[..], &[stripe]].concat(), gain, kbps, values })
    }

    fn block(&mut self, stripes: &[Stripe]) -> Option<Block> {
        stripes.iter().try_fold(self.bare(), |below, &stripe| self.raised(&below, stripe))
    }

    fn most_stripes(&self) -> usize {
        (self.problem.max_layers - 1).min(if self.rule == Thresholds::Single { 1 } else { usize::MAX })
    }

    /// The best block whose heights are whole parts of a packet.
    fn programme(&mut self, detail: Detail) -> Block {
        let packet_bytes = self.problem.packet_bytes;
        let parts = if self.rule == Thresholds::Single { 1 } else { detail.parts.min(packet_bytes) };
        let thresholds = match self.rule {
            Thresholds::Slowest => self.slowest.clone(),
            _ if self.packets <= detail.thresholds => (1..=self.packets).collect(),
            _ => thinned(&spaced(1, self.packets, 1.05), detail.thresholds),
        };
        let ratio = if self.packets <= FULL.thresholds { STATE_RATIO } else { 1.04 };
        // A state is the number of stripes, the parts that they fill, and about the rate that they add.
        let mut states = BTreeMap::from([((0, 0, 0), (0, self.bare()))]);
        for k in thresholds {
            let has_room = |state: &(usize, usize, usize)| state.0 < self.most_stripes() && state.1 < parts;
            let open: Vec<_> = states
                .iter()
                .filter(|(state, _)| has_room(state))
                .map(|(state, kept)| (*state, kept.clone()))
                .collect();
            for ((count, filled, _), (units, below)) in open {
                // The last stripe may as well fill the packet.
                let least = if count + 1 == self.most_stripes() { parts - filled } else { 1 };
                for own in least..=parts - filled {
                    let Some(block) = self.raised(&below, Stripe { k, height_bytes: packet_bytes * own / parts })
                    else {
                        continue;
                    };
                    let units = units + k * own;
                    let rate =
                        if filled + own == parts { 0 } else { (libm::log(units as f64) / libm::log(ratio)) as usize };
                    let state = (count + 1, filled + own, rate);
                    if states.get(&state).is_none_or(|(_, kept)| block.gain > kept.gain) {
                        states.insert(state, (units, block));
                    }
                }
            }
        }
        best_by(states.into_values(), |(_, block)| Some(block.gain))
            .map_or_else(|| self.bare(), |((_, block), _)| block)
    }

    /// Stripes one move away: a threshold changed, or bytes handed to another stripe, perhaps a new one.
    fn moves(&self, stripes: &[Stripe]) -> Vec<Vec<Stripe>> {
        let mut moves = Vec::new();
        let mut receivers: Vec<usize> = stripes.iter().map(|stripe| stripe.k).collect();
        for (i, stripe) in stripes.iter().enumerate().filter(|_| self.rule != Thresholds::Slowest) {
            let ks = doublings(stripe.k / 4).flat_map(|step| [stripe.k + step, stripe.k.saturating_sub(step)]);
            for k in ks.filter(|k| (1..=self.packets).contains(k)) {
                moves.push([&stripes[..i], &[Stripe { k, ..*stripe }], &stripes[i + 1..]].concat());
                receivers.extend((stripes.len() < self.most_stripes()).then_some(k));
            }
        }
        receivers.extend(&self.slowest);
        order::sort(&mut receivers, |&k| k as f64);
        receivers.dedup();
        let unused = self.problem.packet_bytes - stripes.iter().map(|stripe| stripe.height_bytes).sum::<usize>();
        for k in receivers {
            moves.extend((unused > 0).then(|| [stripes, &[Stripe { k, height_bytes: unused }]].concat()));
            for (i, giver) in stripes.iter().enumerate().filter(|(_, giver)| giver.k != k) {
                let amounts = doublings(giver.height_bytes).step_by(2).chain([giver.height_bytes]);
                for bytes in amounts.filter(|&bytes| bytes <= giver.height_bytes) {
                    let mut moved = [stripes, &[Stripe { k, height_bytes: bytes }]].concat();
                    moved[i].height_bytes -= bytes;
                    moves.push(moved);
                }
            }
        }
        moves.into_iter().map(tidied).filter(|stripes| stripes.len() <= self.most_stripes()).collect()
    }
}

/// Stripes by rising threshold, with equal thresholds joined and empty ones gone.
fn tidied(mut stripes: Vec<Stripe>) -> Vec<Stripe> {
    stripes.retain(|stripe| stripe.height_bytes > 0);
    order::sort(&mut stripes, |stripe| stripe.k as f64);
    stripes.dedup_by(|next, kept| {
        let same = next.k == kept.k;
        kept.height_bytes += if same { next.height_bytes } else { 0 };
        same
    });
    stripes
}

/// Groups the clients who can take the base by log bandwidth. The lowest group keeps to the base,
/// and each other gets a threshold that its slowest member can just reach.
fn slowest_thresholds(problem: &Problem, scorer: &Scorer, base_packets: usize, packets: usize) -> Vec<usize> {
    let takers = scorer.title.slowest_first().filter(|(link, _)| problem.packets.within(link.kbps) >= base_packets);
    let links: Vec<(f64, f64)> = takers.map(|(link, count)| (link.kbps, count)).collect();
    let alike: Vec<&[(f64, f64)]> = links.chunk_by(|a, b| a.0 == b.0).collect();
    let points: Vec<(f64, f64)> =
        alike.iter().map(|same| (libm::log(same[0].0), same.iter().map(|link| link.1).sum())).collect();
    let threshold = |start: usize| (problem.packets.within(alike[start][0].0) - base_packets).min(packets);
    let mut thresholds: Vec<usize> =
        groups::starts(&points, problem.max_layers).into_iter().skip(1).map(threshold).filter(|&k| k > 0).collect();
    thresholds.dedup();
    thresholds
}
