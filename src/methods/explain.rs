//! What a user asks next about a plan by `joint`, and only another plan can tell.

use super::{Solved, joint};
use crate::error::Warning;
use crate::plan::tally::{Sum, mean_under, sum_over};
use crate::scenario::method::{JointOptions, Method};
use crate::scenario::problem::Problem;
use crate::units::Grid;
use crate::words;

/// Smaller packets are worth a warning if they gain this share of the score.
const NOTABLE_GAIN: f64 = 0.01;

/// Adds what the promise costs, and whether smaller packets would do better.
pub fn explain(problem: &Problem, method: &Method, solved: &mut Solved) {
    if !matches!(method, Method::Joint(_)) {
        return;
    }
    let coarse = smaller_packets(problem, solved);
    let report = &mut solved.report;
    report.warnings.extend(coarse);
    // Planning by playing takes too long to do twice unasked.
    if let Some(promise) = report.promise.as_mut().filter(|_| problem.player().is_none()) {
        let free = best_mean(&problem.unpromised(), Sum::Quality);
        // The search may miss a plan as good as this one, which needs no promise to be sent.
        promise.quality_cost = free.map(|quality| (quality - report.mean_quality).max(0.0));
    }
}

/// A mean under `joint`'s plan.
fn best_mean(problem: &Problem, sum: Sum) -> Option<f64> {
    Some(mean_under(problem, &joint::plan(problem, &JointOptions::default()).ok()?, sum))
}

/// `joint` fills whole packets, which can shut out slow links that part-filled ones would serve.
fn smaller_packets(problem: &Problem, solved: &Solved) -> Option<Warning> {
    let shut_out = sum_over(&solved.tallies, Sum::ShutOut);
    // With headers counted, smaller packets would change every link and the budget too.
    if shut_out < 5.0 * NOTABLE_GAIN * problem.viewers || problem.adjustments.header_factor > 1.0 {
        return None;
    }
    let now = solved.report.mean_utility;
    [2, 4].into_iter().filter(|parts| problem.packet_bytes >= 100 * parts).find_map(|parts| {
        let packet_bytes = problem.packet_bytes / parts;
        let packets = Grid { unit_kbps: 8.0 * packet_bytes as f64 / problem.block_ms };
        let then = best_mean(&Problem { packet_bytes, packets, ..problem.clone() }, Sum::Utility)?;
        (then - now > NOTABLE_GAIN * now.abs()).then(|| {
            let message = format!(
                "whole packets are too coarse for the slowest links: with packet_bytes at {packet_bytes}, the score would be {} in place of {}, before the cost of more headers",
                words::score(then),
                words::score(now)
            );
            Warning::new("coarse_packets", "packet_bytes", message)
        })
    })
}
