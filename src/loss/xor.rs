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
    pub(super) fn estimate(&self, channel: &Channel, draws: usize) -> Outcome {
        let sampler = Sampler::new(self, channel);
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

    /// An audience has too many channels to estimate each, so this reads between estimates on a grid
    /// of loss and burst. The logarithm of the rate of failures is close to linear in theirs.
    fn failures(&self, channels: &[Channel], _: Code, _: f64) -> Vec<f64> {
        const GRID_DRAWS: usize = 2000;
        const STEPS_A_DOUBLING: f64 = 2.0;
        let mut grid = BTreeMap::<(i32, i32), f64>::new();
        // The grid is over the odds of a loss, and over how much longer runs are than by chance.
        let mut log_hazard_at = |odds_step: i32, stretch_step: i32| {
            *grid.entry((odds_step, stretch_step)).or_insert_with(|| {
                let [odds, stretch] =
                    [odds_step, stretch_step].map(|step| libm::exp2(f64::from(step) / STEPS_A_DOUBLING));
                let loss = odds / (1.0 + odds);
                let channel =
                    Channel { loss, enter: (loss / stretch).min(1.0), stay: (1.0 - (1.0 - loss) / stretch).max(0.0) };
                libm::log(-libm::log1p(-self.estimate(&channel, GRID_DRAWS).block_failure.clamp(1e-300, 1.0 - 1e-9)))
            })
        };
        let failure = |channel: &Channel| {
            if channel.is_lossless() || channel.is_dead() {
                return channel.loss;
            }
            let around = |value: f64| {
                let step = libm::log2(value.clamp(1e-12, 1e6)) * STEPS_A_DOUBLING;
                [(step.floor() as i32, 1.0 - (step - step.floor())), (step.floor() as i32 + 1, step - step.floor())]
            };
            let (odds, stretches) = (around(channel.loss / (1.0 - channel.loss)), around(channel.loss / channel.enter));
            let corners =
                odds.into_iter().flat_map(|odds| stretches.map(|stretch| (odds.0, stretch.0, odds.1 * stretch.1)));
            let log_hazard: f64 = corners
                .filter(|corner| corner.2 > 0.0)
                .map(|(odds, stretch, weight)| weight * log_hazard_at(odds, stretch))
                .sum();
            -libm::expm1(-libm::exp(log_hazard))
        };
        channels.iter().map(failure).collect()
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
    loss: f64,
    /// For each gap, the chance of a loss that long after a received and after a lost packet.
    loss_after: Vec<[f64; 2]>,
    /// The times of each rectangle's packets, rising and filled up with `NEVER`, and the sum of the chances up to it.
    rectangles: Vec<([usize; 4], f64)>,
    total: f64,
}

const NEVER: usize = usize::MAX;

impl Sampler {
    fn new(matrix: &Matrix, channel: &Channel) -> Self {
        let slots = matrix.slots();
        let mut times = [[NEVER; LONGEST_SIDE + 1]; LONGEST_SIDE + 1];
        let mut never_sent = Pattern::default();
        never_sent[..=matrix.rows].fill((2 << matrix.columns) - 1);
        for slot in &slots {
            times[slot.row][slot.column] = slot.time;
            never_sent[slot.row] &= !(1 << slot.column);
        }
        let gaps = 0..=slots[slots.len() - 1].time;
        let loss_after: Vec<[f64; 2]> =
            gaps.map(|gap| channel.every(gap)).map(|sparse| [sparse.enter, sparse.stay]).collect();
        let pairs = |last: usize| (0..=last).flat_map(|second| (0..second).map(move |first| (first, second)));
        let (mut rectangles, mut total) = (Vec::new(), 0.0);
        for ((top, bottom), (left, right)) in
            pairs(matrix.rows).flat_map(|rows| pairs(matrix.columns).map(move |columns| (rows, columns)))
        {
            let mut corners = [times[top][left], times[top][right], times[bottom][left], times[bottom][right]];
            corners.sort_unstable();
            let steps = corners.windows(2).filter(|pair| pair[1] != NEVER);
            total += channel.loss * steps.map(|pair| loss_after[pair[1] - pair[0]][1]).product::<f64>();
            rectangles.push((corners, total));
        }
        Self { slots, never_sent, loss: channel.loss, loss_after, rectangles, total }
    }

    fn draw(&self, is_forced: bool, random: &mut Pcg64) -> Pattern {
        let mut forced: &[usize] = &[];
        if is_forced {
            let point = uniform(random) * self.total;
            forced = &self.rectangles
                [self.rectangles.partition_point(|(_, sum)| *sum <= point).min(self.rectangles.len() - 1)]
            .0;
        }
        let (mut lost, mut last) = (self.never_sent, None::<(usize, bool)>);
        for slot in &self.slots {
            let chance =
                last.map_or(self.loss, |(time, was_lost)| self.loss_after[slot.time - time][usize::from(was_lost)]);
            let is_lost = match forced.first() {
                Some(&time) if time == slot.time => {
                    forced = &forced[1..];
                    true
                }
                // Bayes' rule, given that the next forced packet is lost.
                Some(&time) if time != NEVER => {
                    let [after_good, after_bad] = self.loss_after[time - slot.time];
                    uniform(random) * (chance * after_bad + (1.0 - chance) * after_good) < chance * after_bad
                }
                _ => uniform(random) < chance,
            };
            lost[slot.row] |= u32::from(is_lost) << slot.column;
            last = Some((slot.time, is_lost));
        }
        lost
    }
}

/// Of `matrices`, the one that leaves the least loss.
pub fn best(matrices: impl Iterator<Item = Matrix>, channel: &Channel) -> Option<Matrix> {
    /// A rough look at all of them picks these few for a closer one.
    const FINALISTS: usize = 6;
    let ranked = |matrices: Vec<Matrix>, draws: usize| {
        let mut scored: Vec<_> =
            matrices.into_iter().map(|matrix| (matrix.estimate(channel, draws).residual_loss, matrix)).collect();
        scored.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.overhead().total_cmp(&b.1.overhead())));
        scored.into_iter().map(|(_, matrix)| matrix).take(FINALISTS).collect::<Vec<_>>()
    };
    ranked(ranked(matrices.collect(), 300), 5000).first().copied()
}
