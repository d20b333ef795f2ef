//! What a title's layers are worth to a client.

use super::audience::Link;
use super::curve::QualityCurve;
use super::utility::{Utility, UtilityName};
use crate::units::fits;

/// A title's utility function: its rate-quality curve, the chosen utility, and the utility of an outage.
///
/// Every utility is `scale(link.kbps) · value(class(link), rate, layers)`, which lets the methods add up like
/// clients. A viewer's *gain* from a layer is its utility less that of an outage.
#[derive(Clone, Debug)]
pub struct Worth<'a> {
    pub curve: QualityCurve,
    pub utility: &'a Utility,
    /// 0 in simulcast.
    pub overhead_kbps: f64,
    pub outage: f64,
    /// Where the curve reaches the promise's `min_quality`; 0 without one.
    pub suiting_kbps: f64,
    /// A link's payload times this is its bandwidth, which is what utilities go by.
    pub header_factor: f64,
}

impl Worth<'_> {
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
        if self.classes() > 1 { link.class } else { 0 }
    }

    /// The link, in the class that its bandwidth puts it in.
    pub fn classified(&self, link: Link) -> Link {
        match self.utility {
            Utility::Table(table) => Link { class: table.row_of(link.kbps * self.header_factor), ..link },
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
        let quality = self.quality(kbps, layers)?;
        Some((0..self.classes()).map(|class| self.value_at(quality, class, kbps, layers)).collect())
    }

    fn value_at(&self, quality: f64, class: usize, kbps: f64, layers: usize) -> f64 {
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
