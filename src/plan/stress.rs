//! The same plan, unchanged, on slightly worse links.

use super::report::{Report, StressReport};
use super::tally::{Sum, Tally, sum_over};
use super::{Plan, TitlePlan};
use crate::error::Warning;
use crate::loss::Bursts;
use crate::scenario::conditions::Scaling;
use crate::scenario::link::Link;
use crate::scenario::problem::{Problem, Title};
use crate::words::{self, Metric};

/// A plan is fragile if one stress takes this share of the quality above outage, or leaves this share more unserved.
const FRAGILE_QUALITY: f64 = 0.1;
const FRAGILE_UNSERVED: f64 = 0.05;

pub struct Stress {
    pub name: &'static str,
    /// To follow "with".
    pub words: &'static str,
    pub scaling: Scaling,
    applies: fn(&Link) -> bool,
}

pub const STRESSES: [Stress; 3] = [
    Stress {
        name: "slower",
        words: "links 5% slower",
        scaling: Scaling { kbps: 0.95, ..Scaling::NONE },
        applies: |_| true,
    },
    Stress {
        name: "lossier",
        words: "1.5 times the loss",
        scaling: Scaling { loss: 1.5, ..Scaling::NONE },
        applies: |link| !link.is_lossless(),
    },
    Stress {
        name: "burstier",
        words: "1.5 times the burst",
        scaling: Scaling { burst: 1.5, ..Scaling::NONE },
        applies: |link| !link.is_lossless() && link.pattern().bursts != Bursts::None,
    },
];

/// The stresses that apply to a plan of layers, whose own figures are in `report`.
pub fn scores(problem: &Problem, plan: &Plan, report: &Report) -> Vec<StressReport> {
    if plan.titles.iter().any(|title| matches!(title, TitlePlan::Streams(_))) {
        return Vec::new();
    }
    let sampled = problem.sampled();
    let means = |problem: &Problem| {
        let tallies = Tally::of_plan(problem, plan);
        (sum_over(&tallies, Sum::SeenQuality) / problem.viewers, sum_over(&tallies, Sum::Unserved) / problem.viewers)
    };
    // A sample's own error is taken out by scoring it unstressed too.
    let before =
        if sampled.rows() < problem.rows() { means(&sampled) } else { (report.seen_quality, report.unserved_share) };
    let score = |stress: &Stress| {
        let mut stressed = sampled.clone();
        Title::relink(&mut stressed.titles, &|title| {
            let scaled = |link| title.worth.classified(stress.scaling.of(link, &problem.adjustments));
            title.links.iter().filter(|link| link.count > 0.0).map(scaled).collect()
        });
        let (seen_quality, unserved_share) = means(&stressed);
        StressReport {
            name: stress.name.into(),
            seen_quality: seen_quality + (report.seen_quality - before.0),
            unserved_share: (unserved_share + (report.unserved_share - before.1)).clamp(0.0, 1.0),
        }
    };
    let counted = || sampled.titles.iter().flat_map(|title| title.links.iter()).filter(|link| link.count > 0.0);
    STRESSES.iter().filter(|stress| counted().any(stress.applies)).map(score).collect()
}

impl StressReport {
    pub(crate) fn stress(&self) -> &'static Stress {
        STRESSES.iter().find(|stress| stress.name == self.name).expect("it is named after one")
    }
}

/// The stresses that make a plan fragile.
pub fn breaking(report: &Report) -> impl Iterator<Item = &StressReport> {
    report.stress.iter().filter(|stressed| {
        loses_quality(report, stressed) || stressed.unserved_share - report.unserved_share > FRAGILE_UNSERVED + 1e-9
    })
}

fn loses_quality(report: &Report, stressed: &StressReport) -> bool {
    let above_outage = (report.seen_quality - report.outage_quality).abs();
    report.seen_quality - stressed.seen_quality > FRAGILE_QUALITY * above_outage + 1e-9
}

pub fn fragile(report: &Report) -> Option<Warning> {
    let worst = breaking(report).reduce(|worst, next| {
        let harm = |own: &StressReport| (own.unserved_share, -own.seen_quality);
        if harm(next) > harm(worst) { next } else { worst }
    })?;
    let remedy = match report.method.as_str() {
        "joint" => "plan with a margin: add a condition with links that bad, and a small weight",
        _ => "leave a margin, or have the joint method plan for a condition with links that bad",
    };
    let seen = format!(
        "viewers see {} in place of {}",
        Metric(&report.metric).quality(worst.seen_quality),
        words::score(report.seen_quality)
    );
    let [served, before] = [worst.unserved_share, report.unserved_share].map(|share| words::percent(1.0 - share));
    let harm = match (loses_quality(report, worst), served != before) {
        (true, true) => format!("{seen}, and {served} are served in place of {before}"),
        (true, false) => seen,
        (false, _) => format!("{served} of viewers are served within the limits, in place of {before}"),
    };
    let message = format!("the plan is fragile: with {}, {harm}; {remedy}", worst.stress().words);
    Some(Warning::new("fragile", "conditions", message))
}
