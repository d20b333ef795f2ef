//! A scenario checked as a whole, in the form that the evaluator and the methods work on.

use std::borrow::Cow;
use std::sync::Arc;

use super::audience::{Audience, Conditions, Link};
use super::curve::{Curve, QualityCurve};
use super::document::{self, Delivery, Document, Transport};
use super::links::Links;
use super::script;
use super::uses::Use;
use super::utility::{Utility, UtilityName};
use super::worth::Worth;
use crate::error::{Error, ErrorCode, Result, Warning};
use crate::limits;
use crate::loss::{CodeFamily, Ideal};
use crate::units::{Grid, Kbps, Probability, Score, Skew, fits};
use crate::words;

static IMPLIED_TITLE: [document::Title; 1] = [document::Title {
    name: None,
    share: None,
    min_top_kbps: None,
    curve: None,
    audience: None,
    layers: None,
    base: None,
    block: None,
}];

/// It holds no method and no document, so a method sees only the options that it is run with.
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    pub titles: Vec<Title<'a>>,
    pub viewers: f64,
    pub metric: &'a str,
    /// Infinite where there is no limit.
    pub budget_kbps: f64,
    pub max_layers: usize,
    pub steps: Grid,
    /// Packets a block.
    pub packets: Grid,
    /// The kind of code that every layer is sent with.
    pub codes: &'static dyn CodeFamily,
    pub packet_bytes: usize,
    pub header_bytes: usize,
    pub block_ms: f64,
    pub delivery: Delivery,
    /// What a layer costs under layered delivery.
    pub layer_overhead_kbps: f64,
    pub conditions: Conditions,
    pub seed: u64,
    /// Only for wording the result.
    pub usage: Option<Use>,
    pub max_block_failure: f64,
    pub outage_quality: f64,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
