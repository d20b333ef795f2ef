//! What interleaving does to bursts.

use super::Channel;

impl Channel {
    /// The channel as every `depth`-th packet sees it, which is what one of `depth` interleaved blocks does.
    pub fn every(&self, depth: usize) -> Self {
        if depth == 1 {
            return *self;
        }
        // The chain's memory of its state shrinks by this factor with each packet.
        let memory = libm::pow(self.stay - self.enter, depth as f64);
        let (enter, stay) = (self.loss * (1.0 - memory), self.loss + (1.0 - self.loss) * memory);
        Self { loss: self.loss, enter: enter.clamp(0.0, 1.0), stay: stay.clamp(0.0, 1.0) }
    }
}
