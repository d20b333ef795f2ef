//! The streams that another tool would send in the plan's place, and what they score.

use super::Job;
use crate::error::Result;
use crate::methods::effort;
use crate::methods::search::without;
use crate::plan::evaluate::{Outcome, evaluate, total};
use crate::plan::tally::total_utility;
use crate::plan::{Layer, TitlePlan, sent_kbps};
use crate::scenario::document::Delivery;
use crate::scenario::links::Links;
use crate::scenario::problem::Title;
use crate::units::fits;
use crate::words;

pub fn bits_per_second(layer: &Layer) -> u64 {
    ((layer.source_kbps * 1000.0).round() as u64).max(1)
}

impl<'a> Job<'a> {
    /// The title with each layer encoded on its own, which costs no layer overhead.
    pub(super) fn as_simulcast(&self) -> Title<'a> {
        let mut title = self.title.clone();
        title.worth.overhead_kbps = 0.0;
        title
    }

    /// The same where losses are sent again.
    pub(super) fn lossless(&self) -> Title<'a> {
        let links = self.title.links.iter().map(|link| link.in_blocks(None));
        Title { links: Links::new(links.collect()).into(), ..self.as_simulcast() }
    }

    /// The plan's layers, or a priority block's, without their parity.
    pub(super) fn sources(&self) -> Vec<Layer> {
        let source = |layer: &crate::LayerReport| Layer {
            resolution: layer
                .width
                .zip(layer.height)
                .filter(|_| layer.has_own_size)
                .map(|(width, height)| (width as u16, height as u16)),
            ..Layer::at_rate(layer.source_kbps, 0.0, self.problem.packets)
        };
        self.report().layers.iter().map(source).collect()
    }

    /// The plan's rates as separate streams that lose nothing, as HLS and WebRTC send them: the best `most` of them.
    pub(super) fn ladder(&mut self, tool: &str, most: usize) -> Result<Vec<Layer>> {
        let (title, all) = (self.lossless(), self.sources());
        let rungs = self.best_of(&title, all.clone(), most)?;
        let has_loss = self.title.links.iter().any(|link| !link.is_lossless());
        let is_layered = self.problem.delivery == Delivery::Layered && all.len() > 1;
        let has_parity = self.report().layers.iter().any(|layer| layer.n > layer.k);
        let departures = [
            (is_layered, "sends each layer as a whole stream".to_string()),
            (has_loss || has_parity, "carries no parity, and is scored as if losses were sent again".into()),
            (rungs.len() < all.len(), format!("takes only {most} of the {} rates", all.len())),
        ];
        let departures: Vec<String> =
            departures.into_iter().filter(|(holds, _)| *holds).map(|(_, words)| words).collect();
        if !departures.is_empty() {
            let limit = if rungs.len() < all.len() { format!(", max_layers to {most}") } else { String::new() };
            let remedy = format!("; to plan for it, set delivery to simulcast{limit} and transport to reliable");
            let outcomes = evaluate(self.problem, &title, &TitlePlan::Layers(rungs.clone()));
            let departure = format!("{tool} {}", departures.join("; it "));
            self.rescored(&departure, &outcomes, sent_kbps(&rungs, Delivery::Simulcast), &remedy);
        }
        Ok(rungs)
    }

    /// Drops the layer that is missed least, until `most` are left.
    pub(super) fn best_of(&self, title: &Title, mut layers: Vec<Layer>, most: usize) -> Result<Vec<Layer>> {
        let scorings: usize = (most.saturating_add(1)..=layers.len()).sum();
        effort::check_scorings(self.problem, title, layers.len(), scorings)?;
        while layers.len() > most {
            let score = |index| total_utility(self.problem, title, &TitlePlan::Layers(without(&layers, index)));
            let scores = (0..layers.len()).map(|index| (score(index), index));
            layers = without(&layers, scores.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1));
        }
        Ok(layers)
    }

    /// Warns that the export is not the plan, with the evaluator's `outcomes` for it.
    pub(super) fn rescored(&mut self, departure: &str, outcomes: &[Outcome], sent_kbps: f64, remedy: &str) {
        let (title, planned) = (self.title, self.report());
        let mean = |figure: fn(&Outcome) -> f64| total(title, outcomes, figure) / title.viewers.max(f64::MIN_POSITIVE);
        let in_all = self.solved.report.sent_kbps - planned.sent_kbps + sent_kbps;
        let over_budget = if fits(in_all, self.problem.budget_kbps + 1e-6) { "" } else { ", which breaks the budget" };
        let (quality, seen) = (mean(|outcome| outcome.quality), mean(|outcome| outcome.seen_quality));
        let seen = (seen != quality)
            .then(|| format!(", or {} if those who are not served watch all the same", words::rounded(seen)));
        let seen = seen.unwrap_or_default();
        let message = format!(
            "{departure}. This export scores a mean {} of {} (the plan: {}){seen}, serves {} of viewers ({}) and sends {} ({}){over_budget}{remedy}",
            words::quoted(self.problem.metric).trim_matches('"'),
            words::rounded(quality),
            words::rounded(planned.mean_quality),
            words::percent(mean(|outcome| f64::from(outcome.layer().is_some()))),
            words::percent(1.0 - planned.unserved_share),
            words::kbps(sent_kbps),
            words::rounded(planned.sent_kbps),
        );
        self.warn("nearest_setting", message);
    }

    /// A layer's own resolution, or else the one that the plan has at its rate, or the curve.
    pub(super) fn resolution(&self, layer: &Layer) -> Option<(u16, u16)> {
        let planned = self.report().layers.iter().find(|own| (own.source_kbps - layer.source_kbps).abs() < 1e-6);
        let planned =
            planned.and_then(|own| own.width.zip(own.height)).map(|(width, height)| (width as u16, height as u16));
        let by_curve = || match self.title.worth.sizes() {
            Some(sizes) => Some(sizes.chosen([(layer.source_kbps, None)].into_iter())[0].1),
            None => self.title.curve.nearest_resolution(layer.source_kbps),
        };
        let (width, height) = layer.resolution.or(planned).or_else(by_curve)?;
        Some((width.max(2), height.max(2)))
    }

    pub(super) fn warn_without_resolutions(&mut self, consequence: &str) {
        if self.sources().iter().any(|layer| self.resolution(layer).is_none()) {
            self.warn("no_resolutions", format!("the curve has no resolutions, so {consequence}"));
        }
    }
}
