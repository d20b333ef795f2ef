//! The evaluator's outcomes, summed as they come, so that no plan holds one for each link of each title.

use super::evaluate::{Outcome, Service, in_batches, spans};
use super::spread::Spread;
use super::{Plan, TitlePlan};
use crate::parallel;
use crate::scenario::link::Link;
use crate::scenario::problem::{Problem, Title};
use crate::units::{fits, higher, lower};

/// On a link with room for fewer packets than this, one packet is a coarse step.
const FEW_PACKETS: f64 = 12.0;

/// What is summed over a title's viewers.
#[derive(Clone, Copy)]
pub enum Sum {
    Utility,
    Quality,
    SeenQuality,
    /// That of the served alone.
    ServedQuality,
    Served,
    Unserved,
    OverFailureLimit,
    ReceivedKbps,
    Frozen,
    /// Viewers who lose packets, and have the bandwidth for a layer.
    MeetingLoss,
    /// Unserved viewers whose lossy links have room for a few packets a block, and for a layer.
    ShutOut,
    /// Viewers whose layer does not fit their link once it has headers.
    OverLink,
}

#[derive(Clone, Debug, Default)]
pub struct Tally {
    sums: [f64; Sum::OverLink as usize + 1],
    /// The rate with headers and the link of the first viewer in [`Sum::OverLink`].
    pub over_link: Option<(f64, f64)>,
    pub conditions: Vec<InCondition>,
    /// The unserved, then the viewers of each layer.
    clusters: Vec<Cluster>,
    pub qualities: Spread,
}

/// Sums over one condition's own viewers, whatever its weight.
#[derive(Clone, Copy, Debug, Default)]
pub struct InCondition {
    pub heads: f64,
    pub quality: f64,
    pub served: f64,
    pub unserved: f64,
    pub frozen: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Cluster {
    pub viewers: f64,
    /// Their sum.
    pub quality: f64,
    pub worst_failure: f64,
    /// The least and the most.
    pub kbps: (f64, f64),
    pub loss: (f64, f64),
}

impl Cluster {
    const EMPTY: Self = {
        let none = (f64::INFINITY, f64::NEG_INFINITY);
        Self { viewers: 0.0, quality: 0.0, worst_failure: 0.0, kbps: none, loss: none }
    };

    #[inline]
    fn add(&mut self, other: Self) {
        let wider = |a: (f64, f64), b: (f64, f64)| (lower(a.0, b.0), higher(a.1, b.1));
        *self = Self {
            viewers: self.viewers + other.viewers,
            quality: self.quality + other.quality,
            worst_failure: higher(self.worst_failure, other.worst_failure),
            kbps: wider(self.kbps, other.kbps),
            loss: wider(self.loss, other.loss),
        };
    }
}

impl InCondition {
    #[inline]
    pub fn add(&mut self, other: Self) {
        self.heads += other.heads;
        self.quality += other.quality;
        self.served += other.served;
        self.unserved += other.unserved;
        self.frozen += other.frozen;
    }
}

impl Tally {
    pub fn new(problem: &Problem, title: &Title, plan: &TitlePlan) -> Self {
        let of_span = |span| {
            let mut tally = Self::empty(problem, title);
            in_batches(problem, title, plan, span, &mut |links, outcomes| tally.add(problem, title, links, outcomes));
            tally.qualities.compact();
            tally
        };
        parallel::map(spans(problem, title, plan), of_span).into_iter().reduce(Self::joined).unwrap_or_default()
    }

    /// One for each title.
    pub fn of_plan(problem: &Problem, plan: &Plan) -> Vec<Self> {
        parallel::map(&problem.titles, |title| Self::new(problem, title, &plan.titles[title.index]))
    }

    pub fn sum(&self, sum: Sum) -> f64 {
        self.sums[sum as usize]
    }

    /// The viewers of a layer, or of none.
    pub fn cluster(&self, layer: Option<usize>) -> Cluster {
        self.clusters.get(layer.map_or(0, |index| index + 1)).copied().unwrap_or(Cluster::EMPTY)
    }

    /// The least share of viewers that is served in any condition, and that condition.
    pub fn least_served(&self) -> (f64, usize) {
        let shares = self.conditions.iter().map(|own| own.served / own.heads).zip(0..);
        shares.fold((1.0, 0), |least, own| if own.0 < least.0 { own } else { least })
    }

