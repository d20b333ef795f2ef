//! A link's loss process, as the codes are scored on it.

use super::chain::{Chain, SIMPLE_LOSSES};

/// Where bursts last a time, the chain depends on how many packets share a block's time. [`Channel::chain`] gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    /// The mean loss.
    pub loss: f64,
    /// If it `is_timed`, then `enter` and `1 − stay` are rates: changes of state in a block's time.
    pub(super) states: Chain,
    pub(super) is_timed: bool,
}

/// A channel's numbers. Failure rises with each, among channels that are all timed or all not.
pub type Figures = [f64; 6];

impl Channel {
    pub const LOSSLESS: Self = Self::independent(0.0);

    pub const fn independent(loss: f64) -> Self {
        Self::simple(loss, loss, loss)
    }

    /// One that loses a packet with the chance `enter` after an arrival, and `stay` after a loss.
    pub const fn simple(loss: f64, enter: f64, stay: f64) -> Self {
        Self { loss, states: Chain { bad: loss, enter, stay, losses: SIMPLE_LOSSES }, is_timed: false }
    }

    /// The channel that steps as `chain` does, however many packets a block has.
    pub fn of_chain(chain: Chain) -> Self {
        Self { loss: super::chain::sum(chain.lose(chain.start())), states: chain, is_timed: false }
    }

    /// The chain that a block of `n` packets meets.
    pub fn chain(&self, n: usize) -> Chain {
        self.chain_at(1.0 / n as f64)
    }

    /// The chain of packets that are this part of a block's time apart.
    pub fn chain_at(&self, gap_blocks: f64) -> Chain {
        if !self.is_timed {
            return self.states;
        }
        let (enter, leave) = (self.states.enter, 1.0 - self.states.stay);
        let changes = -libm::expm1(-(enter + leave) * gap_blocks) / (enter + leave);
        Chain { enter: enter * changes, stay: 1.0 - leave * changes, ..self.states }
    }

    /// The channel of such packets, whatever block they are in.
    pub fn paced(&self, gap_blocks: f64) -> Self {
        Self { states: self.chain_at(gap_blocks), is_timed: false, ..*self }
    }

    /// The chain, unless it depends on the block.
    pub fn fixed_chain(&self) -> Option<Chain> {
        (!self.is_timed).then_some(self.states)
    }

    /// The channel as every `depth`-th packet sees it, which is what one of `depth` interleaved blocks does.
    pub fn every(&self, depth: usize) -> Self {
        let (own, times) = (self.states, depth as f64);
        let longer = || Chain { enter: own.enter * times, stay: 1.0 - (1.0 - own.stay) * times, ..own };
        Self { states: if self.is_timed { longer() } else { own.every(depth) }, ..*self }
    }

    pub fn figures(&self) -> Figures {
        let Chain { bad, enter, stay, losses: [between, in_burst] } = self.states;
        [self.loss, bad, enter, stay, between, in_burst]
    }

    pub fn with_figures(self, [loss, bad, enter, stay, between, in_burst]: Figures) -> Self {
        Self { loss, states: Chain { bad, enter, stay, losses: [between, in_burst] }, ..self }
    }

    /// Each figure combined with `other`'s, which is timed if this is. `f64::max` gives a channel as bad as both.
    #[inline]
    pub fn combined(self, other: Self, pick: impl Fn(f64, f64) -> f64) -> Self {
        let (own, other) = (self.figures(), other.figures());
        self.with_figures(std::array::from_fn(|i| pick(own[i], other[i])))
    }

    /// A figure that rises with the length of a burst, and is at most 1.
    pub fn persistence(&self) -> f64 {
        self.states.stay
    }

    pub fn is_timed(&self) -> bool {
        self.is_timed
    }

    pub fn is_simple(&self) -> bool {
        self.states.is_simple()
    }

    pub fn is_independent(&self) -> bool {
        !self.is_timed && self.states.enter == self.states.stay
    }

    pub fn is_lossless(&self) -> bool {
        self.loss == 0.0
    }

    /// Whether every packet is lost.
    pub fn is_dead(&self) -> bool {
        self.loss == 1.0
    }
}
