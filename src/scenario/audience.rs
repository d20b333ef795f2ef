//! Audiences as users give them, and the plain list of links that they stand for.

use std::f64::consts::SQRT_2;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::client::Client;
use super::link::{Link, Losses, Origin};
use crate::error::{Error, ErrorCode, Result};
use crate::limits;
use crate::loss::{GivenLoss, LossPattern};
use crate::units::{Burst, BurstMillis, Count, Factor, Kbps, Probability};
use crate::words;

/// A group stands for this many links. With `GROUP_STRIDE` it makes a Fibonacci lattice, which
/// spreads them evenly over bandwidth and loss.
const GROUP_LINKS: usize = 89;
const GROUP_STRIDE: usize = 55;
/// A histogram bin stands for this many links.
pub const BIN_LINKS: usize = 8;

/// The viewers: measured clients, a mixture of groups, a histogram, or any of them together.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an audience: an object with clients, groups or a histogram")]
pub struct Audience {
    /// Links, one a row.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clients: Vec<Client>,
    /// Kinds of link, each with a mean and a spread.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<Group>,
    /// Ranges of bandwidth, with the viewers in each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub histogram: Vec<Bin>,
}

/// Viewers whose bandwidth is Gaussian (cut off at 0) and whose loss is log-normal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a group: an object with count and kbps")]
pub struct Group {
    /// Your name for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Its viewers.
    pub count: Count,
    /// The mean bandwidth.
    pub kbps: Kbps,
    /// The standard deviation of bandwidth, as a fraction of the mean. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kbps_spread: Option<Factor>,
    /// The mean loss. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<Probability>,
    /// The standard deviation of loss, as a fraction of the mean. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_spread: Option<Factor>,
    /// The mean run of lost packets. Default: loss is independent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst: Option<Burst>,
    /// In place of `burst`: how long a burst lasts on average, so that it takes more packets from a faster layer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst_ms: Option<BurstMillis>,
    /// The share of packets lost during a burst. Default: 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_in_burst: Option<Probability>,
    /// The share lost between bursts. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_between: Option<Probability>,
    /// The name of one of `screens`. Default: its viewers are divided among them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub screen: Option<Box<str>>,
}

/// Viewers spread evenly over a range of bandwidth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a bin: an object with from_kbps, to_kbps and count")]
pub struct Bin {
    /// The low end.
    pub from_kbps: Kbps,
    /// The high end.
    pub to_kbps: Kbps,
    /// Its viewers.
    pub count: Count,
    /// The share of packets lost. Default: 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<Probability>,
    /// The mean run of lost packets. Default: loss is independent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst: Option<Burst>,
}

/// Changes to every link of every title, which leave the measurements as they are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with kbps_scale, loss, loss_scale or burst")]
pub struct AllLinks {
    /// Multiplies every bandwidth: 0.8 is 20% slower.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kbps_scale: Option<Factor>,
    /// Replaces every loss.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss: Option<Probability>,
    /// Multiplies every loss, up to 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_scale: Option<Factor>,
    /// Replaces every `burst` and `burst_ms`. With `loss`, it replaces the whole channel.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst: Option<Burst>,
    /// The same, in time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub burst_ms: Option<BurstMillis>,
    /// Replaces every `loss_in_burst`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_in_burst: Option<Probability>,
    /// Replaces every `loss_between`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loss_between: Option<Probability>,
}

macro_rules! given_loss {
    ($($kind:ty),*) => {$(
        impl $kind {
            pub fn given_loss(&self) -> GivenLoss {
                let Self { loss, burst, burst_ms, loss_in_burst, loss_between, .. } = *self;
                GivenLoss { loss, burst, burst_ms, loss_in_burst, loss_between }
            }
        }
    )*};
}
given_loss!(Group, AllLinks);

impl AllLinks {
    /// Refuses what is wrong whatever the links are.
    pub fn check(&self) -> Result<()> {
        let given = self.given_loss();
        if self.replaces_channel() { given.pattern().map(drop) } else { given.bursts().map(drop) }
    }

