//! The chance of decoding at every parity in turn, for one `k`: a row of the searches' loss tables.
//!
//! With `a = 1 − p`, `s = 1 − r` and `b = p − s`, the losses in one gap between arrivals have the generating
//! function `(a + bz) / (1 − sz)`. A block has `K = k − 1` gaps, and perhaps a run before its first arrival.
//! With `G(z) = (a + bz)^K / (1 − sz)^k`, the chance that `m` parity packets suffice comes to
//!
//! ```text
//! (1 − loss) g(m) + r (g(0) + … + g(m − 1))
//! ```
//!
//! Since `(a + bz)(1 − sz) G' = (Kpr + as + bsz) G`, the coefficients obey
//!
//! ```text
//! a (m + 1) g(m + 1) = (Kpr + b − (b − as)(m + 1)) g(m) + bs m g(m − 1)
//! ```
//!
//! That is nine operations a cell whatever `k` is. It subtracts, so it is right only to [`ACCURACY`]: tails are
//! for the kernel. It holds for simple chains; on the others, a row of the [`Lattice`] gives the same.

use std::sync::Mutex;

use wide::f64x4;

use super::Channel;
use super::chain::Chain;
use super::kernel::{LANES, lanes, power};
use super::lattice::Lattice;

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

/// The chances on four channels.
#[derive(Debug)]
pub enum Series {
    Simple(Recurrence),
    Wider(Mutex<Lattice>),
}

impl Series {
    /// For one to four channels. `None` if the chain of one depends on the block.
    pub(super) fn new(channels: &[Channel]) -> Option<Self> {
        let chains: Vec<Chain> = channels.iter().map(Channel::fixed_chain).collect::<Option<_>>()?;
        let chains = lanes(&chains, |&chain| chain);
        Some(if chains.iter().all(Chain::is_simple) {
            Self::Simple(Recurrence::new(chains))
        } else {
            Self::Wider(Mutex::new(Lattice::new(chains)))
        })
    }

    /// The highest parity that it gives.
    pub fn longest(&self) -> usize {
        if let Self::Simple(_) = self { LONGEST_SERIES } else { usize::MAX }
    }

    /// The chances for parity 0 to `most_parity` or the `longest`, or until all are within `negligible` of 1.
    /// `None` where the recurrence does not hold.
    pub fn chances<'r>(
        &self,
        k: usize,
        most_parity: usize,
        negligible: f64,
        room: &'r mut Vec<f64x4>,
    ) -> Option<&'r [f64x4]> {
        match self {
            Self::Simple(recurrence) => {
                room.resize(LONGEST_SERIES + 1, f64x4::ZERO);
                recurrence.chances(k, most_parity, negligible, room)
            }
            Self::Wider(lattice) => {
                lattice.lock().expect("nothing panics under the lock").chances(k, most_parity, room);
                Some(room)
            }
        }
    }
}

/// What the recurrence needs of four chains.
#[derive(Clone, Copy, Debug)]
pub struct Recurrence {
    stay_good: f64x4,
    /// `1 − loss`, by which the terms are scaled, and `r` over that.
    arrival: f64x4,
    run_end: f64x4,
    /// `pr`, `b`, `b − as` and `bs`, each over `a`.
    weights: [f64x4; 4],
    /// Past this `k`, `g(0)` underflows; 0 where errors would grow from step to step.
    most_k: usize,
}

impl Recurrence {
    fn new(chains: [Chain; LANES]) -> Self {
        let lanes = |figure: fn(Chain) -> f64| f64x4::from(chains.map(figure));
        let (p, s) = (lanes(|chain| chain.enter), lanes(|chain| chain.stay));
        let (a, b, r) = (f64x4::ONE - p, p - s, f64x4::ONE - s);
        let arrival = lanes(|chain| 1.0 - chain.bad);
        let highest_p = chains.iter().map(|chain| chain.enter).fold(0.0, f64::max);
        Self {
            stay_good: a,
            arrival,
            run_end: r / arrival,
            weights: [p * r / a, b / a, (b - a * s) / a, b * s / a],
            most_k: if highest_p <= 0.5 { (400.0 / highest_p) as usize } else { 0 },
        }
    }

    fn chances<'r>(&self, k: usize, most_parity: usize, negligible: f64, room: &'r mut [f64x4]) -> Option<&'r [f64x4]> {
        if k > self.most_k {
            return None;
        }
        let Self { stay_good, arrival, run_end, weights: [per_gap, first, last, before_last], .. } = *self;
        let (runs, sure) = (per_gap * (k - 1) as f64 + first, f64x4::splat(1.0 - negligible));
        let (mut term, mut earlier_term) = (arrival * power(stay_good, k - 1), f64x4::ZERO);
        let (mut sum, mut done) = (f64x4::ZERO, 0);
        for (chances, inverses) in room.as_chunks_mut::<STRIDE>().0.iter_mut().zip(INVERSES.as_chunks::<STRIDE>().0) {
            for (chance, &inverse) in chances.iter_mut().zip(inverses) {
                *chance = sum + term;
                sum += run_end * term;
                let next = (runs * inverse - last) * term + before_last * (1.0 - inverse) * earlier_term;
                (term, earlier_term) = (next, term);
            }
            done += STRIDE;
            if done > most_parity || chances[STRIDE - 1].simd_ge(sure).all() {
                break;
            }
        }
        Some(&room[..done.min(most_parity + 1)])
    }
}
