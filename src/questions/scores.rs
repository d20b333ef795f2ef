//! A plan's scores without the plan: small enough to store, or to pass between workers, whatever the audience.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::plan::promise::BREACHES;
use crate::plan::report::{PlanKind, Report};
use crate::scenario::uses::Use;

/// The fields are a [`Report`]'s. Those with a default are absent from the pins that format version 1 first stored.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Scores {
    #[serde(default)]
    pub method: String,
    pub label: String,
    #[serde(default)]
    pub kind: PlanKind,
    pub usage: Option<Use>,
    pub assumes: Option<String>,
    pub metric: String,
    /// Over all titles.
    #[serde(default)]
    pub layers: usize,
    pub sent_kbps: f64,
    pub mean_utility: f64,
    pub mean_quality: f64,
    pub worst_5_percent_quality: f64,
    pub unserved_share: f64,
    #[serde(default)]
    pub over_failure_limit_share: f64,
    pub seen_quality: Option<f64>,
    pub mean_delivered_kbps: Option<f64>,
    pub stall_share: Option<f64>,
    /// Whether it breaks the promise, the cap on egress or a rule for rungs.
    #[serde(default)]
    pub is_in_breach: bool,
}

/// One of several plans that were asked for, and why there is none.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Refusal {
    /// Which plan, as the start of a sentence.
    pub subject: String,
    pub path: String,
    pub message: String,
}

pub type Scored = Result<Scores, Refusal>;

impl Scores {
    pub fn seen(&self) -> f64 {
        self.seen_quality.unwrap_or(self.mean_quality)
    }

    /// Whether viewers outside the promise see enough to be worth saying.
    pub fn sees_more(&self) -> bool {
        (self.seen() - self.mean_quality).abs() > 1e-4 * self.seen().abs()
    }
}

impl Refusal {
    pub fn new(subject: impl Into<String>, error: &Error) -> Self {
        Self { subject: subject.into(), path: error.path.clone(), message: error.message.clone() }
    }
}

impl From<&Report> for Scores {
    fn from(report: &Report) -> Self {
        Self {
            method: report.method.clone(),
            label: report.label.clone(),
            kind: report.kind,
            usage: report.usage,
            assumes: report.assumes.clone(),
            metric: report.metric.clone(),
            layers: report.titles.iter().map(|title| title.layers.len()).sum(),
            sent_kbps: report.sent_kbps,
            mean_utility: report.mean_utility,
            mean_quality: report.mean_quality,
            worst_5_percent_quality: report.worst_5_percent_quality,
            unserved_share: report.unserved_share,
            over_failure_limit_share: report.over_failure_limit_share,
            seen_quality: Some(report.seen_quality),
            mean_delivered_kbps: Some(report.mean_delivered_kbps),
            stall_share: report.playback.map(|playback| playback.stall_share),
            is_in_breach: report.warnings.iter().any(|warning| BREACHES.contains(&warning.code.as_str())),
        }
    }
}
