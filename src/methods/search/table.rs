//! The chance that each code decodes for each cohort.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use wide::f64x4;

use super::Cohorts;
use crate::loss::series::{ACCURACY, Series};
use crate::loss::{Channel, Code, CodeFamily, Gop, LANES, within_limit};
use crate::scenario::problem::Problem;

/// A failure this rare moves no score that a search can tell apart.
pub const NEGLIGIBLE_FAILURE: f64 = 1e-12;
/// Past this many kept cells (80 MB), shared among a scenario's tables, a table starts afresh.
const MOST_CELLS: usize = 10_000_000;

/// For the fastest cohorts, the share of blocks that they see; 0 where failure is over its limit.
pub type Column = Arc<[f64]>;

pub struct LossTable {
    pub cohorts: Cohorts,
    channels: Vec<Channel>,
    codes: &'static dyn CodeFamily,
    /// One for each `LANES` channels.
    series: Vec<Option<Series>>,
    max_block_failure: f64,
    gop: Gop,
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
        Self {
            cohorts,
            channels,
            codes,
            series,
            max_block_failure,
            gop: problem.gop(),
            most_cells,
            kept: Mutex::default(),
        }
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
        let mut columns = if self.series.iter().any(Option::is_some) {
            self.by_series(k, wanted)
        } else {
            let column = |&(parity, takers)| self.by_kernel(&self.channels[..takers], Code::with_parity(k, parity));
            wanted.iter().map(column).collect()
        };
        for (column, &(_, takers)) in columns.iter_mut().zip(wanted) {
            if self.gop != Gop(1) {
                column.resize(takers.next_multiple_of(LANES), 0.0);
                for lanes in column.as_chunks_mut::<LANES>().0 {
                    *lanes = self.gop.seen_lanes(f64x4::from(*lanes)).to_array();
                }
            }
            column.truncate(takers);
        }
        columns
    }

    fn by_series(&self, k: usize, wanted: &[(usize, usize)]) -> Vec<Vec<f64>> {
        let mut columns: Vec<Vec<f64>> =
            wanted.iter().map(|&(_, takers)| Vec::with_capacity(takers.next_multiple_of(LANES))).collect();
        let mut room = Vec::new();
        for (batch, (series, channels)) in self.series.iter().zip(self.channels.chunks(LANES)).enumerate() {
            let own = &wanted[..wanted.partition_point(|&(_, takers)| takers > batch * LANES)];
            let Some(&(most_parity, _)) = own.last() else { break };
            let longest = series.as_ref().map_or(0, Series::longest);
            let chances = (series.as_ref().filter(|_| own[0].0 <= longest))
                .and_then(|series| series.chances(k, most_parity, NEGLIGIBLE_FAILURE, &mut room));
            for (&(parity, _), column) in own.iter().zip(&mut columns) {
                let quick = chances.filter(|_| parity <= longest).map(|all| *all.get(parity).unwrap_or(&f64x4::ONE));
                match quick.and_then(|chances| self.under_limit(chances)) {
                    Some(allowed) => column.extend(allowed),
                    None => column.extend(self.by_kernel(channels, Code::with_parity(k, parity))),
                }
            }
        }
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

    #[inline(never)]
    fn by_kernel(&self, channels: &[Channel], code: Code) -> Vec<f64> {
        let failures = self.codes.failures(channels, code, NEGLIGIBLE_FAILURE.min(self.max_block_failure));
        let allowed = |failure| if within_limit(failure, self.max_block_failure) { 1.0 - failure } else { 0.0 };
        failures.into_iter().map(allowed).collect()
    }
}
