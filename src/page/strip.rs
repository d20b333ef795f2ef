//! Strips of sample packets, which show what a loss and a burst mean.

use schemars::JsonSchema;
use serde::Serialize;

use crate::loss::Channel;
use crate::loss::chain::Chain;
use crate::methods::Solved;
use crate::present::charts::sample;
use crate::scenario::link::{Link, Origin};
use crate::scenario::problem::{Problem, Title};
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

pub fn strips(problem: &Problem, solved: &Solved, title: usize) -> Vec<Strip> {
    // A burst in time takes more packets from a faster layer, so the top one is shown.
    let packets = solved.report.titles[title].layers.last().map_or(PACKETS, |layer| layer.n as usize);
    let (title, seed) = (&problem.titles[title], problem.seed);
    let groups = (0..).take(title.audience.groups.len().min(MOST_GROUPS)).map(Some);
    [None].into_iter().chain(groups).map(|group| strip(mean_channel(title, group, packets), group, seed)).collect()
}

/// The chain with the links' mean loss, and the mean stay over all their bursts, in the first condition.
fn mean_channel(title: &Title, group: Option<u32>, packets: usize) -> Channel {
    let [mut viewers, mut bad, mut bursts, mut lost_between, mut lost_in_bursts] = [0.0; 5];
    let is_shown = |link: &&Link| group.is_none_or(|group| link.origin == Origin::Group(group));
    let links = if group.is_none() && title.links.is_large() { title.links.sample() } else { &title.links };
    for link in links.iter().filter(|link| link.condition == 0).filter(is_shown) {
        let chain = link.channel().chain(packets);
        let [between, in_burst] = chain.lose(chain.start());
        viewers += link.heads;
        bad += link.heads * chain.bad;
        bursts += link.heads * chain.bad * (1.0 - chain.stay);
        (lost_between, lost_in_bursts) = (lost_between + link.heads * between, lost_in_bursts + link.heads * in_burst);
    }
    if bursts == 0.0 {
        return Channel::independent(bad / viewers.max(f64::MIN_POSITIVE));
    }
    let (good, losses) = (viewers - bad, [lost_between / (viewers - bad), lost_in_bursts / bad]);
    Channel::of_chain(Chain { bad: bad / viewers, enter: bursts / good, stay: 1.0 - bursts / bad, losses })
}

fn strip(channel: Channel, group: Option<u32>, seed: u64) -> Strip {
    let chain = channel.chain(PACKETS);
    // One short sample is mostly luck, so this takes the most typical of many.
    let lost = channel.loss * PACKETS as f64;
    let oddness = |runs: &[_]| {
        (sample::lost(runs) as f64 - lost).abs() + (runs.len() as f64 - PACKETS as f64 * chain.run_chance()).abs()
    };
    let samples = sample::blocks(chain, PACKETS, seed).take(40);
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
