//! The same audience and titles, planned under another budget or method.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::limits;
use crate::methods::{Solved, effort, solve};
use crate::plan::promise::broken_limits;
use crate::plan::report::{PlanKind, Report};
use crate::scenario::Scenario;
use crate::scenario::method::{LayeringOptions, Method};
use crate::scenario::problem::Problem;
use crate::scenario::promise::Rungs;
use crate::units::fits;

/// The method that does best on this problem: exact `layering` where nothing is lost or constrained, else `joint`.
pub fn best_method(problem: &Problem) -> Method {
    if problem.is_lossless() && !problem.is_constrained() {
        Method::Layering(LayeringOptions::default())
    } else {
        Method::default()
    }
}

/// The method of "the best plan": the scenario's own, unless that only scores rates that were given.
pub fn adapting_method(problem: &Problem, own: &Method) -> Method {
    match own {
        Method::Ladder(_) | Method::Fixed(_) => best_method(problem),
        own => own.without_bound(),
    }
}

/// The same for advice, which must keep to a promise and to limits that only `joint` plans for.
pub fn advising_method(problem: &Problem, own: &Method) -> Method {
    match own {
        Method::Unicast(_) | Method::Relay(_) => own.clone(),
        _ if problem.is_constrained() => Method::default(),
        _ => adapting_method(problem, own),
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

/// The problem on which to ask about egress, which only `joint` plans for. `None` if that would take too long.
pub fn for_egress<'a>(problem: &Problem<'a>) -> Option<Problem<'a>> {
    /// A plan under a cap is several times the work of one without, and a bisection makes several.
    const PLANS: f64 = 50.0;
    // With screens, a cap adds nothing to the work.
    let plans = if problem.has_viewing() { PLANS / 5.0 } else { PLANS };
    let is_quick = effort::steps(problem, &Method::default()) * plans <= limits::PLAN_STEPS / 4.0;
    // Without rules, the rates of a reliable ladder would be whole packets and not round numbers.
    let rungs = problem.rungs.or(problem.adjustments.reliable.then(Rungs::default));
    is_quick.then(|| Problem { rungs, ..problem.clone() })
}

pub fn solve_capped(problem: &Problem, kbps: f64) -> Result<Solved> {
    let max_mean_delivered_kbps = kbps.min(problem.max_mean_delivered_kbps);
    solve(&Problem { max_mean_delivered_kbps, ..problem.clone() }, &Method::default())
}

/// The plan with the least egress that `is_enough`, to about 1%, given one that is.
pub fn least_egress(problem: &Problem, enough: Solved, is_enough: impl Fn(&Report) -> bool) -> Solved {
    let (mut low, mut best) = (0.0, enough);
    while best.report.kind == PlanKind::Layers && best.report.mean_delivered_kbps - low > 0.01 * low.max(1.0) {
        // The answer is seldom far under the first plan.
        let high = best.report.mean_delivered_kbps;
        let middle = f64::midpoint(low, high).max(0.8 * high);
        match solve_capped(problem, middle) {
            Ok(solved) if is_enough(&solved.report) => best = solved,
            _ => low = middle,
        }
    }
    best
}

/// Whether a plan keeps to the budget, the cap on egress and the rules for rungs.
pub fn keeps_limits(problem: &Problem, report: &Report) -> bool {
    fits(report.sent_kbps, problem.budget_kbps + 1e-6) && broken_limits(problem, report).is_empty()
}

/// Whether a plan keeps the promise, or comes as near to it as `other`.
pub fn keeps_promise_like(report: &Report, other: &Report) -> bool {
    let both = report.promise.as_ref().zip(other.promise.as_ref());
    both.is_none_or(|(own, other)| {
        let stalls_no_more = own.stall_share.zip(other.stall_share).is_none_or(|(own, other)| fits(own, other));
        own.kept || (fits(other.served_share, own.served_share) && stalls_no_more)
    })
}

/// Whether `found` is `wanted` or more, give or take rounding.
pub fn reaches(found: f64, wanted: f64) -> bool {
    found >= wanted - 1e-9 * wanted.abs()
}

/// The error for a question that only one method can answer.
pub fn needs(method: &str, found: &Method) -> Error {
    Error::invalid("method.name", format!("found {:?}; this needs the {method} method", found.name()))
}
