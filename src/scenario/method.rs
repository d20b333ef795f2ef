//! The methods' names and options.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::{Map, Value};

use super::parse;
use super::serving::{Allocator, RelayOptions, Scheme, UnicastOptions};
use crate::error::{Error, Result};
use crate::units::{Factor, LayerCount, Packets, PositiveKbps, Probability, Share, default_number};

macro_rules! methods {
    ($($(#[$doc:meta])* $name:literal => $variant:ident($options:ty),)*) => {
        /// How the plan is chosen.
        #[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
        #[serde(tag = "name")]
        pub enum Method {
            $($(#[$doc])* #[serde(rename = $name)] $variant($options),)*
        }

        impl Method {
            pub const NAMES: &[&str] = &[$($name),*];

            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$variant(_) => $name,)*
                }
            }

            fn with_options(name: &str, options: Value) -> Option<Result<Self>> {
                match name {
                    $($name => Some(parse::value(&options).map(Self::$variant)),)*
                    _ => None,
                }
            }
        }
    };
}

methods! {
    /// Rates, parity and clusters, chosen together.
    "joint" => Joint(JointOptions),
    /// The best rates and split among titles when nothing is lost. Adds no parity.
    "layering" => Layering(LayeringOptions),
    /// The best that separate steps do: `layering`, then one parity share for all layers.
    "separate" => Separate(NoOptions),
    /// Rates in geometric progression.
    "exponential" => Exponential(ExponentialOptions),
    /// Your own rates.
    "ladder" => Ladder(LadderOptions),
    /// Scores each title's own `layers`.
    "fixed" => Fixed(NoOptions),
    /// A few serving rates, each with a few codes for different loss.
    "clusters" => Clusters(ClustersOptions),
    /// A guaranteed base, and one block that protects lower layers more.
    "uep" => Uep(UepOptions),
    /// One server, and a stream for each client.
    "unicast" => Unicast(UnicastOptions),
    /// Three classes of client, in which clients forward to each other.
    "relay" => Relay(RelayOptions),
}

impl Default for Method {
    fn default() -> Self {
        Self::Joint(JointOptions::default())
    }
}

impl Method {
    /// The method of this name, with its default options.
    pub fn named(name: &str) -> Result<Self> {
        Self::with_options(name, Map::new().into()).unwrap_or_else(|| Err(parse::unknown_choice(name, Self::NAMES)))
    }

    fn from_value(value: Value) -> Result<Self> {
        let Value::Object(mut options) = value else {
            let message = format!("found {}; give an object such as {{\"name\": \"joint\"}}", parse::shown(&value));
            return Err(Error::invalid("", message));
        };
        match options.shift_remove("name") {
            Some(Value::String(name)) => Self::with_options(&name, options.into())
                .unwrap_or_else(|| Err(parse::unknown_choice(&name, Self::NAMES).under("name"))),
            _ => Err(Error::missing("name", format!("found no name; give one of {}", Self::NAMES.join(", ")))),
        }
    }

    /// The method and its main option, for people.
    pub fn label(&self) -> String {
        let with_split =
            |name: &str, split| format!("{name}{}", if split == Split::Equal { ", equal split" } else { "" });
        let with_parity = |name: String, share: Factor| match share.get() {
            0.0 => name,
            share => format!("{name}, {}% parity", crate::words::rounded(share * 100.0)),
        };
        match self {
            Self::Joint(_) => "Joint".into(),
            Self::Layering(options) => with_split("Layering", options.split),
            Self::Separate(_) => "Separate steps".into(),
            Self::Exponential(options) => with_parity(with_split("Exponential", options.split), options.parity_share),
            Self::Ladder(options) => with_parity("Ladder".into(), options.parity_share),
            Self::Fixed(_) => "Fixed".into(),
            Self::Clusters(options) => match options.solver {
                Solver::Dynamic => "Clusters".into(),
                Solver::Descent => "Clusters, descent".into(),
                Solver::UniformMid => "Uniform FEC, mid loss".into(),
                Solver::UniformMean => "Uniform FEC, mean loss".into(),
            },
            Self::Uep(options) => match options.thresholds {
                Thresholds::Optimal => "UEP".into(),
                Thresholds::Slowest => "UEP, slowest of each group".into(),
                Thresholds::Single => "UEP, single threshold".into(),
            },
            Self::Unicast(options) => match options.allocator {
                Allocator::Fair => "Unicast".into(),
                Allocator::RoundRobin => "Unicast, round robin".into(),
            },
            Self::Relay(options) => match options.scheme {
                Scheme::Classes => "Relay".into(),
                Scheme::EqualShare => "No relay, equal share".into(),
                Scheme::EqualQuality => "No relay, equal quality (stand-in for M-LDLF)".into(),
            },
        }
    }

    /// What sets its score apart from those of the methods that send each layer once to all.
    pub fn assumes(&self) -> Option<&'static str> {
        match self {
            Self::Unicast(_) => {
                Some("Each viewer's stream is charged to the budget, and lost packets are sent again in time.")
            }
            Self::Relay(options) if options.scheme == Scheme::Classes => Some(
                "Only the streams that the server feeds are charged to the budget; clients forward the rest. Loss is ignored.",
            ),
            Self::Relay(_) => Some("Each viewer's stream is charged to the budget. Loss is ignored."),
            _ => None,
        }
    }

    /// The same method without the upper bound, which is slow and does not change the plan.
    pub fn without_bound(&self) -> Self {
        if let Self::Joint(_) = self { Self::default() } else { self.clone() }
    }

    /// The same method with one option changed.
    pub fn with_option(&self, option: &str, value: Value) -> Result<Self> {
        let mut fields = self.options();
        fields.extend([("name".into(), self.name().into()), (option.into(), value)]);
        Self::from_value(fields.into())
    }

    /// The options as resolved, without the name.
    pub fn options(&self) -> Map<String, Value> {
        let Ok(Value::Object(mut options)) = serde_json::to_value(self) else { unreachable!("a method is an object") };
        options.shift_remove("name");
        options
    }
}

