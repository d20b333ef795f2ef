//! A *patch* is a range of `k` and a range of parity, which stands for all of its codes. It has the worth of its highest
//! rate, the failure of its lowest rate with its most parity, and the cost and the takers of its shortest block.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use wide::f32x8;

use super::listing::Listed;
use crate::methods::effort;
use crate::methods::joint::regrets::{LANES, sum_of};
use crate::methods::joint::space::Space;
use crate::methods::search::{LossTable, Scorer};
use crate::scenario::document::Delivery;
use crate::scenario::problem::Problem;

/// A figure for each cohort, fastest first.
pub type Lanes = Arc<[f32x8]>;

/// The chance, and so the gain, of a cohort that a code does not serve. No price makes it worth serving.
pub const UNSERVED: f32 = f32::NEG_INFINITY;
/// Single codes are listed only up to this many, and this many gains of cohorts.
const MOST_LISTED: (usize, usize) = (10_000, 3_000_000);

pub fn in_lanes(figures: &[f32], padding: f32) -> impl Iterator<Item = f32x8> {
    figures.chunks(LANES).map(move |own| f32x8::from(std::array::from_fn(|i| own.get(i).copied().unwrap_or(padding))))
}

/// The share of blocks that each cohort sees, on a grid of codes. Titles with one audience share it.
pub struct Chances {
    table: Arc<LossTable>,
    /// The grid's steps, as a share of `k`.
    step: f64,
    rows: Mutex<BTreeMap<(usize, usize), Lanes>>,
}

impl Chances {
    pub fn new(problem: &Problem, scorer: &Scorer) -> Self {
        let cost = (scorer.viewers.len() * problem.audiences()) as f64 * effort::cell_steps(problem, scorer.title);
        Self { table: scorer.table.clone(), step: (cost * 4e-7).clamp(0.001, 0.06), rows: Mutex::default() }
    }

    /// The nearest code on the grid that fails no more often.
    fn rounded(&self, k: usize, parity: usize) -> (usize, usize) {
        let mask = |step: f64| (1 << (step as usize).max(1).ilog2()) - 1;
        (k & !mask(self.step * k as f64), parity | mask(self.step * (k / 4).max(parity) as f64))
    }

    fn row(&self, problem: &Problem, (k, parity): (usize, usize)) -> Lanes {
        let rows = || self.rows.lock().expect("nothing panics under the lock");
        if let Some(row) = rows().get(&(k, parity)) {
            return row.clone();
        }
        let takers = self.table.cohorts.takers(problem.packets.kbps(k));
        // Without a limit on failure, a chance too small for the table still serves.
        let none = if problem.max_block_failure > 1.0 - 1e-9 { 0.0 } else { UNSERVED };
        let chances = self.table.columns(k, &[(parity, takers)]).remove(0);
        let chances: Vec<f32> = chances.into_iter().map(|own| if own > 0.0 { own as f32 } else { none }).collect();
        rows().entry((k, parity)).or_insert(in_lanes(&chances, UNSERVED).collect()).clone()
    }
}

pub struct Patch {
    pub ks: Range<usize>,
    parities: Range<usize>,
    /// In packets, but for the source that layered delivery sends once.
    pub cost: usize,
    /// For the cohorts that fill whole lanes of takers; `edge` has the gains of the rest.
    chances: Lanes,
    worths: Lanes,
    whole_lanes: usize,
    edge: f32x8,
    /// How much the last descents made of it.
    pub usage: f32,
}

impl Patch {
    pub fn lanes(&self) -> usize {
        self.whole_lanes + 1
    }

    /// Its width in packets, as a share of its rate; 0 for a single code.
    pub fn coarseness(&self) -> f64 {
        (self.ks.len() + self.parities.len() - 2) as f64 / self.ks.start as f64
    }

    fn whole_gains(&self) -> impl Iterator<Item = f32x8> {
        self.chances[..self.whole_lanes]
            .iter()
            .zip(&self.worths[..self.whole_lanes])
            .map(|(&chance, &worth)| chance * worth)
    }

    pub fn gains(&self) -> Vec<f32x8> {
        self.whole_gains().chain([self.edge]).collect()
    }

