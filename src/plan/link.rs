//! What a result says of real links: the replay of a measured trace, and which recovery to use on one link.

use super::report::{LayerReplay, Report};
use crate::error::Warning;
use crate::loss::advice::{LinkAdvice, OneLink};
use crate::loss::{Code, GivenLoss};
use crate::scenario::problem::Problem;
use crate::words;

/// Adds both to `report`, with what to doubt about them.
pub fn add(problem: &Problem, report: &mut Report) {
    report.replays = replays(problem, report);
    report.link = advice(problem, &mut report.warnings);
    let advised = report.link.as_ref().and_then(|advice| advice.best.replay);
    let all = advised.into_iter().chain(report.replays.iter().map(|own| own.replay));
    let doubts: Vec<Warning> = all.filter_map(|replay| replay.doubt("loss_trace")).collect();
    // A replay that contradicts the model matters more than one that is too short to tell.
    report.warnings.extend(doubts.iter().find(|doubt| doubt.code == "replay_fails_more").or(doubts.first()).cloned());
}

fn replays(problem: &Problem, report: &Report) -> Vec<LayerReplay> {
    let fitted = crate::scenario::audience::AllLinks { loss_scale: None, ..problem.adjustments.all_links };
    let (Some(trace), Ok(pattern), false) =
        (problem.loss_trace, fitted.pattern(GivenLoss::default()), problem.adjustments.reliable)
    else {
        return Vec::new();
    };
    let channel = pattern.channel(problem.block_ms);
    let mut replays = Vec::new();
    for (title, own) in (0..).zip(&report.titles) {
        for (layer, own) in (0..).zip(&own.layers) {
            let code = Code { k: own.k as usize, n: own.n as usize };
            let stream = trace.stream(problem.block_ms / code.n as f64, 1);
            let replay = stream.replay(stream.failed_blocks(code).len(), code.n, problem.codes.failure(&channel, code));
            replays.push(LayerReplay { title, layer, replay });
        }
    }
    replays
}

fn advice(problem: &Problem, warnings: &mut Vec<Warning>) -> Option<LinkAdvice> {
    let max_delay_ms = problem.max_delay_ms?;
    if problem.block_ms > max_delay_ms && !problem.is_lossless() {
        let message = format!(
            "the plan's blocks take {} ms, which is over max_delay_ms; set it to {} or less",
            words::rounded(problem.block_ms),
            words::rounded(max_delay_ms)
        );
        warnings.push(Warning::new("over_delay", "block_ms", message));
    }
    let [title] = problem.titles.as_slice() else { return None };
    if title.links.len() != problem.conditions.len().max(1) {
        return None;
    }
    let rtt_ms = title.links.iter().filter_map(|link| title.rtt_ms(link)).reduce(f64::max);
    if rtt_ms.is_none() {
        let message = "this link has no rtt_ms, so resending is not considered; give its round trip";
        warnings.push(Warning::new("no_round_trip", title.path_of(&title.links[0]), message));
    }
    let link = OneLink {
        capacity_kbps: title.links.iter().map(|link| link.kbps).fold(problem.budget_kbps, f64::min),
        patterns: title.links.iter().map(|link| link.pattern()).collect(),
        most_video_kbps: title.worth.saturation_kbps(1).max(1.0),
        rtt_ms,
        max_delay_ms,
        glitch_every_s: problem.glitch_every_s().unwrap_or(3600.0),
        packet_bytes: problem.packet_bytes as f64,
        codes: problem.codes,
        trace: problem.loss_trace,
    };
    link.advice()
}
