//! The cost matrix of the facility location problem. A cohort's *regret* under a layer is the most that any layer
//! could give it, less what this one does.
//!
//! A plan's regret is the sum of each cohort's least, which is the search's inner loop. Regrets are small
//! just where plans are good, so single precision tells good plans apart even under a huge `outage_utility`.

use std::collections::BTreeMap;
use std::sync::Arc;

use wide::f32x8;

use super::space::Space;
use crate::loss::Code;
use crate::methods::search::Scorer;
use crate::scenario::problem::Problem;
use crate::units::Grid;

const LANES: usize = 8;
/// Past this many kept cells (80 MB), over all titles, rows are computed afresh.
const MOST_CELLS: usize = 20_000_000;

/// The fastest cohorts' regrets under one layer, as shares of the ideal gain. The rest cannot take it.
pub type Row = Arc<[f32x8]>;

/// Codes of one `k`, as the layer with one number.
pub struct RateRows {
    /// Each with its parity, rising.
    pub rows: Vec<(usize, Row)>,
    /// The least of them all, where it is worth looking at that first.
    pub least: Option<Row>,
}

/// One title's rows of regrets, each computed when first needed.
pub struct Regrets<'a> {
    pub scorer: &'a Scorer<'a>,
    packets: Grid,
    /// Each cohort's highest gain, padded to whole lanes, and their sum.
    ideals: Vec<f64>,
    ideal: f64,
    unserved: Vec<f32x8>,
    /// By `k`, place and parity.
    rows: BTreeMap<(usize, usize, usize), Row>,
    kept_cells: usize,
    most_cells: usize,
    /// The cells computed so far.
    pub computed_cells: u64,
}

impl<'a> Regrets<'a> {
    pub fn new(problem: &Problem, scorer: &'a Scorer, space: &Space) -> Self {
        let places = if scorer.title.worth.has_layer_axis() { problem.max_layers } else { 1 };
        let highest_kbps = problem.packets.kbps(space.highest);
        let ideal = |cohort: usize| {
            let (worth, own) = (&scorer.title.worth, scorer.cohorts().list[cohort]);
            let values = (1..=places).filter_map(|place| worth.value(own.class, own.kbps.min(highest_kbps), place));
            values
                .map(|value| value * scorer.scaled[cohort] - worth.outage * scorer.viewers[cohort])
                .fold(0.0, f64::max)
        };
        let mut ideals: Vec<f64> = (0..scorer.viewers.len()).map(ideal).collect();
        ideals.resize(ideals.len().next_multiple_of(LANES), 0.0);
        let mut regrets = Self {
            scorer,
            packets: problem.packets,
            ideal: ideals.iter().sum::<f64>().max(1e-300),
            ideals,
            unserved: Vec::new(),
            rows: BTreeMap::new(),
            kept_cells: 0,
            most_cells: MOST_CELLS / problem.titles.len(),
            computed_cells: 0,
        };
        regrets.unserved = regrets.of_gains(&vec![0.0; regrets.ideals.len()]).collect();
        regrets
    }

    /// The gain of a plan with this regret.
    pub fn gain(&self, regret: f32) -> f64 {
        self.ideal * (1.0 - f64::from(regret))
    }

    /// A layer's *place* is its number, from 1. Where that changes no score, all places share the rows of the first.
    pub fn place(&self, place: usize) -> usize {
        if self.scorer.title.worth.depends_on_layers() { place } else { 1 }
    }

    /// `None` if the layer does not play.
    pub fn row(&mut self, code: Code, place: usize) -> Option<Row> {
        match self.rows.get(&(code.k, self.place(place), code.parity())) {
            Some(row) => Some(row.clone()),
            None => Some(self.rate(&[code], place)?.rows.remove(0).1),
        }
    }