pub struct Title<'a> {
    pub index: usize,
    pub name: String,
    pub given: &'a document::Title,
    pub audience: Cow<'a, Audience>,
    /// Whether `audience` is the clients of `relay`'s events.
    pub is_scripted: bool,
    /// The curve as it was given, in the title or at the top level.
    pub curve: &'a Curve,
    /// Shared by the titles that use the top-level audience. Multiply each count by `share`.
    pub links: Arc<Links>,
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

    pub fn audience_path(&self) -> String {
        part_path(self.index, self.given.audience.is_some(), "audience")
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

impl<'a> Problem<'a> {
    pub fn new(document: &'a Document) -> Result<Self> {
        let given = if document.titles.is_empty() { &IMPLIED_TITLE } else { document.titles.as_slice() };
        limits::check_count("titles", given.len(), "titles", limits::TITLES)?;
        if let Utility::Table(table) = &document.utility {
            table.check().map_err(|e| e.under("utility"))?;
        }
        let mut warnings = super::file_warnings::of(document);
        let shares = shares(given, document.zipf_skew.map_or(0.0, Skew::get), &mut warnings)?;
        let mut reader = TitleReader {
            document,
            from_events: script::audience(document, &mut warnings)?,
            shared_links: None,
            metric: None,
            rows: 0,
        };
        let titles = (given.iter().zip(shares).enumerate())
            .map(|(index, (title, share))| reader.read(index, title, share))
            .collect::<Result<Vec<_>>>()?;
        if titles.iter().all(|title| title.viewers == 0.0) {
            return Err(Error::new(
                ErrorCode::EmptyAudience,
                "titles",
                "found no viewers; give a title a share above 0",
            ));
        }
        Ok(Self {
            viewers: titles.iter().map(|title| title.viewers).sum(),
            titles,
            metric: reader.metric.unwrap_or_default(),
            budget_kbps: document.budget_kbps.map_or(f64::INFINITY, Kbps::get),
            max_layers: document.max_layers.get() as usize,
            steps: Grid { unit_kbps: document.step_kbps.get() },
            packets: Grid { unit_kbps: 8.0 * f64::from(document.packet_bytes.get()) / document.block_ms.get() },
            codes: &Ideal,
            packet_bytes: document.packet_bytes.get() as usize,
            header_bytes: document.header_bytes.get() as usize,
            block_ms: document.block_ms.get(),
            delivery: document.delivery,
            layer_overhead_kbps: document.layer_overhead_kbps.get(),
            conditions: conditions(document),
            seed: document.seed.get(),
            usage: document.usage,
            max_block_failure: document.max_block_failure.get(),
            outage_quality: document.outage_quality.get(),
            warnings,
        })
    }

    /// The same problem under another kind of delivery.
    pub fn delivered(&self, delivery: Delivery) -> Self {
        let mut problem = Self { delivery, ..self.clone() };
        let overhead_kbps = overhead_kbps(self.layer_overhead_kbps, delivery);
        problem.titles.iter_mut().for_each(|title| title.worth.overhead_kbps = overhead_kbps);
        problem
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
        self.titles.iter().all(|title| title.watching().all(|(link, _)| link.channel.is_lossless()))
    }
}

fn conditions(document: &Document) -> Conditions {
    Conditions {
        all_links: document.all_links.unwrap_or_default(),
        usable_share: document.usable_share.get(),
        reliable: document.transport == Transport::Reliable,
    }
}

fn overhead_kbps(of_a_layer: f64, delivery: Delivery) -> f64 {
    if delivery == Delivery::Layered { of_a_layer } else { 0.0 }
}

/// The path of a title's curve or audience, which is at the top level unless it has its `own`.
fn part_path(index: usize, own: bool, part: &str) -> String {
    if own { format!("titles[{index}].{part}") } else { part.into() }
}

/// Each title's part of its audience.
fn shares(titles: &[document::Title], skew: f64, warnings: &mut Vec<Warning>) -> Result<Vec<f64>> {
    /// Shares rounded to whole percents may miss 1 by about this much.
    const ROUNDING: f64 = 0.02;
    let sharing = || titles.iter().filter(|title| title.audience.is_none());
    let claimed: f64 = sharing().filter_map(|title| title.share).map(Probability::get).sum();
    let popularity =
        (1..=sharing().filter(|title| title.share.is_none()).count()).map(|rank| libm::pow(rank as f64, -skew));
    let total: f64 = popularity.clone().sum();
    let mut parts_of_rest = popularity.map(|popularity| (1.0 - claimed) * popularity / total);
    if claimed > 1.0 + ROUNDING {
        let message = format!(
            "the shares add up to {}, so some viewers count more than once; make them add up to 1",
            words::rounded(claimed)
        );
        warnings.push(Warning::new("shares_over_one", "titles", message));
    }
    if total == 0.0 && claimed > 0.0 && claimed < 1.0 - ROUNDING {
        let message = format!(
            "the shares add up to {}, so {} of the audience is in no figure; make them add up to 1, or leave one out to take the rest",
            words::rounded(claimed),
            words::percent(1.0 - claimed)
        );
        warnings.push(Warning::new("shares_under_one", "titles", message));
    }
    let share_of = |(index, title): (usize, &document::Title)| match title.share {
        Some(share) => Ok(share.get()),
        None if title.audience.is_some() => Ok(1.0),
        None if !fits(1.0, claimed) => Ok(parts_of_rest.next().expect("one part for each such title")),
        None => Err(Error::missing(
            format!("titles[{index}].share"),
            "the other titles take the whole audience; give this one a share too",
        )),
    };
    titles.iter().enumerate().map(share_of).collect()
}

/// Checks titles in turn, keeping what they have in common.
struct TitleReader<'a> {
    document: &'a Document,
    from_events: Option<Audience>,
    shared_links: Option<Arc<Links>>,
    metric: Option<&'a str>,
    rows: usize,
}

