//! What a plan is held to beside the budget: the promise to viewers, and the rules for rungs.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::problem::Title;
use crate::error::{Error, Result};
use crate::units::{Interval, PositiveKbps, Probability, Score, Step, fits};
use crate::words;

/// What viewers are promised, in every title and every condition. `joint` plans to it; other methods are scored on it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with served_share, min_quality or glitch_every_s")]
#[schemars(rename = "ViewerPromise")]
pub struct Promise {
    /// The least share of viewers who get a layer that suits them. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub served_share: Option<Probability>,
    /// A layer of lower quality than this suits nobody.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_quality: Option<Score>,
    /// A layer does not suit a viewer who would lose a block more often than once in this many seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub glitch_every_s: Option<Interval>,
    /// With a `player`: the most of their time that viewers may spend stalled, on average.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_stall_share: Option<Probability>,
}

impl Promise {
    pub fn share(&self) -> f64 {
        self.served_share.map_or(0.0, Probability::get)
    }

    pub fn stall_share(&self) -> f64 {
        self.max_stall_share.map_or(1.0, Probability::get)
    }

    /// The block failure that `glitch_every_s` allows.
    pub fn most_failure(&self, block_ms: f64) -> f64 {
        self.glitch_every_s.map_or(1.0, |seconds| block_ms / 1000.0 / seconds.get())
    }
}

/// Rules for the source rates of each title's layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with first_at_most_kbps, top_at_most_kbps, min_step or max_step")]
pub struct Rungs {
    /// The most that the lowest rate may be, so that playback starts quickly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_at_most_kbps: Option<PositiveKbps>,
    /// The most that the highest rate may be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top_at_most_kbps: Option<PositiveKbps>,
    /// Each rate is at least this many times the one below.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_step: Option<Step>,
    /// Each rate is at most this many times the one below.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_step: Option<Step>,
}

impl Rungs {
    pub fn first_kbps(&self) -> f64 {
        self.first_at_most_kbps.map_or(f64::INFINITY, PositiveKbps::get)
    }

    pub fn top_kbps(&self) -> f64 {
        self.top_at_most_kbps.map_or(f64::INFINITY, PositiveKbps::get)
    }

    /// The least and the most ratio between neighbours.
    pub fn steps(&self) -> (f64, f64) {
        (self.min_step.map_or(1.0, Step::get), self.max_step.map_or(f64::INFINITY, Step::get))
    }

    /// The first rule that these rising rates break: its field, and the rate that breaks it.
    pub fn broken_by(&self, rates_kbps: impl IntoIterator<Item = f64>) -> Option<(&'static str, f64)> {
        let (least, most) = self.steps();
        let mut below = None;
        rates_kbps.into_iter().find_map(|kbps| {
            let field = match below.replace(kbps) {
                _ if !fits(kbps, self.top_kbps()) => "top_at_most_kbps",
                None if !fits(kbps, self.first_kbps()) => "first_at_most_kbps",
                Some(below) if !fits(least, kbps / below) => "min_step",
                Some(below) if !fits(kbps / below, most) => "max_step",
                _ => return None,
            };
            Some((field, kbps))
        })
    }

    /// Refuses rules that no layer of `title` could keep.
    pub(super) fn check(&self, title: &Title) -> Result<()> {
        let (least, most) = self.steps();
        if least > most {
            let message =
                format!("found {}; give at most max_step, which is {}", words::exact(least), words::exact(most));
            return Err(Error::invalid("rungs.min_step", message));
        }
        let lowest = title.worth.lowest_kbps(1);
        let floors = [
            ("first_at_most_kbps", self.first_kbps(), lowest, "the curve starts at"),
            ("top_at_most_kbps", self.top_kbps(), lowest, "the curve starts at"),
            ("top_at_most_kbps", self.top_kbps(), title.worth.suiting_kbps, "promise.min_quality needs"),
            ("top_at_most_kbps", self.top_kbps(), title.min_top_kbps, "min_top_kbps is"),
        ];
        match floors.into_iter().find(|&(_, limit, floor, _)| !fits(floor, limit)) {
            None => Ok(()),
            Some((field, limit, floor, cause)) => {
                let (found, name, floor) = (words::exact(limit), words::quoted(&title.name), words::kbps(floor));
                let message = format!("found {found}, but for {name} {cause} {floor}; give at least that");
                Err(Error::invalid(format!("rungs.{field}"), message))
            }
        }
    }
}
