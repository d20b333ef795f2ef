//! The chance of decoding at every parity in turn, for one `k`: a row of the searches' loss tables.
//!
//! With `a = 1 − p`, `s = 1 − r` and `b = p − s`, the losses in the `K = k − 1` gaps between arrivals
//! have the generating function `H(z) = ((a + bz) / (1 − sz))^K`. Since `(a + bz)(1 − sz) H' = Kpr H`,
//! its coefficients obey
//!
//! ```text
//! a (m + 1) h(m + 1) = (Kpr − (b − as) m) h(m) + bs (m − 1) h(m − 1)
//! ```
//!
//! A run before the first arrival is longer than `x` with chance `loss · s^x`, so `m` parity packets
//! suffice with chance `Σ h(j) (1 − loss · s^(m − j))` over `j ≤ m`. That is a dozen operations a cell
//! whatever `k` is. It subtracts, so it is right only to [`ACCURACY`]: tails are for the kernel.

use wide::f64x4;

use super::Channel;
use super::kernel::{LANES, power};

/// The most that a chance is off by, up to `LONGEST_SERIES`.
pub const ACCURACY: f64 = 2e-11;
/// Past this parity the kernel is quicker.
pub const LONGEST_SERIES: usize = 255;
/// The steps between two looks at whether to stop.
const STRIDE: usize = 4;
/// `1 / (m + 1)`.
static INVERSES: [f64; LONGEST_SERIES + 1] = {
    let (mut inverses, mut m) = ([0.0; LONGEST_SERIES + 1], 0);
    while m <= LONGEST_SERIES {
        inverses[m] = 1.0 / (m + 1) as f64;
        m += 1;
    }
    inverses
};

/// Holds the longest series.
pub type Room = [f64x4; LONGEST_SERIES + 1];
pub const ROOM: Room = [f64x4::ZERO; LONGEST_SERIES + 1];

/// What the recurrence needs of four channels.
#[derive(Clone, Copy, Debug)]
pub struct Series {
    stay_good: f64x4,
    stay_bad: f64x4,
    loss: f64x4,
    /// `pr / a`, `(b − as) / a` and `bs / a`.
    weights: [f64x4; 3],
    /// Past this `k`, `h(0)` underflows; 0 where errors would grow from step to step.
    most_k: usize,
}

impl Series {
    /// For one to four channels.
    pub fn new(channels: &[Channel]) -> Self {
        let lanes = |figure: fn(&Channel) -> f64| {
            f64x4::from(std::array::from_fn::<_, LANES, _>(|lane| figure(&channels[lane.min(channels.len() - 1)])))
        };
        let (p, s) = (lanes(|channel| channel.enter), lanes(|channel| channel.stay));
        let (a, b) = (f64x4::ONE - p, p - s);
        let highest_p = channels.iter().map(|channel| channel.enter).fold(0.0, f64::max);
        Self {
            stay_good: a,
            stay_bad: s,
            loss: lanes(|channel| channel.loss),
            weights: [p * (f64x4::ONE - s) / a, (b - a * s) / a, b * s / a],
            most_k: if highest_p <= 0.5 { (400.0 / highest_p) as usize } else { 0 },
        }
    }

    /// The chances for parity 0 to `most_parity` or `LONGEST_SERIES`, or until all are within `negligible`
    /// of 1. `None` where the recurrence does not hold.
    pub fn chances<'r>(
        &self,
        k: usize,
        most_parity: usize,
        negligible: f64,
        room: &'r mut Room,
    ) -> Option<&'r [f64x4]> {
        if k > self.most_k {
            return None;
        }
        let Self { stay_good, stay_bad, loss, weights: [runs, last, before_last], .. } = *self;
        let (runs, sure) = (runs * (k - 1) as f64, f64x4::splat(1.0 - negligible));
        let mut term = power(stay_good, k - 1);
        // `m · h(m)` at this step and the one before.
        let (mut moment, mut earlier_moment) = (f64x4::ZERO, f64x4::ZERO);
        let (mut sum, mut fading_sum, mut done) = (f64x4::ZERO, f64x4::ZERO, 0);
        for (chances, inverses) in room.as_chunks_mut::<STRIDE>().0.iter_mut().zip(INVERSES.as_chunks::<STRIDE>().0) {
            for (chance, &inverse) in chances.iter_mut().zip(inverses) {
                (sum, fading_sum) = (sum + term, fading_sum * stay_bad + term);
                (moment, earlier_moment) = (runs * term + (before_last * earlier_moment - last * moment), moment);
                term = moment * inverse;
                *chance = sum - loss * fading_sum;
            }
            done += STRIDE;
            if done > most_parity || chances[STRIDE - 1].simd_ge(sure).all() {
                break;
            }
        }
        Some(&room[..done.min(most_parity + 1)])
    }
}
