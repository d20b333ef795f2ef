//! What a title's layers are worth to a client.

use std::sync::Arc;

use super::curve::QualityCurve;
use super::link::Link;
use super::sizes::{Resolution, Sizes};
use super::utility::{Utility, UtilityName};
use crate::lean::IS_LEAN;
use crate::units::fits;

/// A title's utility function: its rate-quality curve, the chosen utility, and the utility of an outage.
///
/// Every utility is `scale(link.kbps) · value(class(link), rate, layers)`, which lets the methods add up like
/// clients. A viewer's *gain* from a layer is its utility less that of an outage.
#[derive(Clone, Debug)]
pub struct Worth<'a> {
    /// With `sizes`, the best of theirs at each rate.
    pub curve: QualityCurve,
    pub sizes: Option<Arc<Sizes<'a>>>,
    pub utility: &'a Utility,
    /// 0 in simulcast.
    pub overhead_kbps: f64,
    pub outage: f64,
    /// Where the curve reaches the promise's `min_quality`; 0 without one.
    pub suiting_kbps: f64,
    /// That `min_quality`.
    pub suiting_quality: f64,
    /// A link's payload times this is its bandwidth, which is what utilities go by.
    pub header_factor: f64,
}

/// What a plan's layers look like.
pub struct Looks {
    layers: usize,
    /// For each screen, each layer's quality; `None` if the screen may not use it.
    qualities: Vec<Option<f64>>,
    /// Where they matter: each layer's resolution, and its quality by the plain curve of that.
    pub sizes: Vec<(Resolution, f64)>,
}

impl Looks {
    pub fn screens(&self) -> usize {
        self.qualities.len() / self.layers.max(1)
    }

    pub fn on(&self, screen: usize) -> &[Option<f64>] {
        let start = if self.sizes.is_empty() { 0 } else { screen * self.layers };
        &self.qualities[start..start + self.layers]
    }

    /// The first layer that is worse than the one under it, with a screen on which it is.
    pub fn first_fall(&self) -> Option<(usize, usize)> {
        (0..self.screens()).find_map(|screen| {
            let mut below = f64::MIN;
            let mut falls = |quality: f64| quality < std::mem::replace(&mut below, quality) - 1e-9;
            Some((self.on(screen).iter().position(|quality| quality.is_some_and(&mut falls))?, screen))
        })
    }
}

