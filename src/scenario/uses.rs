//! The five jobs that a scenario can be for, and the scenario that each starts from.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Scenario, parse};
use crate::error::Result;

/// What is being planned. It chooses words and views, and never changes a score.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Use {
    /// IPTV, stadium or mobile multicast.
    Broadcast,
    /// An HLS or DASH ladder.
    Ladder,
    /// A video call's simulcast.
    Call,
    /// One contribution, FPV or game link.
    Link,
    /// A server with a stream for each viewer, or relays.
    Server,
}

impl Use {
    pub const ALL: [Self; 5] = [Self::Broadcast, Self::Ladder, Self::Call, Self::Link, Self::Server];

    pub fn starter(self) -> Scenario {
        let text = match self {
            Self::Broadcast => include_str!("starters/broadcast.json"),
            Self::Ladder => include_str!("starters/ladder.json"),
            Self::Call => include_str!("starters/call.json"),
            Self::Link => include_str!("starters/link.json"),
            Self::Server => include_str!("starters/server.json"),
        };
        Scenario::from_json(text).expect("every starter is valid")
    }
}

impl Scenario {
    /// The scenario to start from for a use: `broadcast`, `ladder`, `call`, `link` or `server`. Its audience,
    /// curve and budget are made up, and `from_example` lists each until it is replaced.
    pub fn starter(name: &str) -> Result<Self> {
        parse::value(&name.into()).map(Use::starter).map_err(|error| error.under("use"))
    }
}
