//! The change in rate that viewers see when they move between two cells that were planned apart.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use super::pin::given_plans;
use super::plan::bare_plan;
use crate::error::Result;
use crate::methods::{Solved, solve};
use crate::scenario::Scenario;
use crate::scenario::problem::Problem;
use crate::words;

super::plain_request!(HandoffRequest, (Scenario, Scenario) => Handoff, |pair: &(Scenario, Scenario)| handoff(&pair.0, &pair.1));

/// What the first cell's viewers see on the second cell's plan, keeping their own links.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Handoff {
    /// The mean size of the change in source rate, up or down.
    pub mean_change_kbps: f64,
    /// The share of viewers whose rate rises.
    pub up_share: f64,
    /// The share whose rate falls, including those who lose the video.
    pub down_share: f64,
    /// The share who played a layer and now play none.
    pub dropped_share: f64,
    /// The mean quality after the move less that before.
    pub quality_change: f64,
    /// The mean of `|old − new| / old` in source rate, over the viewers who had a layer; absent if none had.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_relative_change: Option<f64>,
    /// The share of those viewers for whom that is under 20%, which a player can often hide.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub under_20_percent_share: Option<f64>,
    /// Its distribution: each relative change that occurs, rising, with the share of those viewers who see at most that.
    pub relative_changes: Vec<(f64, f64)>,
    /// Each pair of rates that some viewers go between, by title and rising rate.
    pub moves: Vec<HandoffMove>,
}

/// Viewers who go from one source rate to another; 0 is no layer.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct HandoffMove {
    /// The title's name.
    pub title: String,
    /// Their rate in the first cell.
    pub from_kbps: f64,
    /// Their rate in the second.
    pub to_kbps: f64,
    /// How many they are.
    pub viewers: f64,
}

/// Plans two scenarios with the same titles apart, and moves every viewer of `from` to `to`.
pub fn handoff(from: &Scenario, to: &Scenario) -> Result<Handoff> {
    let problem = Problem::new(&from.document)?;
    let before = solve(&problem, &from.document.method)?;
    let after = from.scoring(given_plans(&bare_plan(to)?)?)?;
    let mut moves = Vec::new();
    for title in &problem.titles {
        let [old, new] = [&before, &after].map(|solved| solved.outcomes(&problem, title));
        let rate = |solved: &Solved, layer: Option<usize>| {
            layer.map_or(0.0, |layer| solved.report.titles[title.index].layers[layer].source_kbps)
        };
        let mut viewers = BTreeMap::new();
        for (i, link) in title.links.iter().enumerate().filter(|(_, link)| link.count * title.share > 0.0) {
            *viewers.entry((old[i].layer(), new[i].layer())).or_insert(0.0) += link.count * title.share;
        }
        let as_move = |((old, new), viewers)| HandoffMove {
            title: title.name.clone(),
            from_kbps: rate(&before, old),
            to_kbps: rate(&after, new),
            viewers,
        };
        moves.extend(viewers.into_iter().map(as_move));
    }
    let mean = |figure: fn(f64, f64) -> f64| {
        moves.iter().map(|one| one.viewers * figure(one.from_kbps, one.to_kbps)).sum::<f64>() / problem.viewers
    };
    let changes = relative_changes(&moves);
    let had_layers = !changes.is_empty();
    let weighted = |figure: fn(f64) -> f64| {
        had_layers.then(|| changes.iter().fold(0.0, |sum, &(change, share)| sum + share * figure(change)))
    };
    let mut so_far = 0.0;
    let cumulative = |&(change, share): &(f64, f64)| {
        so_far = f64::min(so_far + share, 1.0);
        (change, so_far)
    };
    Ok(Handoff {
        mean_relative_change: weighted(|change| change),
        under_20_percent_share: weighted(|change| f64::from(change < 0.2)).map(|share| share.min(1.0)),
        relative_changes: changes.iter().map(cumulative).collect(),
        mean_change_kbps: mean(|from, to| (to - from).abs()),
        up_share: mean(|from, to| f64::from(to > from)),
        down_share: mean(|from, to| f64::from(to < from)),
        dropped_share: mean(|from, to| f64::from(from > 0.0 && to == 0.0)),
        quality_change: after.report.seen_quality - before.report.seen_quality,
        moves,
    })
}

/// Each relative change, rising, with its share of the viewers who had a layer.
fn relative_changes(moves: &[HandoffMove]) -> Vec<(f64, f64)> {
    // Rounded, so that five steps to four is 20% whatever the step.
    let change =
        |one: &HandoffMove| (words::round((one.to_kbps - one.from_kbps).abs() / one.from_kbps, 9), one.viewers);
    let mut changes: Vec<(f64, f64)> = moves.iter().filter(|one| one.from_kbps > 0.0).map(change).collect();
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let viewers = |some: &[(f64, f64)]| some.iter().map(|own| own.1).sum::<f64>();
    let all = viewers(&changes);
    changes.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, viewers(same) / all)).collect()
}
