//! What a user should know about a scored plan, whatever made it.

use super::report::{LayerReport, Report, TitleReport};
use super::tally::{Sum, Tally, sum_over};
use super::{Plan, promise, stress};
use crate::error::Warning;
use crate::scenario::problem::{Problem, Title};
use crate::units::fits;
use crate::words;

/// A cluster that fails more often than once in this many seconds is not watchable.
const WATCHABLE_INTERVAL_S: f64 = 60.0;

pub fn about(problem: &Problem, plan: &Plan, report: &Report, tallies: &[Tally]) -> Vec<Warning> {
    let of_all = [
        promise::broken(problem, plan, report, tallies),
        no_parity(problem, report, tallies),
        over_failure_limit(problem, report),
        stress::fragile(report),
        headers_over_link(problem, tallies),
    ];
    let mut warnings: Vec<Warning> = of_all.into_iter().flatten().collect();
    warnings.extend(promise::broken_limits(problem, report));
    warnings.extend(super::viewing::warnings(problem, plan));
    for (title, planned) in problem.titles.iter().zip(&report.titles) {
        let own = [
            serves_nobody(title, planned, plan.crowded_out.contains(&title.index)),
            frequent_failure(problem, title, planned),
            under_min_top(title, planned, report),
            total_loss(title),
        ];
        for warning in own.into_iter().flatten() {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }
    warnings
}

fn no_parity(problem: &Problem, report: &Report, tallies: &[Tally]) -> Option<Warning> {
    let is_bare = |planned: &TitleReport| planned.clients.is_none() && planned.layers.iter().all(|own| own.n == own.k);
    let bare = report.titles.iter().zip(tallies).filter(|(planned, _)| is_bare(planned));
    let exposed: f64 = bare.map(|(_, tally)| tally.sum(Sum::MeetingLoss)).sum();
    (exposed > 0.0).then(|| {
        let remedy = if report.method == "joint" { "raise the budget to make room for parity" } else { "use the joint method to add parity" };
        let message = format!(
            "the plan has no parity, but {} of viewers lose packets, and one lost packet fails a whole block; {remedy}, or set transport to \"reliable\" if lost packets are sent again (HLS, DASH, WebRTC)",
            words::percent(exposed / problem.viewers)
        );
        Warning::new("no_parity", "transport", message)
    })
}

fn over_failure_limit(problem: &Problem, report: &Report) -> Option<Warning> {
    // Under a promised share, what matters is whether that is kept.
    (report.over_failure_limit_share > 0.0 && problem.promised_share() == 0.0).then(|| {
        let message = format!(
            "{} of viewers have the bandwidth for a layer but get none, because its blocks would fail more often than {}; give the layers more parity, lengthen block_ms, or {}",
            words::percent(report.over_failure_limit_share),
            words::significant(problem.max_block_failure, 12),
            problem.failure_limit_remedy(),
        );
        Warning::new("over_failure_limit", problem.failure_limit_path(), message)
    })
}

/// Where lost packets are resent, rates follow the link, so only datagrams can overflow it.
fn headers_over_link(problem: &Problem, tallies: &[Tally]) -> Option<Warning> {
    /// Some link is always at the edge of its layer, so only this share of viewers is worth a warning.
    const NOTABLE: f64 = 0.05;
    let adjustments = problem.adjustments;
    if adjustments.reliable || adjustments.header_factor > 1.0 {
        return None;
    }
    let (viewers, example) = (sum_over(tallies, Sum::OverLink), tallies.iter().find_map(|tally| tally.over_link));
    let (wire_kbps, link_kbps) = example.filter(|_| viewers / problem.viewers > NOTABLE)?;
    let message = format!(
        "with headers, {} of viewers are sent more than their link carries, such as {} kbit/s on a link of {}; turn count_headers on, unless the links were measured in payload",
        words::percent(viewers / problem.viewers),
        words::amount(wire_kbps),
        words::amount(link_kbps),
    );
    Some(Warning::new("headers_over_link", "count_headers", message))
}

fn serves_nobody(title: &Title, planned: &TitleReport, is_crowded_out: bool) -> Option<Warning> {
    if !planned.layers.is_empty() || (planned.clients.is_some() && fits(title.worth.lowest_kbps(1), title.fastest_kbps))
    {
        return None;
    }
    let (fastest, lowest) = (words::kbps(title.fastest_kbps), words::kbps(title.worth.lowest_kbps(1)));
    let cause = if title.viewers == 0.0 {
        "it has no viewers; give it a share above 0".into()
    } else if !fits(title.worth.lowest_kbps(1), title.fastest_kbps) {
        format!(
            "its fastest viewer has {fastest} and its curve starts at {lowest}; add a lower point to the curve, or check the audience's unit"
        )
    } else if is_crowded_out {
        "the budget or the cap on egress has no room for a layer that its viewers could use; raise it, or promise every title a share".into()
    } else {
        format!(
            "no layer that this method can make suits any viewer (the fastest has {fastest}, and the curve starts at {lowest}); allow lower or finer rates, or more failures"
        )
    };
    Some(Warning::new("serves_nobody", title.path(), format!("{} gets no layers: {cause}", words::quoted(&title.name))))
}

fn frequent_failure(problem: &Problem, title: &Title, planned: &TitleReport) -> Option<Warning> {
    let interval =
        |layer: &LayerReport| layer.worst_failure_interval_s.filter(|&seconds| seconds < WATCHABLE_INTERVAL_S);
    let failing: Vec<(usize, f64)> =
        (1..).zip(&planned.layers).filter_map(|(number, layer)| Some((number, interval(layer)?))).collect();
    let shortest = failing.iter().map(|&(_, seconds)| seconds).reduce(f64::min)?;
    let numbers: Vec<String> = failing.iter().map(|(number, _)| number.to_string()).collect();
    let remedy = if planned.block.is_some() && failing[0].0 > 1 {
        "they then drop to a lower layer, which the joint method avoids".into()
    } else {
        format!("set max_block_failure to {:.0e} or less", problem.block_ms / 1000.0 / WATCHABLE_INTERVAL_S / 2.0)
    };
    let message = format!(
        "some viewers of {} {} of {} lose a block more than once a minute, the worst every {} s; {remedy}",
        if numbers.len() == 1 { "layer" } else { "layers" },
        numbers.join(", "),
        words::quoted(&title.name),
        words::rounded((shortest * 100.0).round() / 100.0),
    );
    Some(Warning::new("frequent_failure", title.path(), message))
}

/// A layer that nobody joins does not count.
fn under_min_top(title: &Title, planned: &TitleReport, report: &Report) -> Option<Warning> {
    let top = planned.layers.iter().rfind(|layer| layer.viewers > 0.0).or(planned.layers.first())?.source_kbps;
    (!fits(title.min_top_kbps, top)).then(|| {
        let cause = match report.method.as_str() {
            _ if !fits(title.min_top_kbps, title.fastest_kbps) => "no viewer can take that",
            "joint" => "no such layer that a viewer would join fits the links and the limits",
            _ => "this method does not reach it",
        };
        let message = format!(
            "the top layer in use has {}, under the {} asked for, because {cause}",
            words::kbps(top),
            words::kbps(title.min_top_kbps)
        );
        Warning::new("under_min_top", format!("{}.min_top_kbps", title.path()), message)
    })
}

fn total_loss(title: &Title) -> Option<Warning> {
    if title.links.extremes(false).most_loss < 1.0 {
        return None;
    }
    let mut dead = title.watching().filter(|(link, _)| link.is_dead() && link.condition == 0);
    let path = format!("{}.loss", title.path_of(dead.next()?.0));
    let others = match dead.count() {
        0 => String::new(),
        count => format!(" (as do {count} more)"),
    };
    Some(Warning::new(
        "total_loss",
        path,
        format!("this link loses every packet{others}, so no plan can serve it; if you meant 1%, give 0.01"),
    ))
}
