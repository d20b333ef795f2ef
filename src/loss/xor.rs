//! Row and column XOR parity, as in SMPTE 2022-1 and SRT.
//!
//! Write each row's parity to the right of the matrix and each column's under it, and count the
//! corner, and any parity that is not sent, as always lost. A decoder repairs one loss in a row or
//! column, again and again. The smallest patterns that stop it are the corners of a rectangle.
//!
//! There is no closed form, and plain simulation never sees a failure of 1e-9. So most draws here
//! have one rectangle lost by force, chosen by its chance, and are weighted back by the number of
//! lost rectangles that they hold (importance sampling in the way of Karp and Luby). The estimate's
//! relative error does not grow in the tail.

use std::collections::BTreeMap;

use rand_core::Rng;
use rand_pcg::Pcg64;

use super::chain::{Chain, States, dot};
use super::family::Outcome;
use super::{Channel, Code, CodeFamily};

/// The draws behind a figure, for a standard error of about 1%.
const DRAWS: usize = 20_000;
/// The most rows or columns in a matrix. It is the limit of SMPTE 2022-1; SRT itself allows more.
pub const LONGEST_SIDE: usize = 20;

/// When parity is sent, which decides what one burst takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// SRT's `even` layout: a column's parity follows its last packet at once.
    Srt,
    /// SMPTE 2022-1 as FFmpeg sends it: the columns' parity is spread over the next matrix.
    Smpte,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Matrix {
    pub order: Order,
    pub columns: usize,
    pub rows: usize,
    /// Every column has parity, unless there is just one row.
    pub has_row_parity: bool,
}

/// A bit for each column of each row, the parity column and row included.
type Pattern = [u32; LONGEST_SIDE + 1];

/// A packet, and how many packets are sent before it.
#[derive(Clone, Copy)]
struct Slot {
    row: usize,
    column: usize,
    time: usize,
}

impl Matrix {
    /// Every matrix that the format allows.
    pub fn all(order: Order) -> impl Iterator<Item = Self> {
        let sides = (1..=LONGEST_SIDE).flat_map(|columns| (1..=LONGEST_SIDE).map(move |rows| (columns, rows)));
        sides
            .flat_map(move |(columns, rows)| {
                [true, false].map(|has_row_parity| Self { order, columns, rows, has_row_parity })
            })
            .filter(Self::is_allowed)
    }

    pub fn is_allowed(&self) -> bool {
        let fits = self.columns <= LONGEST_SIDE && self.rows <= LONGEST_SIDE;
        fits && match self.order {
            Order::Srt => self.columns >= 2 && self.rows >= if self.has_row_parity { 1 } else { 2 },
            Order::Smpte => {
                self.rows >= 4 && self.source() <= 100 && self.columns >= if self.has_row_parity { 4 } else { 1 }
            }
        }
    }

    pub fn source(&self) -> usize {
        self.columns * self.rows
    }

    pub fn code(&self) -> Code {
        let parity = usize::from(self.has_row_parity) * self.rows + usize::from(self.rows > 1) * self.columns;
        Code::with_parity(self.source(), parity)
    }

    pub fn overhead(&self) -> f64 {
        self.code().parity() as f64 / self.source() as f64
    }

    /// The source packets that a receiver waits for before it has all of a matrix's parity.
    pub fn wait(&self) -> usize {
        if self.order == Order::Smpte { 2 * self.source() } else { self.source() }
    }

    fn slots(&self) -> Vec<Slot> {
        let (mut slots, mut time) = (Vec::new(), 0);
        let mut send = |is_own: bool, row, column| {
            slots.extend(is_own.then_some(Slot { row, column, time }));
            time += 1;
        };
        for packet in 0..self.wait() {
            let (is_own, place) = (packet < self.source(), packet % self.source());
            let (row, column) = (place / self.columns, place % self.columns);
            send(is_own, row, column);
            if self.order == Order::Smpte && place % self.rows == 0 {
                send(!is_own, self.rows, place / self.rows);
            }
            if self.has_row_parity && column + 1 == self.columns {
                send(is_own, row, self.columns);
            }
            if self.order == Order::Srt && self.rows > 1 && row + 1 == self.rows {
                send(true, self.rows, column);
            }
        }
        slots
    }

