//! The same audience and titles, planned under another budget or method.

use std::borrow::Cow;

use crate::error::{Error, ErrorCode, Result};
use crate::methods::{Solved, effort, solve};
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::method::{LayeringOptions, Method};
use crate::scenario::problem::Problem;
use crate::units::Grid;

/// The method that does best on this problem: exact `layering` where nothing is lost, else `joint`.
pub fn best_method(problem: &Problem) -> Method {
    if problem.is_lossless() { Method::Layering(LayeringOptions::default()) } else { Method::default() }
}

/// The method of "the best plan": the scenario's own, unless that only scores rates that were given.
pub fn adapting_method(problem: &Problem, own: &Method) -> Method {
    match own {
        Method::Ladder(_) | Method::Fixed(_) => best_method(problem),
        own => own.without_bound(),
    }
}

impl Scenario {
    /// The scenario whose plan is "the best plan" for this one.
    pub(crate) fn for_best_plan(&self) -> Result<Cow<'_, Self>> {
        if !matches!(self.document.method, Method::Ladder(_) | Method::Fixed(_)) {
            return Ok(Cow::Borrowed(self));
        }
        let mut best = self.clone();
        best.document.method = adapting_method(&Problem::new(&self.document)?, &self.document.method);
        Ok(Cow::Owned(best))
    }
}

pub fn solve_within(problem: &Problem, method: &Method, budget_kbps: f64) -> Result<Solved> {
    solve(&Problem { budget_kbps, ..problem.clone() }, method)
}

/// The plan at the least budget that `is_enough`, given one that is. Budgets are bisected on the
/// method's own grid, so for an exact method no smaller budget works.
pub fn least_budget(
    problem: &Problem,
    method: &Method,
    enough: Solved,
    is_enough: impl Fn(&Report) -> bool,
) -> Result<Solved> {
    let grid: Grid = if matches!(method, Method::Joint(_) | Method::Uep(_)) { problem.packets } else { problem.steps };
    let mut best = enough;
    let (mut low, mut high) = (1, grid.covering(best.report.sent_kbps));
    let widest = Problem { budget_kbps: best.report.sent_kbps, ..problem.clone() };
    effort::check(&widest, method, high.max(2).ilog2() as usize + 1)?;
    while low < high {
        let middle = low + (high - low) / 2;
        match solve_within(problem, method, grid.kbps(middle)) {
            Ok(solved) if is_enough(&solved.report) => {
                high = grid.covering(solved.report.sent_kbps).min(middle);
                best = solved;
            }
            Err(error) if error.is(ErrorCode::OverLimit) => return Err(error),
            _ => low = middle + 1,
        }
    }
    best.report.budget_kbps = Some(best.report.sent_kbps);
    Ok(best)
}

/// Whether `found` is `wanted` or more, give or take rounding.
pub fn reaches(found: f64, wanted: f64) -> bool {
    found >= wanted - 1e-9 * wanted.abs()
}

/// The error for a question that only one method can answer.
pub fn needs(method: &str, found: &Method) -> Error {
    Error::invalid("method.name", format!("found {:?}; this needs the {method} method", found.name()))
}