    /// The highest mean share of stalled time in any condition.
    pub fn most_stalled(&self) -> f64 {
        self.conditions.iter().map(|own| own.frozen / own.heads).fold(0.0, f64::max)
    }

    fn empty(problem: &Problem, title: &Title) -> Self {
        let conditions = title.links.last().map_or(0, |link| usize::from(link.condition) + 1);
        Self {
            conditions: vec![InCondition::default(); conditions],
            qualities: Spread::new(problem, title),
            ..Self::default()
        }
    }

    fn add(&mut self, problem: &Problem, title: &Title, links: &[Link], outcomes: &[Outcome]) {
        let with_headers = 1.0 + problem.header_bytes as f64 / problem.packet_bytes as f64;
        let need_kbps = title.worth.lowest_kbps(1).max(title.worth.suiting_kbps);
        let (narrow_kbps, measured) = (FEW_PACKETS * problem.packets.unit_kbps, 1.0 / problem.adjustments.usable_share);
        for (link, outcome) in links.iter().zip(outcomes) {
            let (served, layer, heads) = (outcome.served_share(), outcome.layer(), link.heads);
            self.conditions[usize::from(link.condition)].add(InCondition {
                heads,
                quality: heads * outcome.quality,
                served: heads * served,
                unserved: heads * (1.0 - served),
                frozen: heads * outcome.frozen,
            });
            let viewers = link.count * title.share;
            if viewers == 0.0 {
                continue;
            }
            let (wire_kbps, link_kbps) = (outcome.received_kbps * with_headers, link.kbps * measured);
            let is_over_link = layer.is_some() && !fits(wire_kbps, link_kbps);
            if is_over_link && self.over_link.is_none() {
                self.over_link = Some((wire_kbps, link_kbps));
            }
            let is_narrow = || fits(need_kbps, link.kbps) && !fits(narrow_kbps, link.kbps);
            let figures = [
                outcome.utility,
                outcome.quality,
                outcome.seen_quality,
                if served == 0.0 { 0.0 } else { outcome.quality - (1.0 - served) * problem.outage_quality },
                served,
                1.0 - served,
                f64::from(outcome.service == Service::OverFailureLimit),
                outcome.received_kbps,
                outcome.frozen,
                f64::from(!link.is_lossless() && outcome.service != Service::TooSlow),
                f64::from(layer.is_none() && !link.is_lossless() && is_narrow()),
                f64::from(is_over_link),
            ];
            self.sums = std::array::from_fn(|i| self.sums[i] + viewers * figures[i]);
            self.qualities.add(outcome.quality, viewers);
            let (kbps, loss) = ((link.kbps, link.kbps), (link.loss(), link.loss()));
            let own =
                Cluster { viewers, quality: viewers * outcome.quality, worst_failure: outcome.failure, kbps, loss };
            self.cluster_at(layer.map_or(0, |index| index + 1)).add(own);
        }
    }

    #[inline]
    fn cluster_at(&mut self, place: usize) -> &mut Cluster {
        if place >= self.clusters.len() {
            self.clusters.resize(place + 1, Cluster::EMPTY);
        }
        &mut self.clusters[place]
    }

    fn joined(mut self, later: Self) -> Self {
        self.sums = std::array::from_fn(|i| self.sums[i] + later.sums[i]);
        self.over_link = self.over_link.or(later.over_link);
        self.conditions.iter_mut().zip(later.conditions).for_each(|(own, more)| own.add(more));
        later.clusters.into_iter().enumerate().for_each(|(place, more)| self.cluster_at(place).add(more));
        self.qualities.append(later.qualities);
        self
    }
}

/// A sum over the viewers of all titles.
pub fn sum_over(tallies: &[Tally], sum: Sum) -> f64 {
    tallies.iter().map(|tally| tally.sum(sum)).sum()
}

/// The sum of utility over a title's viewers, for methods that choose among finished plans.
pub fn total_utility(problem: &Problem, title: &Title, plan: &TitlePlan) -> f64 {
    Tally::new(problem, title, plan).sum(Sum::Utility)
}

/// The mean over all viewers under a plan.
pub fn mean_under(problem: &Problem, plan: &Plan, sum: Sum) -> f64 {
    sum_over(&Tally::of_plan(problem, plan), sum) / problem.viewers
}
