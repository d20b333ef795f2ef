//! What viewers see of a player, in the mean.

use schemars::JsonSchema;
use serde::Serialize;

use super::Report;
use crate::plan::Plan;
use crate::plan::playback::Playback;
use crate::plan::tally::{Sum, Tally};
use crate::scenario::player::Player;
use crate::scenario::problem::Problem;

/// Means over viewers. Those whose link carries nothing count as 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct PlaybackReport {
    /// The share of a session's time that is spent stalled.
    pub stall_share: f64,
    /// The same in seconds.
    pub stall_s: f64,
    /// How often a session stalls.
    pub stalls: f64,
    /// The wait for the first segment, which is no stall.
    pub startup_s: f64,
    /// How often a session changes rung.
    pub switches: f64,
}

/// Also counts each layer's viewers by the share of their segments that they play from it.
pub fn add(problem: &Problem, player: &Player, plan: &Plan, tallies: &[Tally], report: &mut Report) {
    let mut means = PlaybackReport::default();
    for (title, planned) in problem.titles.iter().zip(&mut report.titles) {
        let playback = Playback::new(player, title, plan.titles[title.index].layers());
        means.stall_share += tallies[title.index].sum(Sum::Frozen) / problem.viewers;
        planned.layers.iter_mut().for_each(|layer| layer.viewers = 0.0);
        for (index, link) in title.links.iter().enumerate() {
            let Some((played, segments)) = playback.of(index) else { continue };
            let viewers = link.count * title.share;
            let part = viewers / problem.viewers;
            means.stall_s += part * played.stall_s;
            means.stalls += part * played.stalls;
            means.startup_s += part * played.startup_s;
            means.switches += part * played.switches;
            for (layer, &own) in planned.layers.iter_mut().zip(segments) {
                layer.viewers += viewers * f64::from(own) / player.segments() as f64;
            }
        }
    }
    report.playback = Some(means);
}
