//! The scenario as it is stored. The doc comments here are the schema's descriptions.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::audience::{AllLinks, Audience};
use super::conditions::Condition;
use super::curve::Curve;
use super::example::ExamplePart;
use super::file_warnings::FileWarnings;
use super::method::{Method, MethodChoice};
use super::player::Player;
use super::promise::{Promise, Rungs};
use super::screens::Screen;
use super::uses::Use;
use super::utility::Utility;
use crate::loss::replay::LossTrace;
use crate::units::{
    BlockMillis, Bytes, Kbps, LayerCount, PacketBytes, Packets, Pixels, PositiveKbps, Probability, Score, Seed, Share,
    Skew, Version, default_number,
};

/// The version of the scenario and result formats.
pub const FORMAT_VERSION: u32 = 1;

default_number!(default_version: Version = FORMAT_VERSION);
default_number!(default_max_layers: LayerCount = 5);
default_number!(default_step: PositiveKbps = 50);
default_number!(default_packet_bytes: PacketBytes = 1200);
default_number!(default_header_bytes: Bytes = 40);
default_number!(default_block: BlockMillis = 250);
default_number!(default_overhead: Kbps = 0);
default_number!(default_usable_share: Share = 1);
default_number!(default_outage_quality: Score = 0);
default_number!(default_max_block_failure: Probability = 1);
default_number!(default_seed: Seed = 1);

/// An audience, its titles, a budget and a method: everything that a plan is made from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a scenario: a JSON object")]
#[schemars(rename = "Scenario")]
pub struct Document {
    /// The version of this format.
    #[serde(default = "default_version")]
    pub version: Version,
    /// What is being planned. It chooses words and views, and never changes a score.
    #[serde(rename = "use", skip_serializing_if = "Option::is_none")]
    pub usage: Option<Use>,
    /// The parts that are still an example's. The page and the report say so. An import or a `--set` that replaces
    /// a part takes it off the list; if you replace one by hand, remove it here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_example: Option<Vec<ExamplePart>>,
    /// Free text, which the planner ignores.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notes: Option<String>,
    /// The most that the server may send, over all titles. Default: no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget_kbps: Option<Kbps>,
    /// The most that a viewer may receive on average, source and parity: the bill of a CDN or an SFU. Default: no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_mean_delivered_kbps: Option<Kbps>,
    /// What viewers are promised.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub promise: Option<Promise>,
    /// The states that the one plan must serve. Default: the links as they are given.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<Condition>,
    /// Rules for the layers' rates. With them, `joint` gives a `reliable` plan rates in steps of `step_kbps`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rungs: Option<Rungs>,
    /// The sizes at which viewers watch. They count where a curve has `by_height` or `resolutions`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub screens: Vec<Screen>,
    /// With it, every link is played, and scored on what it plays and how long it stalls. `{}` has the defaults.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub player: Option<Player>,
    /// The most layers in a title.
    #[serde(default = "default_max_layers")]
    pub max_layers: LayerCount,
    /// The grid of rates for `layering` and its baselines, and for `joint` under `rungs`.
    #[serde(default = "default_step")]
    pub step_kbps: PositiveKbps,
    /// The payload of a packet.
    #[serde(default = "default_packet_bytes")]
    pub packet_bytes: PacketBytes,
    /// The headers of a packet. They count in `wire_kbps`, and under `count_headers`.
    #[serde(default = "default_header_bytes")]
    pub header_bytes: Bytes,
    /// Whether headers count against links and the budget. Reported rates stay payload. Default: false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count_headers: Option<bool>,
    /// How much video one FEC block holds.
    #[serde(default = "default_block")]
    pub block_ms: BlockMillis,
    /// The time from one key frame to the next. After a failed block, the picture is frozen until then.
    /// Default: a failure costs only its own block.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keyframe_ms: Option<BlockMillis>,
    /// The delay that recovery may add. For one link, the result's `link` then chooses between FEC and resending.
    /// It also limits the latency in exports.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_delay_ms: Option<BlockMillis>,
    /// The erasure code that layers are sent with. Default: `ideal`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<PlanCode>,
    /// The rate that each layer after the first costs in coding efficiency. Not charged in simulcast.
    #[serde(default = "default_overhead")]
    pub layer_overhead_kbps: Kbps,
    /// The part of each link that video may use.
    #[serde(default = "default_usable_share")]
    pub usable_share: Share,
    /// What is maximised.
    #[serde(default)]
    pub utility: Utility,
    /// The quality of playing nothing.
    #[serde(default = "default_outage_quality")]
    pub outage_quality: Score,
    /// The utility of playing nothing. Default: `outage_quality` for the `quality` utility, else 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outage_utility: Option<Score>,
    /// A client does not join a layer whose blocks fail more often than this.
    #[serde(default = "default_max_block_failure")]
    pub max_block_failure: Probability,
    /// Whether layers build on each other.
    #[serde(default)]
    pub delivery: Delivery,
    /// Whether packets can be lost.
    #[serde(default)]
    pub transport: Transport,
    /// How the plan is chosen.
    #[serde(default)]
    pub method: Method,
    /// The methods to compare, by name or with options. Default: all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compare: Option<Vec<MethodChoice>>,
    /// The seed of simulations.
    #[serde(default = "default_seed")]
    pub seed: Seed,
    /// Changes to every link of every title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub all_links: Option<AllLinks>,
    /// The measured packets that `all_links` was fitted to. The result's `replays` play them through each layer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_trace: Option<LossTrace>,
    /// The curve of every title that has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curve: Option<Curve>,
    /// The audience of every title that has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audience: Option<Audience>,
    /// Titles without a `share` divide the top-level audience by Zipf's law with this exponent, the
    /// first most popular. Default: 0, which is equally.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub zipf_skew: Option<Skew>,
    /// The videos that share the budget. Default: one, with the top-level curve and audience.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub titles: Vec<Title>,
    /// What was doubtful about the imported files. Each result repeats it in its `warnings`.
    #[serde(default, skip_serializing_if = "FileWarnings::is_empty")]
    pub file_warnings: FileWarnings,
    /// What the page shows, which the planner ignores.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub view: Option<Value>,
}

