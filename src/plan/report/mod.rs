//! A plan with its score, as users see it.

mod build;
mod clients;
mod playback;
mod promise;

pub use clients::{ClientReport, RelayClass, RelayPlace, StreamReport};
pub use playback::PlaybackReport;
pub use promise::{ConditionReport, LayerReplay, PromiseReport, StressReport};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::error::Warning;
use crate::loss::advice::LinkAdvice;
use crate::scenario::uses::Use;

/// A plan and its score. Means are over all viewers of all titles, and weighted over conditions.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub version: u32,
    /// The version of layerplan that made it.
    pub product_version: String,
    /// The method's name.
    pub method: String,
    /// The method and its main option, for people.
    pub label: String,
    /// What sets its score apart from those of methods that send each layer once to all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumes: Option<String>,
    #[serde(skip)]
    pub(crate) kind: PlanKind,
    #[serde(skip)]
    pub(crate) usage: Option<Use>,
    /// What `sent_kbps` takes of the budget: more, where headers count.
    #[serde(skip)]
    pub(crate) spent_kbps: f64,
    #[serde(skip)]
    pub(crate) outage_quality: f64,
    /// The method's options, as resolved.
    pub(crate) options: Map<String, Value>,
    /// What quality is measured in.
    pub metric: String,
    /// The budget that the plan was held to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget_kbps: Option<f64>,
    /// The payload that the server sends.
    pub sent_kbps: f64,
    /// `sent_kbps` with `header_bytes` on each full packet.
    pub wire_kbps: f64,
    /// The payload summed over viewers, which is what an SFU or a CDN sends.
    pub delivered_kbps: f64,
    /// Egress: the same for the mean viewer, with the unserved as 0.
    pub mean_delivered_kbps: f64,
    /// All viewers, served or not.
    pub viewers: f64,
    /// The score that methods maximise.
    pub mean_utility: f64,
    /// Failed blocks and unserved viewers count as `outage_quality`.
    pub mean_quality: f64,
    /// The mean quality if viewers whom no layer suits join the best that fits all the same, as they would.
    pub seen_quality: f64,
    /// The mean quality of served viewers alone; absent if there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub served_mean_quality: Option<f64>,
    /// The mean quality of the worst-off 5% of viewers.
    pub worst_5_percent_quality: f64,
    /// The share of viewers who play nothing.
    pub unserved_share: f64,
    /// The share of viewers who are unserved because of the limit on failure, not bandwidth.
    pub over_failure_limit_share: f64,
    /// With `keyframe_ms`: the seconds in an hour for which the mean served viewer's picture is frozen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frozen_s_per_hour: Option<f64>,
    /// With a `player`: stalls, start-up and switches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub playback: Option<PlaybackReport>,
    /// Whether the scenario's promise is kept; absent if it has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub promise: Option<PromiseReport>,
    /// How the plan fares in each of the scenario's conditions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<ConditionReport>,
    /// How a plan of layers fares, unchanged, on slightly worse links.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stress: Vec<StressReport>,
    /// With a `loss_trace`: what a replay of it does to each layer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub replays: Vec<LayerReplay>,
    /// For one link with a `max_delay_ms`: whether to use FEC, resending or both. The rest of a result has FEC alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<LinkAdvice>,
    /// Whether it is proven that no plan of this method's form scores higher.
    pub proven_optimal: bool,
    /// With `joint`'s `bound`: a mean utility that no plan on its grid of rates can pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utility_upper_bound: Option<f64>,
    /// `unicast`: the most that any client gets; absent if every client gets all that it can use.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub water_level_kbps: Option<f64>,
    /// What to know before using the plan.
    pub warnings: Vec<Warning>,
    /// The plan of each title, in input order.
    pub titles: Vec<TitleReport>,
}

/// What a plan sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PlanKind {
    /// Layers, each sent once for all who join it.
    #[default]
    Layers,
    /// A stream for each client.
    Streams,
}

/// One title's plan.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct TitleReport {
    /// The title's name.
    pub name: String,
    /// Its part of what the server sends.
    pub sent_kbps: f64,
    /// Its viewers, served or not.
    pub viewers: f64,
    /// The mean quality of its viewers.
    pub mean_quality: f64,
    /// The share of its viewers who play nothing.
    pub unserved_share: f64,
    /// Under a promise: the least share of its viewers that is served in any condition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub served_share: Option<f64>,
    /// Its layers, by rising source rate.
    pub layers: Vec<LayerReport>,
    /// `uep`: the code of the base.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base: Option<BaseReport>,
    /// `uep`: the priority block above the base.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<BlockReport>,
    /// `clusters` by descent: the plan at the start and after each round.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub iterations: Vec<IterationReport>,
    /// In place of layers: each link of `unicast` in input order, or each client of `relay` at the end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clients: Option<Vec<ClientReport>>,
    /// `unicast`: a few clients' streams, packet by packet.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub simulated: Vec<StreamReport>,
}

/// One layer, and its cluster of viewers.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LayerReport {
    /// The source rate up to and including this layer.
    pub source_kbps: f64,
    /// The source rate above that of the layer below.
    pub added_kbps: f64,
    /// The rate of its parity stream.
    pub parity_kbps: f64,
    /// The packets that are needed to decode a block.
    pub k: u32,
    /// The packets in a block.
    pub n: u32,
    /// In pixels, where the curve has resolutions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<u32>,
    /// In pixels, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<u32>,
    /// Whether those are the plan's own choice, and so stay when it is pinned.
    #[serde(skip)]
    pub(crate) has_own_size: bool,
    /// The viewers who join it. With a `player`, each counts for the share of their segments that they play from it.
    pub viewers: f64,
    /// Its quality when it decodes.
    pub quality: f64,
    /// How long one of its blocks lasts.
    pub block_ms: f64,
    /// The delay that waiting for a whole block adds; 0 without parity.
    pub delay_ms: f64,
    /// The highest block failure among its viewers.
    pub worst_block_failure: f64,
    /// The mean time between that viewer's failures; absent if there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_failure_interval_s: Option<f64>,
}

/// The code of a `uep` plan's base.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct BaseReport {
    /// The packets in a block.
    pub n: u32,
    /// The source packets among them.
    pub k: u32,
}

/// The priority block of a `uep` plan.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct BlockReport {
    /// The packets in the block.
    pub n: u32,
    /// Its layers, best protected first.
    pub layers: Vec<StripeReport>,
}

/// One layer's part of every packet in a priority block.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct StripeReport {
    /// The layer decodes from any `k` packets.
    pub k: u32,
    /// The bytes that it owns in each packet.
    pub height_bytes: u32,
}

/// A plan that an iterative method passed through.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct IterationReport {
    /// The mean utility of the title's viewers under it.
    pub mean_utility: f64,
    /// Its layers.
    pub layers: Vec<LayerReport>,
}

impl Report {
    /// The result as the command prints it with `--json`.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("results are plain data")
    }
}
