//! Checks a scenario's titles, and gives each its links in every condition.

use std::borrow::Cow;
use std::sync::Arc;

use super::audience::{Adjustments, Audience};
use super::bandwidth::{Bandwidth, Steps};
use super::conditions::{self, Condition, Scaling};
use super::curve::{Curve, QualityCurve};
use super::document::{self, Delivery, Document};
use super::link::Link;
use super::links::Links;
use super::problem::{Title, Traces};
use super::sizes::Sizes;
use super::utility::{Utility, UtilityName};
use super::worth::Worth;
use super::{screens, script};
use crate::error::{Error, ErrorCode, Result, Warning};
use crate::lean::IS_LEAN;
use crate::limits;
use crate::units::{Kbps, Probability, Score, Skew, fits};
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

/// The titles, and the metric that they share. There is at least one of `conditions`.
pub fn read<'a>(
    document: &'a Document,
    conditions: &'a [Condition],
    adjustments: Adjustments,
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<Title<'a>>, &'a str)> {
    let given = if document.titles.is_empty() { &IMPLIED_TITLE } else { document.titles.as_slice() };
    limits::check_count("titles", given.len(), "titles", limits::TITLES)?;
    if let Utility::Table(table) = &document.utility {
        table.check().map_err(|e| e.under("utility"))?;
    }
    let shares = shares(given, document.zipf_skew.map_or(0.0, Skew::get), warnings)?;
    let from_events = script::audience(document, warnings)?;
    screens::check(&document.screens)?;
    let mut curves = given.iter().filter_map(|title| title.curve.as_ref().or(document.curve.as_ref()));
    let has_screens = !document.screens.is_empty() && curves.any(Curve::has_resolutions);
    if !IS_LEAN && !has_screens && !document.screens.is_empty() && !screens::are_assumed(&document.screens) {
        let message = "the screens are not used, since the curve has no resolutions; measure it at several, or remove the screens";
        warnings.push(Warning::new("screens_unused", "screens", message));
    }
    let mut reader = TitleReader {
        document,
        conditions,
        adjustments,
        has_screens,
        from_events,
        shared_links: None,
        metric: None,
        rows: 0,
    };
    let mut titles = (given.iter().zip(shares).enumerate())
        .map(|(index, (title, share))| reader.read(index, title, share))
        .collect::<Result<Vec<_>>>()?;
    if titles.iter().all(|title| title.viewers == 0.0) {
        return Err(Error::new(ErrorCode::EmptyAudience, "titles", "found no viewers; give a title a share above 0"));
    }
    let is_replaceable = titles.iter().any(|title| title.viewers > 0.0 && !title.conditions.is_empty());
    if let Some(index) = conditions.iter().position(|condition| condition.audience.is_some() && !is_replaceable) {
        let message =
            "it replaces the top-level audience, which no title uses; remove it, or the titles' own audiences";
        return Err(Error::invalid(format!("conditions[{index}].audience"), message));
    }
    let metric = reader.metric.unwrap_or_default();
    if !IS_LEAN && document.player.is_some() {
        add_traces(&mut titles, conditions.len())?;
    } else if let Some(title) = with_unplayed_traces(&titles) {
        let message = format!(
            "{} has traces, but without a player only their means are used; set player to {{}} to play them",
            title.audience_path
        );
        warnings.push(Warning::new("traces_unplayed", "player", message));
    }
    if conditions.len() > 1 {
        weigh(&mut titles, conditions);
    }
    Ok((titles, metric))
}

fn with_unplayed_traces<'t, 'a>(titles: &'t [Title<'a>]) -> Option<&'t Title<'a>> {
    let first_sharing = titles.iter().position(|title| title.given.audience.is_none());
    let mut distinct = titles.iter().filter(|own| own.given.audience.is_some() || Some(own.index) == first_sharing);
    distinct.find(|title| title.audience.clients.iter().any(|client| client.trace().is_some()))
}