    /// What the cohorts gain from it above their prices.
    pub fn surplus(&self, prices: &[f32x8]) -> f32 {
        let above = |gain: f32x8, price: f32x8| (gain - price).fast_max(f32x8::ZERO);
        let last = above(self.edge, prices[self.whole_lanes]);
        sum_of(self.whole_gains().zip(prices).fold(last, |sum, (gain, &price)| sum + above(gain, price)))
    }
}

/// Patches that together hold all of a title's useful codes. Gains are shares of `ideal`.
pub struct Patches<'a> {
    pub list: Vec<Patch>,
    /// The gain if each cohort had the best that it can take, without loss.
    pub ideal: f64,
    pub work: f64,
    problem: &'a Problem<'a>,
    scorer: &'a Scorer<'a>,
    chances: &'a Chances,
    space: Space,
    /// Those that this title has asked for, so that its work does not depend on the others'.
    rows: BTreeMap<(usize, usize), Lanes>,
    /// By the end of a range of `k`, and by place.
    worths: BTreeMap<(usize, usize), Lanes>,
}

impl<'a> Patches<'a> {
    pub fn new(problem: &'a Problem, scorer: &'a Scorer, chances: &'a Chances, space: Space) -> Self {
        let (list, rows, worths) = Default::default();
        let mut patches = Self { list, ideal: 1.0, work: 0.0, problem, scorer, chances, space, rows, worths };
        let ideal = patches.ideals(space.highest).iter().map(|&own| f64::from(own)).sum::<f64>();
        patches.ideal = if ideal > 1e-25 { ideal } else { 1.0 };
        let mut start = space.suiting;
        while start <= space.highest {
            // A quarter of an octave.
            let end = ((start | ((1 << start.ilog2().saturating_sub(2)) - 1)) + 1).min(space.highest + 1);
            let first = patches.patch(start..end, 0..space.longest + 1 - start, 1);
            patches.list.extend(first);
            start = end;
        }
        patches
    }

    /// Each cohort's highest gain from a layer of up to `top` source packets.
    pub fn ideals(&self, top: usize) -> Vec<f32> {
        let (mut known, mut values) = (0, None);
        let ideal = |(index, cohort): (usize, &crate::methods::search::Cohort)| {
            let k = self.problem.packets.within(cohort.kbps).min(top);
            if k != known {
                (known, values) = (k, self.values(k, 1));
            }
            values.as_ref().map_or(0.0, |values| self.worth(index, values))
        };
        self.scorer.cohorts().list.iter().enumerate().map(ideal).collect()
    }

