//! The adaptive player that sessions are played with.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::document::{Delivery, Document, Transport};
use super::utility::{Utility, UtilityName};
use crate::error::{Error, Result};
use crate::units::{Duration, Share, default_number, round_up};
use crate::{limits, words};

pub const MOST_HALF_LIVES: usize = 4;

default_number!(default_segment: Duration = 4);
default_number!(default_buffer: Duration = 30);
default_number!(default_duration: Duration = 300);
default_number!(default_safety: Share = 0.9);

fn default_half_lives() -> Vec<Duration> {
    [3.0, 8.0].into_iter().flat_map(Duration::new).collect()
}

/// A player that chooses each segment's rung by the throughput that it has measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a player: an object, which may be empty")]
pub struct Player {
    /// The length of a segment.
    #[serde(default = "default_segment")]
    pub segment_s: Duration,
    /// The most video that it holds.
    #[serde(default = "default_buffer")]
    pub buffer_s: Duration,
    /// How long each viewer watches.
    #[serde(default = "default_duration")]
    pub duration_s: Duration,
    /// The part of the measured throughput that it dares to use.
    #[serde(default = "default_safety")]
    pub safety: Share,
    /// The half-lives of its averages of throughput, of which the lowest average counts.
    #[serde(default = "default_half_lives")]
    pub half_lives_s: Vec<Duration>,
}

impl Player {
    pub fn segments(&self) -> usize {
        round_up(self.duration_s.get() / self.segment_s.get()).max(1)
    }

    pub fn check(&self, document: &Document) -> Result<()> {
        let needs = [
            (
                document.transport == Transport::Reliable,
                "transport",
                "a player fetches whole segments; set transport to \"reliable\"",
            ),
            (
                document.delivery == Delivery::Simulcast,
                "delivery",
                "a player fetches one rung at a time; set delivery to \"simulcast\"",
            ),
            (
                document.utility == Utility::Named(UtilityName::Quality),
                "utility",
                "a player is scored by quality; set utility to \"quality\"",
            ),
        ];
        if let Some((_, path, message)) = needs.into_iter().find(|need| !need.0) {
            return Err(Error::invalid(path, format!("{message}, or remove the player")));
        }
        if self.buffer_s.get() < self.segment_s.get() {
            let [found, least] = [self.buffer_s, self.segment_s].map(|seconds| words::exact(seconds.get()));
            return Err(Error::invalid(
                "player.buffer_s",
                format!("found {found}; give at least segment_s, which is {least}"),
            ));
        }
        if self.half_lives_s.is_empty() {
            return Err(Error::invalid("player.half_lives_s", "found none; give at least one, such as [3, 8]"));
        }
        limits::check_count("player.half_lives_s", self.half_lives_s.len(), "half-lives", MOST_HALF_LIVES)?;
        limits::check_count("player.duration_s", self.segments(), "segments", limits::SEGMENTS)
    }
}