// Written out because serde buffers a tagged enum's content, which loses the path of an error in it.
impl<'de> Deserialize<'de> for Method {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Self::from_value(Value::deserialize(from)?).map_err(parse::nested)
    }
}

/// A method by name, or with options.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum MethodChoice {
    Named(String),
    WithOptions(Method),
}

impl<'de> Deserialize<'de> for MethodChoice {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        match Value::deserialize(from)? {
            Value::String(name) => Method::named(&name).map(|_| Self::Named(name)),
            other => Method::from_value(other).map(Self::WithOptions),
        }
        .map_err(parse::nested)
    }
}

default_number!(no_parity: Factor = 0);
default_number!(default_max_rates: LayerCount = 2);
default_number!(default_max_parity: Probability = 0.5);
default_number!(default_base_failure: Probability = 0.001);

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NoOptions {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct JointOptions {
    /// Also report `utility_upper_bound`, which no plan of this form can pass.
    #[serde(default)]
    pub bound: bool,
}

/// How the budget is divided among titles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Split {
    /// Where it adds most utility.
    #[default]
    Optimal,
    /// The same for each.
    Equal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LayeringOptions {
    #[serde(default)]
    pub split: Split,
    /// Use exactly `max_layers` layers, even where fewer do better: for studying the layer count.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub all_layers: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ExponentialOptions {
    #[serde(default)]
    pub split: Split,
    /// Parity packets for each source packet, rounded up on each layer.
    #[serde(default = "no_parity")]
    pub parity_share: Factor,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LadderOptions {
    /// The source rate of each rung.
    #[serde(default)]
    pub rates_kbps: Vec<PositiveKbps>,
    /// Parity packets for each source packet, rounded up on each layer.
    #[serde(default = "no_parity")]
    pub parity_share: Factor,
}

/// How `clusters` finds its rates and codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Solver {
    /// Dynamic programming, or descent where that does better.
    #[default]
    Dynamic,
    /// The paper's coordinate descent.
    Descent,
    /// One parity share for all: the middle of the range of loss.
    UniformMid,
    /// One parity share for all: the mean loss.
    UniformMean,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ClustersOptions {
    #[serde(default)]
    pub solver: Solver,
    /// The most serving rates.
    #[serde(default = "default_max_rates")]
    pub max_rates: LayerCount,
    /// The lowest serving rate. Default: the curve's first point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_kbps: Option<PositiveKbps>,
    /// The highest serving rate. Default: the curve's last point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_kbps: Option<PositiveKbps>,
    /// The most of a serving rate that may be parity.
    #[serde(default = "default_max_parity")]
    pub max_parity: Probability,
    /// A fixed number of packets in every block. Default: what the serving rate carries in `block_ms`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block_packets: Option<Packets>,
}

/// How `uep` sets the packets that each layer needs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Thresholds {
    /// Searched for together with the heights.
    #[default]
    Optimal,
    /// The paper's: what the slowest client of each bandwidth group can take.
    Slowest,
    /// One for the whole block.
    Single,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UepOptions {
    #[serde(default)]
    pub thresholds: Thresholds,
    /// The highest block failure of the base, for every covered client.
    #[serde(default = "default_base_failure")]
    pub base_failure: Probability,
    #[serde(default)]
    pub base_coverage: Coverage,
}

/// The share of viewers that the base is guaranteed to, or `"best"` to search for it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Coverage {
    Best(Best),
    AtLeast(Share),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Best {
    Best,
}

impl Default for Coverage {
    fn default() -> Self {
        Self::Best(Best::Best)
    }
}

impl<'de> Deserialize<'de> for Coverage {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        let value = Value::deserialize(from)?;
        if value == "best" {
            return Ok(Self::default());
        }
        value.as_f64().and_then(|share| Share::new(share).ok()).map(Self::AtLeast).ok_or_else(|| {
            de::Error::custom(format!(
                "found {}; give \"best\", or a fraction above 0 and at most 1",
                parse::shown(&value)
            ))
        })
    }
}
