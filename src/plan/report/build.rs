//! Sums the evaluator's outcomes into a report.

use super::{
    BaseReport, BlockReport, ConditionReport, IterationReport, LayerReport, PlanKind, Report, StripeReport, TitleReport,
};
use crate::lean::IS_LEAN;
use crate::loss::Code;
use crate::order;
use crate::plan::evaluate::{Outcome, Service, by_condition, evaluate, looks_of, total};
use crate::plan::{Layer, Plan, TitlePlan, link, promise, stress, warnings};
use crate::scenario::document::FORMAT_VERSION;
use crate::scenario::method::Method;
use crate::scenario::problem::{Problem, Title};

impl Report {
    /// `outcomes` holds the evaluator's for each title of `plan`.
    pub(crate) fn new(problem: &Problem, method: &Method, plan: &Plan, outcomes: &[Vec<Outcome>]) -> Self {
        let scored = || problem.titles.iter().zip(outcomes);
        let sum = |figure: &dyn Fn(&Outcome) -> f64| {
            scored().map(|(title, outcomes)| total(title, outcomes, figure)).sum::<f64>()
        };
        let viewers = problem.viewers;
        let served = sum(&Outcome::served_share);
        let titles: Vec<TitleReport> =
            scored().map(|(title, outcomes)| title_report(problem, title, plan, outcomes)).collect();
        let sent_kbps = tidy(titles.iter().map(|title| title.sent_kbps).sum());
        let header_share = problem.header_bytes as f64 / problem.packet_bytes as f64;
        let mean_utility = sum(&|outcome| outcome.utility) / viewers;
        let delivered_kbps = sum(&|outcome| outcome.received_kbps);
        let is_by_client = plan.titles.iter().any(|title| matches!(title, TitlePlan::Streams(_)));
        let mut report = Self {
            version: FORMAT_VERSION,
            product_version: env!("CARGO_PKG_VERSION").into(),
            method: method.name().into(),
            label: method.label(),
            assumes: method.assumes().map(String::from),
            kind: if is_by_client { PlanKind::Streams } else { PlanKind::Layers },
            usage: problem.usage,
            spent_kbps: tidy(problem.counted(sent_kbps)),
            outage_quality: problem.outage_quality,
            options: method.options(),
            water_level_kbps: plan.water_level_kbps,
            metric: problem.metric.into(),
            budget_kbps: Some(tidy(problem.counted(problem.budget_kbps))).filter(|budget| budget.is_finite()),
            sent_kbps,
            wire_kbps: tidy(sent_kbps * (1.0 + header_share)),
            delivered_kbps,
            mean_delivered_kbps: delivered_kbps / viewers,
            viewers,
            mean_utility,
            mean_quality: sum(&|outcome| outcome.quality) / viewers,
            seen_quality: sum(&|outcome| outcome.seen_quality) / viewers,
            served_mean_quality: (served > 0.0).then(|| {
                let of_served = |outcome: &Outcome| match outcome.served_share() {
                    0.0 => 0.0,
                    share => outcome.quality - (1.0 - share) * problem.outage_quality,
                };
                sum(&of_served) / served
            }),
            worst_5_percent_quality: worst_off_quality(problem, outcomes, 0.05),
            unserved_share: (sum(&|outcome| 1.0 - outcome.served_share()) / viewers).min(1.0),
            over_failure_limit_share: (sum(&|outcome| f64::from(outcome.service == Service::OverFailureLimit))
                / viewers)
                .min(1.0),
            frozen_s_per_hour: (problem.keyframe_ms.is_some() && problem.player.is_none() && served > 0.0)
                .then(|| 3600.0 * sum(&|outcome| outcome.frozen) / served),
            promise: promise::report(problem, plan, outcomes),
            conditions: condition_reports(problem, outcomes),
            stress: Vec::new(),
            playback: None,
            replays: Vec::new(),
            link: None,
            // No method that proves its plan knows of these constraints.
            proven_optimal: plan.proven_optimal && !problem.is_constrained(),
            // A tight bound can come out a rounding error under the plan that it bounds.
            utility_upper_bound: plan.utility_upper_bound.map(|bound| bound.max(mean_utility)),
            warnings: [problem.warnings.as_slice(), &plan.warnings].concat(),
            titles,
        };
        if let Some(player) = problem.player().filter(|_| !is_by_client) {
            super::playback::add(problem, player, plan, outcomes, &mut report);
        }
        report.stress = stress::scores(problem, plan, &report);
        report.warnings.extend(warnings::about(problem, plan, &report, outcomes));
        if !IS_LEAN {
            link::add(problem, &mut report);
        }
        report
    }
}

