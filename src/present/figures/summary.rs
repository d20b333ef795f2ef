//! What figures of many plans show of each.

use serde::{Deserialize, Serialize};

use crate::plan::report::Report;

/// A [`Report`]'s scores, without its plan: small enough to pass between workers, whatever the audience.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Summary {
    pub method: String,
    pub label: String,
    pub assumes: Option<String>,
    pub metric: String,
    pub sent_kbps: f64,
    pub mean_utility: f64,
    pub mean_quality: f64,
    pub worst_5_percent_quality: f64,
    pub unserved_share: f64,
    pub over_failure_limit_share: f64,
}

impl From<&Report> for Summary {
    fn from(report: &Report) -> Self {
        Self {
            method: report.method.clone(),
            label: report.label.clone(),
            assumes: report.assumes.clone(),
            metric: report.metric.clone(),
            sent_kbps: report.sent_kbps,
            mean_utility: report.mean_utility,
            mean_quality: report.mean_quality,
            worst_5_percent_quality: report.worst_5_percent_quality,
            unserved_share: report.unserved_share,
            over_failure_limit_share: report.over_failure_limit_share,
        }
    }
}