/// Whether layers build on each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Delivery {
    /// The server sends the top source rate once, and every layer's parity.
    #[default]
    Layered,
    /// The server sends every layer's source and parity.
    Simulcast,
}

/// An erasure code to plan for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PlanCode {
    /// Any `k` packets of a block give back its source.
    Ideal,
    /// The same, in blocks of at most 255 packets.
    ReedSolomon,
    /// RaptorQ (RFC 6330), which sometimes needs a packet or two more.
    Raptorq,
}

/// Whether packets can be lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Transport {
    /// Lost packets stay lost, as in multicast and broadcast.
    #[default]
    Datagram,
    /// Lost packets are sent again, as in HLS, DASH and WebRTC, so loss is ignored.
    Reliable,
}

/// One video, and the people who watch it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a title: an object with a name, a curve and an audience")]
pub struct Title {
    /// Default: `title 1`, `title 2` and so on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Its part of the top-level audience. Titles without one divide the rest, by `zipf_skew`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share: Option<Probability>,
    /// The least source rate of its top layer, so that it is not starved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_top_kbps: Option<Kbps>,
    /// Default: the top-level curve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curve: Option<Curve>,
    /// Default: its share of the top-level audience.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audience: Option<Audience>,
    /// The layers that the `fixed` method scores.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layers: Option<Vec<GivenLayer>>,
    /// With `block`, the `uep` plan that the `fixed` method scores in place of `layers`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base: Option<GivenBase>,
    /// The priority block above `base`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<GivenBlock>,
}

/// A layer as a result shows it. `source_kbps` or `k` is enough; what a result measured is ignored.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a layer: an object with source_kbps")]
pub struct GivenLayer {
    /// The source rate up to and including this layer. Default: `k` packets a block.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source_kbps: Option<PositiveKbps>,
    /// The rate of its parity. Default: what `n` and `k` give, or none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parity_kbps: Option<Kbps>,
    /// Source packets in a block. Default: as many as carry `source_kbps`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<Packets>,
    /// All packets in a block.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub n: Option<Packets>,
    /// In pixels. Default: what goes with `height`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<Pixels>,
    /// In pixels. It is scored on the nearest of the curve's heights. Default: the best at its rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<Pixels>,
    /// From a result; ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    added_kbps: Option<f64>,
    /// From a result; ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    viewers: Option<f64>,
    /// From a result; ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    quality: Option<f64>,
    /// From a result; ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    block_ms: Option<f64>,
    /// From a result; ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    delay_ms: Option<f64>,
    /// From a result; ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_block_failure: Option<f64>,
    /// From a result; ignored.
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_failure_interval_s: Option<f64>,
}

impl GivenLayer {
    pub fn new(source_kbps: PositiveKbps, k: Packets, n: Packets) -> Self {
        Self { source_kbps: Some(source_kbps), k: Some(k), n: Some(n), ..Self::default() }
    }
}

/// The code of a `uep` plan's base.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with n and k")]
pub struct GivenBase {
    /// All packets in a block.
    pub n: Packets,
    /// Source packets in a block.
    pub k: Packets,
}

/// The priority block of a `uep` plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with n and layers")]
pub struct GivenBlock {
    /// Packets in the block; 0 when there is only the base.
    pub n: u32,
    /// Its layers, best protected first.
    pub layers: Vec<GivenStripe>,
}

/// One layer's part of every packet in a priority block.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with k and height_bytes")]
pub struct GivenStripe {
    /// The layer decodes from any `k` packets.
    pub k: Packets,
    /// The bytes that it owns in each packet.
    pub height_bytes: PacketBytes,
}
