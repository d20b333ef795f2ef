//! The two-state Markov chain that loses packets, as it steps from one packet to the next.

/// The kernel divides by the chances of staying in a state, so they are kept from being 0.
/// That moves a result by less than 1e-25, and only where `burst` or `p` is exactly 1.
const LEAST_STAY: f64 = 1e-30;

/// A figure for the good state, and one for the bad.
pub type States = [f64; 2];

/// Gilbert and Elliott's chain. In a *simple* one, a packet is lost exactly in the bad state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chain {
    /// The chance that a block starts in the bad state (`π`).
    pub bad: f64,
    /// The chance of the bad state after the good one (`p`), and after the bad one (`1 − r`).
    pub enter: f64,
    pub stay: f64,
    /// The chance of a loss in the good state, and in the bad one.
    pub losses: States,
}

pub const SIMPLE_LOSSES: States = [0.0, 1.0];

impl Chain {
    pub fn is_simple(&self) -> bool {
        self.losses == SIMPLE_LOSSES
    }

    /// The chain as every `gap`-th packet sees it.
    pub fn every(&self, gap: usize) -> Self {
        if gap == 1 {
            return *self;
        }
        // The chain's memory of its state shrinks by this factor with each packet.
        let memory = libm::pow(self.stay - self.enter, gap as f64);
        let (enter, stay) = (self.bad * (1.0 - memory), self.bad + (1.0 - self.bad) * memory);
        Self { enter: enter.clamp(0.0, 1.0), stay: stay.clamp(0.0, 1.0), ..*self }
    }

    pub fn start(&self) -> States {
        [1.0 - self.bad, self.bad]
    }

    /// The chances of the states a packet later.
    pub fn step(&self, [good, bad]: States) -> States {
        [good * (1.0 - self.enter) + bad * (1.0 - self.stay), good * self.enter + bad * self.stay]
    }

    /// The chance of an event given each state, from the same given the state a packet later.
    pub fn step_back(&self, [good, bad]: States) -> States {
        [(1.0 - self.enter) * good + self.enter * bad, (1.0 - self.stay) * good + self.stay * bad]
    }

    /// The part of each chance in which the packet is lost.
    pub fn lose(&self, [good, bad]: States) -> States {
        [good * self.losses[0], bad * self.losses[1]]
    }

    /// The part in which it arrives.
    pub fn deliver(&self, [good, bad]: States) -> States {
        [good * (1.0 - self.losses[0]), bad * (1.0 - self.losses[1])]
    }

    /// The chance that a packet is the last of a run of losses.
    pub fn run_chance(&self) -> f64 {
        sum(self.deliver(self.step(self.lose(self.start()))))
    }

    /// The chances of staying in the good and the bad state, kept above 0.
    pub(super) fn stay_chances(&self) -> (f64, f64) {
        ((1.0 - self.enter).max(LEAST_STAY), self.stay.max(LEAST_STAY))
    }

    /// Sends a packet, given a draw from 0 to 1 and the chance that the state is bad. Says whether it is lost,
    /// and leaves that chance for the next packet. One draw decides both state and loss.
    pub fn send(&self, draw: f64, bad: &mut f64) -> bool {
        let is_bad = draw < *bad;
        let is_lost = if is_bad { draw < *bad * self.losses[1] } else { draw - *bad < (1.0 - *bad) * self.losses[0] };
        *bad = if is_bad { self.stay } else { self.enter };
        is_lost
    }
}

pub fn sum([good, bad]: States) -> f64 {
    good + bad
}

pub fn dot(a: States, b: States) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}
