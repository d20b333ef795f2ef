//! The comparison of methods.

use super::{Presented, View, figures};
use crate::plan::report::PlanKind;
use crate::questions::compare::{CompareRequest, Compared, Comparison};
use crate::questions::groups::ViewerGroup;
use crate::questions::scores::{Scored, Scores};
use crate::scenario::Scenario;
use crate::words;

/// What each method does, by the start of its label. The first that matches is taken.
const DOES: &[(&str, &str)] = &[
    ("Joint", "chooses rates, parity and clusters together"),
    ("Layering, equal", "gives each title an equal part of the budget, and the best rates for no loss within it"),
    ("Layering", "chooses the best rates for links that lose nothing, and adds no parity"),
    ("Separate", "chooses the rates first, then one parity share for all layers"),
    ("Exponential, equal", "gives each title an equal part of the budget, and rates that rise by one multiple"),
    ("Exponential", "makes each rate the same multiple of the one below"),
    ("Ladder", "sends the rates that you gave"),
    ("Fixed", "sends the layers and parity that you gave"),
    ("Clusters, descent", "chooses clusters and their codes in turn, until neither gains"),
    ("Clusters", "offers a few rates, each with codes for different loss, by an exact search"),
    ("Uniform FEC, mid", "has one code for all, made for the middle of the range of loss"),
    ("Uniform FEC, mean", "has one code for all, made for the mean loss"),
    ("UEP, slowest", "protects each layer for the slowest viewer of its group"),
    ("UEP, single", "protects all that is above the base alike"),
    ("UEP", "guarantees a base, and protects lower layers more than higher ones"),
    ("Unicast, round", "sends each viewer a stream of their own, in equal shares of the budget"),
    ("Unicast", "sends each viewer a stream of their own, and passes what slow links cannot take to the rest"),
    ("Relay", "feeds a few viewers in each of three classes, who forward to the rest"),
    ("No relay, equal share", "feeds every viewer itself, in equal shares of the budget"),
    ("No relay, equal quality", "feeds every viewer itself, at one quality as far as each link goes"),
];

impl Presented for CompareRequest {
    fn view(&self, scenario: &Scenario, comparison: &Comparison, _: usize) -> View {
        view(
            comparison.results.iter().map(Compared::scored).collect(),
            &comparison.groups,
            &scenario.document.method.label(),
        )
    }
}

/// `chosen` is the label of the scenario's own method.
pub fn view(tried: Vec<Scored>, groups: &[ViewerGroup], chosen: &str) -> View {
    let ran: Vec<&Scores> = tried.iter().flatten().collect();
    let mut best_first = ran.clone();
    best_first.sort_by(|a, b| b.mean_utility.total_cmp(&a.mean_utility));
    let mut assuming: Vec<_> = ran.iter().filter_map(|ran| Some((&ran.label, ran.assumes.as_ref()?))).collect();
    assuming.dedup_by_key(|(_, assumes)| *assumes);
    let placed: Vec<_> =
        tried.iter().enumerate().filter_map(|(index, own)| Some((index, own.as_ref().ok()?))).collect();
    let boundaries = ran.first().and_then(|first| figures::groups::boundaries(groups, &first.label));
    let figures =
        [figures::compare::figure(ran.clone(), chosen), boundaries, figures::groups::quality(groups, &placed)];
    View {
        notes: (best_first.into_iter().map(described))
            .chain(assuming.iter().map(|(label, assumes)| format!("* {label}: {assumes}")))
            .chain(
                ran.iter()
                    .any(|ran| ran.is_in_breach)
                    .then(|| "† It breaks the promise, the cap on egress or a rule for rungs.".into()),
            )
            .chain(above_joint(&ran))
            .collect(),
        figures: figures.into_iter().flatten().collect(),
        refusals: tried.into_iter().filter_map(Result::err).collect(),
        ..View::default()
    }
}

/// Why a method that keeps to the same limits can beat `joint`, and its bound.
fn above_joint(ran: &[&Scores]) -> Option<String> {
    let joint = ran.iter().find(|ran| ran.method == "joint" && !ran.is_in_breach)?.mean_utility;
    let is_rival = |ran: &&&Scores| {
        ran.kind == PlanKind::Layers && !ran.is_in_breach && !["uep", "fixed"].contains(&ran.method.as_str())
    };
    let above = ran.iter().filter(is_rival).find(|ran| ran.mean_utility > joint + 1e-3 * joint.abs())?;
    Some(format!(
        "{} scores above Joint, whose layers are whole packets. Its own rates leave packets part-filled, which fits narrow links more closely; a smaller packet_bytes or a longer block_ms lets Joint do the same.",
        above.label
    ))
}

/// What a method does and, where it serves few, why.
fn described(ran: &Scores) -> String {
    let does = DOES.iter().find(|(start, _)| ran.label.starts_with(start)).map_or("", |(_, does)| does);
    let (share, cause) = if ran.over_failure_limit_share > ran.unserved_share / 2.0 {
        (ran.over_failure_limit_share, "their blocks would fail more often than the limit allows")
    } else if ran.kind == PlanKind::Streams {
        (ran.unserved_share, "the budget or their link has no room for a stream of their own")
    } else if ran.layers == 0 {
        (ran.unserved_share, "it can make no layer that both fits a link and meets the limit on failure")
    } else {
        (ran.unserved_share, "none of its layers suits their links")
    };
    let why = if ran.unserved_share > 0.5 {
        format!(
            " It scores {}: {} of viewers get no video, because {cause}.",
            words::score(ran.mean_utility),
            words::percent(share)
        )
    } else {
        String::new()
    };
    format!("{}: {does}.{why}", ran.label)
}
