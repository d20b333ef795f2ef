//! What a plan is, the one evaluator that scores it, and the report of both.

pub mod evaluate;
mod layer;
mod link;
pub mod playback;
pub mod player;
mod priority;
pub mod promise;
pub mod reception;
pub mod report;
mod spread;
mod streams;
pub mod stress;
pub mod tally;
mod viewing;
mod warnings;

pub use layer::{Layer, sent_kbps};
pub use priority::{PriorityPlan, Stripe};

use report::{ClientReport, StreamReport};
pub use streams::{Portion, Streams};

use crate::error::Warning;
use crate::scenario::problem::Problem;

/// What one title sends.
#[derive(Clone, Debug, PartialEq)]
pub enum TitlePlan {
    /// Playable layers of rising source rate, of which a client joins one.
    Layers(Vec<Layer>),
    Priority(PriorityPlan),
    Streams(Streams),
}

impl TitlePlan {
    pub const NOTHING: Self = Self::Layers(Vec::new());

    /// The layers that clients choose among; none in the other kinds of plan.
    pub fn layers(&self) -> &[Layer] {
        match self {
            Self::Layers(layers) => layers,
            Self::Priority(_) | Self::Streams(_) => &[],
        }
    }

    pub fn sent_kbps(&self, problem: &Problem) -> f64 {
        match self {
            Self::Layers(layers) => sent_kbps(layers, problem.delivery),
            Self::Streams(streams) => streams.sent_kbps,
            Self::Priority(plan) => problem.packets.kbps(plan.base.n + plan.packets),
        }
    }
}

/// What a method hands to the evaluator. It holds no score of the method's own.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// One for each title.
    pub titles: Vec<TitlePlan>,
    pub warnings: Vec<Warning>,
    /// Whether the method has shown that no plan of its form scores higher.
    pub proven_optimal: bool,
    /// Where `joint` is held by the budget: the mean utility that one more kbit/s would add.
    pub price: f64,
    /// `joint`'s estimate of the mean utility, but for a constant, that each budget in kbit/s would give; or empty.
    pub returns: Vec<(f64, f64)>,
    /// Where `joint` could not keep the promise: how far it would get with no limit on the budget or on egress.
    pub reach: Option<promise::Reach>,
    /// The titles that could have been served, but get nothing so that others can be.
    pub crowded_out: Vec<usize>,
    /// For each title, the plans that an iterative method went through; or empty.
    pub iterations: Vec<Vec<Vec<Layer>>>,
    /// For each title, what a method that serves each client apart says of them; or empty.
    pub clients: Vec<Vec<ClientReport>>,
    pub simulated: Vec<Vec<StreamReport>>,
    pub water_level_kbps: Option<f64>,
}

impl Plan {
    pub fn of_layers(titles: impl IntoIterator<Item = Vec<Layer>>) -> Self {
        Self { titles: titles.into_iter().map(TitlePlan::Layers).collect(), ..Self::default() }
    }
}
