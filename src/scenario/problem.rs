//! A scenario checked as a whole, in the form that the evaluator and the methods work on.

use std::borrow::Cow;
use std::sync::Arc;

use super::audience::{Adjustments, Audience};
use super::bandwidth::Bandwidth;
use super::conditions::{self, Condition};
use super::curve::Curve;
use super::document::{self, Delivery, Document, PlanCode, Transport};
use super::link::{Link, Origin};
use super::links::Links;
use super::player::Player;
use super::promise::{Promise, Rungs};
use super::screens::Screen;
use super::titles;
use super::uses::Use;
use super::worth::Worth;
use crate::error::{Result, Warning};
use crate::lean::{IS_LEAN, needs_tools};
use crate::loss::raptorq::RaptorQ;
use crate::loss::replay::LossTrace;
use crate::loss::{CodeFamily, Gop, IDEAL, REED_SOLOMON};
use crate::units::{BlockMillis, Grid, Kbps, Millis};

static AS_GIVEN: [Condition; 1] =
    [Condition { name: None, weight: None, kbps_scale: None, loss_scale: None, burst_scale: None, audience: None }];

/// It holds no method and no document, so a method sees only the options that it is run with.
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    pub titles: Vec<Title<'a>>,
    pub viewers: f64,
    pub metric: &'a str,
    /// The payload that may be sent. Infinite where there is no limit, as is the next.
    pub budget_kbps: f64,
    pub max_mean_delivered_kbps: f64,
    pub promise: Option<Promise>,
    pub rungs: Option<Rungs>,
    /// Those that the user listed. With none, every link is in condition 0.
    pub conditions: &'a [Condition],
    pub screens: &'a [Screen],
    pub player: Option<&'a Player>,
    pub max_layers: usize,
    pub steps: Grid,
    /// Packets a block.
    pub packets: Grid,
    /// The kind of code that every layer is sent with.
    pub codes: &'static dyn CodeFamily,
    /// Its name.
    pub code: PlanCode,
    pub packet_bytes: usize,
    pub header_bytes: usize,
    pub block_ms: f64,
    pub keyframe_ms: Option<f64>,
    pub max_delay_ms: Option<f64>,
    /// While the links are still as it found them.
    pub loss_trace: Option<&'a LossTrace>,
    pub delivery: Delivery,
    /// What a layer costs under layered delivery.
    pub layer_overhead_kbps: f64,
    pub adjustments: Adjustments,
    pub seed: u64,
    /// Only for wording the result.
    pub usage: Option<Use>,
    /// The stricter of `max_block_failure` and the promise's `glitch_every_s`.
    pub max_block_failure: f64,
    /// The same without the promise.
    pub unpromised_failure: f64,
    pub outage_quality: f64,
    pub warnings: Vec<Warning>,
}

/// Each client's, if it has one.
pub type Traces = Arc<[Option<Bandwidth>]>;

#[derive(Clone, Debug)]
pub struct Title<'a> {
    pub index: usize,
    pub name: String,
    pub given: &'a document::Title,
    pub audience: Cow<'a, Audience>,
    pub audience_path: String,
    /// The conditions, if their audiences take the place of this title's.
    pub conditions: &'a [Condition],
    /// Whether `audience` is the clients of `relay`'s events.
    pub is_scripted: bool,
    /// The curve as it was given, in the title or at the top level.
    pub curve: &'a Curve,
    /// Those of every condition. Shared by the titles that use the top-level audience. Multiply each count by `share`.
    pub links: Arc<Links>,
    /// With a player: those of its audience in each condition.
    pub traces: Vec<Traces>,
    pub share: f64,
    pub viewers: f64,
    /// The bandwidth of its fastest viewer.
    pub fastest_kbps: f64,
    pub min_top_kbps: f64,
    pub worth: Worth<'a>,
}

