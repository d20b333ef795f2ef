//! Strips of sample packets, which show what a loss and a burst mean.

use schemars::JsonSchema;
use serde::Serialize;

use crate::loss::Channel;
use crate::present::charts::sample;
use crate::scenario::audience::{Link, Origin};
use crate::scenario::problem::Title;
use crate::words;

const PACKETS: usize = 240;
const MOST_GROUPS: usize = 50;

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Strip {
    /// Null for the whole audience.
    pub group: Option<u32>,
    pub packets: usize,
    /// The places of the lost packets.
    pub lost: Vec<usize>,
    pub summary: String,
}

pub fn strips(title: &Title, seed: u64) -> Vec<Strip> {
    let groups = (0..).take(title.audience.groups.len().min(MOST_GROUPS)).map(Some);
    [None].into_iter().chain(groups).map(|group| strip(title, group, seed)).collect()
}

/// The chain with the links' mean loss, and the mean run over all their losses, in the first condition.
fn mean_channel(title: &Title, group: Option<u32>) -> Channel {
    let (mut viewers, mut losses, mut runs) = (0.0, 0.0, 0.0);
    let is_shown = |link: &&Link| group.is_none_or(|group| link.origin == Origin::Group(group));
    for link in title.links.iter().take_while(|link| link.condition == 0).filter(is_shown) {
        viewers += link.heads;
        losses += link.heads * link.channel.loss;
        runs += link.heads * link.channel.loss * (1.0 - link.channel.stay);
    }
    if runs == 0.0 {
        return Channel::independent(losses / viewers.max(f64::MIN_POSITIVE));
    }
    Channel { loss: losses / viewers, enter: runs / (viewers - losses), stay: 1.0 - runs / losses }
}

fn strip(title: &Title, group: Option<u32>, seed: u64) -> Strip {
    let channel = mean_channel(title, group);
    // One short sample is mostly luck, so this takes the most typical of many.
    let lost = channel.loss * PACKETS as f64;
    let oddness =
        |runs: &[_]| (sample::lost(runs) as f64 - lost).abs() + (runs.len() as f64 - lost * (1.0 - channel.stay)).abs();
    let samples = sample::blocks(channel, PACKETS, seed).take(40);
    let runs = samples.min_by(|a, b| oddness(a).total_cmp(&oddness(b))).unwrap_or_default();
    let summary = match sample::lost(&runs) {
        _ if channel.is_lossless() => "No packets are lost.".into(),
        0 => format!("At the mean loss of {}, {PACKETS} packets usually all arrive.", words::loss(channel.loss)),
        lost => format!(
            "At the mean loss of {}, {lost} of {PACKETS} packets are lost, in {}.",
            words::loss(channel.loss),
            words::counted(runs.len(), "burst")
        ),
    };
    Strip { group, packets: PACKETS, lost: runs.into_iter().flatten().collect(), summary }
}
