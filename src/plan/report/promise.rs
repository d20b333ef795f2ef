//! How a plan stands up: to its promise, in each condition, under stress, and on a measured trace.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::loss::replay::TraceReplay;

/// Whether a plan keeps the promise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct PromiseReport {
    /// Whether `served_share` is at least the promised one, and `stall_share` at most.
    pub kept: bool,
    /// The least share of viewers that is served, over all titles and conditions.
    pub served_share: f64,
    /// With a `player`: the highest mean share of stalled time, over all titles and conditions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stall_share: Option<f64>,
    /// Where `joint` is short of budget to keep it: the least budget found that does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_budget_kbps: Option<f64>,
    /// In `plan` by `joint`: the mean quality of its plan with nothing promised, less that of this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quality_cost: Option<f64>,
}

/// A plan in one condition.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ConditionReport {
    /// The condition's name.
    pub name: String,
    /// The mean quality of its viewers.
    pub mean_quality: f64,
    /// The share of them whom no layer suits.
    pub unserved_share: f64,
}

/// A plan, unchanged, with every link worse in one way.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct StressReport {
    /// `slower` (by 5%), `lossier` (1.5 times the loss) or `burstier` (1.5 times the burst).
    pub name: String,
    /// The quality that viewers then see.
    pub seen_quality: f64,
    /// The share of them whom no layer then suits.
    pub unserved_share: f64,
}

/// A measured trace, played through one layer's code.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LayerReplay {
    /// The title's place in `titles`, from 0.
    pub title: u32,
    /// The layer's place in its `layers`, from 0.
    pub layer: u32,
    /// The failures in the replay, and by the model.
    pub replay: TraceReplay,
}
