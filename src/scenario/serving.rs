//! The options of the two methods that serve each client apart.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::units::{
    BlockMillis, ClientCount, FrameRate, Kbps, LayerCount, Millis, PositiveKbps, Probability, Seconds, default_number,
};

default_number!(default_stream_duration: Seconds = 10);
default_number!(default_buffer: BlockMillis = 1000);
default_number!(default_frame_rate: FrameRate = 30);
default_number!(default_enhancement_layers: LayerCount = 7);
default_number!(default_ramp: Kbps = 15);
default_number!(default_spare_for_mid: Kbps = 50);
default_number!(default_spare_for_high: Kbps = 150);
default_number!(default_least_scale: Probability = 0.9);

fn default_centres() -> [PositiveKbps; 3] {
    [1300.0, 300.0, 50.0].map(|kbps| PositiveKbps::new(kbps).expect("the default is in range"))
}

/// How `unicast` divides the server's rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Allocator {
    /// Max-min water-filling.
    #[default]
    Fair,
    /// An equal share each; what a client cannot use is wasted.
    RoundRobin,
}

/// The order in which `unicast` sends a client's packets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Scheduler {
    /// The base at a reserved rate; then the lowest layer first, and within it the earliest deadline.
    #[default]
    Layer,
    /// The earliest deadline first.
    Deadline,
    /// Each frame in a time slot of its own.
    Frame,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UnicastOptions {
    #[serde(default)]
    pub allocator: Allocator,
    #[serde(default)]
    pub scheduler: Scheduler,
    /// Also hold each link to the TCP-friendly rate of RFC 5348.
    #[serde(default)]
    pub tfrc: bool,
    /// The rate that every admitted client keeps. Default: the curve's first point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base_kbps: Option<PositiveKbps>,
    /// The round trip of links that give none. Default: 100 in the simulation; `tfrc` needs it given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rtt_ms: Option<Millis>,
    /// How much video is simulated.
    #[serde(default = "default_stream_duration")]
    pub duration_s: Seconds,
    /// The time from a frame's release to its deadline.
    #[serde(default = "default_buffer")]
    pub buffer_ms: BlockMillis,
    /// Frames a second.
    #[serde(default = "default_frame_rate")]
    pub frame_rate: FrameRate,
    /// The layers between the base and the curve's last point, each twice the size of the one below.
    #[serde(default = "default_enhancement_layers")]
    pub enhancement_layers: LayerCount,
    /// Links that change during the simulation. The score is for the links as they start.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub link_changes: Vec<LinkChange>,
}

/// A link's new bandwidth from some time on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a change: an object with at_s, client and kbps")]
pub struct LinkChange {
    /// When.
    pub at_s: Seconds,
    /// A client's `id`, or a group's `name`.
    pub client: String,
    /// Its bandwidth from then on.
    pub kbps: Kbps,
}

/// How `relay` serves its clients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Scheme {
    /// The paper's: three classes, with clients forwarding to each other.
    #[default]
    Classes,
    /// No forwarding, and an equal share each.
    EqualShare,
    /// No forwarding, and equal quality as far as links allow: a stand-in for M-LDLF's objective.
    EqualQuality,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RelayOptions {
    #[serde(default)]
    pub scheme: Scheme,
    /// Joins and leaves, which take the audience's place. Default: the audience arrives together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<Event>,
    /// When the plan is taken; later events do not happen. Default: once the rates have settled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration_s: Option<Seconds>,
    /// The most clients of a class that the server feeds itself. Default: no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_direct: Option<ClientCount>,
    /// The most that a class's rate rises in a second.
    #[serde(default = "default_ramp")]
    pub ramp_kbps: Kbps,
    /// Where the high, mid and low classes start.
    #[serde(default = "default_centres")]
    pub centres_kbps: [PositiveKbps; 3],
    /// The mid class rises too while more than this is spare.
    #[serde(default = "default_spare_for_mid")]
    pub spare_for_mid_kbps: Kbps,
    /// The high class rises too while more than this is spare.
    #[serde(default = "default_spare_for_high")]
    pub spare_for_high_kbps: Kbps,
    /// All rates are scaled down for a newcomer only by a factor above this (the paper's α).
    #[serde(default = "default_least_scale")]
    pub least_scale: Probability,
}

/// A client joins, with its `kbps`, or leaves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an event: an object with at_s, and join or leave")]
#[schemars(rename = "RelayEvent")]
pub struct Event {
    /// When.
    pub at_s: Seconds,
    /// The name of the client that joins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub join: Option<String>,
    /// The name of the client that leaves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leave: Option<String>,
    /// The bandwidth of the client that joins.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kbps: Option<Kbps>,
    /// The most that it can forward. Default: one stream at any rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uplink_kbps: Option<Kbps>,
}