impl Title<'_> {
    pub fn path(&self) -> String {
        format!("titles[{}]", self.index)
    }

    /// Its audience in a condition, and the path of that.
    pub fn audience_in(&self, condition: u8) -> (&Audience, Cow<'_, str>) {
        match self.conditions.get(usize::from(condition)).and_then(|own| own.audience.as_ref()) {
            Some(audience) => (audience, format!("conditions[{condition}].audience").into()),
            None => (&self.audience, self.audience_path.as_str().into()),
        }
    }

    /// The path of the entry that a link came from.
    pub fn path_of(&self, link: &Link) -> String {
        format!("{}.{}", self.audience_in(link.condition).1, link.origin.path())
    }

    pub fn rtt_ms(&self, link: &Link) -> Option<f64> {
        let Origin::Client(row) = link.origin else { return None };
        self.audience_in(link.condition).0.clients[row as usize].rtt_ms.map(Millis::get)
    }

    /// The user's name for it.
    pub fn name_of(&self, link: &Link) -> Option<&str> {
        self.audience_in(link.condition).0.name_of(link.origin)
    }

    pub fn set_links(&mut self, links: Arc<Links>) {
        self.viewers = links.viewers * self.share;
        self.fastest_kbps = if self.viewers > 0.0 { links.extremes(false).fastest_kbps } else { 0.0 };
        self.links = links;
    }

    /// Gives each title new links. Titles that shared theirs still do.
    pub fn relink(titles: &mut [Self], links_of: &dyn Fn(&Self) -> Vec<Link>) {
        let mut shared: Option<Arc<Links>> = None;
        for title in titles {
            let made = || Arc::new(Links::new(links_of(title)));
            title.set_links(if title.given.audience.is_some() {
                made()
            } else {
                shared.get_or_insert_with(made).clone()
            });
        }
    }

    /// The links that have viewers, each with its count for this title.
    pub fn watching(&self) -> impl Iterator<Item = (&Link, f64)> {
        self.links.iter().map(|link| (link, link.count * self.share)).filter(|&(_, count)| count > 0.0)
    }

    /// The same, by rising bandwidth.
    pub fn slowest_first(&self) -> impl DoubleEndedIterator<Item = (&Link, f64)> {
        let links = self.links.by_speed().iter().map(|&row| &self.links[row as usize]);
        links.map(|link| (link, link.count * self.share)).filter(|&(_, count)| count > 0.0)
    }
}

impl Document {
    /// Whether it has anything that the page's first load cannot plan.
    fn has_rarer_parts(&self) -> bool {
        let mut curves = self.titles.iter().map(|title| &title.curve).chain([&self.curve]).flatten();
        curves.any(|curve| curve.uses_heights(false))
            || self.titles.iter().any(|title| title.base.is_some() || title.block.is_some())
            || !self.screens.is_empty()
            || self.player.is_some()
            || self.max_delay_ms.is_some()
            || self.loss_trace.is_some()
            || self.code == Some(PlanCode::Raptorq)
    }
}

impl<'a> Problem<'a> {
    pub fn new(document: &'a Document) -> Result<Self> {
        if IS_LEAN && document.has_rarer_parts() {
            return Err(needs_tools());
        }
        conditions::check(&document.conditions)?;
        document.player.iter().filter(|_| !IS_LEAN).try_for_each(|player| player.check(document))?;
        let (packet_bytes, header_bytes) = (document.packet_bytes.get(), document.header_bytes.get());
        let counted_bytes = packet_bytes + if document.count_headers == Some(true) { header_bytes } else { 0 };
        let adjustments = Adjustments {
            all_links: document.all_links.unwrap_or_default(),
            usable_share: document.usable_share.get(),
            reliable: document.transport == Transport::Reliable,
            block_ms: document.block_ms.get(),
            header_factor: f64::from(counted_bytes) / f64::from(packet_bytes),
        };
        adjustments.all_links.check().map_err(|e| e.under("all_links"))?;
        let mut warnings = super::file_warnings::of(document);
        let conditions = if document.conditions.is_empty() { &AS_GIVEN } else { document.conditions.as_slice() };
        let (titles, metric) = titles::read(document, conditions, adjustments, &mut warnings)?;
        let promised_failure = document.promise.unwrap_or_default().most_failure(document.block_ms.get());
        Ok(Self {
            viewers: titles.iter().map(|title| title.viewers).sum(),
            titles,
            metric,
            budget_kbps: document.budget_kbps.map_or(f64::INFINITY, Kbps::get) / adjustments.header_factor,
            max_mean_delivered_kbps: document.max_mean_delivered_kbps.map_or(f64::INFINITY, Kbps::get),
            promise: document.promise,
            rungs: document.rungs,
            conditions: &document.conditions,
            screens: &document.screens,
            player: document.player.as_ref(),
            max_layers: document.max_layers.get() as usize,
            steps: Grid { unit_kbps: document.step_kbps.get() },
            packets: Grid { unit_kbps: 8.0 * f64::from(document.packet_bytes.get()) / document.block_ms.get() },
            codes: match document.code.filter(|_| !adjustments.reliable) {
                None | Some(PlanCode::Ideal) => &IDEAL,
                Some(PlanCode::ReedSolomon) => &REED_SOLOMON,
                Some(PlanCode::Raptorq) if IS_LEAN => &IDEAL,
                Some(PlanCode::Raptorq) => &RaptorQ,
            },
            code: document.code.unwrap_or(PlanCode::Ideal),
            max_delay_ms: document.max_delay_ms.map(BlockMillis::get),
            loss_trace: document.loss_trace.as_ref().filter(|trace| adjustments.all_links.loss == Some(trace.loss)),
            keyframe_ms: document.keyframe_ms.map(BlockMillis::get),
            packet_bytes: document.packet_bytes.get() as usize,
            header_bytes: document.header_bytes.get() as usize,
            block_ms: document.block_ms.get(),
            delivery: document.delivery,
            layer_overhead_kbps: document.layer_overhead_kbps.get(),
            adjustments,
            seed: document.seed.get(),
            usage: document.usage,
            max_block_failure: document.max_block_failure.get().min(promised_failure),
            unpromised_failure: document.max_block_failure.get(),
            outage_quality: document.outage_quality.get(),
            warnings,
        })
    }