/// Shows 14 packets of 38.4 kbit/s as 537.6, without the last digit's noise.
fn tidy(kbps: f64) -> f64 {
    let tidied = (kbps * 1e6).round() / 1e6;
    if (tidied - kbps).abs() <= 1e-10 { tidied } else { kbps }
}

fn condition_reports(problem: &Problem, outcomes: &[Vec<Outcome>]) -> Vec<ConditionReport> {
    let means = |figure: fn(&Outcome) -> f64| {
        let mut sums = vec![(0.0, 0.0); problem.conditions.len()];
        for (title, outcomes) in problem.titles.iter().zip(outcomes).filter(|_| !problem.conditions.is_empty()) {
            for (all, (mean, viewers)) in sums.iter_mut().zip(by_condition(title, outcomes, figure)) {
                *all = (all.0 + mean * viewers, all.1 + viewers);
            }
        }
        sums.into_iter().map(|(sum, viewers)| sum / viewers)
    };
    let figures = means(|outcome| outcome.quality).zip(means(|outcome| 1.0 - outcome.served_share()));
    let report = |(index, (mean_quality, unserved_share)): (usize, (f64, f64))| ConditionReport {
        name: problem.conditions[index].name(index),
        mean_quality,
        unserved_share: unserved_share.min(1.0),
    };
    figures.enumerate().map(report).collect()
}

fn worst_off_quality(problem: &Problem, outcomes: &[Vec<Outcome>], share: f64) -> f64 {
    /// A histogram finds the few viewers who need sorting.
    const BINS: usize = 256;
    let all = || {
        problem.titles.iter().zip(outcomes).flat_map(|(title, outcomes)| {
            let part = title.share / problem.viewers;
            title.links.iter().zip(outcomes).map(move |(link, outcome)| (outcome.quality, link.count * part))
        })
    };
    let (low, high) =
        all().fold((f64::MAX, f64::MIN), |(low, high), (quality, _)| (low.min(quality), high.max(quality)));
    let bin = |quality: f64| ((quality - low) / (high - low) * (BINS - 1) as f64) as usize;
    let mut parts = [0.0; BINS];
    all().for_each(|(quality, part)| parts[bin(quality)] += part);
    let mut below = 0.0;
    let last_bin = parts.iter().position(|part| {
        below += part;
        below >= share
    });
    let mut viewers: Vec<(f64, f64)> =
        all().filter(|&(quality, _)| last_bin.is_none_or(|last| bin(quality) <= last)).collect();
    order::sort(&mut viewers, |&(quality, _)| quality);
    let (mut left, mut sum) = (share, 0.0);
    for (quality, part) in viewers {
        sum += quality * part.min(left);
        left -= part.min(left);
    }
    sum / share
}

fn title_report(problem: &Problem, title: &Title, plan: &Plan, outcomes: &[Outcome]) -> TitleReport {
    let mean = |outcomes: &[Outcome], figure: fn(&Outcome) -> f64| {
        (title.viewers > 0.0).then(|| total(title, outcomes, figure) / title.viewers)
    };
    let iteration = |layers: &Vec<Layer>| {
        let plan = TitlePlan::Layers(layers.clone());
        let outcomes = evaluate(problem, title, &plan);
        let mean_utility = mean(&outcomes, |outcome| outcome.utility).unwrap_or(title.worth.outage);
        IterationReport { mean_utility, layers: layer_reports(problem, title, &plan, &outcomes) }
    };
    let own_plan = &plan.titles[title.index];
    let priority = if let TitlePlan::Priority(priority) = own_plan { Some(priority) } else { None };
    TitleReport {
        name: title.name.clone(),
        sent_kbps: tidy(own_plan.sent_kbps(problem)),
        viewers: title.viewers,
        mean_quality: mean(outcomes, |outcome| outcome.quality).unwrap_or(problem.outage_quality),
        unserved_share: mean(outcomes, |outcome| 1.0 - outcome.served_share()).unwrap_or(0.0).min(1.0),
        served_share: problem.promise.filter(|_| title.viewers > 0.0).map(|_| promise::least_served(title, outcomes).0),
        layers: layer_reports(problem, title, own_plan, outcomes),
        base: priority.map(|plan| BaseReport { n: plan.base.n as u32, k: plan.base.k as u32 }),
        block: priority.map(|plan| BlockReport {
            n: plan.packets as u32,
            layers: plan
                .stripes
                .iter()
                .map(|stripe| StripeReport { k: stripe.k as u32, height_bytes: stripe.height_bytes as u32 })
                .collect(),
        }),
        clients: plan.clients.get(title.index).cloned(),
        simulated: plan.simulated.get(title.index).cloned().unwrap_or_default(),
        iterations: plan.iterations.get(title.index).into_iter().flatten().map(iteration).collect(),
    }
}

