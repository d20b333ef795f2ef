//! The one evaluator. Every figure in a result comes from here, whatever made the plan.

use std::ops::Range;

use super::{Layer, PriorityPlan, Streams, TitlePlan, playback};
use crate::lean::IS_LEAN;
use crate::loss::{Channel, Code, Gop, within_limit};
use crate::order;
use crate::scenario::link::Link;
use crate::scenario::problem::{Problem, Title};
use crate::scenario::worth::Looks;
use crate::units::fits;

/// What one link gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    pub service: Service,
    /// The chance that a block of its layer fails; 1 if it has no layer.
    pub failure: f64,
    /// The share of time in which its picture is frozen; 0 if it has no layer.
    pub frozen: f64,
    /// Expected over blocks, as is `quality`.
    pub utility: f64,
    pub quality: f64,
    /// What it sees: `quality`, or where no layer suits it, that of the best layer that fits.
    pub seen_quality: f64,
    /// Source and parity that cross the link.
    pub received_kbps: f64,
}

/// The layer that a link joins, or why it joins none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Service {
    /// An index into the title's layers. In a priority block, the highest that decodes at least half the time.
    Layer(u8),
    /// This part of the link's viewers have streams of their own.
    Stream(f64),
    /// The server has no stream for it.
    NotAdmitted,
    TooSlow,
    /// The layers that fit the link are under the promised quality.
    UnderMinQuality,
    /// A layer of that quality fits the link, but fails too often.
    OverFailureLimit,
    /// A layer suits the link, but never decodes or is worth less than playing nothing.
    NotWorthJoining,
}

impl Outcome {
    pub fn layer(&self) -> Option<usize> {
        match self.service {
            Service::Layer(index) => Some(index.into()),
            _ => None,
        }
    }

    /// The part of the link's viewers who play something.
    pub fn served_share(&self) -> f64 {
        match self.service {
            Service::Layer(_) => 1.0,
            // A quotient of two counts may miss 1 by rounding alone.
            Service::Stream(share) if share > 1.0 - 1e-12 => 1.0,
            Service::Stream(share) => share,
            _ => 0.0,
        }
    }

    pub fn unserved(problem: &Problem, title: &Title) -> Self {
        Self {
            service: Service::TooSlow,
            failure: 1.0,
            frozen: 0.0,
            utility: title.worth.outage,
            quality: problem.outage_quality,
            seen_quality: problem.outage_quality,
            received_kbps: 0.0,
        }
    }
}

/// The outcome of each of a title's links, in their order.
pub fn evaluate(problem: &Problem, title: &Title, plan: &TitlePlan) -> Vec<Outcome> {
    let mut outcomes = Vec::with_capacity(title.links.len());
    in_batches(problem, title, plan, 0..title.links.len(), &mut |_, own| outcomes.extend_from_slice(own));
    outcomes
}

/// The spans of a title's rows that can be evaluated apart. They do not depend on the number of cores.
pub fn spans(problem: &Problem, title: &Title, plan: &TitlePlan) -> Vec<Range<usize>> {
    const SPAN_ROWS: usize = 1 << 16;
    let (rows, is_whole) = (title.links.len(), problem.player().is_some() || matches!(plan, TitlePlan::Streams(_)));
    let each = if is_whole { rows.max(1) } else { SPAN_ROWS };
    (0..rows).step_by(each).map(|start| start..rows.min(start + each)).collect()
}

/// Shows `visit` the links of one of the [`spans`], or of all, with their outcomes. It holds few at a time.
pub fn in_batches(
    problem: &Problem,
    title: &Title,
    plan: &TitlePlan,
    span: Range<usize>,
    visit: &mut dyn FnMut(&[Link], &[Outcome]),
) {
    const BATCH_ROWS: usize = 1024;
    let links = &title.links[span];
    match (plan, problem.player()) {
        (TitlePlan::Layers(layers), Some(player)) => visit(links, &playback::evaluate(problem, player, title, layers)),
        (TitlePlan::Layers(layers), None) => {
            let failures = |index: usize, channels: &[Channel]| {
                problem.codes.failures(channels, layers[index].code, f64::MIN_POSITIVE)
            };
            for batch in links.chunks(BATCH_ROWS) {
                visit(batch, &evaluate_layers_with(problem, title, batch, layers, &failures));
            }
        }
        _ if IS_LEAN => unreachable!("the first load makes only plans of layers"),
        (TitlePlan::Priority(plan), _) => {
            links.chunks(8 * BATCH_ROWS).for_each(|batch| visit(batch, &evaluate_priority(problem, title, batch, plan)))
        }
        (TitlePlan::Streams(streams), _) => visit(links, &evaluate_streams(problem, title, streams)),
    }
}

