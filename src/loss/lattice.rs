//! Block failure on chains that also lose between bursts, or deliver in them, for four links at once.
//!
//! A block is a walk on a lattice: down for an arrival, right for a loss. It decodes if it gets `k` rows down before
//! it passes column `n − k`. A row holds the chance of reaching each column with the next packet in each state, and
//! follows from the row above in one sweep. All terms are positive, so the far tail keeps its digits, and columns
//! that no longer count are dropped at both ends.

use wide::f64x4;

use super::Code;
use super::chain::Chain;
use super::kernel::LANES;

/// Fed into each row, so that no lane decays into subnormal numbers, which are slow.
const FLOOR: f64 = 1e-285;
/// A failure under this is mostly `FLOOR`, and counts as none.
const LEAST_FAILURE: f64 = 1e-250;
/// What is dropped stays under this share of a negligible failure.
const DROPPED_SHARE: f64 = 1e-10;

type Cell = [f64x4; 2];

/// The chance of an event at this packet and of each state at the next, from each state.
#[derive(Clone, Copy, Debug)]
struct Move([Cell; 2]);

impl Move {
    fn new(chains: &[Chain; LANES], event: fn(&Chain, [f64; 2]) -> [f64; 2]) -> Self {
        Self([[1.0, 0.0], [0.0, 1.0]].map(|state| {
            let next = chains.map(|chain| chain.step(event(&chain, state)));
            [0, 1].map(|to| f64x4::from(next.map(|chances| chances[to])))
        }))
    }

    #[inline(always)]
    fn of(&self, [good, bad]: Cell) -> Cell {
        let [from_good, from_bad] = self.0;
        [good * from_good[0] + bad * from_bad[0], good * from_good[1] + bad * from_bad[1]]
    }
}

#[derive(Clone, Debug)]
struct Row {
    arrivals: usize,
    /// The losses at the first cell.
    first: usize,
    cells: Vec<Cell>,
}

#[derive(Debug)]
pub struct Lattice {
    arrive: Move,
    lose: Move,
    /// The top row, and then some of those below it, so that a row can be had without starting over.
    kept: Vec<Row>,
    last: Row,
    /// The rows know nothing past this column.
    widest: usize,
}

impl Lattice {
    pub fn new(chains: [Chain; LANES]) -> Self {
        let start = [0, 1].map(|state| f64x4::from(chains.map(|chain| chain.start()[state])));
        let last = Row { arrivals: 0, first: 0, cells: vec![start] };
        let (arrive, lose) = (Move::new(&chains, Chain::deliver), Move::new(&chains, Chain::lose));
        Self { arrive, lose, kept: vec![last.clone()], last, widest: 0 }
    }

    /// Moves one row down, and gives the chance that passes column `widest`. Cells under `least` may be dropped.
    fn descend(&mut self, least: f64) -> f64x4 {
        let (arrive, lose, row) = (self.arrive, self.lose, &mut self.last);
        let matters = |[good, bad]: Cell| (good + bad).simd_gt(f64x4::splat(least)).any();
        let mut from_left = [f64x4::splat(FLOOR); 2];
        for cell in &mut row.cells {
            let here = [cell[0] + from_left[0], cell[1] + from_left[1]];
            (*cell, from_left) = (arrive.of(here), lose.of(here));
        }
        while row.first + row.cells.len() <= self.widest && matters(from_left) {
            row.cells.push(arrive.of(from_left));
            from_left = lose.of(from_left).map(|chance| chance + FLOOR);
        }
        let passed = if row.first + row.cells.len() > self.widest { from_left[0] + from_left[1] } else { f64x4::ZERO };
        let spent = row.cells.iter().take_while(|&&cell| !matters(cell)).count();
        row.cells.drain(..spent);
        (row.first, row.arrivals) = (row.first + spent, row.arrivals + 1);
        passed
    }

    /// The chance that `code` fails on each chain. One under `negligible` may be too low.
    pub fn failures(mut self, code: Code, negligible: f64) -> [f64; LANES] {
        let least = (negligible * DROPPED_SHARE / code.n as f64).max(FLOOR * 1e15);
        self.widest = code.parity();
        let mut failure = f64x4::ZERO;
        while self.last.arrivals < code.k && !self.last.cells.is_empty() {
            failure += self.descend(least);
        }
        failure.to_array().map(|failure| if failure < LEAST_FAILURE { 0.0 } else { failure.min(1.0) })
    }

    /// Fills `chances` with that of decoding `k` packets at each parity up to `most_parity`, right to 1e-12.
    pub fn chances(&mut self, k: usize, most_parity: usize, chances: &mut Vec<f64x4>) {
        const LEAST: f64 = 1e-18;
        if most_parity > self.widest {
            self.widest = most_parity.next_power_of_two().max(64);
            self.kept.truncate(1);
            self.last = self.kept[0].clone();
        }
        let nearest = &self.kept[self.kept.partition_point(|row| row.arrivals <= k) - 1];
        if !(nearest.arrivals..=k).contains(&self.last.arrivals) {
            self.last.clone_from(nearest);
        }
        while self.last.arrivals < k {
            self.descend(LEAST);
            // Sixteen rows for each doubling.
            let newest = self.kept[self.kept.len() - 1].arrivals;
            if self.last.arrivals >= newest + (newest / 24).max(4) {
                self.kept.push(self.last.clone());
            }
        }
        let cells = std::iter::repeat_n(f64x4::ZERO, self.last.first)
            .chain(self.last.cells.iter().map(|&[good, bad]| good + bad))
            .chain(std::iter::repeat(f64x4::ZERO));
        chances.clear();
        chances.extend(cells.take(most_parity + 1).scan(f64x4::ZERO, |sum, cell| {
            *sum += cell;
            Some(*sum)
        }));
    }
}
