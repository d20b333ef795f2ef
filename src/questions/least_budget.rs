//! The search for the least budget on which a method's plan is good enough.

use super::variant::solve_within;
use crate::error::{ErrorCode, Result};
use crate::methods::search::doublings;
use crate::methods::{Solved, effort};
use crate::plan::report::Report;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::units::{Grid, fits};

/// Where one plan of `joint` takes more steps than this, about a second, the budget is found to within `TOLERANCE`.
const SLOW_STEPS: f64 = 1e9;
const TOLERANCE: f64 = 0.005;
/// The budgets that are tried on the plans' own estimates, before bisection takes over.
const MOST_GUESSES: usize = 5;

/// What a plan must reach.
pub struct Goal<'a> {
    pub is_met: &'a dyn Fn(&Report) -> bool,
    /// The mean utility that this takes, judging by one plan. It only shows where to look.
    pub utility: &'a dyn Fn(&Report) -> f64,
}

/// The plan at the least budget that meets `goal`, given one that does. Its `budget_kbps` is one on which the method makes
/// such a plan. Budgets are bisected on the method's own grid, so for an exact method no smaller one works.
pub fn least_budget(problem: &Problem, method: &Method, enough: Solved, goal: &Goal) -> Result<Solved> {
    let grid: Grid = match method {
        Method::Joint(_) => problem.joint_grid(),
        Method::Uep(_) => problem.packets,
        _ => problem.steps,
    };
    let mut best = enough;
    let (mut low, mut high) = (1, grid.covering(best.report.sent_kbps));
    let widest = Problem { budget_kbps: best.report.sent_kbps, ..problem.clone() };
    let is_slow = !best.plan.returns.is_empty() && effort::steps(&widest, method) > SLOW_STEPS;
    effort::check(&widest, method, if is_slow { MOST_GUESSES } else { high.max(2).ilog2() as usize + 1 })?;
    let slack = |budget: usize| if is_slow { (TOLERANCE * budget as f64) as usize } else { 0 };
    let guess_from =
        |solved: &Solved| likely_kbps(solved, (goal.utility)(&solved.report)).map(|own| grid.covering(own));
    let (mut guess, mut tries) = (guess_from(&best), 0);
    while low + slack(high) < high {
        let middle = match guess.filter(|&guess| is_slow && tries < MOST_GUESSES && guess + slack(high) >= low) {
            _ if is_slow && is_near(&best, goal) => break,
            // A little over the guess, so that a good one ends the search.
            Some(guess) if guess + slack(high) < high => guess.max(low) + slack(guess) / 2,
            _ => low + (high - low) / 2,
        };
        let tried = solve_within(problem, method, grid.kbps(middle));
        (guess, tries) = (tried.as_ref().ok().and_then(guess_from), tries + 1);
        match tried {
            Ok(solved) if (goal.is_met)(&solved.report) => {
                high = grid.covering(solved.report.sent_kbps).min(middle);
                best = solved;
            }
            Err(error) if error.is(ErrorCode::OverLimit) => return Err(error),
            _ => low = middle + 1,
        }
    }
    // A search that is not exact may not find the same plan on just what that plan sends, so the budget is tried.
    let (sent_kbps, least_step) = (best.report.sent_kbps, slack(high).max(1));
    let found_within = best.report.budget_kbps.map_or(f64::INFINITY, |kbps| kbps / problem.counted(1.0));
    let steps = std::iter::once(0).chain(doublings(grid.covering(sent_kbps)).filter(|&step| step >= least_step));
    let is_lower = |kbps: &f64| !fits(found_within, kbps + grid.kbps(slack(high)));
    for kbps in steps.map(|more| sent_kbps + grid.kbps(more)).take_while(is_lower) {
        if let Some(solved) = solve_within(problem, method, kbps).ok().filter(|solved| (goal.is_met)(&solved.report)) {
            return Ok(solved);
        }
    }
    best.report.budget_kbps = best.report.budget_kbps.or(Some(best.report.spent_kbps));
    Ok(best)
}

/// Whether by its own estimate a plan has next to nothing to spare.
fn is_near(solved: &Solved, goal: &Goal) -> bool {
    likely_kbps(solved, (goal.utility)(&solved.report)) >= Some((1.0 - TOLERANCE) * solved.report.sent_kbps)
}

/// The budget for a mean `utility`, by the returns that a plan's search saw, moved to pass through the plan itself.
fn likely_kbps(solved: &Solved, utility: f64) -> Option<f64> {
    let along = |x: f64, ends: fn(&(f64, f64)) -> (f64, f64)| {
        let points = &solved.plan.returns;
        let above = points.partition_point(|point| ends(point).0 < x).min(points.len().checked_sub(1)?);
        let [(x0, y0), (x1, y1)] = [above.saturating_sub(1), above].map(|place| ends(&points[place]));
        Some(if x1 > x0 { y0 + (y1 - y0) * ((x - x0) / (x1 - x0)).min(1.0) } else { y1 })
    };
    let (gain_at, kbps_for) = (|kbps| along(kbps, |&own| own), |gain| along(gain, |&(kbps, gain)| (gain, kbps)));
    let gain = gain_at(solved.report.sent_kbps)?;
    let kbps = solved.report.sent_kbps + kbps_for(gain + utility - solved.report.mean_utility)? - kbps_for(gain)?;
    utility.is_finite().then_some(kbps)
}
