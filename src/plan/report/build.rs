//! Sums the evaluator's tallies into a report.

use super::{
    BaseReport, BlockReport, ConditionReport, IterationReport, LayerReport, PlanKind, Report, StripeReport, TitleReport,
};
use crate::lean::IS_LEAN;
use crate::loss::Code;
use crate::plan::evaluate::looks_of;
use crate::plan::spread::Spread;
use crate::plan::tally::{Cluster, InCondition, Sum, Tally, sum_over};
use crate::plan::{Layer, Plan, TitlePlan, link, promise, stress, warnings};
use crate::scenario::conditions::Condition;
use crate::scenario::document::FORMAT_VERSION;
use crate::scenario::method::Method;
use crate::scenario::problem::{Problem, Title};

impl Report {
    /// `tallies` has one for each title of `plan`. What the plan says of each client moves to the report.
    pub(crate) fn new(problem: &Problem, method: &Method, plan: &mut Plan, tallies: &[Tally]) -> Self {
        let (sum, viewers) = (|sum: Sum| sum_over(tallies, sum), problem.viewers);
        let served = sum(Sum::Served);
        let titles: Vec<TitleReport> = problem
            .titles
            .iter()
            .zip(tallies)
            .map(|(title, tally)| title_report(problem, title, plan, tally))
            .collect();
        let sent_kbps = tidy(titles.iter().map(|title| title.sent_kbps).sum());
        let header_share = problem.header_bytes as f64 / problem.packet_bytes as f64;
        let mean_utility = sum(Sum::Utility) / viewers;
        let delivered_kbps = sum(Sum::ReceivedKbps);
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
            mean_quality: sum(Sum::Quality) / viewers,
            seen_quality: sum(Sum::SeenQuality) / viewers,
            served_mean_quality: (served > 0.0).then(|| sum(Sum::ServedQuality) / served),
            worst_5_percent_quality: Spread::worst_off(tallies.iter().map(|own| &own.qualities), 0.05 * viewers),
            unserved_share: (sum(Sum::Unserved) / viewers).min(1.0),
            over_failure_limit_share: (sum(Sum::OverFailureLimit) / viewers).min(1.0),
            frozen_s_per_hour: (problem.keyframe_ms.is_some() && problem.player.is_none() && served > 0.0)
                .then(|| 3600.0 * sum(Sum::Frozen) / served),
            promise: promise::report(problem, plan, tallies),
            conditions: condition_reports(problem, tallies),
            stress: Vec::new(),
            playback: None,
            replays: Vec::new(),
            link: None,
            // No method that proves its plan knows of these constraints.
            proven_optimal: plan.proven_optimal && !problem.is_constrained(),
            utility_upper_bound: None,
            warnings: [problem.warnings.as_slice(), &plan.warnings].concat(),
            titles,
        };
        if let Some(player) = problem.player().filter(|_| !is_by_client) {
            super::playback::add(problem, player, plan, tallies, &mut report);
        }
        report.stress = stress::scores(problem, plan, &report);
        report.warnings.extend(warnings::about(problem, plan, &report, tallies));
        if !IS_LEAN {
            link::add(problem, &mut report);
        }
        report
    }

    /// The share that a rival must serve: the promised one, or as near to it as this plan comes.
    pub(crate) fn bounded_share(&self, problem: &Problem) -> f64 {
        self.promise.as_ref().map_or(0.0, |promise| promise.served_share.min(problem.promised_share()))
    }
}

/// Shows 14 packets of 38.4 kbit/s as 537.6, without the last digit's noise.
fn tidy(kbps: f64) -> f64 {
    let tidied = (kbps * 1e6).round() / 1e6;
    if (tidied - kbps).abs() <= 1e-10 { tidied } else { kbps }
}

fn condition_reports(problem: &Problem, tallies: &[Tally]) -> Vec<ConditionReport> {
    let report = |(index, condition): (usize, &Condition)| {
        let sum = |figure: fn(&InCondition) -> f64| {
            let own = |(title, tally): (&Title, &Tally)| tally.conditions.get(index).map_or(0.0, figure) * title.share;
            problem.titles.iter().zip(tallies).map(own).sum::<f64>()
        };
        let heads = sum(|own| own.heads);
        ConditionReport {
            name: condition.name(index),
            mean_quality: sum(|own| own.quality) / heads,
            unserved_share: (sum(|own| own.unserved) / heads).min(1.0),
        }
    };
    problem.conditions.iter().enumerate().map(report).collect()
}

fn title_report(problem: &Problem, title: &Title, plan: &mut Plan, tally: &Tally) -> TitleReport {
    let mean = |tally: &Tally, sum: Sum| (title.viewers > 0.0).then(|| tally.sum(sum) / title.viewers);
    let iteration = |layers: &Vec<Layer>| {
        let plan = TitlePlan::Layers(layers.clone());
        let tally = Tally::new(problem, title, &plan);
        let mean_utility = mean(&tally, Sum::Utility).unwrap_or(title.worth.outage);
        IterationReport { mean_utility, layers: layer_reports(problem, title, &plan, &tally) }
    };
    let own_plan = &plan.titles[title.index];
    let priority = if let TitlePlan::Priority(priority) = own_plan { Some(priority) } else { None };
    TitleReport {
        name: title.name.clone(),
        sent_kbps: tidy(own_plan.sent_kbps(problem)),
        viewers: title.viewers,
        mean_quality: mean(tally, Sum::Quality).unwrap_or(problem.outage_quality),
        unserved_share: mean(tally, Sum::Unserved).unwrap_or(0.0).min(1.0),
        served_share: problem.promise.filter(|_| title.viewers > 0.0).map(|_| tally.least_served().0),
        layers: layer_reports(problem, title, own_plan, tally),
        base: priority.map(|plan| BaseReport { n: plan.base.n as u32, k: plan.base.k as u32 }),
        block: priority.map(|plan| BlockReport {
            n: plan.packets as u32,
            layers: plan
                .stripes
                .iter()
                .map(|stripe| StripeReport { k: stripe.k as u32, height_bytes: stripe.height_bytes as u32 })
                .collect(),
        }),
        clients: plan.clients.get_mut(title.index).map(std::mem::take),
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

fn layer_reports(problem: &Problem, title: &Title, plan: &TitlePlan, tally: &Tally) -> Vec<LayerReport> {
    let streams = streams(problem, plan);
    let looks = looks_of(title, plan.layers());
    let report = |(index, stream): (usize, &Stream)| {
        let Cluster { viewers, worst_failure, .. } = tally.cluster(Some(index));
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
    streams.iter().enumerate().map(report).collect()
}
