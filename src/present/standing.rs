//! How a plan stands up: to its promise, in each condition, and under stress.

use super::charts::{Cell, Table};
use super::{Action, Finding, View, link};
use crate::error::Warning;
use crate::lean::IS_LEAN;
use crate::plan::report::{PromiseReport, Report};
use crate::plan::stress::breaking;
use crate::questions::margin::Margin;
use crate::scenario::document::Document;
use crate::scenario::promise::Promise;
use crate::scenario::uses::Use;
use crate::scenario::{Edit, Scenario};
use crate::words::{self, Metric};

pub fn view(scenario: &Scenario, report: &Report) -> View {
    let promised = scenario.document.promise.zip(report.promise.as_ref());
    let findings =
        promised.map(|(promise, outcome)| of_promise(&promise, outcome, report)).into_iter().chain(of_stress(report));
    let mut advice = report.link.as_ref().filter(|_| !IS_LEAN).map(link::view).unwrap_or_default();
    if let Some(finding) = advice.findings.first_mut() {
        finding.detail += " The rest of this plan is for FEC alone.";
    }
    View {
        findings: findings
            .chain(advice.findings)
            .chain(of_freezing(report))
            .chain(if IS_LEAN { None } else { of_playback(report) })
            .chain(if IS_LEAN { None } else { of_replays(report) })
            .collect(),
        tables: advice.tables.into_iter().chain(titles(report)).chain(conditions(report)).collect(),
        warnings: looser_limit(&scenario.document).into_iter().collect(),
        ..View::default()
    }
}

/// Of the two limits on failed blocks, the one that does nothing. The page says so at its field.
fn looser_limit(document: &Document) -> Option<Warning> {
    let promise = document.promise.filter(|promise| promise.glitch_every_s.is_some())?;
    let (block_ms, given) = (document.block_ms.get(), document.max_block_failure.get());
    let promised = promise.most_failure(block_ms);
    let (path, message) = if promised < given {
        let allowed = words::round(promised, 2);
        (
            "max_block_failure",
            format!(
                "this is not used, since the promise about glitches is stricter: no block fails more often than {}",
                words::exact(allowed)
            ),
        )
    } else if given < promised {
        let stricter = "max_block_failure is stricter, so it decides how often viewers see a glitch";
        ("promise.glitch_every_s", stricter.into())
    } else {
        return None;
    };
    Some(Warning::new("overridden", path, message))
}

fn is_one_link(report: &Report) -> bool {
    report.usage == Some(Use::Link) && (report.viewers - 1.0).abs() < 1e-9
}

/// The promise as a sentence.
fn worded(promise: &Promise, report: &Report) -> String {
    let (who, s) = match promise.served_share.map(|share| words::percent(share.get())) {
        Some(_) if is_one_link(report) => ("The link".into(), "s"),
        Some(share) if report.titles.len() > 1 => (format!("{share} of each title's viewers"), ""),
        Some(share) => (format!("{share} of viewers"), ""),
        None => ("Viewers who are served".into(), ""),
    };
    let what = promise
        .min_quality
        .map_or("video".into(), |least| format!("{} or better", Metric(&report.metric).quality(least.get())));
    let glitches = promise
        .glitch_every_s
        .map(|seconds| format!(", with at most one glitch in {}", words::duration(seconds.get())));
    let when = if report.conditions.len() > 1 { ", in every condition" } else { "" };
    let stalls = (promise.max_stall_share.filter(|_| report.playback.is_some()))
        .map(|share| format!(", and all stall for at most {} of their time", words::loss(share.get())));
    format!("{who} get{s} {what}{}{when}.", stalls.or(glitches).unwrap_or_default())
}

fn of_promise(promise: &Promise, outcome: &PromiseReport, report: &Report) -> Finding {
    let mut detail = worded(promise, report);
    if !is_one_link(report) {
        let is_least = (report.conditions.len() > 1 || report.titles.len() > 1) && outcome.served_share < 1.0;
        let least = if is_least { "at least " } else { "" };
        detail += &format!(" The plan gives that to {least}{}.", words::percent(outcome.served_share));
    }
    detail += &match outcome.quality_cost {
        Some(cost) if cost > 1e-4 * report.mean_quality.abs() => {
            format!(" The promise costs {} in the mean.", Metric(&report.metric).gap(cost))
        }
        Some(_) => " The promise costs nothing in the mean.".into(),
        None => String::new(),
    };
    let action = |kbps: f64| Action {
        label: "Use the budget that keeps it",
        edits: vec![Edit::new("budget_kbps", kbps)],
        shown: None,
    };
    let answer = if outcome.kept { "Kept" } else { "Not kept" };
    Finding { action: outcome.least_budget_kbps.map(action), ..Finding::new("Promise", answer, detail) }
}

