//! The states that one plan must serve, such as night and peak hour.
//!
//! A title's links are those of all conditions in one list, each counting for its condition's weight. A sum over
//! that list is then the weighted mean, so the evaluator and the methods need not know of conditions.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::audience::{Adjustments, Audience};
use super::link::Link;
use crate::error::{Error, Result};
use crate::limits;
use crate::units::{Factor, Weight};

/// One state of the links. Its factors apply after `all_links`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a condition: an object with a name, and kbps_scale or an audience")]
pub struct Condition {
    /// Default: `condition 1`, `condition 2` and so on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// How much it counts in the means, against the others. With 0 it binds only the promise. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
    /// Multiplies every bandwidth: 0.8 is 20% slower. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kbps_scale: Option<Factor>,
    /// Multiplies every `loss` and `loss_between`, up to `loss_in_burst`. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_scale: Option<Factor>,
    /// Multiplies every `burst` and `burst_ms`. Independent loss stays independent. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst_scale: Option<Factor>,
    /// Its own measurements, in place of the top-level audience.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audience: Option<Audience>,
}

impl Condition {
    pub fn weight(&self) -> f64 {
        self.weight.map_or(1.0, Weight::get)
    }

    pub fn scaling(&self) -> Scaling {
        let [kbps, loss, burst] =
            [self.kbps_scale, self.loss_scale, self.burst_scale].map(|scale| scale.map_or(1.0, Factor::get));
        Scaling { kbps, loss, burst }
    }

    /// `index` is its place in the list.
    pub fn name(&self, index: usize) -> String {
        self.name.clone().unwrap_or_else(|| format!("condition {}", index + 1))
    }
}

/// Refuses a list that gives no mean.
pub fn check(conditions: &[Condition]) -> Result<()> {
    limits::check_count("conditions", conditions.len(), "conditions", limits::CONDITIONS)?;
    if !conditions.is_empty() && conditions.iter().all(|condition| condition.weight() == 0.0) {
        let message = "every condition has a weight of 0, so there is no mean to plan for; give one a weight above 0";
        return Err(Error::invalid("conditions[0].weight", message));
    }
    Ok(())
}

/// What multiplies the counts in each condition, given the `viewers` that each has over all titles. A condition with
/// more rows then counts for no more than its weight, and the counts add up to the weighted mean of `viewers`.
pub fn count_factors(conditions: &[Condition], viewers: &[f64]) -> Vec<f64> {
    let total: f64 = conditions.iter().map(Condition::weight).sum();
    let parts = || conditions.iter().map(|condition| condition.weight() / total).zip(viewers);
    let mean_viewers: f64 = parts().map(|(part, viewers)| part * viewers).sum();
    parts().map(|(part, viewers)| part * mean_viewers / viewers).collect()
}

/// Factors on a link's bandwidth, loss and burst.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaling {
    pub kbps: f64,
    pub loss: f64,
    pub burst: f64,
}

impl Scaling {
    pub const NONE: Self = Self { kbps: 1.0, loss: 1.0, burst: 1.0 };

    pub fn of(self, link: &Link, adjustments: &Adjustments) -> Link {
        let mut scaled = Link { kbps: link.kbps * self.kbps, ..*link };
        if (self.loss, self.burst) != (1.0, 1.0) {
            scaled.losses = adjustments.losses(link.pattern().lossier(self.loss).burstier(self.burst));
        }
        scaled
    }
}
