//! The chance that each code decodes for each cohort.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use wide::f64x4;

use super::Cohorts;
use crate::loss::series::{ACCURACY, LONGEST_SERIES, ROOM, Series};
use crate::loss::{Channel, Code, CodeFamily, LANES, within_limit};
use crate::scenario::problem::Problem;

/// A failure this rare moves no score that a search can tell apart.
pub const NEGLIGIBLE_FAILURE: f64 = 1e-12;
/// Past this many kept cells (80 MB), shared among a scenario's tables, a table starts afresh.
const MOST_CELLS: usize = 10_000_000;

/// For the fastest cohorts, the chance of decoding; 0 where that breaks the limit on failure.
pub type Column = Arc<[f64]>;

pub struct LossTable {
    pub cohorts: Cohorts,
    channels: Vec<Channel>,
    codes: &'static dyn CodeFamily,
    /// One for each `LANES` channels.
    series: Vec<Option<Series>>,
    max_block_failure: f64,
    most_cells: usize,
    kept: Mutex<Kept>,
}

#[derive(Default)]
struct Kept {
    columns: BTreeMap<(Code, usize), Column>,
    cells: usize,
}

impl LossTable {
    pub fn new(problem: &Problem, cohorts: Cohorts) -> Self {
        let (codes, max_block_failure, most_cells) =
            (problem.codes, problem.max_block_failure, MOST_CELLS / problem.audiences());
        let channels: Vec<Channel> = cohorts.list.iter().map(|cohort| cohort.channel).collect();
        let series = channels.chunks(LANES).map(|batch| codes.series(batch)).collect();
        Self { cohorts, channels, codes, series, max_block_failure, most_cells, kept: Mutex::default() }
    }

    /// The column of `code` for the `takers` fastest cohorts, computed once and kept.
    pub fn column(&self, code: Code, takers: usize) -> Column {
        /// What keeping a column costs beside its own cells.
        const ENTRY_CELLS: usize = 12;
        let kept = || self.kept.lock().expect("nothing panics under the lock");
        if let Some(column) = kept().columns.get(&(code, takers)) {
            return column.clone();
        }
        let column: Column = self.columns(code.k, &[(code.parity(), takers)]).remove(0).into();
        let mut kept = kept();
        if kept.cells > self.most_cells {
            *kept = Kept::default();
        }
        kept.cells += takers + ENTRY_CELLS;
        kept.columns.insert((code, takers), column.clone());
        column
    }

    /// The columns of one `k`, for pairs of a rising parity and its takers, which never rise.
    /// Several cost little more than the last alone.
    pub fn columns(&self, k: usize, wanted: &[(usize, usize)]) -> Vec<Vec<f64>> {
        let mut columns: Vec<Vec<f64>> =
            wanted.iter().map(|&(_, takers)| Vec::with_capacity(takers.next_multiple_of(LANES))).collect();
        let mut room = ROOM;
        for (batch, series) in self.series.iter().enumerate() {
            let own = &wanted[..wanted.partition_point(|&(_, takers)| takers > batch * LANES)];
            let Some(&(most_parity, _)) = own.last() else { break };
            let chances = (series.as_ref().filter(|_| own[0].0 <= LONGEST_SERIES))
                .and_then(|series| series.chances(k, most_parity, NEGLIGIBLE_FAILURE, &mut room));
            for (&(parity, _), column) in own.iter().zip(&mut columns) {
                let quick =
                    chances.filter(|_| parity <= LONGEST_SERIES).map(|all| *all.get(parity).unwrap_or(&f64x4::ONE));
                let allowed = quick.and_then(|chances| self.under_limit(chances));
                column.extend(allowed.unwrap_or_else(|| self.one_by_one(batch, Code::with_parity(k, parity))));
            }
        }
        columns.iter_mut().zip(wanted).for_each(|(column, &(_, takers))| column.truncate(takers));
        columns
    }

    /// The chances, or 0 where they break the limit; `None` if one is too close to it to tell.
    fn under_limit(&self, chances: f64x4) -> Option<[f64; LANES]> {
        // Rounding must not make one sure code look better than another.
        let chances = chances.simd_gt(f64x4::splat(1.0 - ACCURACY)).select(f64x4::ONE, chances.fast_max(f64x4::ZERO));
        if self.max_block_failure == 1.0 {
            return Some(chances.to_array());
        }
        let margin = chances - f64x4::splat(1.0 - self.max_block_failure);
        let doubt = f64x4::splat(2.0 * ACCURACY + crate::units::TOLERANCE * self.max_block_failure);
        margin.abs().simd_gt(doubt).all().then(|| (margin.simd_gt(f64x4::ZERO) & chances).to_array())
    }

    #[cold]
    fn one_by_one(&self, batch: usize, code: Code) -> [f64; LANES] {
        let channels = &self.channels[batch * LANES..self.channels.len().min((batch + 1) * LANES)];
        let failures = self.codes.failures(channels, code, NEGLIGIBLE_FAILURE.min(self.max_block_failure));
        let allowed = |failure: &&f64| within_limit(**failure, self.max_block_failure);
        std::array::from_fn(|lane| failures.get(lane).filter(allowed).map_or(0.0, |failure| 1.0 - failure))
    }
}
