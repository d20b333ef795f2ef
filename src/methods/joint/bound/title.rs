//! One title's bound. Its plans are divided into *branches* by their top rate, and the highest branch is worked on.

use std::ops::Range;

use wide::f32x8;

use super::Known;
use super::descent::{Column, Demand, Descent, Prices};
use super::listing::{Listing, with_margin};
use super::patch::{Chances, Patches, halved, in_lanes};
use super::pricing::Limits;
use crate::methods::budget::Offer;
use crate::methods::joint::space::{Space, cost};
use crate::methods::search::Scorer;
use crate::plan::Layer;
use crate::scenario::document::Delivery;
use crate::scenario::problem::Problem;
use crate::units::{higher, lower};

/// A visit stalls if it gains less than this share of what a branch is over the plan.
const LEAST_GAIN: f64 = 0.03;
/// After so many in a row a branch is halved, or given up if it has a single top rate.
const STALLS_TO_SPLIT: i32 = 2;
const MOST_STALLS: i32 = 12;
/// Before that its plans are listed, each time to prove less, until that has failed so often.
const MOST_MISSES: i32 = 3;

/// The budget in equal parts. Each stands for its spends with the bound of the highest, at the cost of the lowest.
#[derive(Clone, Copy, PartialEq)]
pub struct Cells {
    budget: usize,
    width: usize,
    pub count: usize,
}

impl Cells {
    pub const NONE: Self = Self { budget: 0, width: 0, count: 0 };

    pub fn new(budget: usize, most: usize) -> Self {
        let width = budget / most + 1;
        Self { budget, width, count: budget / width + 1 }
    }

    fn highest(self, cell: usize) -> usize {
        ((cell + 1) * self.width - 1).min(self.budget)
    }
}

/// Which bound to work on.
#[derive(Clone, Copy, PartialEq)]
pub enum Spend {
    /// That on gain less the packets' price, over all spends.
    Priced,
    Cell(usize),
}

#[derive(Clone)]
struct Branch {
    tops: Range<usize>,
    priced: f64,
    by_cell: Vec<f64>,
    descent: Option<Descent>,
    /// What the descent is for, and its visits in a row that gained little.
    spend: Spend,
    stalls: i32,
    misses: i32,
    /// The lowest value that it has reached, and the prices of that.
    least: Option<(f64, Prices)>,
}

impl Branch {
    fn bound(&self, spend: Spend) -> f64 {
        if let Spend::Cell(cell) = spend { self.by_cell[cell] } else { self.priced }
    }
}

/// Inside it, gains are shares of the title's ideal gain.
pub struct TitleBound<'a> {
    patches: Patches<'a>,
    demand: Demand,
    branches: Vec<Branch>,
    cells: Cells,
    /// For each cell, the most that a listed plan within it gains.
    found: Vec<f64>,
    /// The gain of sending nothing, unless that is no plan.
    of_nothing: f64,
    is_layered: bool,
    budget: usize,
    /// The plan's gain for each cohort and in all, its packets, and their price.
    gains: Vec<f32x8>,
    reached: f64,
    spent: usize,
    price: f32,
}

impl<'a> TitleBound<'a> {
    /// `None` if the title can gain nothing.
    pub fn new(
        problem: &'a Problem,
        scorer: &'a Scorer,
        chances: &'a Chances,
        space: Space,
        known: &Known,
        cells: Cells,
    ) -> Option<Self> {
        let patches = Some(Patches::new(problem, scorer, chances, space)).filter(|own| !own.list.is_empty())?;
        let codes = &known.titles[scorer.title.index];
        let layers = codes.iter().map(|&code| Layer::of_packets(code, problem.packets)).zip(1..);
        let suiting = layers.filter(|(layer, place)| scorer.title.worth.suits(layer.source_kbps, *place));
        let gains = scorer.gains(suiting).unwrap_or_else(|| vec![0.0; scorer.viewers.len()]);
        let gains: Vec<f32> = gains.iter().map(|gain| (gain / patches.ideal) as f32).collect();

        let shares = if known.served_share > 0.0 { scorer.cohorts().shares_by_condition.clone() } else { Vec::new() };
        let mut scales = patches.ideals(space.highest);
        for own in &shares {
            scales.iter_mut().zip(own).for_each(|(scale, &share)| *scale = scale.max(share as f32));
        }
        let needs_layer = !shares.is_empty()
            || (problem.max_mean_delivered_kbps.is_infinite() && space.lowest_serves(problem, scorer));
        let tops = space.suiting..space.highest + 1;
        let root = Branch {
            tops,
            priced: f64::INFINITY,
            by_cell: vec![f64::INFINITY; cells.count],
            descent: None,
            spend: Spend::Priced,
            stalls: 0,
            misses: 0,
            least: None,
        };
        let mut title = Self {
            demand: Demand {
                layers: problem.max_layers,
                scales: in_lanes(&scales, 0.0).collect(),
                served_share: known.served_share - 1e-8,
                shares,
            },
            branches: vec![root],
            cells,
            found: vec![f64::NEG_INFINITY; cells.count],
            of_nothing: if needs_layer { f64::NEG_INFINITY } else { 0.0 },
            is_layered: problem.delivery == Delivery::Layered,
            budget: space.budget,
            reached: gains.iter().map(|&gain| f64::from(gain)).sum(),
            gains: in_lanes(&gains, 0.0).collect(),
            spent: cost(problem.delivery, codes.iter().copied()),
            price: (known.price / patches.ideal) as f32,
            patches,
        };
        title.bound_roughly(0);
        Some(title)
    }

