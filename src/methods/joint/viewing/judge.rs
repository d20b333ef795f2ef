//! A ladder's figures for one title: quickly, on cohorts or on a sample of sessions, and exactly.

use std::sync::Arc;

use super::moves::Range;
use crate::methods::search::{Bias, Merging, Scorer, scorers_for};
use crate::plan::tally::{Sum, Tally};
use crate::plan::{Layer, TitlePlan, sent_kbps};
use crate::scenario::link::Link;
use crate::scenario::links::Links;
use crate::scenario::problem::{Problem, Title};
use crate::scenario::worth::Looks;

/// For each screen.
const MOST_COHORTS: usize = 256;
/// The segments of all the sessions that a search plays for one ladder, and the fewest sessions in each condition.
const MOST_SEGMENTS: usize = 24_000;
const LEAST_SESSIONS: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Figures {
    /// Utility over that of an outage, and the rate that is received, each summed over viewers.
    pub gain: f64,
    pub delivered_kbps: f64,
    pub sent_kbps: f64,
    /// In the worst condition.
    pub served_share: f64,
    pub stall_share: f64,
    /// The rate of the highest layer that has viewers.
    pub top_kbps: f64,
}

pub fn exact(problem: &Problem, title: &Title, layers: &[Layer]) -> Figures {
    let tally = Tally::new(problem, title, &TitlePlan::Layers(layers.to_vec()));
    let joined = (0..layers.len()).filter(|&index| tally.cluster(Some(index)).viewers > 0.0);
    let is_played = problem.player().is_some();
    Figures {
        gain: tally.sum(Sum::Utility) - title.worth.outage * title.links.viewers * title.share,
        delivered_kbps: tally.sum(Sum::ReceivedKbps),
        sent_kbps: sent_kbps(layers, problem.delivery),
        served_share: tally.least_served().0,
        stall_share: if is_played { tally.most_stalled() } else { 0.0 },
        top_kbps: if is_played { layers.last() } else { joined.max().map(|top| &layers[top]) }
            .map_or(0.0, |top| top.source_kbps),
    }
}

/// What the judges look at. With a player: the problem with a sample of its sessions. Else: one for each screen, with its links alone.
pub fn parts<'a>(problem: &Problem<'a>) -> Vec<Problem<'a>> {
    let part = |links_of: &dyn Fn(&Title) -> Vec<Link>| {
        let mut part = problem.clone();
        Title::relink(&mut part.titles, &links_of);
        part
    };
    match problem.player() {
        Some(player) => vec![part(&|title| sample(&title.links, MOST_SEGMENTS / player.segments()))],
        None => {
            let on = |screen: usize| {
                part(&|title| title.links.iter().filter(|link| usize::from(link.screen) == screen).copied().collect())
            };
            (0..problem.screens.len().max(1)).map(on).collect()
        }
    }
}

/// About `most` links: in each condition and on each screen, those at even steps through the viewers, by bandwidth.
fn sample(links: &Arc<Links>, most: usize) -> Vec<Link> {
    if links.len() <= most {
        return links.to_vec();
    }
    let mut kinds: Vec<(u8, u8)> = links.iter().map(|link| (link.condition, link.screen)).collect();
    kinds.sort_unstable();
    kinds.dedup();
    let (each, mut sampled) = ((most / kinds.len()).max(LEAST_SESSIONS), Vec::new());
    for kind in kinds {
        let own = || {
            links
                .by_speed()
                .iter()
                .map(|&row| &links[row as usize])
                .filter(|link| (link.condition, link.screen) == kind)
        };
        let (step, mut owed) = (own().map(|link| link.heads).sum::<f64>() / each as f64, 0.0);
        for link in own().filter(|link| link.heads > 0.0) {
            owed += link.heads;
            let heads = (owed / step).round() * step;
            owed -= heads;
            sampled.extend((heads > 0.0).then_some(Link { heads, count: link.count * heads / link.heads, ..*link }));
        }
    }
    sampled
}

/// One screen's viewers of a title.
pub struct Watchers<'a> {
    scorer: Scorer<'a>,
    /// For each condition, each cohort's share of all the title's viewers.
    shares: Vec<Vec<f64>>,
}

pub enum Judge<'a> {
    Playing(&'a Problem<'a>, &'a Title<'a>),
    Steady(&'a Problem<'a>, Vec<Watchers<'a>>),
}