    fn replaces_bursts(&self) -> bool {
        self.burst.is_some() || self.burst_ms.is_some()
    }

    pub fn replaces_channel(&self) -> bool {
        self.loss.is_some() && self.replaces_bursts()
    }

    /// What becomes of a link's `own` loss.
    #[inline]
    pub fn pattern(&self, own: GivenLoss) -> Result<LossPattern> {
        own.bursts()?;
        let all = self.given_loss();
        let own = if self.replaces_channel() { all } else { own };
        let given = GivenLoss {
            loss: all.loss.or(own.loss),
            loss_in_burst: all.loss_in_burst.or(own.loss_in_burst),
            loss_between: all.loss_between.or(own.loss_between),
            ..if self.replaces_bursts() { all } else { own }
        };
        given.pattern()?.lossier(self.loss_scale.map_or(1.0, Factor::get)).checked()
    }
}

/// What the rest of a scenario does to each link.
#[derive(Clone, Copy, Debug)]
pub struct Adjustments {
    pub all_links: AllLinks,
    pub usable_share: f64,
    pub reliable: bool,
    pub block_ms: f64,
    /// What a rate is multiplied by before it is held against a link or the budget: 1 unless headers count.
    pub header_factor: f64,
}

impl Adjustments {
    pub fn usable_kbps(&self, measured_kbps: f64) -> f64 {
        measured_kbps * self.all_links.kbps_scale.map_or(1.0, Factor::get) * self.usable_share / self.header_factor
    }

    pub fn losses(&self, pattern: LossPattern) -> Losses {
        Losses::new(pattern, (!self.reliable).then_some(self.block_ms))
    }

    fn pattern(&self, origin: Origin, own: GivenLoss) -> Result<LossPattern> {
        self.all_links.pattern(own).map_err(|e| e.under(&origin.path()))
    }

    fn link(&self, origin: Origin, kbps: f64, count: f64, pattern: LossPattern) -> Link {
        let (kbps, losses) = (self.usable_kbps(kbps), self.losses(pattern));
        Link { kbps, count, heads: count, condition: 0, screen: 0, losses, origin, class: 0 }
    }
}

impl Audience {
    /// The user's name for an entry.
    pub fn name_of(&self, origin: Origin) -> Option<&str> {
        match origin {
            Origin::Client(i) => self.clients[i as usize].id.as_deref(),
            Origin::Group(i) => self.groups[i as usize].name.as_deref(),
            Origin::Bin(_) => None,
        }
    }

    /// How many independent measurements it stands for. Whole counts are numbers of viewers.
    /// Fractional ones are survey weights, which give Kish's effective size.
    pub fn sample_size(&self) -> f64 {
        let clients = self.clients.iter().map(|client| client.count.map_or(1.0, Count::get));
        let counts = clients
            .chain(self.groups.iter().map(|group| group.count.get()))
            .chain(self.histogram.iter().map(|bin| bin.count.get()));
        let total: f64 = counts.clone().sum();
        if counts.clone().all(|count| count.fract() == 0.0) {
            total
        } else {
            1.0 / counts.map(|count| (count / total) * (count / total)).sum::<f64>()
        }
    }

