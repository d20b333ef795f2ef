//! The remedy for a fragile plan: a bad day to plan for, tried until one works.

use serde_json::json;

use super::plan::bare_plan;
use super::variant::keeps_promise_like;
use crate::methods::effort;
use crate::plan::report::Report;
use crate::plan::stress::breaking;
use crate::scenario::conditions::{Condition, Scaling};
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::scenario::{Edit, Scenario};
use crate::units::{Factor, Weight};
use crate::words;

/// The bad day's weight against its ordinary one, and whether a share of viewers is promised too. The first is as much
/// as can be lost whole without making a plan fragile, which matters because the bad day is stressed in its turn.
const TRIES: [(f64, bool); 4] = [(0.05, false), (0.05, true), (0.11, false), (0.25, true)];
/// A promised share this much under today's lets a stress take less than makes a plan fragile.
const SPARE_SHARE: f64 = 0.04;

/// Edits to a scenario, and its plan after them.
pub struct Margin {
    pub edits: Vec<Edit>,
    pub result: Report,
}

/// Whether `report` is fragile, and its method could do something about that.
pub fn is_wanted(scenario: &Scenario, report: &Report) -> bool {
    matches!(scenario.document.method, Method::Joint(_) | Method::Layering(_)) && breaking(report).next().is_some()
}

/// Whether looking for a margin is quick enough to do unasked.
pub fn is_quick(scenario: &Scenario) -> bool {
    const MOST_STEPS: f64 = 1e8;
    Problem::new(&scenario.document)
        .is_ok_and(|problem| effort::steps(&problem, &scenario.document.method) <= MOST_STEPS)
}

/// `None` if no margin that was tried ends the fragility and keeps the promise.
pub fn margin(scenario: &Scenario, report: &Report) -> Option<Margin> {
    let served = report.titles.iter().map(|title| 1.0 - title.unserved_share).fold(1.0, f64::min);
    // One viewer is served or not.
    let share = if report.viewers <= 1.0 { served } else { ((served - SPARE_SHARE) * 100.0).floor() / 100.0 };
    let may_promise = matches!(scenario.document.method, Method::Joint(_))
        && share > scenario.document.promise.unwrap_or_default().share();
    let mut scaling = with_stresses(Scaling::NONE, report);
    for (weight, promises) in TRIES.into_iter().filter(|&(_, promises)| may_promise || !promises) {
        // A plan that stands one stress may then fall to another.
        loop {
            let mut edits = bad_days(&scenario.document.conditions, scaling, weight);
            edits.extend(promises.then(|| Edit::new("promise.served_share", share)));
            let mut edited = scenario.clone();
            let result = edited.apply(edits.clone()).and_then(|()| bare_plan(&edited)).ok()?;
            let is_kept = result.promise.as_ref().is_none_or(|promise| promise.kept || !promises);
            if breaking(&result).next().is_none() && is_kept && keeps_promise_like(&result, report) {
                return Some(Margin { edits, result });
            }
            let wider = with_stresses(scaling, &result);
            if std::mem::replace(&mut scaling, wider) == wider {
                break;
            }
        }
    }
    None
}

fn with_stresses(scaling: Scaling, report: &Report) -> Scaling {
    breaking(report).map(|stressed| stressed.stress().scaling).fold(scaling, |all, own| Scaling {
        kbps: all.kbps.min(own.kbps),
        loss: all.loss.max(own.loss),
        burst: all.burst.max(own.burst),
    })
}

/// Adds a worse copy of each condition that counts for much.
fn bad_days(given: &[Condition], scaling: Scaling, weight: f64) -> Vec<Edit> {
    let measured = [Condition { name: Some("As measured".into()), ..Condition::default() }];
    let ordinary = if given.is_empty() { &measured } else { given };
    let total: f64 = ordinary.iter().map(Condition::weight).sum();
    let factor = |value: f64| Factor::new(words::round(value, 6)).ok().filter(|factor| factor.get() != 1.0);
    let worse = |(index, own): (usize, &Condition)| Condition {
        name: Some(if given.is_empty() { "Bad day".into() } else { format!("{}, bad day", own.name(index)) }),
        weight: Weight::new(words::round(weight * own.weight(), 6)).ok(),
        kbps_scale: factor(own.scaling().kbps * scaling.kbps),
        loss_scale: factor(own.scaling().loss * scaling.loss),
        burst_scale: factor(own.scaling().burst * scaling.burst),
        audience: own.audience.clone(),
    };
    let added = ordinary.iter().enumerate().filter(|(_, own)| own.weight() > 0.05 * total).map(worse);
    let added = measured.iter().filter(|_| given.is_empty()).cloned().chain(added);
    (given.len()..)
        .zip(added)
        .map(|(index, condition)| Edit::new(format!("conditions[{index}]"), json!(condition)))
        .collect()
}
