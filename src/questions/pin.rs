//! Holding a plan fixed, to edit it or to try it under other conditions.

use crate::error::{Error, Result};
use crate::methods::{Solved, solve};
use crate::plan::report::{PlanKind, Report, TitleReport};
use crate::scenario::Scenario;
use crate::scenario::document::{GivenBase, GivenBlock, GivenLayer, GivenStripe, Title};
use crate::scenario::method::{Method, NoOptions};
use crate::scenario::problem::Problem;
use crate::units::{PacketBytes, Packets, Pixels, PositiveKbps};

impl Scenario {
    /// Puts a result's plan into the titles, and chooses the `fixed` method to score it.
    pub fn pin(&mut self, report: &Report) -> Result<()> {
        self.hold(given_plans(report)?)
    }

    /// Gives each title the layers, base and block of its counterpart in `plans`, and chooses `fixed`.
    fn hold(&mut self, plans: Vec<Title>) -> Result<()> {
        let titles = self.document.titles.len().max(1);
        if plans.len() != titles {
            let message = format!(
                "the plan has {} titles and the scenario has {titles}; pin a plan of the same titles",
                plans.len()
            );
            return Err(Error::invalid("titles", message));
        }
        self.document.titles.resize_with(titles, Title::default);
        for (title, plan) in self.document.titles.iter_mut().zip(plans) {
            (title.layers, title.base, title.block) = (plan.layers, plan.base, plan.block);
        }
        self.document.method = Method::Fixed(NoOptions {});
        Ok(())
    }

    /// Another scenario's plan on this one's audience, whatever this one's budget.
    pub(crate) fn scoring(&self, plans: Vec<Title>) -> Result<Solved> {
        let mut pinned = self.clone();
        pinned.document.budget_kbps = None;
        pinned.hold(plans)?;
        solve(&Problem::new(&pinned.document)?, &pinned.document.method).map_err(|error| Error {
            message: format!("the other plan does not apply here: {}", error.message),
            ..error
        })
    }
}

/// For each title of a result, one that holds nothing but its plan.
pub fn given_plans(report: &Report) -> Result<Vec<Title>> {
    if report.kind == PlanKind::Streams {
        let message = "gives each client a rate of its own, so it has no layers to hold fixed; choose another method";
        return Err(Error::invalid("method.name", format!("{} {message}", report.method)));
    }
    report.titles.iter().map(given_plan).collect()
}

fn given_plan(planned: &TitleReport) -> Result<Title> {
    let packets = |count: u32| Packets::new(count.into());
    let mut title = Title::default();
    if let (Some(base), Some(block)) = (&planned.base, &planned.block) {
        title.base = Some(GivenBase { n: packets(base.n)?, k: packets(base.k)? });
        let stripes = block.layers.iter().map(|stripe| {
            Ok(GivenStripe { k: packets(stripe.k)?, height_bytes: PacketBytes::new(stripe.height_bytes.into())? })
        });
        title.block = Some(GivenBlock { n: block.n, layers: stripes.collect::<Result<_>>()? });
    } else {
        let layers = planned.layers.iter().map(|layer| {
            let mut given =
                GivenLayer::new(PositiveKbps::new(layer.source_kbps)?, packets(layer.k)?, packets(layer.n)?);
            let side = |pixels: Option<u32>| Pixels::new(pixels.filter(|_| layer.has_own_size)?.into()).ok();
            (given.width, given.height) = (side(layer.width), side(layer.height));
            Ok(given)
        });
        title.layers = Some(layers.collect::<Result<_>>()?);
    }
    Ok(title)
}