    /// The source packets that stay missing.
    fn peel(&self, mut lost: Pattern) -> u32 {
        let source_columns = (1 << self.columns) - 1;
        loop {
            let before = lost;
            lost[..self.rows].iter_mut().filter(|row| row.count_ones() == 1).for_each(|row| *row = 0);
            let (once, twice) = lost.iter().fold((0, 0), |(once, twice), row| (once | row, twice | (once & row)));
            lost.iter_mut().for_each(|row| *row &= !(once & !twice & source_columns));
            if lost == before {
                return lost[..self.rows].iter().map(|row| (row & source_columns).count_ones()).sum();
            }
        }
    }

    /// The same seed is used each time, so that a question has one answer.
    pub fn estimate(&self, channel: &Channel, draws: usize) -> Outcome {
        let sampler = Sampler::new(self, channel.chain(self.code().n));
        if sampler.total == 0.0 {
            return Outcome { block_failure: 0.0, residual_loss: 0.0, standard_error: Some(0.0) };
        }
        // Longer cycles stop the decoder too, and only free draws find them. They matter once failure is common.
        let free_share = sampler.total.clamp(0.1, 0.8);
        let free_draws = (draws as f64 * free_share).ceil() as usize;
        let free_share = free_draws as f64 / draws as f64;
        let mut random = Pcg64::new(1, 0);
        let (mut weights, mut failures, mut squares, mut missing) = (0.0, 0.0, 0.0, 0.0);
        for draw in 0..draws {
            let lost = sampler.draw(draw >= free_draws, &mut random);
            let weight =
                1.0 / (free_share + (1.0 - free_share) * f64::from(rectangles(&lost[..=self.rows])) / sampler.total);
            let unrepaired = self.peel(lost);
            weights += weight;
            if unrepaired > 0 {
                (failures, squares, missing) =
                    (failures + weight, squares + weight * weight, missing + weight * f64::from(unrepaired));
            }
        }
        // Dividing by the weights drawn keeps the failure under 1, and makes it exact where all blocks fail.
        let block_failure = failures / weights;
        Outcome {
            block_failure,
            residual_loss: missing / weights / self.source() as f64,
            standard_error: Some((squares - failures * failures / draws as f64).max(0.0).sqrt() / weights),
        }
    }
}

/// A matrix is a family of one code, its own.
impl CodeFamily for Matrix {
    fn outcome(&self, channel: &Channel, _: Code) -> Outcome {
        self.estimate(channel, DRAWS)
    }

    fn failures(&self, channels: &[Channel], _: Code, _: f64) -> Vec<f64> {
        self.outcomes(channels).iter().map(|outcome| outcome.block_failure).collect()
    }
}