    /// The most that a layer is worth to each class, at `place` or above; `None` if it serves nobody.
    fn values(&self, k: usize, place: usize) -> Option<Vec<f64>> {
        let worth = &self.scorer.title.worth;
        let places = place..=if worth.has_layer_axis() { self.problem.max_layers } else { place };
        let values = places
            .filter(|_| k >= self.space.suiting)
            .filter_map(|place| worth.values(self.problem.packets.kbps(k), place));
        values.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.max(b)).collect())
    }

    /// It is kept above 0, which would turn [`UNSERVED`] into no number.
    fn worth(&self, cohort: usize, values: &[f64]) -> f32 {
        let Scorer { title, scaled, viewers, .. } = self.scorer;
        let value = values[self.scorer.cohorts().list[cohort].class];
        (((value * scaled[cohort] - title.worth.outage * viewers[cohort]) / self.ideal) as f32).max(1e-30)
    }

    /// The codes that a plan of this top rate may have within `packets`, by rising `k`, and the packets left for their
    /// costs. `None` if they are too many.
    pub fn single_codes(&mut self, top: usize, packets: usize) -> Option<(Vec<Listed>, usize)> {
        let spare = packets.checked_sub(top)?.min(self.space.longest * self.problem.max_layers);
        let most_parity = spare.min(self.space.longest);
        let count = (top + 1 - self.space.suiting) * (most_parity + 1);
        if count > MOST_LISTED.0 || count * self.scorer.viewers.len() > MOST_LISTED.1 {
            return None;
        }
        let places = if self.scorer.title.worth.overhead_kbps > 0.0 { self.problem.max_layers } else { 1 };
        let mut listed: Vec<Listed> = Vec::new();
        for k in self.space.suiting..=top {
            let source = if k == top || self.problem.delivery == Delivery::Layered { 0 } else { k };
            for parity in (0..=most_parity).take_while(|parity| source + parity <= spare) {
                let mut gains_at = |place| Some(self.patch(k..k + 1, parity..parity + 1, place)?.gains());
                let Some(first) = gains_at(1) else { break };
                let before = listed.last().filter(|own| own.k == k).map_or(&[][..], |own| &own.gains[0]);
                let before = before.iter().copied().chain(std::iter::repeat(f32x8::splat(UNSERVED)));
                if first.iter().zip(before).any(|(own, before)| own.simd_gt(before).any()) {
                    let higher = (2..=places).map(|place| gains_at(place).unwrap_or_default());
                    listed.push(Listed {
                        k,
                        cost: source + parity,
                        gains: [first].into_iter().chain(higher).collect(),
                    });
                }
            }
        }
        Some((listed, spare))
    }

    /// `None` if no cohort can take it at `place`.
    fn patch(&mut self, ks: Range<usize>, parities: Range<usize>, place: usize) -> Option<Patch> {
        let (problem, cohorts) = (self.problem, self.scorer.cohorts());
        let shortest = ks.start + parities.start;
        let takers = Some(cohorts.takers(problem.packets.kbps(shortest)))
            .filter(|&own| own > 0 && shortest <= self.space.longest)?;
        let code = self.chances.rounded(ks.start, (parities.end - 1).min(self.space.longest - ks.start));
        if !self.rows.contains_key(&code) {
            let sharing = (problem.titles.len() as f64 / problem.audiences() as f64).sqrt();
            self.work += cohorts.list.len() as f64 * effort::cell_steps(problem, self.scorer.title) / sharing;
            self.rows.insert(code, self.chances.row(problem, code));
        }
        if !self.worths.contains_key(&(ks.end, place)) {
            let values = self.values(ks.end - 1, place)?;
            let worths: Vec<f32> = (0..cohorts.list.len()).map(|cohort| self.worth(cohort, &values)).collect();
            self.work += 4.0 * worths.len() as f64;
            self.worths.insert((ks.end, place), in_lanes(&worths, 1.0).collect());
        }
        let (chances, worths, whole_lanes) =
            (self.rows[&code].clone(), self.worths[&(ks.end, place)].clone(), (takers - 1) / LANES);
        let mut edge = (chances[whole_lanes] * worths[whole_lanes]).to_array();
        edge[takers - whole_lanes * LANES..].fill(UNSERVED);
        let cost = if problem.delivery == Delivery::Layered { parities.start } else { shortest };
        self.work += 300.0;
        Some(Patch { ks, parities, cost, chances, worths, whole_lanes, edge: edge.into(), usage: 0.0 })
    }

    /// Halves the longer side of a patch. One half takes its place, and the other, if it has takers, goes last.
    pub fn split(&mut self, index: usize) {
        let Patch { ks, parities, usage, .. } = &self.list[index];
        let (mut halves, usage) = ([(ks.clone(), parities.clone()), (ks.clone(), parities.clone())], usage / 2.0);
        if ks.len() > parities.len() {
            (halves[0].0, halves[1].0) = halved(ks);
        } else {
            (halves[0].1, halves[1].1) = halved(parities);
        }
        let [low, high] = halves.map(|(ks, parities)| Some(Patch { usage, ..self.patch(ks, parities, 1)? }));
        match low {
            Some(low) => {
                self.list[index] = low;
                self.list.extend(high);
            }
            None => {
                self.list[index] = high.expect("a half has the whole's shortest block, and a half its highest rate")
            }
        }
    }
}

/// Cuts a range at its roundest number, so that ranges that are cut apart still line up.
pub fn halved(range: &Range<usize>) -> (Range<usize>, Range<usize>) {
    let last = range.end - 1;
    let bits = (range.start ^ last).ilog2();
    let middle = last >> bits << bits;
    (range.start..middle, middle..range.end)
}