impl<'a> Judge<'a> {
    /// One for each title.
    pub fn all(problem: &'a Problem, parts: &'a [Problem], ranges: &[Range]) -> Vec<Self> {
        if problem.player().is_some() {
            return parts[0].titles.iter().map(|title| Self::Playing(&parts[0], title)).collect();
        }
        let is_promised = problem.promised_share() > 0.0;
        let merging = Merging {
            ceiling_kbps: problem.packets.kbps(ranges.iter().map(|range| range.longest).max().unwrap_or(0)),
            grid: Some(problem.packets),
            most: MOST_COHORTS,
            bias: if is_promised { Bias::Cautious } else { Bias::Typical },
        };
        let mut titles: Vec<Vec<Watchers>> = problem.titles.iter().map(|_| Vec::new()).collect();
        for scorer in parts.iter().flat_map(|part| scorers_for(part, merging, is_promised)) {
            let (own, mut shares) = (scorer.title, scorer.cohorts().shares_by_condition.clone());
            for (condition, shares) in (0..).zip(&mut shares) {
                let heads = |title: &Title| {
                    title.links.iter().filter(|link| link.condition == condition).map(|link| link.heads).sum::<f64>()
                };
                let part = heads(own) / heads(&problem.titles[own.index]);
                shares.iter_mut().for_each(|share| *share *= part);
            }
            titles[own.index].push(Watchers { scorer, shares });
        }
        titles.into_iter().map(|screens| Self::Steady(problem, screens)).collect()
    }

    /// The work of judging one ladder, in about nanoseconds.
    pub fn steps(&self) -> f64 {
        match self {
            Self::Playing(problem, title) => {
                5000.0 + 40.0 * (title.links.len() * problem.player().map_or(0, |player| player.segments())) as f64
            }
            Self::Steady(problem, screens) => {
                let cohorts: usize = screens.iter().map(|screen| screen.scorer.viewers.len() + 100).sum();
                (cohorts * problem.max_layers) as f64 * if problem.is_lossless() { 2.0 } else { 4.0 }
            }
        }
    }

    pub fn figures(&self, layers: &[Layer], looks: &Looks) -> Figures {
        let (problem, screens) = match self {
            Self::Playing(problem, title) => return exact(problem, title, layers),
            Self::Steady(problem, screens) => (problem, screens),
        };
        let mut figures = Figures { sent_kbps: sent_kbps(layers, problem.delivery), ..Figures::default() };
        let mut served = vec![0.0; problem.conditions.len().max(1)];
        for (screen, Watchers { scorer, shares }) in screens.iter().enumerate() {
            let (worth, cohorts) = (&scorer.title.worth, &scorer.cohorts().list);
            // Each cohort's gain and layer. A gain of 0 is enough to join.
            let mut best = vec![(-f64::MIN_POSITIVE, None); cohorts.len()];
            for (index, (layer, quality)) in layers.iter().zip(looks.on(screen)).enumerate() {
                let Some(quality) = quality.filter(|&quality| worth.is_suiting(quality)) else { continue };
                let (values, column) = (worth.values_at(quality, layer.source_kbps, index + 1), scorer.column(layer));
                let weights = cohorts.iter().zip(scorer.scaled.iter().zip(&scorer.viewers));
                for ((best, &chance), (cohort, (scaled, viewers))) in best.iter_mut().zip(column.iter()).zip(weights) {
                    let gain = chance * (values[cohort.class] * scaled - worth.outage * viewers);
                    if gain > best.0 && chance > 0.0 {
                        *best = (gain, Some(layer));
                    }
                }
            }
            for (cohort, &(gain, layer)) in best.iter().enumerate() {
                let Some(layer) = layer else { continue };
                figures.gain += gain;
                figures.delivered_kbps += scorer.viewers[cohort] * problem.packets.kbps(layer.code.n);
                figures.top_kbps =
                    figures.top_kbps.max(if scorer.viewers[cohort] > 0.0 { layer.source_kbps } else { 0.0 });
                served
                    .iter_mut()
                    .zip(shares)
                    .for_each(|(served, shares)| *served += shares.get(cohort).unwrap_or(&0.0));
            }
        }
        Figures { served_share: served.into_iter().fold(1.0, f64::min), ..figures }
    }
}