impl Matrix {
    /// An audience has too many channels to estimate each, so this reads between estimates on a grid
    /// of loss and burst. The logarithm of the rate of failures is close to linear in theirs.
    pub fn outcomes(&self, channels: &[Channel]) -> Vec<Outcome> {
        const GRID_DRAWS: usize = 2000;
        const STEPS_A_DOUBLING: f64 = 2.0;
        let mut grid = BTreeMap::<(i32, i32, [u64; 2]), [f64; 2]>::new();
        // The grid is over the odds of the bad state, and over how much longer its runs are than by chance.
        // It holds the logarithms of the rate of failures, and of the loss that a failure leaves.
        let mut logs_at = |odds_step: i32, stretch_step: i32, losses: States| {
            *grid.entry((odds_step, stretch_step, losses.map(f64::to_bits))).or_insert_with(|| {
                let [odds, stretch] =
                    [odds_step, stretch_step].map(|step| libm::exp2(f64::from(step) / STEPS_A_DOUBLING));
                let bad = odds / (1.0 + odds);
                let (enter, stay) = ((bad / stretch).min(1.0), (1.0 - (1.0 - bad) / stretch).max(0.0));
                let outcome = self.estimate(&Channel::of_chain(Chain { bad, enter, stay, losses }), GRID_DRAWS);
                let failure = outcome.block_failure.clamp(1e-300, 1.0 - 1e-9);
                [-libm::log1p(-failure), outcome.residual_loss.max(1e-300) / failure].map(libm::log)
            })
        };
        let outcome = |channel: &Channel| {
            if channel.is_lossless() || channel.is_dead() {
                return Outcome { block_failure: channel.loss, residual_loss: channel.loss, standard_error: None };
            }
            let around = |value: f64| {
                let step = libm::log2(value.clamp(1e-12, 1e6)) * STEPS_A_DOUBLING;
                [(step.floor() as i32, 1.0 - (step - step.floor())), (step.floor() as i32 + 1, step - step.floor())]
            };
            let chain = channel.chain(self.code().n);
            let (odds, stretches) = (around(chain.bad / (1.0 - chain.bad)), around(chain.bad / chain.enter));
            let corners =
                odds.into_iter().flat_map(|odds| stretches.map(|stretch| (odds.0, stretch.0, odds.1 * stretch.1)));
            let (mut log_hazard, mut log_left) = (0.0, 0.0);
            for (odds, stretch, weight) in corners.filter(|corner| corner.2 > 0.0) {
                let [hazard, left] = logs_at(odds, stretch, chain.losses);
                (log_hazard, log_left) = (log_hazard + weight * hazard, log_left + weight * left);
            }
            let block_failure = -libm::expm1(-libm::exp(log_hazard));
            Outcome { block_failure, residual_loss: block_failure * libm::exp(log_left), standard_error: None }
        };
        channels.iter().map(outcome).collect()
    }

    /// Whether a matrix fails, given whether the packet at each place from its start is lost.
    pub fn fails(self) -> impl Fn(&dyn Fn(usize) -> bool) -> bool {
        let slots = self.slots();
        let never_sent = self.never_sent(&slots);
        move |is_lost| {
            let mut lost = never_sent;
            slots.iter().for_each(|slot| lost[slot.row] |= u32::from(is_lost(slot.time)) << slot.column);
            self.peel(lost) > 0
        }
    }

    fn never_sent(&self, slots: &[Slot]) -> Pattern {
        let mut never_sent = Pattern::default();
        never_sent[..=self.rows].fill((2 << self.columns) - 1);
        slots.iter().for_each(|slot| never_sent[slot.row] &= !(1 << slot.column));
        never_sent
    }
}

fn rectangles(lost: &[u32]) -> u32 {
    let pairs = |shared: u32| shared * shared.saturating_sub(1) / 2;
    let rows = lost.iter().enumerate().filter(|(_, row)| row.count_ones() > 1);
    rows.map(|(i, row)| lost[..i].iter().map(|above| pairs((row & above).count_ones())).sum::<u32>()).sum()
}

