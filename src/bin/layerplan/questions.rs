//! `layerplan review`, `target`, `more` and `delivery`: questions about a budget.

use clap::Args;
use layerplan::{DeliveryComparison, LadderReview, LeastBudget, MoreBudget, Report, Target};

use crate::analysis::results_table;
use crate::input::ScenarioArgs;
use crate::output::{Failure, Output, printable};
use crate::plan::readable;
use crate::table::{amount, percent, score, table};

#[derive(Args)]
pub struct ReviewArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The ladder's rates in kbit/s, with commas between
    #[arg(long, value_delimiter = ',', value_name = "KBPS", conflicts_with_all = ["ladder", "preset"])]
    rates: Vec<f64>,
    /// A WebRTC stack's default ladder, as simulcast over a reliable transport: libwebrtc, livekit or jitsi
    #[arg(long, value_name = "NAME", conflicts_with = "ladder")]
    preset: Option<String>,
}

#[derive(Args)]
pub struct TargetArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The quality to reach, in the curve's metric
    #[arg(long, allow_negative_numbers = true)]
    quality: f64,
    /// Give that quality to this share of viewers (0.9 is 90%), in place of the mean
    #[arg(long)]
    share: Option<f64>,
}

#[derive(Args)]
pub struct MoreArgs {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// What to add to the budget
    #[arg(long, default_value_t = 1000.0)]
    extra_kbps: f64,
}

pub fn review(args: &ReviewArgs, output: Output) -> Result<(), Failure> {
    let mut scenario = args.scenario.load()?;
    if let Some(preset) = &args.preset {
        scenario.use_ladder_preset(preset)?;
    } else if !args.rates.is_empty() {
        scenario.set_method("ladder")?;
        scenario.set("method.rates_kbps", &format!("{:?}", args.rates))?;
    }
    let review = layerplan::review_ladder(&scenario)?;
    output.show(&review, readable_review)?;
    output.warn(&review.ladder.warnings);
    Ok(())
}

pub fn target(args: &TargetArgs, output: Output) -> Result<(), Failure> {
    let target = args.share.map_or(Target::mean(args.quality), |share| Target::for_share(args.quality, share));
    let least = layerplan::least_budget_for(&args.scenario.load()?, target)?;
    output.show(&least, readable_target)?;
    output.warn(&least.result.warnings);
    Ok(())
}

pub fn more(args: &MoreArgs, output: Output) -> Result<(), Failure> {
    output.show(&layerplan::more_budget(&args.scenario.load()?, args.extra_kbps)?, readable_more)
}

pub fn delivery(args: &ScenarioArgs, output: Output) -> Result<(), Failure> {
    output.show(&layerplan::compare_delivery(&args.load()?)?, readable_delivery)
}

fn listed(rates: impl Iterator<Item = f64>) -> String {
    rates.map(amount).collect::<Vec<_>>().join(", ")
}

fn readable_review(review: &LadderReview) -> String {
    let ladder = &review.ladder;
    let outcome = |report: &Report| {
        let (gain, more_kbps) = (report.mean_quality - ladder.mean_quality, report.sent_kbps - ladder.sent_kbps);
        format!(
            "mean {} {} ({gain:+.2}), worst 5% {}, sending {} kbit/s ({more_kbps:+.0})",
            printable(&report.metric),
            score(report.mean_quality),
            score(report.worst_5_percent_quality),
            amount(report.sent_kbps)
        )
    };
    let with_rates = |report: &Report| {
        let titles = report.titles.iter().map(|title| {
            format!("\n  {}: {}", printable(&title.name), listed(title.layers.iter().map(|layer| layer.source_kbps)))
        });
        outcome(report) + &titles.collect::<String>()
    };
    let change = review.best_change.as_ref().map_or("none gains".into(), |change| {
        let action = match (change.from_kbps.map(amount), change.to_kbps.map(amount)) {
            (Some(from), Some(to)) => format!("move {from} to {to}"),
            (None, to) => format!("add {}", to.unwrap_or_default()),
            (Some(from), None) => format!("remove {from}"),
        };
        format!("{action} kbit/s, for {}", outcome(&change.result))
    });
    let unused = if review.unused_rungs_kbps.is_empty() {
        "none".into()
    } else {
        listed(review.unused_rungs_kbps.iter().copied())
    };
    format!(
        "{}\n\nLeft out: {} of viewers. Rungs that nobody uses: {unused}.\n\nBest for the same budget: {}\nLeast budget for the same quality: {}\nThe one change that gains most: {change}",
        readable(ladder),
        percent(ladder.unserved_share),
        with_rates(&review.same_budget),
        with_rates(&review.same_quality),
    )
}

fn readable_target(least: &LeastBudget) -> String {
    let reached = match least.target.share {
        Some(_) => format!("{} or better to {} of viewers", least.target.quality, percent(least.reached)),
        None => format!("a mean of {}", score(least.reached)),
    };
    format!("{} kbit/s gives {reached}.\n\n{}", amount(least.budget_kbps), readable(&least.result))
}

fn readable_more(more: &MoreBudget) -> String {
    let rows = more.now.titles.iter().zip(&more.with_extra.titles).map(|(now, then)| {
        let (more_kbps, gain) = (then.sent_kbps - now.sent_kbps, then.mean_quality - now.mean_quality);
        vec![
            now.name.clone(),
            amount(now.viewers),
            amount(now.sent_kbps),
            score(now.mean_quality),
            format!("{more_kbps:+.0}"),
            format!("{gain:+.3}"),
        ]
    });
    let metric = &more.now.metric;
    let titles = table(&["title", "viewers", "sent kbit/s", metric, "more kbit/s", "gain"], rows);
    format!(
        "{titles}\n{} kbit/s more buys {:+.3} in mean {}.",
        amount(more.extra_kbps),
        more.quality_gain,
        printable(metric)
    )
}

fn readable_delivery(both: &DeliveryComparison) -> String {
    let results =
        results_table("delivery", [("layered".into(), Ok(&both.layered)), ("simulcast".into(), Ok(&both.simulcast))]);
    format!(
        "{results}For a mean utility of {}, layered delivery needs {} kbit/s and simulcast {}.",
        score(both.matched_utility),
        amount(both.layered_kbps),
        amount(both.simulcast_kbps)
    )
}
