//! The chance that each code decodes for each cohort, computed once and kept.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::Cohorts;
use crate::loss::{Channel, Code, block_failures, within_limit};

/// A failure this rare moves no score that a search can tell apart.
pub const NEGLIGIBLE_FAILURE: f64 = 1e-12;
/// Past this many kept cells (160 MB) the table starts afresh.
const MOST_CELLS: usize = 20_000_000;

/// For the fastest cohorts, the chance of decoding; 0 where that breaks the limit on failure.
pub type Column = Rc<[f64]>;

pub struct LossTable {
    pub cohorts: Cohorts,
    max_block_failure: f64,
    columns: RefCell<BTreeMap<(Code, usize), Column>>,
    cells: Cell<usize>,
}

impl LossTable {
    pub fn new(cohorts: Cohorts, max_block_failure: f64) -> Self {
        Self { cohorts, max_block_failure, columns: RefCell::default(), cells: Cell::new(0) }
    }

    /// The column of `code` for the `takers` fastest cohorts.
    pub fn column(&self, code: Code, takers: usize) -> Column {
        let mut columns = self.columns.borrow_mut();
        if self.cells.get() > MOST_CELLS {
            columns.clear();
            self.cells.set(0);
        }
        let compute = || {
            self.cells.set(self.cells.get() + takers);
            self.compute(code, takers).into()
        };
        columns.entry((code, takers)).or_insert_with(compute).clone()
    }

    /// The same, for a caller that asks only once.
    pub fn compute(&self, code: Code, takers: usize) -> Vec<f64> {
        let positions = || self.cohorts.by_loss.iter().copied().filter(|&position| position < takers);
        let channel_at = |position: usize| self.cohorts.list[position].channel;
        let mut channels: Vec<Channel> = positions().map(channel_at).collect();
        channels.dedup();
        let failures = block_failures(&channels, code, NEGLIGIBLE_FAILURE.min(self.max_block_failure));
        let (mut column, mut current) = (vec![0.0; takers], 0);
        for position in positions() {
            current += usize::from(channel_at(position) != channels[current]);
            if within_limit(failures[current], self.max_block_failure) {
                column[position] = 1.0 - failures[current];
            }
        }
        column
    }
}
