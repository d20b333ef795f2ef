//! What a failed block costs when the picture stays frozen until the next key frame.

use wide::f64x4;

/// The blocks from one key frame to the next (`G`). With 1, a failure costs only its own block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gop(pub u32);

impl Gop {
    pub fn new(keyframe_ms: Option<f64>, block_ms: f64) -> Self {
        Self(crate::units::round_down(keyframe_ms.unwrap_or(0.0) / block_ms + 0.5).max(1) as u32)
    }

    /// The share of blocks that are seen, where each decodes with `chance`: the mean of its powers from 1 to `G`.
    pub fn seen_lanes(self, chance: f64x4) -> f64x4 {
        // The sum doubles its terms with each bit of `G`, and subtracts nothing.
        let (mut sum, mut power) = (chance, chance);
        for bit in (0..self.0.ilog2()).rev() {
            (sum, power) = (sum + sum * power, power * power);
            if self.0 >> bit & 1 == 1 {
                power *= chance;
                sum += power;
            }
        }
        sum / f64::from(self.0)
    }

    /// The share of blocks that are not seen, where each fails with the chance `failure`.
    pub fn frozen(self, failure: f64) -> f64 {
        let blocks = f64::from(self.0);
        match self.0 {
            1 => failure,
            // Taking a rare failure from 1 would lose its digits.
            _ if failure * blocks < 1e-7 => failure * (blocks + 1.0) / 2.0,
            _ => 1.0 - self.seen_lanes(f64x4::splat(1.0 - failure)).to_array()[0],
        }
    }
}