    /// The same problem under another kind of delivery.
    pub fn delivered(&self, delivery: Delivery) -> Self {
        let mut problem = Self { delivery, ..self.clone() };
        let overhead_kbps = titles::overhead_kbps(self.layer_overhead_kbps, delivery);
        problem.titles.iter_mut().for_each(|title| title.worth.overhead_kbps = overhead_kbps);
        problem
    }

    /// The same problem with nothing promised.
    pub fn unpromised(&self) -> Self {
        let mut problem = Self { promise: None, max_block_failure: self.unpromised_failure, ..self.clone() };
        problem.titles.iter_mut().for_each(|title| title.worth.suiting_kbps = 0.0);
        problem
    }

    /// The same problem in one of its conditions alone.
    pub fn under(&self, condition: u8) -> Self {
        let mut problem = self.clone();
        if self.conditions.len() > 1 {
            Title::relink(&mut problem.titles, &|title| {
                let own = title.links.iter().filter(|link| link.condition == condition);
                own.map(|link| Link { count: link.heads, ..*link }).collect()
            });
            problem.viewers = problem.titles.iter().map(|title| title.viewers).sum();
        }
        problem
    }

    /// The same problem on a sample of each audience that has thousands of rows.
    pub fn sampled(&self) -> Self {
        let mut problem = self.clone();
        problem.titles.iter_mut().for_each(|title| title.links = title.links.sample().clone());
        problem
    }

    /// A rate as the budget counts it: with headers, under `count_headers`.
    pub fn counted(&self, payload_kbps: f64) -> f64 {
        payload_kbps * self.adjustments.header_factor
    }

    /// The grid of `joint`'s rates. A ladder for a reliable transport is not sent in blocks, so it gets round rates.
    pub fn joint_grid(&self) -> Grid {
        if (self.rungs.is_some() || self.player.is_some()) && self.adjustments.reliable {
            self.steps
        } else {
            self.packets
        }
    }

    /// The least time between failed blocks that the limit on failure allows, if there is one.
    pub fn glitch_every_s(&self) -> Option<f64> {
        (self.max_block_failure < 1.0).then(|| (self.block_ms / 1000.0 / self.max_block_failure).min(1e15))
    }

    pub fn gop(&self) -> Gop {
        Gop::new(self.keyframe_ms, self.block_ms)
    }

    /// The least share of viewers to serve, in every title and condition.
    pub fn promised_share(&self) -> f64 {
        self.promise.unwrap_or_default().share()
    }

    /// The field that sets the limit on failure.
    pub fn failure_limit_path(&self) -> &'static str {
        if self.max_block_failure < self.unpromised_failure { "promise.glitch_every_s" } else { "max_block_failure" }
    }

    /// How to loosen that limit, to follow "or".
    pub fn failure_limit_remedy(&self) -> String {
        let verb = if self.max_block_failure < self.unpromised_failure { "shorten" } else { "raise" };
        format!("{verb} {}", self.failure_limit_path())
    }

    pub fn player(&self) -> Option<&'a Player> {
        self.player.filter(|_| !IS_LEAN)
    }

    /// Whether the score depends on screens, resolutions or a player.
    pub fn has_viewing(&self) -> bool {
        self.player().is_some() || self.titles.iter().any(|title| title.worth.sizes().is_some())
    }

    /// Whether there is anything to keep to that only `joint` plans for.
    pub fn is_constrained(&self) -> bool {
        self.promised_share() > 0.0
            || self.has_viewing()
            || self.max_mean_delivered_kbps.is_finite()
            || self.rungs.is_some()
            || self.titles.iter().any(|title| title.worth.suiting_kbps > 0.0)
    }

    /// How many audiences the titles have between them.
    pub fn audiences(&self) -> usize {
        let own = self.titles.iter().filter(|title| title.given.audience.is_some()).count();
        own + usize::from(own < self.titles.len())
    }

    /// The rows of all titles, counting a shared audience for each.
    pub fn rows(&self) -> usize {
        self.titles.iter().map(|title| title.links.len()).sum()
    }

    pub fn is_lossless(&self) -> bool {
        self.titles.iter().all(|title| title.viewers == 0.0 || title.links.extremes(false).most_loss == 0.0)
    }
}