/// Either kind of layer, as rates.
struct Stream {
    source_kbps: f64,
    parity_kbps: f64,
    code: Code,
    block_ms: f64,
}

fn streams(problem: &Problem, plan: &TitlePlan) -> Vec<Stream> {
    let of_layer = |layer: &Layer| {
        // A `k` that is not the block time's own (see `block_packets`) stretches or shrinks the block.
        let stretched = layer.code.k != problem.packets.covering(layer.source_kbps).max(1);
        let stretch = if stretched { problem.packets.kbps(layer.code.k) / layer.source_kbps } else { 1.0 };
        Stream {
            source_kbps: layer.source_kbps,
            parity_kbps: layer.parity_kbps(),
            code: layer.code,
            block_ms: problem.block_ms * stretch,
        }
    };
    match plan {
        TitlePlan::Layers(layers) => layers.iter().map(of_layer).collect(),
        TitlePlan::Streams(_) => Vec::new(),
        TitlePlan::Priority(plan) => {
            let stripes =
                plan.stripes.iter().zip(plan.source_rates(problem).into_iter().skip(1)).map(|(stripe, source_kbps)| {
                    Stream {
                        source_kbps,
                        parity_kbps: stripe.kbps_in(plan.packets - stripe.k, problem),
                        code: Code { k: stripe.k, n: plan.packets },
                        block_ms: problem.block_ms,
                    }
                });
            std::iter::once(of_layer(&Layer::of_packets(plan.base, problem.packets))).chain(stripes).collect()
        }
    }
}

fn layer_reports(problem: &Problem, title: &Title, plan: &TitlePlan, outcomes: &[Outcome]) -> Vec<LayerReport> {
    let streams = streams(problem, plan);
    let looks = looks_of(title, plan.layers());
    let mut clusters = vec![(0.0, 0.0_f64); streams.len()];
    for (link, outcome) in title.links.iter().zip(outcomes).filter(|(link, _)| link.count * title.share > 0.0) {
        if let Some(layer) = outcome.layer() {
            let (viewers, worst_failure) = &mut clusters[layer];
            *viewers += link.count * title.share;
            *worst_failure = worst_failure.max(outcome.failure);
        }
    }
    let report = |(index, (stream, (viewers, worst_failure))): (usize, (&Stream, (f64, f64)))| {
        // A stripe is spread over every packet of its block, so it waits for the block even without parity.
        let waits = stream.code.parity() > 0 || (index > 0 && matches!(plan, TitlePlan::Priority(_)));
        let (sized, given) = (looks.sizes.get(index), plan.layers().get(index).and_then(|layer| layer.resolution));
        let resolution =
            sized.map(|own| own.0).or(given).or_else(|| title.curve.nearest_resolution(stream.source_kbps));
        let quality = sized.map(|own| own.1).or_else(|| title.worth.quality(stream.source_kbps, index + 1));
        LayerReport {
            width: resolution.map(|own| own.0.into()),
            height: resolution.map(|own| own.1.into()),
            has_own_size: given.is_some(),
            source_kbps: tidy(stream.source_kbps),
            added_kbps: tidy(stream.source_kbps - index.checked_sub(1).map_or(0.0, |below| streams[below].source_kbps)),
            parity_kbps: tidy(stream.parity_kbps),
            k: stream.code.k as u32,
            n: stream.code.n as u32,
            viewers,
            quality: quality.expect("a plan holds only playable layers"),
            block_ms: stream.block_ms,
            delay_ms: if waits { stream.block_ms } else { 0.0 },
            worst_block_failure: worst_failure,
            worst_failure_interval_s: Some(stream.block_ms / 1000.0 / worst_failure)
                .filter(|seconds| seconds.is_finite()),
        }
    };
    streams.iter().zip(clusters).enumerate().map(report).collect()
}
