//! Each use's own words, and what every answer about a scenario rests on.

use schemars::JsonSchema;
use serde::Serialize;

use crate::plan::report::LayerReport;
use crate::scenario::curve::Curve;
use crate::scenario::document::{Delivery, Transport};
use crate::scenario::example::ExamplePart;
use crate::scenario::uses::Use;
use crate::scenario::{Scenario, screens};
use crate::words;

/// Nouns are in lower case, and take an "s" in the plural.
#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct Terms {
    /// One thing that a viewer can take.
    pub layer: &'static str,
    /// The viewers who take one.
    pub cluster: &'static str,
    /// The most that may be sent.
    pub budget: &'static str,
    /// Whether the job has no FEC, so that codes are shown only where a plan has parity or meets loss all the same.
    #[serde(skip)]
    is_resent: bool,
}

impl Terms {
    pub fn of(usage: Option<Use>) -> Self {
        let (layer, cluster, budget, is_resent) = match usage {
            None | Some(Use::Broadcast) => ("layer", "cluster", "budget", false),
            Some(Use::Ladder) => ("rung", "rung", "sum of rungs", true),
            Some(Use::Call) => ("encoding", "encoding", "uplink", true),
            Some(Use::Link) => ("stream", "stream", "rate limit", false),
            Some(Use::Server) => ("layer", "cluster", "server capacity", false),
        };
        Self { layer, cluster, budget, is_resent }
    }

    /// The name of a layer, or of the viewers who have none.
    pub fn name(self, index: Option<usize>) -> String {
        index.map_or("Unserved".into(), |index| format!("{} {}", words::capitalised(self.layer), index + 1))
    }

    pub fn shows_codes(self, layers: &[LayerReport]) -> bool {
        !self.is_resent || layers.iter().any(|layer| layer.n > layer.k || layer.worst_block_failure > 0.0)
    }
}

/// What a question is asked about.
pub trait Premises {
    /// What its answer assumes, for a reader who cannot see the settings.
    fn premises(&self) -> Vec<String>;
}

impl Premises for () {
    fn premises(&self) -> Vec<String> {
        Vec::new()
    }
}

impl Premises for (Scenario, Scenario) {
    fn premises(&self) -> Vec<String> {
        self.1.premises()
    }
}

impl Premises for Scenario {
    fn premises(&self) -> Vec<String> {
        let layer = Terms::of(self.document.usage).layer;
        let delivery = match self.document.delivery {
            Delivery::Layered => format!("layered delivery (each {layer} builds on the one below)"),
            Delivery::Simulcast => format!("simulcast delivery (each {layer} is sent whole)"),
        };
        let transport = match self.document.transport {
            Transport::Datagram => "datagram transport (lost packets stay lost)",
            Transport::Reliable => "reliable transport (lost packets are resent, so loss is ignored)",
        };
        [format!("This assumes {delivery} and {transport}.")]
            .into_iter()
            .chain(still_made_up(self))
            .chain(assumed_screens(self))
            .collect()
    }
}

/// Names the parts that the user has not yet replaced.
pub fn still_made_up(scenario: &Scenario) -> Option<String> {
    let names = [(ExamplePart::Audience, "audience"), (ExamplePart::Video, "video"), (ExamplePart::Goal, "goal")];
    let parts: Vec<String> = names
        .iter()
        .filter(|(part, _)| scenario.example_parts().contains(part))
        .map(|(_, name)| name.to_string())
        .collect();
    let verb = if parts.len() == 1 { "is" } else { "are" };
    (!parts.is_empty()).then(|| format!("The {} {verb} still the example's.", words::listed(parts)))
}

/// Says so while the screens are a starter's.
pub fn assumed_screens(scenario: &Scenario) -> Option<String> {
    let document = &scenario.document;
    let mut curves = document.titles.iter().map(|title| &title.curve).chain([&document.curve]).flatten();
    let is_assumed = screens::are_assumed(&document.screens) && curves.any(Curve::has_resolutions);
    is_assumed.then(|| "The screens' shares are assumed, not measured; give your own in screens.".into())
}
