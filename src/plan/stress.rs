//! The same plan, unchanged, on slightly worse links.

use super::evaluate::{Outcome, evaluate, total};
use super::report::{Report, StressReport};
use super::{Plan, TitlePlan};
use crate::error::Warning;
use crate::loss::Bursts;
use crate::parallel;
use crate::scenario::audience::Link;
use crate::scenario::conditions::Scaling;
use crate::scenario::problem::{Problem, Title};
use crate::words::{self, Metric};

/// A larger audience is stressed on a sample of this many links.
const MOST_ROWS: usize = 5000;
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
        applies: |link| !link.channel.is_lossless(),
    },
    Stress {
        name: "burstier",
        words: "1.5 times the burst",
        scaling: Scaling { burst: 1.5, ..Scaling::NONE },
        applies: |link| !link.channel.is_lossless() && link.pattern.bursts != Bursts::None,
    },
];

/// The stresses that apply to a plan of layers, whose own figures are in `report`.
pub fn scores(problem: &Problem, plan: &Plan, report: &Report) -> Vec<StressReport> {
    if plan.titles.iter().any(|title| matches!(title, TitlePlan::Streams(_))) {
        return Vec::new();
    }
    let mut sampled = problem.titles.clone();
    Title::relink(&mut sampled, sample);
    let means = |titles: &[Title]| {
        let sums = parallel::map(titles.iter().zip(&plan.titles), |(title, plan)| {
            let outcomes = evaluate(problem, title, plan);
            let unserved = |outcome: &Outcome| 1.0 - outcome.served_share();
            (total(title, &outcomes, |outcome| outcome.seen_quality), total(title, &outcomes, unserved))
        });
        sums.iter().fold((0.0, 0.0), |all, own| (all.0 + own.0 / problem.viewers, all.1 + own.1 / problem.viewers))
    };
    // A sample's own error is taken out by scoring it unstressed too.
    let is_sampled = problem.titles.iter().any(|title| title.links.len() > MOST_ROWS);
    let before = if is_sampled { means(&sampled) } else { (report.seen_quality, report.unserved_share) };
    let score = |stress: &Stress| {
        let mut stressed = sampled.clone();
        Title::relink(&mut stressed, |title| {
            let scaled = |link| title.worth.classified(stress.scaling.of(link, &problem.adjustments));
            title.links.iter().map(scaled).collect()
        });
        let (seen_quality, unserved_share) = means(&stressed);
        StressReport {
            name: stress.name.into(),
            seen_quality: seen_quality + (report.seen_quality - before.0),
            unserved_share: (unserved_share + (report.unserved_share - before.1)).clamp(0.0, 1.0),
        }
    };
    let applies = |stress: &&Stress| sampled.iter().any(|title| title.links.iter().any(stress.applies));
    STRESSES.iter().filter(applies).map(score).collect()
}

/// The links that count in a mean. Of very many, those at even steps through the viewers, from the slowest up.
fn sample(title: &Title) -> Vec<Link> {
    if title.links.len() <= MOST_ROWS {
        return title.links.iter().filter(|link| link.count > 0.0).copied().collect();
    }
    let step = title.links.iter().map(|link| link.count).sum::<f64>() / MOST_ROWS as f64;
    let mut owed = 0.0;
    let stand_in = |&row: &u32| {
        let link = title.links[row as usize];
        owed += link.count;
        let count = (owed / step).round() * step;
        owed -= count;
        (count > 0.0).then_some(Link { count, ..link })
    };
    title.links.by_speed().iter().filter_map(stand_in).collect()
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