/// The sum of `figure` over a title's viewers.
pub fn total(title: &Title, outcomes: &[Outcome], figure: impl Fn(&Outcome) -> f64) -> f64 {
    title.links.iter().zip(outcomes).fold(0.0, |sum, (link, outcome)| sum + link.count * figure(outcome)) * title.share
}

pub fn looks_of(title: &Title, layers: &[Layer]) -> Looks {
    title.worth.looks(layers.iter().map(|layer| (layer.source_kbps, layer.resolution)))
}

/// What one layer is to the viewers with one screen.
struct Offer {
    quality: f64,
    /// For each class.
    values: Vec<f64>,
    has_quality: bool,
}

/// A layer's quality, and its value to each class of client.
fn worth_of(title: &Title, source_kbps: f64, layers: usize) -> (f64, Vec<f64>) {
    let worth = &title.worth;
    worth
        .quality(source_kbps, layers)
        .zip(worth.values(source_kbps, layers))
        .expect("a plan holds only playable layers")
}

/// `failures` gives the block failure of the layer at an index on each channel, so that each layer may have its own family.
pub fn evaluate_layers_with(
    problem: &Problem,
    title: &Title,
    links: &[Link],
    layers: &[Layer],
    failures: &dyn Fn(usize, &[Channel]) -> Vec<f64>,
) -> Vec<Outcome> {
    let (worth, gop) = (&title.worth, problem.gop());
    let mut outcomes = vec![Outcome::unserved(problem, title); links.len()];
    let scales: Vec<f64> = links.iter().map(|link| worth.scale(link.kbps)).collect();
    let looks = looks_of(title, layers);
    // For links that no layer suits, the utility of what they would see anyway.
    let mut unsuited = vec![f64::NEG_INFINITY; links.len()];
    // From the top down, so that most links never need the failure of the layers under theirs.
    for (index, layer) in layers.iter().enumerate().rev() {
        let offer = |screen: usize| {
            let (quality, kbps) = (looks.on(screen)[index]?, layer.source_kbps);
            let has_quality =
                if looks.sizes.is_empty() { worth.suits(kbps, index + 1) } else { worth.is_suiting(quality) };
            Some(Offer { quality, values: worth.values_at(quality, kbps, index + 1), has_quality })
        };
        let offers: Vec<Option<Offer>> = (0..looks.screens()).map(offer).collect();
        let offer_to = |i: usize| offers[usize::from(links[i].screen).min(offers.len() - 1)].as_ref();
        let utility_to =
            |i: usize| offer_to(i).map_or(f64::NAN, |offer| scales[i] * offer.values[worth.class(&links[i])]);
        let total_kbps = layer.total_kbps();
        let may_join = |&i: &usize| {
            fits(total_kbps, links[i].kbps)
                && offer_to(i).is_some()
                && (outcomes[i].layer().is_none() || utility_to(i) >= outcomes[i].utility)
        };
        let candidates: Vec<usize> = (0..links.len()).filter(may_join).collect();
        let channels: Vec<Channel> = candidates.iter().map(|&i| links[i].channel()).collect();
        for (i, failure) in candidates.into_iter().zip(failures(index, &channels)) {
            let (outcome, Some(&Offer { quality, has_quality, .. })) = (&mut outcomes[i], offer_to(i)) else {
                continue;
            };
            let frozen = gop.frozen(failure);
            let utility = (1.0 - frozen) * utility_to(i) + frozen * worth.outage;
            let quality = (1.0 - frozen) * quality + frozen * problem.outage_quality;
            if !(has_quality && within_limit(failure, problem.max_block_failure)) {
                if matches!(outcome.service, Service::TooSlow | Service::UnderMinQuality | Service::OverFailureLimit) {
                    if has_quality {
                        outcome.service = Service::OverFailureLimit;
                    } else if outcome.service == Service::TooSlow {
                        outcome.service = Service::UnderMinQuality;
                    }
                    if utility >= unsuited[i] {
                        (unsuited[i], outcome.seen_quality) = (utility, quality);
                    }
                }
            } else if failure < 1.0
                && utility_to(i) >= worth.outage
                && (outcome.layer().is_none() || utility >= outcome.utility)
            {
                *outcome = Outcome {
                    service: Service::Layer(index as u8),
                    failure,
                    frozen,
                    utility,
                    quality,
                    seen_quality: quality,
                    received_kbps: total_kbps,
                };
            } else if outcome.layer().is_none() {
                (outcome.service, outcome.seen_quality) = (Service::NotWorthJoining, problem.outage_quality);
            }
        }
    }
    outcomes
}

