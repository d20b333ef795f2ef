//! One measured link. An audience may have millions, so what few of them give is held apart.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Serialize};

use super::bandwidth::{self, Steps};
use crate::error::{Error, Result};
use crate::loss::GivenLoss;
use crate::units::{Burst, BurstMillis, Count, Kbps, Millis, Probability};

/// One link, and the viewers who have one like it.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a client: an object with kbps")]
#[schemars(rename = "Client")]
struct Written {
    /// Its bandwidth. 0 is a viewer who gets nothing. With a `trace` it may be left out, and is then that trace's mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(required)]
    kbps: Option<Kbps>,
    /// The share of packets lost. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    loss: Option<Probability>,
    /// The mean run of lost packets. Default: loss is independent.
    #[serde(skip_serializing_if = "Option::is_none")]
    burst: Option<Burst>,
    /// In place of `burst`: how long a burst lasts on average, so that it takes more packets from a faster layer.
    #[serde(skip_serializing_if = "Option::is_none")]
    burst_ms: Option<BurstMillis>,
    /// The share of packets lost during a burst. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    loss_in_burst: Option<Probability>,
    /// The share lost between bursts. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    loss_between: Option<Probability>,
    /// Its round-trip time.
    #[serde(skip_serializing_if = "Option::is_none")]
    rtt_ms: Option<Millis>,
    /// How many viewers it stands for; may be fractional. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Count>,
    /// Your name for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<Box<str>>,
    /// The name of one of `screens`. Default: its viewers are divided among them.
    #[serde(skip_serializing_if = "Option::is_none")]
    screen: Option<Box<str>>,
    /// Its bandwidth over time, for the `player`: pairs of seconds and kbit/s, which loop.
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Box<Steps>>,
}

/// [`Written`] describes the fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Written", into = "Written")]
pub struct Client {
    pub kbps: Option<Kbps>,
    pub loss: Option<Probability>,
    pub burst: Option<Burst>,
    pub rtt_ms: Option<Millis>,
    pub count: Option<Count>,
    pub id: Option<Box<str>>,
    pub rare: Option<Box<Rare>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rare {
    burst_ms: Option<BurstMillis>,
    loss_in_burst: Option<Probability>,
    loss_between: Option<Probability>,
    screen: Option<Box<str>>,
    trace: Option<Box<Steps>>,
}

impl From<Written> for Client {
    fn from(written: Written) -> Self {
        let Written { kbps, loss, burst, burst_ms, loss_in_burst, loss_between, rtt_ms, count, id, screen, trace } =
            written;
        let rare = Some(Rare { burst_ms, loss_in_burst, loss_between, screen, trace });
        Self { kbps, loss, burst, rtt_ms, count, id, rare: rare.filter(|rare| *rare != Rare::default()).map(Box::new) }
    }
}

impl From<Client> for Written {
    fn from(Client { kbps, loss, burst, rtt_ms, count, id, rare }: Client) -> Self {
        let Rare { burst_ms, loss_in_burst, loss_between, screen, trace } = rare.map_or_else(Rare::default, |own| *own);
        Self { kbps, loss, burst, burst_ms, loss_in_burst, loss_between, rtt_ms, count, id, screen, trace }
    }
}

impl JsonSchema for Client {
    fn schema_name() -> Cow<'static, str> {
        Written::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        Written::json_schema(generator)
    }
}

impl Client {
    /// One that loses nothing.
    pub fn new(kbps: Kbps) -> Self {
        Self { kbps: Some(kbps), ..Self::default() }
    }

    pub fn of_trace(trace: Box<Steps>) -> Self {
        Self { rare: Some(Box::new(Rare { trace: Some(trace), ..Rare::default() })), ..Self::default() }
    }

    pub fn trace(&self) -> Option<&Steps> {
        self.rare.as_ref()?.trace.as_deref()
    }

    pub fn screen(&self) -> Option<&str> {
        self.rare.as_ref()?.screen.as_deref()
    }

    pub fn given_loss(&self) -> GivenLoss {
        let common = GivenLoss { loss: self.loss, burst: self.burst, ..GivenLoss::default() };
        self.rare.as_deref().map_or(common, |&Rare { burst_ms, loss_in_burst, loss_between, .. }| GivenLoss {
            burst_ms,
            loss_in_burst,
            loss_between,
            ..common
        })
    }

    pub(super) fn checked_kbps(&self) -> Result<f64> {
        let mean = self.trace().map(bandwidth::mean_kbps).transpose()?;
        self.kbps.map(Kbps::get).or(mean).ok_or_else(|| Error::missing("kbps", "this field is needed; add it"))
    }

    /// Its `kbps`, or else the mean of its trace.
    pub fn bandwidth_kbps(&self) -> f64 {
        self.checked_kbps().unwrap_or(0.0)
    }
}
