//! Tools that recover losses in their own way: choosing the setting for each layer, and scoring what they then send.

use super::{Job, inexpressible};
use crate::error::Result;
use crate::loss::advice::AS_GOOD;
use crate::loss::{Channel, Code, CodeFamily, IDEAL, glitches_a_block};
use crate::methods;
use crate::order;
use crate::plan::Layer;
use crate::plan::evaluate::{Outcome, Service, evaluate_layers_with};
use crate::scenario::link::Link;
use crate::scenario::links::Links;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::units::fits;
use crate::words;

/// With no limit on failure, a glitch an hour is as good as none.
const QUIET_S: f64 = 3600.0;

/// One way to send a layer.
pub trait Setting: Copy {
    fn video_kbps(&self) -> f64;

    /// What it takes of a link, in the terms of [`Link::kbps`].
    fn load_kbps(&self) -> f64;

    /// On each channel, whose blocks last `block_ms`.
    fn glitches_per_s(&self, channels: &[Channel], block_ms: f64, effort: Effort) -> Vec<f64>;
}

/// How closely to estimate what has no formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Rough,
    Close,
}

/// A layer of the plan, and the links that must take whatever is sent for it.
pub struct Cluster {
    pub layer: Layer,
    /// The load that the slowest of them, and the budget, have room for.
    pub room_kbps: f64,
    pub most_video_kbps: f64,
    pub rtt_ms: Option<f64>,
    /// A few of their channels, which are the worst in one way or another.
    pub hardest: Vec<Channel>,
}

impl Cluster {
    pub fn worst_loss(&self) -> f64 {
        self.hardest.iter().map(|channel| channel.loss).fold(0.0, f64::max)
    }
}