/// Prepares the traces of each audience once.
fn add_traces(titles: &mut [Title], conditions: usize) -> Result<()> {
    let (mut known, mut steps) = (Vec::<(String, Traces)>::new(), 0);
    for title in titles {
        for condition in 0..conditions {
            let (audience, path) = title.audience_in(condition as u8);
            let place = known.iter().position(|own| own.0 == path).unwrap_or(known.len());
            if place == known.len() {
                steps +=
                    audience.clients.iter().flat_map(|client| client.trace()).map(|trace| trace.len()).sum::<usize>();
                limits::check_count(&path, steps, "steps in traces", limits::TRACE_STEPS)?;
                let prepared = |trace: &Steps| Bandwidth::new(trace.iter().map(|step| (step.0.get(), step.1.get())));
                known.push((path.into(), audience.clients.iter().map(|client| client.trace().map(prepared)).collect()));
            }
            title.traces.push(known[place].1.clone());
        }
    }
    Ok(())
}

/// Makes each link count for its condition's weight.
fn weigh(titles: &mut [Title], conditions: &[Condition]) {
    let mut viewers = vec![0.0; conditions.len()];
    for (index, title) in titles.iter().enumerate() {
        let is_sharing = |other: &&Title| Arc::ptr_eq(&other.links, &title.links);
        if !titles[..index].iter().any(|earlier| is_sharing(&earlier)) {
            let share: f64 = titles.iter().filter(is_sharing).map(|own| own.share).sum();
            title.links.iter().for_each(|link| viewers[usize::from(link.condition)] += link.heads * share);
        }
    }
    let factors = conditions::count_factors(conditions, &viewers);
    let weighted = |link: &Link| Link { count: link.heads * factors[usize::from(link.condition)], ..*link };
    Title::relink(titles, &|title| title.links.iter().map(weighted).collect());
}

pub fn overhead_kbps(of_a_layer: f64, delivery: Delivery) -> f64 {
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
    conditions: &'a [Condition],
    adjustments: Adjustments,
    /// Whether screens make a difference to any title.
    has_screens: bool,
    from_events: Option<Audience>,
    shared_links: Option<Arc<Links>>,
    metric: Option<&'a str>,
    rows: usize,
}

