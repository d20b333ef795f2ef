//! A link as the planner sees it.

use crate::loss::{Bursts, Channel, LossPattern};

/// The entry of an [`Audience`] that a link came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Client(u32),
    Group(u32),
    Bin(u32),
}

impl Origin {
    /// Its path within the audience.
    pub fn path(self) -> String {
        match self {
            Self::Client(i) => format!("clients[{i}]"),
            Self::Group(i) => format!("groups[{i}]"),
            Self::Bin(i) => format!("histogram[{i}]"),
        }
    }
}

/// One row after `all_links`, `usable_share`, `transport`, `count_headers` and its condition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The payload that it can carry.
    pub kbps: f64,
    /// What it counts for in a mean: `heads`, weighted by its condition.
    pub count: f64,
    /// Its viewers, in its condition.
    pub heads: f64,
    pub condition: u8,
    /// Its place in `screens`; 0 where they make no difference.
    pub screen: u8,
    pub losses: Losses,
    pub origin: Origin,
    /// Viewers of one class value a layer alike. It is the row of a utility table, and else 0.
    /// Nothing may assume that it rises with bandwidth.
    pub class: u8,
}

/// A link's pattern of loss and its channel, in under half the room of the two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Losses {
    mean: f64,
    /// Packets above 0, and ms under it. 0 is independent loss.
    burst: f64,
    in_states: [f64; 2],
    /// 0 where the transport hides loss.
    block_ms: f64,
}

impl Losses {
    /// As blocks of `block_ms` meet them. With `None` the plan sees no loss.
    pub fn new(pattern: LossPattern, block_ms: Option<f64>) -> Self {
        let burst = match pattern.bursts {
            Bursts::None => 0.0,
            Bursts::Packets(packets) => packets,
            Bursts::Millis(ms) => -ms,
        };
        Self { mean: pattern.loss, burst, in_states: pattern.losses, block_ms: block_ms.unwrap_or(0.0) }
    }
}

impl Link {
    /// How it loses packets, whether or not the transport hides that.
    #[inline]
    pub fn pattern(&self) -> LossPattern {
        let bursts = match self.losses.burst {
            0.0 => Bursts::None,
            packets @ 0.0.. => Bursts::Packets(packets),
            negated_ms => Bursts::Millis(-negated_ms),
        };
        LossPattern { loss: self.losses.mean, bursts, losses: self.losses.in_states }
    }

    /// The channel that the plan sees.
    #[inline]
    pub fn channel(&self) -> Channel {
        if self.losses.block_ms == 0.0 { Channel::LOSSLESS } else { self.pattern().channel(self.losses.block_ms) }
    }

    /// That channel's mean loss.
    #[inline]
    pub fn loss(&self) -> f64 {
        if self.losses.block_ms == 0.0 { 0.0 } else { self.losses.mean }
    }

    #[inline]
    pub fn is_lossless(&self) -> bool {
        self.loss() == 0.0
    }

    pub fn is_dead(&self) -> bool {
        self.loss() == 1.0
    }

    /// The same link under another transport: see [`Losses::new`].
    pub fn in_blocks(&self, block_ms: Option<f64>) -> Self {
        Self { losses: Losses::new(self.pattern(), block_ms), ..*self }
    }
}