    /// The rows of `codes`, which have one `k` and rising parity. `None` if they do not play.
    pub fn rate(&mut self, codes: &[Code], place: usize) -> Option<RateRows> {
        if self.kept_cells > self.most_cells {
            (self.rows, self.kept_cells) = (BTreeMap::new(), 0);
        }
        let (k, place, scorer) = (codes[0].k, self.place(place), self.scorer);
        let missing: Vec<(usize, usize)> = (codes.iter())
            .filter(|code| !self.rows.contains_key(&(k, place, code.parity())))
            .map(|code| (code.parity(), scorer.cohorts().takers(self.packets.kbps(code.n))))
            .collect();
        if !missing.is_empty() {
            let values = scorer.title.worth.values(self.packets.kbps(k), place)?;
            let mut gains = Vec::new();
            for (&(parity, takers), column) in missing.iter().zip(scorer.table.columns(k, &missing)) {
                gains.clear();
                gains.resize(takers.next_multiple_of(LANES), 0.0);
                scorer.offer(&column, &values, &mut gains);
                let row = self.of_gains(&gains).collect();
                self.rows.insert((k, place, parity), row);
                self.kept_cells += takers + 2 * LANES;
                self.computed_cells += takers as u64;
            }
        }
        let rows = codes.iter().map(|code| (code.parity(), self.rows[&(k, place, code.parity())].clone()));
        Some(RateRows { rows: rows.collect(), least: None })
    }

    /// The regrets under `codes`, with room left before index `gap`. `None` if a layer does not play.
    pub fn assignment(&mut self, codes: &[Code], gap: usize) -> Option<Assignment> {
        let mut regrets = self.unserved.clone();
        for (i, &code) in codes.iter().enumerate() {
            lower(&mut regrets, &self.row(code, i + 1 + usize::from(i >= gap))?);
        }
        let mut from = vec![f32x8::ZERO; regrets.len() + 1];
        for (i, &regret) in regrets.iter().enumerate().rev() {
            from[i] = from[i + 1] + regret;
        }
        Some(Assignment { regrets, from })
    }

    fn of_gains<'g>(&'g self, gains: &'g [f64]) -> impl Iterator<Item = f32x8> + 'g {
        let scale = 1.0 / self.ideal;
        let pairs = gains.as_chunks::<LANES>().0.iter().zip(self.ideals.as_chunks::<LANES>().0);
        pairs.map(move |(gains, ideals)| f32x8::from(std::array::from_fn(|i| ((ideals[i] - gains[i]) * scale) as f32)))
    }
}

impl RateRows {
    /// Drops each code that gives nobody more than one with less parity does.
    pub fn pruned(mut self, regrets: &Regrets) -> Self {
        const VISIBLE: f32 = 1e-9;
        let first = self.rows[0].1.clone();
        let mut last_kept = first.clone();
        let mut least = first.to_vec();
        self.rows.retain(|(_, row)| {
            let best_before = last_kept.iter().zip(&regrets.unserved).map(|(&kept, &unserved)| kept.fast_min(unserved));
            let helps =
                row.iter().zip(best_before).any(|(&own, before)| (before - own).simd_gt(f32x8::splat(VISIBLE)).any());
            if helps {
                lower(&mut least, row);
                last_kept = row.clone();
            }
            helps || Arc::ptr_eq(row, &first)
        });
        Self { least: (self.rows.len() > 2).then(|| least.into()), ..self }
    }
}

/// Each cohort on its best of some layers, as its regret there.
pub struct Assignment {
    regrets: Vec<f32x8>,
    /// Their sums from each position on.
    from: Vec<f32x8>,
}

impl Assignment {
    /// The regret of these layers and one more. The lanes add in one order, so that every target agrees.
    #[inline]
    pub fn regret_with(&self, row: &[f32x8]) -> f32 {
        // Four at a time, so that the additions need not wait for each other.
        let ((new, new_rest), (old, old_rest)) = (row.as_chunks::<4>(), self.regrets[..row.len()].as_chunks::<4>());
        let sums = new.iter().zip(old).fold(self.from[row.len()], |sum, (new, old)| {
            let least = |i: usize| new[i].fast_min(old[i]);
            sum + ((least(0) + least(1)) + (least(2) + least(3)))
        });
        let sums = new_rest.iter().zip(old_rest).fold(sums, |sum, (&new, &old)| sum + new.fast_min(old));
        let [a, b, c, d, e, f, g, h] = sums.to_array();
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

fn lower(regrets: &mut [f32x8], row: &[f32x8]) {
    regrets.iter_mut().zip(row).for_each(|(regret, &new)| *regret = regret.fast_min(new));
}
