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

pub const LANES: usize = 8;
/// Past this many kept cells (80 MB), over all titles, rows are computed afresh.
const MOST_CELLS: usize = 20_000_000;

/// What one layer does for the fastest cohorts. The rest cannot take it.
#[derive(Clone)]
pub struct Row {
    /// As shares of the ideal gain.
    pub regrets: Arc<[f32x8]>,
    /// Under a promised share: a bit for each cohort that it would serve.
    serves: Option<Arc<[u64]>>,
}

impl Row {
    /// The bits of the 64 cohorts from `64 * word` on.
    #[inline]
    pub fn served(&self, word: usize) -> u64 {
        self.serves.as_ref().and_then(|words| words.get(word)).copied().unwrap_or(0)
    }
}

/// Codes of one `k`, as the layer with one number.
pub struct RateRows {
    /// Each with its parity, rising.
    pub rows: Vec<(usize, Row)>,
    /// The least of them all, where it is worth looking at that first.
    pub least: Option<Vec<f32x8>>,
}

/// One title's rows of regrets, each computed when first needed.
pub struct Regrets<'a> {
    pub scorer: &'a Scorer<'a>,
    packets: Grid,
    /// Each cohort's highest gain, padded to whole lanes, and their sum.
    ideals: Vec<f64>,
    ideal: f64,
    pub unserved: Vec<f32x8>,
    /// Each cohort's scale of utility, under a promised share.
    scales: Option<Vec<f64>>,
    /// By `k`, place and parity.
    rows: BTreeMap<(usize, usize, usize), Row>,
    kept_cells: usize,
    most_cells: usize,
    /// The cells computed so far.
    pub computed_cells: u64,
}

impl<'a> Regrets<'a> {
    pub fn new(problem: &Problem, scorer: &'a Scorer, space: &Space, counts_served: bool) -> Self {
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
            scales: counts_served
                .then(|| scorer.cohorts().list.iter().map(|cohort| scorer.title.worth.scale(cohort.kbps)).collect()),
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
            let (mut gains, suits) = (Vec::new(), scorer.title.worth.suits(self.packets.kbps(k), place));
            let columns = if suits { scorer.table.columns(k, &missing) } else { vec![Vec::new(); missing.len()] };
            for (&(parity, _), column) in missing.iter().zip(columns) {
                let takers = column.len();
                gains.clear();
                gains.resize(takers.next_multiple_of(LANES), 0.0);
                scorer.offer(&column, &values, &mut gains);
                let row = Row { regrets: self.of_gains(&gains).collect(), serves: self.served_by(&column, &values) };
                self.rows.insert((k, place, parity), row);
                self.kept_cells += takers + 2 * LANES;
                self.computed_cells += takers as u64;
            }
        }
        let rows = codes.iter().map(|code| (code.parity(), self.rows[&(k, place, code.parity())].clone()));
        Some(RateRows { rows: rows.collect(), least: None })
    }

    /// The rows of `codes`, with a place left free before index `gap`. `None` if a layer does not play.
    pub fn rows(&mut self, codes: &[Code], gap: usize) -> Option<Vec<Row>> {
        codes.iter().enumerate().map(|(i, &code)| self.row(code, i + 1 + usize::from(i >= gap))).collect()
    }

    pub fn assignment(&self, rows: &[Row]) -> Assignment {
        let mut regrets = self.unserved.clone();
        rows.iter().for_each(|row| lower(&mut regrets, &row.regrets));
        let mut from = vec![f32x8::ZERO; regrets.len() + 1];
        for (i, &regret) in regrets.iter().enumerate().rev() {
            from[i] = from[i + 1] + regret;
        }
        Assignment { regrets, from }
    }

    /// A cohort is served by a layer that decodes often enough, and is worth at least as much as an outage.
    fn served_by(&self, chances: &[f64], values: &[f64]) -> Option<Arc<[u64]>> {
        let (scales, outage) = (self.scales.as_ref()?, self.scorer.title.worth.outage);
        let mut words = vec![0; chances.len().div_ceil(64)];
        for (i, ((&chance, cohort), scale)) in chances.iter().zip(&self.scorer.cohorts().list).zip(scales).enumerate() {
            words[i / 64] |= u64::from(chance > 0.0 && values[cohort.class] * scale >= outage) << (i % 64);
        }
        Some(words.into())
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
        let mut least = self.rows[0].1.regrets.to_vec();
        let mut last_kept: Option<Row> = None;
        self.rows.retain(|(_, row)| {
            let helps = last_kept.as_ref().is_none_or(|kept| {
                let best_before =
                    kept.regrets.iter().zip(&regrets.unserved).map(|(&kept, &unserved)| kept.fast_min(unserved));
                let gains = |(&own, before): (&f32x8, f32x8)| (before - own).simd_gt(f32x8::splat(VISIBLE)).any();
                let serves_more = |(word, bits): (usize, &u64)| bits & !kept.served(word) != 0;
                row.regrets.iter().zip(best_before).any(gains)
                    || row.serves.iter().any(|words| words.iter().enumerate().any(serves_more))
            });
            if helps {
                lower(&mut least, &row.regrets);
                last_kept = Some(row.clone());
            }
            helps
        });
        Self { least: (self.rows.len() > 2).then_some(least), ..self }
    }
}

/// Each cohort on its best of some layers, as its regret there.
pub struct Assignment {
    pub regrets: Vec<f32x8>,
    /// Their sums from each position on.
    from: Vec<f32x8>,
}

impl Assignment {
    /// The regret of these layers and one more.
    #[inline]
    pub fn regret_with(&self, row: &[f32x8]) -> f32 {
        // Four at a time, so that the additions need not wait for each other.
        let ((new, new_rest), (old, old_rest)) = (row.as_chunks::<4>(), self.regrets[..row.len()].as_chunks::<4>());
        let sums = new.iter().zip(old).fold(self.from[row.len()], |sum, (new, old)| {
            let least = |i: usize| new[i].fast_min(old[i]);
            sum + ((least(0) + least(1)) + (least(2) + least(3)))
        });
        let sums = new_rest.iter().zip(old_rest).fold(sums, |sum, (&new, &old)| sum + new.fast_min(old));
        sum_of(sums)
    }
}

/// The lanes add in one order, so that every target agrees.
#[inline]
pub fn sum_of(lanes: f32x8) -> f32 {
    let [a, b, c, d, e, f, g, h] = lanes.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

pub fn lower(regrets: &mut [f32x8], row: &[f32x8]) {
    regrets.iter_mut().zip(row).for_each(|(regret, &new)| *regret = regret.fast_min(new));
}