fn of_freezing(report: &Report) -> Option<Finding> {
    let seconds = words::significant((report.frozen_s_per_hour? * 1e3).round() / 1e3, 2);
    let who = if is_one_link(report) { "the viewer" } else { "the mean viewer who is served" };
    let detail = format!("After a failed block, {who} waits for the next key frame.");
    Some(Finding::new("Frozen picture", format!("{seconds} s an hour"), detail))
}

fn of_playback(report: &Report) -> Option<Finding> {
    let own = report.playback?;
    let [stalls, stall_s, startup_s, switches] = [own.stalls, own.stall_s, own.startup_s, own.switches]
        .map(|figure| words::significant((figure * 1e3).round() / 1e3, 2));
    let detail = format!(
        "The mean session starts in {startup_s} s, switches {switches} times, and stalls {stalls} times for {stall_s} s in all."
    );
    Some(Finding::new("Playback", format!("{} stalled", words::loss(own.stall_share)), detail))
}

fn of_replays(report: &Report) -> Option<Finding> {
    let worst = report
        .replays
        .iter()
        .reduce(|worst, own| if own.replay.failures > worst.replay.failures { own } else { worst })?;
    let whose = match report.replays.len() {
        1 => "The plan's FEC".into(),
        _ => {
            let title = (report.titles.len() > 1).then(|| format!(" of {}", report.titles[worst.title as usize].name));
            format!("Layer {}{} fails most, and", worst.layer + 1, title.unwrap_or_default())
        }
    };
    let answer = words::counted(worst.replay.failures as usize, "failed block");
    Some(Finding::new("Replaying the trace", answer, format!("{whose} has {}.", worst.replay.words())))
}

fn of_stress(report: &Report) -> Option<Finding> {
    let each = report.stress.iter().map(|stressed| {
        let (words, seen) = (stressed.stress().words, words::score(stressed.seen_quality));
        match stressed.unserved_share > report.unserved_share + 1e-9 {
            false => format!("{seen} with {words}"),
            true if is_one_link(report) => format!("{seen} with {words} (past its limits)"),
            true => format!("{seen} with {words} ({} served)", words::percent(1.0 - stressed.unserved_share)),
        }
    });
    let who = if is_one_link(report) { "The viewer sees" } else { "Viewers see" };
    let detail = format!("{who} {} now, {}.", Metric(&report.metric).quality(report.seen_quality), words::listed(each));
    let has_layers = report.titles.iter().any(|title| !title.layers.is_empty());
    let answer = if breaking(report).next().is_some() { "Fragile" } else { "Holds" };
    (has_layers && !report.stress.is_empty()).then(|| Finding::new("Under stress", answer, detail))
}

/// What a margin does for the fragile plan in `report`, if one was found.
pub fn of_margin(report: &Report, margin: Option<Margin>) -> Finding {
    const QUESTION: &str = "With a margin";
    let Some(Margin { edits, result }) = margin else {
        return Finding::new(
            QUESTION,
            "Still fragile",
            "No margin that was tried fits the links, the limits and the promise.",
        );
    };
    // The first conditions are the ones that the plan had before.
    let on_good_days = result.conditions.first().map_or(result.mean_quality, |first| first.mean_quality);
    let before = report.conditions.first().map_or(report.mean_quality, |first| first.mean_quality);
    let cost = match before - on_good_days {
        cost if cost > 1e-4 * before.abs() => Metric(&report.metric).gap(cost),
        _ => "nothing".into(),
    };
    let share = edits.iter().find(|edit| edit.path == "promise.served_share").and_then(|edit| edit.value.as_f64());
    let promised = (share.filter(|_| !is_one_link(report)))
        .map(|share| format!(", and promising to serve {} of viewers,", words::percent(share)));
    let detail = format!("Planning for a bad day too{} costs {cost} on an ordinary one.", promised.unwrap_or_default());
    Finding {
        action: Some(Action { label: "Plan with a margin", edits, shown: None }),
        ..Finding::new(QUESTION, "Holds", detail)
    }
}

fn titles(report: &Report) -> Option<(String, Table)> {
    let mut table = Table::new(&["Title", "Least served (%)", "Mean quality", "Sent (kbit/s)"]);
    for (title, share) in report.titles.iter().filter_map(|title| Some((title, title.served_share?))) {
        table.add(
            None,
            [
                Cell::text(&title.name),
                Cell::percent(share),
                Cell::score(title.mean_quality),
                Cell::amount(title.sent_kbps),
            ],
        );
    }
    (table.rows.len() > 1).then(|| ("Each title".into(), table))
}

fn conditions(report: &Report) -> Option<(String, Table)> {
    let mut table = Table::new(&["Condition", "Served (%)", "Mean quality"]);
    for own in &report.conditions {
        table
            .add(None, [Cell::text(&own.name), Cell::percent(1.0 - own.unserved_share), Cell::score(own.mean_quality)]);
    }
    (table.rows.len() > 1).then(|| ("Each condition".into(), table))
}
