//! Whether a scored plan keeps the promise and the limits, and what stands in the way.

use super::Plan;
use super::report::{PromiseReport, Report};
use super::tally::Tally;
use crate::error::Warning;
use crate::scenario::problem::{Problem, Title};
use crate::units::fits;
use crate::words;

/// The codes of the warnings about a broken promise or limit.
pub const BREACHES: [&str; 3] = ["promise_broken", "over_egress", "breaks_rungs"];

/// The highest share that a search could serve in every title and condition, up to the promised one, and the least
/// payload that it found for that.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub served_share: f64,
    pub sent_kbps: f64,
}

/// The least share served in any condition and that condition, over the titles that have viewers, with that title.
fn worst<'a>(problem: &'a Problem, tallies: &[Tally]) -> ((f64, usize), &'a Title<'a>) {
    let watched = problem.titles.iter().zip(tallies).filter(|(title, _)| title.viewers > 0.0);
    let shares = watched.map(|(title, tally)| (tally.least_served(), title));
    shares.reduce(|least, own| if own.0.0 < least.0.0 { own } else { least }).expect("some title has viewers")
}

pub fn report(problem: &Problem, plan: &Plan, tallies: &[Tally]) -> Option<PromiseReport> {
    let promised = problem.promise?.share();
    let ((served_share, _), _) = worst(problem, tallies);
    let watched = problem.titles.iter().zip(tallies).filter(|(title, _)| title.viewers > 0.0);
    let stall_share = problem.player().map(|_| watched.map(|(_, tally)| tally.most_stalled()).fold(0.0, f64::max));
    let kept = fits(promised, served_share) && fits(stall_share.unwrap_or(0.0), problem.promise?.stall_share());
    let keeping = plan.reach.filter(|reach| !kept && fits(promised, reach.served_share));
    let least_budget_kbps = keeping
        .filter(|reach| !fits(reach.sent_kbps, problem.budget_kbps))
        .map(|reach| (problem.counted(reach.sent_kbps) - 1e-6).ceil());
    Some(PromiseReport { kept, served_share, stall_share, least_budget_kbps, quality_cost: None })
}

pub fn broken(problem: &Problem, plan: &Plan, report: &Report, tallies: &[Tally]) -> Option<Warning> {
    let promise = report.promise.as_ref().filter(|promise| !promise.kept)?;
    let most_stalled = problem.promise?.stall_share();
    if let Some(stalled) = promise.stall_share.filter(|&own| problem.player().is_some() && !fits(own, most_stalled)) {
        let remedy = match report.method.as_str() {
            "joint" => {
                "the links' dips are in the way, so add a lower point to the curve, lengthen player.buffer_s, or promise less"
            }
            _ => "only the joint method plans to a promise",
        };
        let message = format!(
            "viewers stall for {} of their time, and the promise is {}; {remedy}",
            words::loss(stalled),
            words::loss(most_stalled)
        );
        return Some(Warning::new("promise_broken", "promise.max_stall_share", message));
    }
    let ((share, condition), title) = worst(problem, tallies);
    let obstacle = match (promise.least_budget_kbps, plan.reach) {
        (Some(kbps), _) => format!("the budget is in the way, and {} would keep it", words::kbps(kbps)),
        (_, Some(reach)) if fits(problem.promised_share(), reach.served_share) => {
            "the cap on egress is in the way, so raise max_mean_delivered_kbps".into()
        }
        (_, Some(reach)) => format!(
            "{}, or promise {} at most",
            slow_links(problem).unwrap_or_else(|| other_obstacle(problem)),
            words::percent((reach.served_share * 1000.0 + 1e-6).floor() / 1000.0)
        ),
        (_, None) => slow_links(problem).unwrap_or_else(|| "only the joint method plans to a promise".into()),
    };
    let message = format!(
        "the plan serves {} of viewers{}, and the promise is {}; {obstacle}",
        words::percent(share),
        place(problem, title, condition),
        words::percent(problem.promised_share()),
    );
    Some(Warning::new("promise_broken", "promise.served_share", message))
}

/// Names a title and a condition, where there are several.
fn place(problem: &Problem, title: &Title, condition: usize) -> String {
    let of = (problem.titles.len() > 1).then(|| format!(" of {}", words::quoted(&title.name)));
    let under = (problem.conditions.len() > 1)
        .then(|| format!(" under {}", words::quoted(&problem.conditions[condition].name(condition))));
    of.into_iter().chain(under).collect()
}

/// Where too many links cannot carry any layer that suits, whatever the plan.
fn slow_links(problem: &Problem) -> Option<String> {
    let conditions = 0..problem.conditions.len().max(1);
    let watched = problem.titles.iter().filter(|title| title.viewers > 0.0);
    watched.flat_map(|title| conditions.clone().map(move |condition| (title, condition))).find_map(
        |(title, condition)| {
            let lowest_kbps = title.worth.lowest_kbps(1);
            let grid = problem.joint_grid();
            let need_kbps = grid.kbps(grid.covering(lowest_kbps.max(title.worth.suiting_kbps)));
            let links = || title.links.iter().filter(|link| usize::from(link.condition) == condition);
            let slow: f64 = links().filter(|link| !fits(need_kbps, link.kbps)).map(|link| link.heads).sum();
            let slow = slow / links().map(|link| link.heads).sum::<f64>();
            let remedy = if title.worth.suiting_kbps > lowest_kbps {
                "lower promise.min_quality"
            } else {
                "add a lower point to the curve"
            };
            (!fits(problem.promised_share(), 1.0 - slow)).then(|| {
                let (slow, place) = (words::percent(slow), place(problem, title, condition));
                format!("slow links are in the way: {slow}{place} cannot carry {}, so {remedy}", words::rate(need_kbps))
            })
        },
    )
}

fn other_obstacle(problem: &Problem) -> String {
    if problem.has_viewing() && problem.is_lossless() {
        return "slow links or small screens are in the way, so lower promise.min_quality".into();
    }
    if problem.titles.iter().all(|title| title.links.extremes(true).most_loss == 0.0) {
        return "the rules for rungs are in the way, so loosen them".into();
    }
    format!(
        "loss is in the way: too few links have room for the parity that they need, so lengthen block_ms or {}",
        problem.failure_limit_remedy()
    )
}

/// The limits that a plan breaks. `joint` keeps them all; other methods do not know of them.
pub fn broken_limits(problem: &Problem, report: &Report) -> Vec<Warning> {
    const REMEDY: &str = "only the joint method plans to that limit";
    let (mean, cap) = (report.mean_delivered_kbps, problem.max_mean_delivered_kbps);
    let egress = (!fits(mean, cap)).then(|| {
        let message = format!(
            "a viewer receives {} on average, over the cap of {}; {REMEDY}",
            words::kbps(mean),
            words::kbps(cap)
        );
        Warning::new("over_egress", "max_mean_delivered_kbps", message)
    });
    let rungs = report.titles.iter().find_map(|title| {
        let (field, kbps) = problem.rungs?.broken_by(title.layers.iter().map(|layer| layer.source_kbps))?;
        let (rate, name) = (words::kbps(kbps), words::quoted(&title.name));
        let message = format!("the rate of {rate} in {name} breaks this rule; {REMEDY}");
        Some(Warning::new("breaks_rungs", format!("rungs.{field}"), message))
    });
    egress.into_iter().chain(rungs).collect()
}