fn evaluate_priority(problem: &Problem, title: &Title, links: &[Link], plan: &PriorityPlan) -> Vec<Outcome> {
    let (worth, gop) = (&title.worth, problem.gop());
    let rates = plan.source_rates(problem);
    let layers: Vec<_> = (1..).zip(&rates).map(|(count, &kbps)| worth_of(title, kbps, count)).collect();
    let unserved = Outcome::unserved(problem, title);
    let outcome_of = |link: &Link, taken: usize, base_failure: f64, stripe_failures: &mut dyn Iterator<Item = f64>| {
        let (scale, class) = (worth.scale(link.kbps), worth.class(link));
        let (mut quality, mut value) = (layers[0].0, layers[0].1[class]);
        let (mut usual_layer, mut failure) = (0, base_failure);
        let frozen = gop.frozen(base_failure);
        for (i, stripe_failure) in stripe_failures.enumerate() {
            let either_fails = base_failure + (1.0 - base_failure) * stripe_failure;
            // Of the time in which the base is seen, the share in which this stripe is too.
            let seen = if gop == Gop(1) || frozen == 1.0 {
                1.0 - stripe_failure
            } else {
                (1.0 - gop.frozen(either_fails)) / (1.0 - frozen)
            };
            quality += seen * (layers[i + 1].0 - layers[i].0);
            value += seen * (layers[i + 1].1[class] - layers[i].1[class]);
            if stripe_failure <= 0.5 {
                (usual_layer, failure) = (i + 1, either_fails);
            }
        }
        let seen_quality = (1.0 - frozen) * quality + frozen * problem.outage_quality;
        if !within_limit(base_failure, problem.max_block_failure) {
            return Outcome { service: Service::OverFailureLimit, seen_quality, ..unserved };
        }
        if !worth.suits(rates[usual_layer], usual_layer + 1) {
            return Outcome { service: Service::UnderMinQuality, seen_quality, ..unserved };
        }
        if base_failure == 1.0 || scale * value < worth.outage {
            return Outcome { service: Service::NotWorthJoining, ..unserved };
        }
        Outcome {
            service: Service::Layer(usual_layer as u8),
            failure,
            frozen,
            utility: (1.0 - frozen) * scale * value + frozen * worth.outage,
            quality: seen_quality,
            seen_quality,
            received_kbps: problem.packets.kbps(plan.base.n + taken),
        }
    };
    let link = |row: &u32| &links[*row as usize];
    let taken_by = |row: &u32| plan.taken(problem.packets.within(link(row).kbps));
    let mut outcomes = vec![unserved; links.len()];
    // Links that take as many packets have the same codes, so the kernel does several at once.
    let by_speed = order::ranked(links.iter().map(|link| link.kbps).collect());
    for rows in by_speed.chunk_by(|a, b| taken_by(a) == taken_by(b)) {
        let Some(taken) = taken_by(&rows[0]) else { continue };
        let channels: Vec<Channel> = rows.iter().map(|row| link(row).channel()).collect();
        let stripes = plan.stripes.iter().take_while(|stripe| stripe.k <= taken);
        let codes = std::iter::once(plan.base).chain(stripes.map(|stripe| Code { k: stripe.k, n: taken }));
        let failures: Vec<Vec<f64>> =
            codes.map(|code| problem.codes.failures(&channels, code, f64::MIN_POSITIVE)).collect();
        for (i, row) in rows.iter().enumerate() {
            let of_stripes = &mut failures[1..].iter().map(|failures| failures[i]);
            outcomes[*row as usize] = outcome_of(link(row), taken, failures[0][i], of_stripes);
        }
    }
    outcomes
}

fn evaluate_streams(problem: &Problem, title: &Title, streams: &Streams) -> Vec<Outcome> {
    let worth = &title.worth;
    let unserved = |link: &Link| {
        let service = if fits(worth.lowest_kbps(1), link.kbps) { Service::NotAdmitted } else { Service::TooSlow };
        Outcome { service, ..Outcome::unserved(problem, title) }
    };
    let mut outcomes: Vec<Outcome> = title.links.iter().map(unserved).collect();
    for portion in &streams.portions {
        let (link, outcome) = (&title.links[portion.link], &mut outcomes[portion.link]);
        outcome.received_kbps += portion.share * portion.carried_kbps;
        if let Some((quality, value)) =
            worth.quality(portion.video_kbps, 1).zip(worth.value(worth.class(link), portion.video_kbps, 1))
        {
            outcome.seen_quality += portion.share * (quality - problem.outage_quality);
            if !worth.suits(portion.video_kbps, 1) {
                if outcome.served_share() == 0.0 {
                    outcome.service = Service::UnderMinQuality;
                }
                continue;
            }
            outcome.service = Service::Stream(outcome.served_share() + portion.share);
            outcome.failure = 0.0;
            outcome.utility += portion.share * (worth.scale(link.kbps) * value - worth.outage);
            outcome.quality += portion.share * (quality - problem.outage_quality);
        }
    }
    outcomes
}