impl<'a> Worth<'a> {
    pub fn sizes(&self) -> Option<&Sizes<'a>> {
        self.sizes.as_deref().filter(|_| !IS_LEAN)
    }

    /// For layers of these rates, and of these resolutions where they have been given any.
    pub fn looks(&self, layers: impl Iterator<Item = (f64, Option<Resolution>)>) -> Looks {
        let net = |(below, (kbps, resolution))| (kbps - self.overhead_kbps * below as f64, resolution);
        let layers: Vec<(f64, Option<Resolution>)> = layers.enumerate().map(net).collect();
        let Some(sizes) = self.sizes() else {
            let qualities = layers.iter().map(|layer| self.curve.at(layer.0)).collect();
            return Looks { layers: layers.len(), qualities, sizes: Vec::new() };
        };
        let chosen = sizes.chosen(layers.iter().copied());
        let each = || layers.iter().zip(&chosen).map(|(layer, &(size, resolution))| (layer.0, size, resolution));
        let mut qualities = Vec::with_capacity(sizes.screens() * layers.len());
        for screen in 0..sizes.screens() {
            let tallest = sizes.tallest_for(screen, chosen.iter().map(|own| own.1.1));
            qualities.extend(
                each().map(|(kbps, size, own)| (own.1 <= tallest).then(|| sizes.quality(screen, size, kbps)).flatten()),
            );
        }
        let plain = |(kbps, size, resolution): (f64, usize, _)| {
            (resolution, sizes.all[size].curve.at(kbps).unwrap_or(f64::NAN))
        };
        Looks { layers: layers.len(), qualities, sizes: each().map(plain).collect() }
    }

    /// Whether this is the promised quality.
    pub fn is_suiting(&self, quality: f64) -> bool {
        self.suiting_kbps == 0.0 || quality >= self.suiting_quality - 1e-9 * self.suiting_quality.abs()
    }

    /// The quality of `layers` layers that total `kbps`, or `None` if they do not play.
    pub fn quality(&self, kbps: f64, layers: usize) -> Option<f64> {
        self.curve.at(kbps - self.overhead_kbps * (layers - 1) as f64)
    }

    /// Whether they have the promised quality.
    pub fn suits(&self, kbps: f64, layers: usize) -> bool {
        self.suiting_kbps == 0.0 || fits(self.suiting_kbps, kbps - self.overhead_kbps * (layers - 1) as f64)
    }

    /// The lowest rate at which `layers` layers play.
    pub fn lowest_kbps(&self, layers: usize) -> f64 {
        self.curve.lowest_kbps() + self.overhead_kbps * (layers - 1) as f64
    }

    /// The rate above which up to `layers` layers gain nothing; infinite if there is none.
    pub fn saturation_kbps(&self, layers: usize) -> f64 {
        match self.utility {
            Utility::Named(UtilityName::Throughput | UtilityName::Irf) => f64::INFINITY,
            Utility::Named(_) => self.curve.highest_kbps() + self.overhead_kbps * (layers - 1) as f64,
            Utility::Table(table) => table.rates_kbps[table.rates_kbps.len() - 1].get().max(self.lowest_kbps(layers)),
        }
    }

    pub fn classes(&self) -> usize {
        match self.utility {
            Utility::Table(table) => table.client_kbps.len(),
            Utility::Named(_) => 1,
        }
    }

    /// The link's class, where this utility tells classes apart.
    pub fn class(&self, link: &Link) -> usize {
        if self.classes() > 1 { link.class.into() } else { 0 }
    }

    /// The link, in the class that its bandwidth puts it in.
    pub fn classified(&self, link: Link) -> Link {
        match self.utility {
            Utility::Table(table) => Link { class: table.row_of(link.kbps * self.header_factor) as u8, ..link },
            Utility::Named(_) => link,
        }
    }

    /// Never rises with `client_kbps`.
    pub fn scale(&self, client_kbps: f64) -> f64 {
        // A client under the curve's first point plays nothing, so any finite scale serves for it.
        let kbps = (client_kbps * self.header_factor).max(self.curve.lowest_kbps());
        match self.utility {
            Utility::Named(UtilityName::Irf) => 1.0 / kbps,
            Utility::Named(UtilityName::Afi) => self.curve.at(kbps).map_or(1.0, f64::recip),
            _ => 1.0,
        }
    }

    /// Never falls as `kbps` rises. `None` if the layers do not play.
    pub fn value(&self, class: usize, kbps: f64, layers: usize) -> Option<f64> {
        Some(self.value_at(self.quality(kbps, layers)?, class, kbps, layers))
    }

    /// The same for each class.
    pub fn values(&self, kbps: f64, layers: usize) -> Option<Vec<f64>> {
        Some(self.values_at(self.quality(kbps, layers)?, kbps, layers))
    }

    /// The same where they are seen at `quality`.
    pub fn values_at(&self, quality: f64, kbps: f64, layers: usize) -> Vec<f64> {
        (0..self.classes()).map(|class| self.value_at(quality, class, kbps, layers)).collect()
    }

    pub fn value_at(&self, quality: f64, class: usize, kbps: f64, layers: usize) -> f64 {
        match self.utility {
            Utility::Named(UtilityName::Quality | UtilityName::Afi) => quality,
            Utility::Named(UtilityName::Throughput | UtilityName::Irf) => kbps,
            Utility::Table(table) => table.value(class, kbps, layers),
        }
    }

    /// Whether the value is the curve's quality.
    pub fn is_by_quality(&self) -> bool {
        matches!(self.utility, Utility::Named(UtilityName::Quality | UtilityName::Afi))
    }

    /// Whether the utility differs from one client to another.
    pub fn is_relative(&self) -> bool {
        self.classes() > 1 || matches!(self.utility, Utility::Named(UtilityName::Irf | UtilityName::Afi))
    }

    /// Whether the user's table has an axis for the number of layers.
    pub fn has_layer_axis(&self) -> bool {
        matches!(self.utility, Utility::Table(table) if !table.more_layers.is_empty())
    }

    /// Whether a layer's worth depends on how many lie under it.
    pub fn depends_on_layers(&self) -> bool {
        self.overhead_kbps > 0.0 || self.has_layer_axis()
    }
}
