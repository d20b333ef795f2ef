//! Work that several workers share. Each does a part of a list, and one of them gathers the parts.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::present::figures::lines::Step;
use crate::present::figures::sweep::{Swept, Varied};
use crate::present::{self, View};
use crate::questions::compare::{Compared, methods};
use crate::questions::groups::{Groups, side_by_side};
use crate::questions::scores::{Refusal, Scored};
use crate::questions::sweep::{Sweeper, evenly_spaced};
use crate::scenario::example::ExamplePart;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::{Error, Result, Scenario, SweepMode, words};

const SWEEP_POINTS: u16 = 13;

/// Is told the share of a long call that is done.
pub type Progress<'a> = &'a dyn Fn(f64);

/// Every `of`th item of a request's list, from `index` on.
#[derive(Deserialize, JsonSchema)]
pub struct Part<Request> {
    pub index: usize,
    pub of: usize,
    pub request: Request,
}

impl<Request> Part<Request> {
    /// Does this part of `0..items`. The answer is JSON for [`gather`].
    pub fn run<T: Serialize>(&self, items: usize, progress: Progress, mut work: impl FnMut(usize) -> T) -> String {
        let own = (self.index..items).step_by(self.of);
        let count = own.len();
        let answer = |(done, item)| {
            progress(done as f64 / count as f64);
            work(item)
        };
        serde_json::to_string(&own.enumerate().map(answer).collect::<Vec<T>>()).expect("answers are plain data")
    }
}

/// The answers in the order of their items, from a JSON list of every part in turn.
pub fn gather<T: DeserializeOwned>(parts: &str) -> Vec<T> {
    let parts: Vec<Vec<T>> = serde_json::from_str(parts).expect("`Part::run` wrote each");
    let mut parts: Vec<_> = parts.into_iter().map(Vec::into_iter).collect();
    (0..parts.len()).cycle().map_while(|index| parts[index].next()).collect()
}

#[derive(Deserialize, JsonSchema)]
pub struct Compare {
    /// Whether to set the scenario's own list aside.
    every: bool,
    /// The user's ladder, whichever method is chosen.
    ladder: Option<Method>,
}

/// The methods to show: those listed, the chosen one, and the user's ladder in place of an example's.
fn compared(scenario: &Scenario, problem: &Problem, Compare { every, ladder }: &Compare) -> Result<Vec<Method>> {
    let is_ladder = |method: &Method| matches!(method, Method::Ladder(_));
    let has_rates = |method: &Method| matches!(method, Method::Ladder(options) if !options.rates_kbps.is_empty());
    let mut shown = methods(scenario, problem)?;
    if *every {
        let mut all = scenario.clone();
        all.document.compare = None;
        shown = methods(&all, problem)?.into_iter().chain(shown.into_iter().filter(has_rates)).collect();
    }
    if ladder.is_some() && scenario.example_parts().contains(&ExamplePart::Compare) {
        shown.retain(|method| !is_ladder(method));
    }
    shown.extend(ladder.iter().chain([&scenario.document.method]).cloned());
    let has_ladder = shown.iter().any(has_rates);
    let is_first = |&(index, method): &(usize, &Method)| !shown[..index].contains(method);
    let is_wanted = |method: &&Method| !has_ladder || !is_ladder(method) || has_rates(method);
    Ok(shown.iter().enumerate().filter(is_first).map(|(_, method)| method).filter(is_wanted).cloned().collect())
}

/// Each item is the label of the scenario's own method, one method's scores, and what it gives each group.
pub fn compare_part(scenario: &Scenario, part: Part<Compare>, progress: Progress) -> Result<String> {
    let (problem, own) = (Problem::new(&scenario.document)?, &scenario.document.method);
    let (methods, chosen) = (compared(scenario, &problem, &part.request)?, own.label());
    let yours = [Some(own), part.request.ladder.as_ref()];
    let groups = Groups::new(&problem, &methods);
    Ok(part.run(methods.len(), progress, |index| {
        let (tried, groups) = Compared::new(&problem, &methods[index], &groups);
        let (method, mut scored) = (&methods[index], tried.scored());
        let is_namesake = |other: &&Method| *other != method && other.label() == method.label();
        if let (Ok(scores), true) = (&mut scored, method != own && yours.iter().flatten().any(is_namesake)) {
            scores.label += ", as listed";
        }
        (&chosen, scored, groups)
    }))
}

pub fn compare(parts: &str) -> View {
    let (chosen, tried, groups): (Vec<String>, Vec<Scored>, Vec<_>) = gather::<(_, _, _)>(parts).into_iter().collect();
    present::compare::view(tried, &side_by_side(groups), &chosen[0])
}

/// The points of one item of a sweep, or why it has none.
type Run = std::result::Result<Vec<Swept>, Refusal>;

/// The first item holds today's plan at every value, since that takes one plan. Each later one re-plans at one value.
/// Where methods are compared, each item is one value.
pub fn sweep_part(scenario: &Scenario, part: Part<Varied>, progress: Progress) -> Result<String> {
    let Varied { ref path, from, to, compare, .. } = part.request;
    if from >= to || !(to - from).is_finite() {
        return Err(Error::invalid("view.sweep.to", "the range is empty; give an end above its start"));
    }
    // A ladder or layers set by hand would only be scored again, unless it is they that are varied.
    let is_of_given = path.starts_with("method.") || path.contains("].layers");
    let best = if is_of_given || compare { Cow::Borrowed(scenario) } else { scenario.for_best_plan()? };
    let replanner = Sweeper::new(&best, path, if compare { SweepMode::Compare } else { SweepMode::Replan })?;
    let rounded: fn(f64) -> f64 = if replanner.is_whole() { f64::round } else { |value| words::round(value, 6) };
    let mut values: Vec<f64> = evenly_spaced(from, to, SWEEP_POINTS).map(rounded).collect();
    values.dedup();
    replanner.check_effort(&values)?;
    let scored = |sweeper: &Sweeper, value| sweeper.point(value).scored(&part.request.words(value));
    if compare {
        let step = |item: usize| Step { value: values[item], results: scored(&replanner, values[item]) };
        return Ok(part.run(values.len(), progress, step));
    }
    let swept = |sweeper: &Sweeper, value| Swept { value, result: scored(sweeper, value).remove(0) };
    Ok(part.run(values.len() + 1, progress, |item| -> Run {
        if item > 0 {
            return Ok(vec![swept(&replanner, values[item - 1])]);
        }
        let holder = Sweeper::new(scenario, path, SweepMode::Hold);
        let holder = holder.map_err(|error| Refusal::new("Today's plan is not shown", &error))?;
        Ok(values.iter().map(|&value| swept(&holder, value)).collect())
    }))
}

pub fn sweep(parts: &str, varied: &Varied) -> Result<View> {
    if varied.compare {
        return Ok(present::sweep::of_methods(varied, &gather(parts)));
    }
    let mut runs: Vec<Run> = gather(parts);
    let held = runs.remove(0);
    present::sweep::curves(varied, &runs.into_iter().flatten().flatten().collect::<Vec<_>>(), held)
}