    pub fn reached(&self) -> f64 {
        self.reached * self.patches.ideal
    }

    pub fn work(&self) -> f64 {
        self.patches.work
    }

    /// The most that a plan gains, less the price of its packets.
    pub fn priced(&self) -> f64 {
        let highest = self.branches.iter().map(|branch| branch.priced).fold(self.of_nothing, higher);
        // The price is held in single precision here.
        (highest + 1e-7 * f64::from(self.price) * (self.budget as f64).min(1e12)) * self.patches.ideal
    }

    /// The most that a plan gains in each cell that has one.
    pub fn offers(&self) -> impl Iterator<Item = Offer> {
        let mut bounds = vec![self.of_nothing; self.cells.count];
        for branch in &self.branches {
            bounds.iter_mut().zip(&branch.by_cell).for_each(|(bound, &own)| *bound = higher(*bound, own));
        }
        let offers =
            bounds.into_iter().enumerate().map(|(cost, bound)| Offer { cost, gain: bound * self.patches.ideal });
        offers.filter(|offer| offer.gain > f64::NEG_INFINITY)
    }

    /// Works on the highest branch, unless that is within `close` of the plan or will go no lower. Returns whether it did.
    /// `gap` is how far the title may have to come down for the others' sake.
    pub fn tighten(&mut self, spend: Spend, close: f64, gap: f64) -> bool {
        let bounds = self.branches.iter().map(|branch| branch.bound(spend)).zip(0..);
        let (before, index) = bounds.fold((f64::NEG_INFINITY, 0), |most, own| if own.0 > most.0 { own } else { most });
        let packets = if let Spend::Cell(cell) = spend { self.cells.highest(cell) } else { 0 };
        let aim = self.reached + f64::from(self.price) * (packets as f64 - self.spent as f64);
        let branch = &mut self.branches[index];
        if branch.spend != spend {
            (branch.spend, branch.stalls, branch.misses, branch.least) = (spend, 0, 0, None);
        }
        let (is_wide, is_single) = (4 * branch.tops.len() > branch.tops.start + 4, branch.tops.len() == 1);
        let is_exact = matches!(spend, Spend::Cell(cell) if before <= with_margin(self.found[cell]));
        if is_exact
            || before <= self.of_nothing
            || (before - aim) * self.patches.ideal <= close
            || branch.stalls > MOST_STALLS
        {
            return false;
        }
        if is_wide || (!is_single && branch.stalls >= STALLS_TO_SPLIT) {
            self.branch(index);
            return true;
        }

        let least_excess = higher(gap / self.patches.ideal, 1e-5);
        let excess = |bound: f64| higher(bound - aim, least_excess);
        if let Spend::Cell(cell) = spend
            && branch.stalls >= STALLS_TO_SPLIT
            && branch.misses < MOST_MISSES
        {
            self.list(index, cell, excess(before));
            return true;
        }

        let (tops, earlier) = (branch.tops.clone(), branch.descent.take());
        let mut descent = earlier.unwrap_or_else(|| self.start(&tops));
        if spend == Spend::Priced {
            descent.prices.packet = self.price;
        }
        let limits = Limits { tops: &tops, budget: self.budget, is_layered: self.is_layered };
        let fineness = excess(before).clamp(0.001, 0.1);
        let (profit, mut pool) = limits.best_profit(&mut self.patches, &descent.prices, self.demand.layers, fineness);
        let intercept = self.demand.paid(&descent.prices.cohorts).0 + profit;
        self.add_line(index, intercept, descent.prices.packet);
        let branch = &mut self.branches[index];
        let after = branch.bound(spend);
        let value = intercept + f64::from(descent.prices.packet) * packets as f64;
        let least = branch.least.as_ref().map_or(f64::INFINITY, |own| own.0);
        let has_gained = least - value > LEAST_GAIN * excess(value);
        branch.stalls = if has_gained { 0 } else { branch.stalls + 1 };
        match &branch.least {
            Some((_, prices)) if value > least + 0.5 * excess(least) => descent = Descent::new(prices.clone()),
            _ if value < least => branch.least = Some((value, descent.prices.clone())),
            _ => {}
        }
        let softness = higher(after - aim, least_excess).min(0.1) as f32 * 0.25 / self.demand.layers as f32
            * (0..branch.stalls).fold(1.0, |part, _| 0.75 * part);
        if after > aim || gap > 0.0 {
            let column = |&index: &usize| {
                let patch = &self.patches.list[index];
                let top_cost = limits.top_cost(patch).map(|own| own as f32);
                Column { gains: patch.gains(), cost: patch.cost as f32, top_cost, usage: 0.0 }
            };
            let mut columns: Vec<Column> = pool.iter().map(column).collect();
            let fitted = (spend != Spend::Priced).then_some(packets as f32);
            self.patches.work += descent.descend(&self.demand, &mut columns, fitted, softness);
            pool.drain(..).zip(columns).for_each(|(index, own)| self.patches.list[index].usage += own.usage);
        }
        self.branches[index].descent = Some(descent);
        true
    }

