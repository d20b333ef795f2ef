//! The few numbers under the headline, and how each differs from the pinned plan's.

use schemars::JsonSchema;
use serde::Serialize;

use crate::questions::scores::Scores;
use crate::scenario::uses::Use;
use crate::words::{self, Metric};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Stat {
    pub label: &'static str,
    pub value: String,
    /// Its difference from the pinned plan's.
    pub change: Option<String>,
    /// Null where it is neither better nor worse.
    pub is_better: Option<bool>,
}

pub fn stats(now: &Scores, pinned: Option<&Scores>) -> Vec<Stat> {
    let metric = Metric(&now.metric);
    let same_metric = pinned.filter(|pinned| pinned.metric.eq_ignore_ascii_case(&now.metric));
    let stat = |label,
                pinned: Option<&Scores>,
                of: fn(&Scores) -> f64,
                shown: &dyn Fn(f64) -> String,
                gap: &dyn Fn(f64) -> String| {
        let change = pinned.map(|pinned| of(now) - of(pinned));
        let moved = change.filter(|change| change.abs() > 1e-7 * of(now).abs());
        let signed = |change: f64| format!("{}{}", if change > 0.0 { "+" } else { "−" }, gap(change.abs()));
        Stat {
            label,
            value: shown(of(now)),
            change: change.map(|_| moved.map_or("no change".into(), signed)),
            is_better: moved.map(|change| change > 0.0),
        }
    };
    let (quality, gap) = (|value| metric.quality(value), |value| metric.gap(value));
    let points = |share: f64| format!("{} points", words::significant(share * 100.0, 2));
    let mut stats = vec![
        stat("Mean quality", same_metric, |plan| plan.mean_quality, &quality, &gap),
        stat("Worst 5% of viewers", same_metric, |plan| plan.worst_5_percent_quality, &quality, &gap),
        stat("Viewers served", pinned, |plan| 1.0 - plan.unserved_share, &words::percent, &points),
        Stat { is_better: None, ..stat("Sent", pinned, |plan| plan.sent_kbps, &words::rate, &words::rate) },
    ];
    if now.usage == Some(Use::Link) && (now.worst_5_percent_quality - now.mean_quality).abs() < 1e-9 {
        // One link has no worst viewers, and the headline says whether it is served.
        stats.drain(1..3);
    }
    if now.usage != Some(Use::Link) {
        let pinned = pinned.filter(|pinned| pinned.mean_delivered_kbps.is_some());
        let egress = stat(
            "Egress per viewer",
            pinned,
            |plan| plan.mean_delivered_kbps.unwrap_or(0.0),
            &words::rate,
            &words::rate,
        );
        stats.push(Stat { is_better: egress.is_better.map(|is_more| !is_more), ..egress });
    }
    if now.stall_share.is_some() {
        let pinned = pinned.filter(|pinned| pinned.stall_share.is_some());
        let stalled = stat("Time stalled", pinned, |plan| plan.stall_share.unwrap_or(0.0), &words::loss, &points);
        stats.push(Stat { is_better: stalled.is_better.map(|is_more| !is_more), ..stalled });
    }
    if now.sees_more() {
        stats.insert(1, stat("Quality seen", same_metric, Scores::seen, &quality, &gap));
    }
    if now.mean_utility != now.mean_quality {
        let pinned = same_metric.filter(|pinned| pinned.mean_utility != pinned.mean_quality);
        stats.push(stat("Mean utility", pinned, |plan| plan.mean_utility, &words::score, &|gap| {
            words::significant(gap, 3)
        }));
    }
    stats
}
