//! What the methods that serve each client apart say about each.

use schemars::JsonSchema;
use serde::Serialize;

use crate::scenario::serving::Scheduler;

/// One client of `unicast` or `relay`.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ClientReport {
    /// Its name, where it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The rate that it is sent; 0 if it was refused.
    pub allocated_kbps: f64,
    /// The most that it could use.
    pub need_kbps: f64,
    /// How many of the viewers that it stands for were admitted.
    pub admitted: f64,
    /// `relay`: its class and its place in the forwarding tree.
    #[serde(flatten)]
    pub place: Option<RelayPlace>,
}

/// Where a `relay` client gets its stream.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct RelayPlace {
    /// Its class.
    pub class: RelayClass,
    /// The client that forwards to it; null if the server feeds it, or if it was refused.
    pub parent: Option<String>,
    /// The links between it and the server: 1 if it is fed directly, 0 if it was refused.
    pub hops: u32,
}

/// The three classes of `relay`, each with one rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RelayClass {
    /// The fastest links.
    High,
    /// Those between.
    Mid,
    /// The slowest links.
    Low,
}

/// One client's stream in the packet simulation of `unicast`.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct StreamReport {
    /// An index into the title's `clients`.
    pub client: usize,
    /// The order in which packets were sent.
    pub scheduler: Scheduler,
    /// The mean quality of its frames.
    pub mean_quality: f64,
    /// The standard deviation of that quality.
    pub quality_spread: f64,
    /// The share of frames whose base did not arrive in time.
    pub outage_share: f64,
    /// Packets sent, retransmissions included.
    pub sent_packets: f64,
    /// Those of them that the channel lost.
    pub lost_packets: f64,
    /// Packets given up because they could no longer arrive in time.
    pub late_packets: f64,
    /// Packets that arrived behind a gap in their frame, and so added nothing.
    pub wasted_packets: f64,
    /// The part of the client's allocation that was sent.
    pub allocation_use: f64,
}