fn uniform(random: &mut Pcg64) -> f64 {
    (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}

struct Sampler {
    slots: Vec<Slot>,
    never_sent: Pattern,
    /// For each gap, the chain of packets that far apart.
    by_gap: Vec<Chain>,
    /// The times of each rectangle's packets, rising and filled up with `NEVER`, and the sum of the chances up to it.
    rectangles: Vec<([usize; 4], f64)>,
    total: f64,
}

const NEVER: usize = usize::MAX;

impl Sampler {
    fn new(matrix: &Matrix, chain: Chain) -> Self {
        let slots = matrix.slots();
        let mut times = [[NEVER; LONGEST_SIDE + 1]; LONGEST_SIDE + 1];
        slots.iter().for_each(|slot| times[slot.row][slot.column] = slot.time);
        let by_gap: Vec<Chain> = (0..=slots[slots.len() - 1].time).map(|gap| chain.every(gap)).collect();
        let pairs = |last: usize| (0..=last).flat_map(|second| (0..second).map(move |first| (first, second)));
        let (mut rectangles, mut total) = (Vec::new(), 0.0);
        for ((top, bottom), (left, right)) in
            pairs(matrix.rows).flat_map(|rows| pairs(matrix.columns).map(move |columns| (rows, columns)))
        {
            let mut corners = [times[top][left], times[top][right], times[bottom][left], times[bottom][right]];
            corners.sort_unstable();
            total += dot(chain.start(), all_lost(&by_gap, &corners));
            rectangles.push((corners, total));
        }
        Self { never_sent: matrix.never_sent(&slots), slots, by_gap, rectangles, total }
    }

    fn draw(&self, is_forced: bool, random: &mut Pcg64) -> Pattern {
        let mut forced: &[usize] = &[];
        if is_forced {
            let point = uniform(random) * self.total;
            forced = &self.rectangles
                [self.rectangles.partition_point(|(_, sum)| *sum <= point).min(self.rectangles.len() - 1)]
            .0;
        }
        let (chain, mut lost, mut last) = (self.by_gap[0], self.never_sent, None::<(usize, bool)>);
        let mut rest_lost = all_lost(&self.by_gap, forced);
        for slot in &self.slots {
            let bad = last.map_or(chain.bad, |(time, was_bad)| {
                let sparse = &self.by_gap[slot.time - time];
                if was_bad { sparse.stay } else { sparse.enter }
            });
            let next_forced = forced.first().copied().filter(|&time| time != NEVER);
            let is_forced = next_forced == Some(slot.time);
            // Bayes' rule, given that the forced packets still to come are lost.
            let [if_good, if_bad] =
                next_forced.map_or([1.0; 2], |time| self.by_gap[time - slot.time].step_back(rest_lost));
            let is_bad = (is_forced && chain.is_simple())
                || uniform(random) * (bad * if_bad + (1.0 - bad) * if_good) < bad * if_bad;
            let is_lost = is_forced
                || if chain.is_simple() { is_bad } else { uniform(random) < chain.losses[usize::from(is_bad)] };
            if is_forced {
                forced = &forced[1..];
                rest_lost = all_lost(&self.by_gap, forced);
            }
            lost[slot.row] |= u32::from(is_lost) << slot.column;
            last = Some((slot.time, is_bad));
        }
        lost
    }
}

/// The chance that the packets at `times` are all lost, given each state at the first.
fn all_lost(by_gap: &[Chain], times: &[usize]) -> States {
    let back = |rest: States, pair: &[usize]| by_gap[0].lose(by_gap[pair[1] - pair[0]].step_back(rest));
    times.windows(2).rev().filter(|pair| pair[1] != NEVER).fold(by_gap[0].losses, back)
}

/// Of `matrices`, the one that leaves the least loss.
pub fn best(matrices: impl Iterator<Item = Matrix>, channel: &dyn Fn(&Matrix) -> Channel) -> Option<Matrix> {
    /// A rough look at all of them picks these few for a closer one.
    const FINALISTS: usize = 6;
    let ranked = |matrices: Vec<Matrix>, draws: usize| {
        let mut scored: Vec<_> = matrices
            .into_iter()
            .map(|matrix| (matrix.estimate(&channel(&matrix), draws).residual_loss, matrix))
            .collect();
        scored.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.overhead().total_cmp(&b.1.overhead())));
        scored.into_iter().map(|(_, matrix)| matrix).take(FINALISTS).collect::<Vec<_>>()
    };
    ranked(ranked(matrices.collect(), 300), 5000).first().copied()
}