    /// Every link, in input order: clients, then groups, then bins. No draw is random.
    pub fn links(&self, adjustments: &Adjustments) -> Result<Vec<Link>> {
        let rows = self.clients.len() + self.groups.len() * GROUP_LINKS + self.histogram.len() * BIN_LINKS;
        if rows > limits::ROWS {
            let message = format!(
                "found {rows} rows (a group counts as {GROUP_LINKS}, a bin as {BIN_LINKS}); keep at most {} by giving like clients one row with a count",
                limits::ROWS
            );
            return Err(Error::over_limit("", message));
        }
        let mut links = Vec::with_capacity(rows);
        for (i, client) in (0..).zip(&self.clients) {
            let (origin, count) = (Origin::Client(i), client.count.map_or(1.0, Count::get));
            let pattern = adjustments.pattern(origin, client.given_loss())?;
            links.push(adjustments.link(
                origin,
                client.checked_kbps().map_err(|e| e.under(&origin.path()))?,
                count,
                pattern,
            ));
        }
        if !self.groups.is_empty() {
            let quantiles: Vec<f64> =
                (0..GROUP_LINKS).map(|i| normal_quantile((i as f64 + 0.5) / GROUP_LINKS as f64)).collect();
            for (i, group) in (0..).zip(&self.groups) {
                group.add_links(Origin::Group(i), adjustments, &quantiles, &mut links)?;
            }
        }
        for (i, bin) in (0..).zip(&self.histogram) {
            bin.add_links(Origin::Bin(i), adjustments, &mut links)?;
        }
        if links.iter().all(|link| link.count == 0.0) {
            let message = "found no viewers; add clients, groups or a histogram with a count above 0, such as {\"clients\": [{\"kbps\": 2000}]}";
            return Err(Error::new(ErrorCode::EmptyAudience, "", message));
        }
        Ok(links)
    }
}

impl Group {
    fn add_links(
        &self,
        origin: Origin,
        adjustments: &Adjustments,
        quantiles: &[f64],
        links: &mut Vec<Link>,
    ) -> Result<()> {
        let pattern = adjustments.pattern(origin, self.given_loss())?;
        let mean_loss = pattern.loss;
        let kbps_spread = self.kbps_spread.map_or(0.0, Factor::get);
        let has_one_loss = adjustments.all_links.loss.is_some() || mean_loss == 0.0 || mean_loss == 1.0;
        let loss_spread = self.loss_spread.filter(|_| !has_one_loss).map_or(0.0, Factor::get);
        if kbps_spread == 0.0 && loss_spread == 0.0 {
            links.push(adjustments.link(origin, self.kbps.get(), self.count.get(), pattern));
            return Ok(());
        }
        let log_variance = libm::log1p(loss_spread * loss_spread);
        for (i, quantile) in quantiles.iter().enumerate() {
            let kbps = (self.kbps.get() * (1.0 + kbps_spread * quantile)).max(0.0);
            let loss_quantile = quantiles[(i * GROUP_STRIDE + GROUP_LINKS / 2) % GROUP_LINKS];
            let loss = mean_loss * libm::exp(log_variance.sqrt() * loss_quantile - log_variance / 2.0);
            let count = self.count.get() / GROUP_LINKS as f64;
            // The user gave a mean that its bursts allow, so the spread's tails must not make it an error.
            links.push(adjustments.link(origin, kbps, count, pattern.with_loss(loss)));
        }
        Ok(())
    }
}

impl Bin {
    fn add_links(&self, origin: Origin, adjustments: &Adjustments, links: &mut Vec<Link>) -> Result<()> {
        let (from, to) = (self.from_kbps.get(), self.to_kbps.get());
        if to < from {
            let message =
                format!("found {}; give at least from_kbps, which is {}", words::exact(to), words::exact(from));
            return Err(Error::invalid("to_kbps", message).under(&origin.path()));
        }
        let pattern =
            adjustments.pattern(origin, GivenLoss { loss: self.loss, burst: self.burst, ..Default::default() })?;
        for i in 0..BIN_LINKS {
            let kbps = from + (to - from) * (i as f64 + 0.5) / BIN_LINKS as f64;
            let count = self.count.get() / BIN_LINKS as f64;
            links.push(adjustments.link(origin, kbps, count, pattern));
        }
        Ok(())
    }
}

/// The inverse of the standard normal distribution, by bisection.
fn normal_quantile(share: f64) -> f64 {
    let (mut low, mut high) = (-8.0, 8.0);
    for _ in 0..60 {
        let middle = f64::midpoint(low, high);
        if libm::erfc(-middle / SQRT_2) / 2.0 < share { low = middle } else { high = middle }
    }
    high
}