impl<'a> TitleReader<'a> {
    fn read(&mut self, index: usize, given: &'a document::Title, share: f64) -> Result<Title<'a>> {
        let (is_scripted, own) = (self.from_events.is_some(), given.audience.is_some());
        let (audience, audience_path) = self.audience(index, given)?;
        let curve = given.curve.as_ref().or(self.document.curve.as_ref()).ok_or_else(|| self.lacks(index, "curve"))?;
        let mut title = Title {
            index,
            name: given.name.clone().unwrap_or_else(|| format!("title {}", index + 1)),
            given,
            audience,
            audience_path,
            conditions: if own || is_scripted { &[] } else { self.conditions },
            is_scripted,
            curve,
            share,
            viewers: 0.0,
            fastest_kbps: 0.0,
            min_top_kbps: given.min_top_kbps.map_or(0.0, Kbps::get),
            worth: self.worth(index, given, curve)?,
            links: Arc::new(Links::new(Vec::new())),
            traces: Vec::new(),
        };
        let links = match &self.shared_links {
            Some(links) if !own => links.clone(),
            _ => {
                let links = self.links(&title)?;
                self.rows += links.len();
                Arc::new(Links::new(links))
            }
        };
        if !own {
            self.shared_links = Some(links.clone());
        }
        title.set_links(links);
        if let Some(quality) = self.document.promise.and_then(|promise| promise.min_quality) {
            (title.worth.suiting_kbps, title.worth.suiting_quality) =
                (suiting_kbps(&title, quality.get())?, quality.get());
        }
        self.document.rungs.map_or(Ok(()), |rungs| rungs.check(&title))?;
        Ok(title)
    }

    fn lacks(&self, index: usize, part: &str) -> Error {
        let path = part_path(index, !self.document.titles.is_empty(), part);
        Error::missing(path, format!("found no {part}; give one in the title, or at the top level for all titles"))
    }

    /// The title's audience, and its path. The top level needs none if every condition brings its own.
    fn audience(&mut self, index: usize, given: &'a document::Title) -> Result<(Cow<'a, Audience>, String)> {
        let path = part_path(index, given.audience.is_some(), "audience");
        let is_replaced = self.conditions.iter().all(|condition| condition.audience.is_some());
        match (self.from_events.take(), &given.audience, &self.conditions[0].audience, &self.document.audience) {
            (Some(scripted), ..) => Ok((Cow::Owned(scripted), path)),
            (_, None, Some(first), _) if is_replaced => Ok((Cow::Borrowed(first), "conditions[0].audience".into())),
            (_, Some(audience), ..) | (.., Some(audience)) => Ok((Cow::Borrowed(audience), path)),
            _ => Err(self.lacks(index, "audience")),
        }
    }

    fn links(&self, title: &Title) -> Result<Vec<Link>> {
        let mut all = Vec::new();
        for (index, condition) in (0..).zip(self.conditions) {
            let (audience, path) = title.audience_in(index);
            let mut links = audience.links(&self.adjustments).map_err(|error| error.under(&path))?;
            if self.has_screens && !IS_LEAN {
                links = audience.on_screens(links, &self.document.screens).map_err(|error| error.under(&path))?;
            } else if audience.names_screens() {
                let is_known = |link: &Link| audience.screen_of(link.origin, &self.document.screens).map(drop);
                links.iter().try_for_each(is_known).map_err(|error| error.under(&path))?;
            }
            let scaling = condition.scaling();
            if index > 0 || scaling != Scaling::NONE || title.worth.classes() > 1 {
                for link in &mut links {
                    *link = title.worth.classified(Link { condition: index, ..scaling.of(link, &self.adjustments) });
                }
            }
            check_rows(self.rows + all.len() + links.len())?;
            // Moved where it can be, since a list may be a hundred megabytes.
            if all.is_empty() { all = links } else { all.append(&mut links) }
        }
        Ok(all)
    }

    fn worth(&mut self, index: usize, given: &document::Title, curve: &'a Curve) -> Result<Worth<'a>> {
        let document = self.document;
        let located = |error: Error| error.under(&part_path(index, given.curve.is_some(), "curve"));
        let sizes = if IS_LEAN { None } else { Sizes::new(curve, &document.screens).map_err(located)? };
        let checked = sizes.as_ref().map_or_else(|| QualityCurve::new(curve), Sizes::envelope).map_err(located)?;
        let metric = *self.metric.get_or_insert(&curve.metric);
        if !metric.eq_ignore_ascii_case(&curve.metric) {
            let (found, first) = (words::quoted(&curve.metric), words::quoted(metric));
            let message = format!("found {found}, but the first title uses {first}; measure all titles in one metric");
            return Err(located(Error::invalid("metric", message)));
        }
        let lowest_quality = checked.range().0;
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
            sizes: sizes.map(Arc::new),
            utility: &document.utility,
            overhead_kbps: overhead_kbps(document.layer_overhead_kbps.get(), document.delivery),
            outage: document.outage_utility.or(by_quality.then_some(document.outage_quality)).map_or(0.0, Score::get),
            suiting_kbps: 0.0,
            suiting_quality: 0.0,
            header_factor: self.adjustments.header_factor,
        })
    }
}

fn check_rows(rows: usize) -> Result<()> {
    if rows <= limits::HELD_ROWS {
        return Ok(());
    }
    let message = format!(
        "the titles' audiences hold over {} rows, counting each once for every condition; give like clients one row with a count",
        limits::HELD_ROWS
    );
    Err(Error::over_limit("titles", message))
}

fn suiting_kbps(title: &Title, min_quality: f64) -> Result<f64> {
    let curves = || title.worth.sizes().into_iter().flat_map(Sizes::curves).chain([&title.worth.curve]);
    curves().filter_map(|curve| curve.kbps_for(min_quality)).reduce(f64::min).ok_or_else(|| {
        let best = curves().map(|curve| curve.range().1).fold(f64::MIN, f64::max);
        let message = format!(
            "found {}, but the curve of {} ends at {}, so no layer could keep the promise; promise less, or add a higher point",
            words::exact(min_quality),
            words::quoted(&title.name),
            words::exact(best)
        );
        Error::invalid("promise.min_quality", message)
    })
}