    /// Tries to bring a branch of one top rate down by `excess`, or by less after a miss.
    fn list(&mut self, index: usize, cell: usize, excess: f64) {
        let branch = &mut self.branches[index];
        let Some((_, prices)) = &branch.least else { return branch.misses = MOST_MISSES };
        let before = branch.by_cell[cell];
        let level = higher(before - excess / f64::from(1 << (2 * branch.misses)), self.found[cell]);
        let mut listing = Listing::new(&self.demand, &prices.cohorts, branch.tops.start, level);
        let proven = listing.prove(&mut self.patches, self.cells.highest(cell)).filter(|&own| own < before);
        self.found[cell..].iter_mut().for_each(|found| *found = higher(*found, listing.found.into()));
        match proven {
            Some(proven) => branch.by_cell[..=cell].iter_mut().for_each(|bound| *bound = lower(*bound, proven)),
            None => branch.misses += 1,
        }
    }

    fn branch(&mut self, index: usize) {
        let (low, high) = halved(&self.branches[index].tops);
        let branch = &mut self.branches[index];
        if let Some((_, prices)) = branch.least.take() {
            branch.descent = Some(Descent::new(prices));
        }
        (branch.tops, branch.stalls) = (low, 0);
        self.branches.push(Branch { tops: high, ..self.branches[index].clone() });
        [index, self.branches.len() - 1].into_iter().for_each(|half| self.bound_roughly(half));
    }

    /// No cohort gains more than its ideal, and no plan costs less than its top layer's source.
    fn bound_roughly(&mut self, index: usize) {
        let branch = &mut self.branches[index];
        let ideals = self.patches.ideals(branch.tops.end - 1);
        let ideal = ideals.iter().map(|&own| f64::from(own)).sum::<f64>() * (1.0 + 1e-6);
        branch.priced = lower(branch.priced, ideal - f64::from(self.price) * branch.tops.start as f64);
        for (cell, bound) in branch.by_cell.iter_mut().enumerate() {
            *bound =
                if self.cells.highest(cell) < branch.tops.start { f64::NEG_INFINITY } else { lower(*bound, ideal) };
        }
        self.patches.work += 20.0 * ideals.len() as f64 + 2.0 * self.cells.count as f64;
    }

    /// Notes that no plan of a branch gains more than `intercept`, and `price` for each packet.
    fn add_line(&mut self, index: usize, intercept: f64, price: f32) {
        let branch = &mut self.branches[index];
        if price == self.price {
            branch.priced = lower(branch.priced, intercept);
        }
        for (cell, bound) in branch.by_cell.iter_mut().enumerate() {
            *bound = lower(*bound, intercept + f64::from(price) * self.cells.highest(cell) as f64);
        }
        self.patches.work += 2.0 * self.cells.count as f64;
    }

    /// Prices from the nearest branch that has some, or else from the plan, moved as its cohorts' ideal gains do.
    fn start(&self, tops: &Range<usize>) -> Descent {
        let distance = |own: &Branch| own.tops.end.max(tops.end) as f64 / own.tops.end.min(tops.end) as f64;
        let worked = self.branches.iter().filter_map(|own| Some((own, own.descent.as_ref()?)));
        let nearest = worked.reduce(|near, own| if distance(own.0) < distance(near.0) { own } else { near });
        let ideals = |top: usize| in_lanes(&self.patches.ideals(top), 0.0).collect::<Vec<_>>();
        let now = ideals(tops.end - 1);
        let Some((branch, descent)) = nearest else {
            let cohorts =
                self.gains.iter().zip(now).map(|(&gain, ideal)| ((gain + ideal) * 0.5).fast_min(ideal)).collect();
            return Descent::new(Prices { cohorts, packet: self.price });
        };
        let moves = now.into_iter().zip(ideals(branch.tops.end - 1));
        let moved = |(&price, (now, then)): (&f32x8, (f32x8, f32x8))| {
            let is_paid = price.simd_gt(f32x8::ZERO);
            is_paid.select((price + now - then).fast_max(f32x8::ZERO), price)
        };
        Descent::new(Prices {
            cohorts: descent.prices.cohorts.iter().zip(moves).map(moved).collect(),
            ..descent.prices
        })
    }
}