impl<'a> TitleReader<'a> {
    fn read(&mut self, index: usize, given: &'a document::Title, share: f64) -> Result<Title<'a>> {
        let is_scripted = self.from_events.is_some();
        let (audience, links) = self.links(index, given)?;
        let curve = given.curve.as_ref().or(self.document.curve.as_ref()).ok_or_else(|| self.lacks(index, "curve"))?;
        let watching = || links.iter().filter(|link| link.count * share > 0.0);
        Ok(Title {
            index,
            name: given.name.clone().unwrap_or_else(|| format!("title {}", index + 1)),
            given,
            audience,
            is_scripted,
            curve,
            share,
            viewers: watching().fold(0.0, |sum, link| sum + link.count * share),
            fastest_kbps: watching().map(|link| link.kbps).fold(0.0, f64::max),
            min_top_kbps: given.min_top_kbps.map_or(0.0, Kbps::get),
            worth: self.worth(index, given, curve)?,
            links,
        })
    }

    fn lacks(&self, index: usize, part: &str) -> Error {
        let path = part_path(index, !self.document.titles.is_empty(), part);
        Error::missing(path, format!("found no {part}; give one in the title, or at the top level for all titles"))
    }

    fn links(&mut self, index: usize, given: &'a document::Title) -> Result<(Cow<'a, Audience>, Arc<Links>)> {
        let document = self.document;
        let audience = match self.from_events.take() {
            Some(audience) => Cow::Owned(audience),
            None => Cow::Borrowed(
                given.audience.as_ref().or(document.audience.as_ref()).ok_or_else(|| self.lacks(index, "audience"))?,
            ),
        };
        let own = given.audience.is_some();
        let links = match &self.shared_links {
            Some(links) if !own => links.clone(),
            _ => {
                let mut links =
                    audience.links(&conditions(document)).map_err(|e| e.under(&part_path(index, own, "audience")))?;
                if let Utility::Table(table) = &document.utility {
                    links.iter_mut().for_each(|link| link.class = table.row_of(link.kbps));
                }
                Arc::new(Links::new(links))
            }
        };
        if !own {
            self.shared_links = Some(links.clone());
        }
        self.rows += links.len();
        if self.rows > limits::ROWS_OVER_TITLES {
            let message = format!(
                "the titles' audiences hold over {} rows, counting a shared one for each title; give like clients one row with a count",
                limits::ROWS_OVER_TITLES
            );
            return Err(Error::over_limit("titles", message));
        }
        Ok((audience, links))
    }

    fn worth(&mut self, index: usize, given: &document::Title, curve: &'a Curve) -> Result<Worth<'a>> {
        let document = self.document;
        let located = |error: Error| error.under(&part_path(index, given.curve.is_some(), "curve"));
        let checked = QualityCurve::new(curve).map_err(located)?;
        let metric = *self.metric.get_or_insert(&curve.metric);
        if !metric.eq_ignore_ascii_case(&curve.metric) {
            let (found, first) = (words::quoted(&curve.metric), words::quoted(metric));
            let message = format!("found {found}, but the first title uses {first}; measure all titles in one metric");
            return Err(located(Error::invalid("metric", message)));
        }
        let lowest_quality = curve.points[0].1.get();
        // Quality is a divisor here, so it must not be vanishingly small either.
        if document.utility == Utility::Named(UtilityName::Afi) && lowest_quality < 1e-9 {
            let message = format!(
                "found {}; the afi utility needs quality above 0, so remove the point or choose another utility",
                words::exact(lowest_quality)
            );
            return Err(located(Error::invalid("points[0][1]", message)));
        }
        let by_quality = document.utility == Utility::Named(UtilityName::Quality);
        Ok(Worth {
            curve: checked,
            utility: &document.utility,
            overhead_kbps: overhead_kbps(document.layer_overhead_kbps.get(), document.delivery),
            outage: document.outage_utility.or(by_quality.then_some(document.outage_quality)).map_or(0.0, Score::get),
        })
    }
}