impl Job<'_> {
    /// A plan with FEC alone may serve nobody where a tool that resends can, so then its limit on failure is lifted.
    pub(super) fn clusters(&self, tool: &str) -> Result<Vec<Cluster>> {
        let (problem, title, lifted) = (self.problem, self.title, self.report().layers.is_empty());
        let unlimited = Problem { max_block_failure: 1.0, ..problem.unpromised() };
        let lifted = lifted.then(|| methods::solve(&unlimited, self.method)).transpose()?;
        let solved = lifted.as_ref().unwrap_or(self.solved);
        let planned = if lifted.is_some() { &unlimited } else { problem };
        let (layers, outcomes) =
            (solved.plan.titles[title.index].layers(), &solved.outcomes(planned, &planned.titles[title.index]));
        if solved.report.titles[title.index].layers.is_empty() {
            return Err(self.nothing_to_set());
        }
        if layers.is_empty() {
            return Err(inexpressible(format!(
                "{tool} protects whole streams, so it cannot send a block that mixes layers; plan with the joint method"
            )));
        }
        let is_broken = solved.report.promise.as_ref().is_some_and(|promise| !promise.kept);
        // One layer that the planner chose may take what the plan kept for parity.
        let may_grow = layers.len() == 1
            && !matches!(self.method, Method::Fixed(_) | Method::Ladder(_))
            && problem.rungs.is_none()
            && problem.max_mean_delivered_kbps.is_infinite();
        let cluster = |(index, layer): (usize, &Layer)| {
            let all = || title.links.iter().zip(outcomes).filter(|(link, _)| link.heads > 0.0);
            let has_viewers = all().any(|(_, outcome)| outcome.layer() == Some(index));
            let highest_fitting = |link: &Link| layers.iter().rposition(|own| fits(own.total_kbps(), link.kbps));
            let belongs = |(link, outcome): &(&Link, &Outcome)| match outcome.service {
                Service::OverFailureLimit => (is_broken || !has_viewers) && highest_fitting(link) == Some(index),
                _ => outcome.layer() == Some(index),
            };
            let members: Vec<(&Link, &Outcome)> = all().filter(belongs).collect();
            let channel = |link: &Link| link.pattern().channel(problem.block_ms);
            let most_failing = members.iter().max_by(|a, b| a.1.failure.total_cmp(&b.1.failure));
            let lossiest = members.iter().max_by(|a, b| a.0.pattern().loss.total_cmp(&b.0.pattern().loss));
            let mut hardest: Vec<Channel> =
                most_failing.into_iter().chain(lossiest).map(|own| channel(own.0)).collect();
            hardest.dedup();
            let slowest = members.iter().map(|own| own.0.kbps).reduce(f64::min).unwrap_or(layer.total_kbps());
            let spare_kbps = (problem.budget_kbps - solved.report.sent_kbps).max(0.0);
            Cluster {
                layer: *layer,
                room_kbps: if layers.len() == 1 { slowest.min(layer.total_kbps() + spare_kbps) } else { slowest },
                most_video_kbps: if may_grow {
                    title.worth.saturation_kbps(1).max(layer.source_kbps)
                } else {
                    layer.source_kbps
                },
                rtt_ms: members.iter().filter_map(|own| title.rtt_ms(own.0)).reduce(f64::max),
                hardest,
            }
        };
        Ok(layers.iter().enumerate().map(cluster).collect())
    }

    /// The one cluster of a tool that sends one stream.
    pub(super) fn only_cluster(&self, tool: &str) -> Result<Cluster> {
        let mut clusters = self.clusters(tool)?;
        if clusters.len() > 1 {
            return Err(inexpressible(format!(
                "{tool} sends one stream, but the plan has {} layers; set max_layers to 1",
                clusters.len()
            )));
        }
        Ok(clusters.remove(0))
    }

    /// On the cluster's hardest link.
    pub(super) fn glitches_per_s(&self, cluster: &Cluster, setting: &impl Setting, effort: Effort) -> f64 {
        let each = |channel: &Channel| setting.glitches_per_s(&[*channel], self.problem.block_ms, effort)[0];
        cluster.hardest.iter().map(each).fold(0.0, f64::max)
    }

    /// Whether it keeps the limit on failure or, where there is none, hardly ever glitches.
    pub(super) fn is_enough(&self, glitches_per_s: f64) -> bool {
        glitches_per_s * self.problem.glitch_every_s().unwrap_or(QUIET_S) <= 1.0
    }

    fn block_failure(&self, glitches_per_s: f64) -> f64 {
        -libm::expm1(-glitches_per_s * self.problem.block_ms / 1000.0)
    }

    /// The setting with the best picture among those that keep the limit on failure, or else among those that glitch
    /// about the least. `None` if none leaves a rate that plays.
    pub(super) fn choose<S: Setting>(&self, cluster: &Cluster, settings: impl Iterator<Item = S>) -> Option<S> {
        /// A rough estimate may be off by this factor, so so many of the best are looked at closely.
        const ROUGHNESS: f64 = 1.5;
        const FINALISTS: usize = 30;
        let worth = self.as_simulcast().worth;
        let quality = |setting: &S| worth.quality(setting.video_kbps(), 1).filter(|_| setting.video_kbps() >= 1.0);
        let mut settings: Vec<S> = settings.filter(|setting| quality(setting).is_some()).collect();
        order::sort(&mut settings, |setting| setting.load_kbps() / setting.video_kbps());
        let lightest = *settings.first()?;
        let has_most_video = settings.iter().all(|other| other.video_kbps() <= lightest.video_kbps());
        if has_most_video && self.is_enough(self.glitches_per_s(cluster, &lightest, Effort::Close)) {
            return Some(lightest);
        }
        let mut scored: Vec<(S, f64)> =
            settings.into_iter().map(|own| (own, self.glitches_per_s(cluster, &own, Effort::Rough))).collect();
        // Pictures that differ by less than shows count as equal, and the lighter setting then stays first.
        order::sort(&mut scored, |(setting, glitches)| {
            let seen = 1.0 - self.problem.gop().frozen(self.block_failure(*glitches));
            -words::round(seen * (quality(setting).unwrap_or(0.0) - self.problem.outage_quality), 4)
        });
        let allowed = self.problem.glitch_every_s().map_or(f64::INFINITY, f64::recip);
        let mut hopeful = scored.iter().filter(|own| own.1 <= ROUGHNESS * allowed).take(FINALISTS);
        let keeping = hopeful.find(|own| self.glitches_per_s(cluster, &own.0, Effort::Close) <= allowed);
        let fewest = scored.iter().map(|own| own.1).fold(f64::INFINITY, f64::min);
        keeping.or_else(|| scored.iter().find(|own| own.1 <= AS_GOOD * fewest)).map(|own| own.0)
    }

    /// Warns that `settings` are not the plan, with their score, and says so where one breaks the limit on failure.
    pub(super) fn score_sent<S: Setting>(&mut self, departure: &str, sent: &[(&Cluster, S)], remedy: &str) {
        // The evaluator takes a layer's load from the ratio of n to k.
        const PARTS: usize = 1_000_000;
        let (problem, mut title) = (self.problem, self.as_simulcast());
        let lossy = title.links.iter().map(|link| link.in_blocks(Some(problem.block_ms)));
        title.links = Links::new(lossy.collect()).into();
        let as_layer = |(cluster, own): &(&Cluster, S)| Layer {
            resolution: cluster.layer.resolution,
            ..Layer::new(
                own.video_kbps(),
                Code { k: PARTS, n: ((PARTS as f64 * own.load_kbps() / own.video_kbps()) as usize).max(PARTS) },
            )
        };
        let layers: Vec<Layer> = sent.iter().map(as_layer).collect();
        let failures = |index: usize, channels: &[Channel]| {
            let glitches = sent[index].1.glitches_per_s(channels, problem.block_ms, Effort::Close);
            glitches.into_iter().map(|rate| self.block_failure(rate)).collect()
        };
        let outcomes = evaluate_layers_with(problem, &title, &title.links, &layers, &failures);
        self.rescored(departure, &outcomes, layers.iter().map(Layer::total_kbps).sum(), "");
        let worst =
            sent.iter().map(|(cluster, own)| self.glitches_per_s(cluster, own, Effort::Close)).fold(0.0, f64::max);
        if let Some(wanted_s) = problem.glitch_every_s().filter(|wanted_s| worst * wanted_s > 1.0) {
            let (found, wanted) = (words::duration(worst.recip()), words::duration(wanted_s));
            let path = problem.failure_limit_path();
            let message =
                format!("the best setting has {found} between glitches, where {path} asks for {wanted}; {remedy}");
            self.warn("glitches_too_often", message);
        }
    }

    /// How often a setting glitches on its cluster's hardest link, as a sentence.
    pub(super) fn glitch_words(&self, cluster: &Cluster, setting: &impl Setting) -> String {
        match self.glitches_per_s(cluster, setting, Effort::Close) {
            0.0 => "It does not glitch.".into(),
            rate => format!("Time between glitches on its hardest link: {}.", words::duration(rate.recip())),
        }
    }

    pub(super) fn too_narrow(&self, tool: &str, beside: &str) -> crate::Error {
        inexpressible(format!(
            "beside {beside}, {tool} leaves less than the curve's lowest rate; add a lower point to the curve, or raise the budget"
        ))
    }
}

/// The glitches of blocks that each last `own_ms`, with their packets spread evenly.
pub fn failed_blocks_per_s(channels: &[Channel], block_ms: f64, code: Code, own_ms: f64) -> Vec<f64> {
    let paced: Vec<Channel> = channels.iter().map(|channel| channel.paced(own_ms / code.n as f64 / block_ms)).collect();
    IDEAL.failures(&paced, code, 1e-30).into_iter().map(|failure| glitches_a_block(failure) * 1000.0 / own_ms).collect()
}
