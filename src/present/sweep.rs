//! A sweep: one as a table, a held and a re-planned one as curves, or a line for each method.

use super::figures::lines::{self, Step};
use super::figures::sweep::{Curves, Swept, Varied};
use super::{Presented, View, scores};
use crate::error::{Error, Result};
use crate::questions::scores::{Refusal, Scored};
use crate::questions::sweep::{Sweep, SweepPoint, SweepRequest};
use crate::scenario::Scenario;
use crate::words::{self, Metric};

impl Presented for SweepRequest {
    fn view(&self, _: &Scenario, sweep: &Sweep, _: usize) -> View {
        if self.compare {
            return of_methods(&Varied::by_path(&sweep.path), &steps(sweep));
        }
        let named = |point: &SweepPoint| {
            let value = words::significant(point.value, 7);
            (point.scored(&value).remove(0), value)
        };
        let points: Vec<(Scored, String)> = sweep.points.iter().map(named).collect();
        let planned = points.iter().filter_map(|(scored, value)| Some((value.clone(), scored.as_ref().ok()?)));
        View {
            tables: vec![(String::new(), scores::table(&sweep.path, planned))],
            refusals: points.into_iter().filter_map(|(scored, _)| scored.err()).collect(),
            ..View::default()
        }
    }
}

pub fn steps(sweep: &Sweep) -> Vec<Step> {
    let step =
        |point: &SweepPoint| Step { value: point.value, results: point.scored(&words::significant(point.value, 7)) };
    sweep.points.iter().map(step).collect()
}

/// A method that has no plan at several values says why once, for the first.
pub fn of_methods(varied: &Varied, steps: &[Step]) -> View {
    let mut refusals: Vec<(&Refusal, Vec<f64>)> = Vec::new();
    for (step, refusal) in
        steps.iter().flat_map(|step| step.results.iter().filter_map(move |own| Some((step, own.as_ref().err()?))))
    {
        match refusals.iter_mut().find(|(first, _)| first.subject == refusal.subject) {
            Some((_, values)) => values.push(step.value),
            None => refusals.push((refusal, vec![step.value])),
        }
    }
    let said = |(first, values): (&Refusal, Vec<f64>)| {
        let (count, first_value) = (words::counted(values.len(), "value"), varied.words(values[0]));
        Refusal { subject: format!("{} ({count}, the first {first_value})", first.subject), ..first.clone() }
    };
    let figures = lines::figure(varied, steps).into_iter().collect();
    View { figures, refusals: refusals.into_iter().map(said).collect(), ..View::default() }
}

/// `held` is at the same values as `replanned`, or says why the plan cannot be held.
pub fn curves(varied: &Varied, replanned: &[Swept], held: std::result::Result<Vec<Swept>, Refusal>) -> Result<View> {
    let gap = |subject: &str, points: &[Swept]| {
        let failed: Vec<_> =
            points.iter().filter_map(|point| Some((point.value, point.result.as_ref().err()?))).collect();
        let &(value, last) = failed.last()?;
        let subject =
            format!("{subject} at {}, such as {}", words::counted(failed.len(), "value"), varied.words(value));
        Some(Refusal { subject, ..last.clone() })
    };
    let no_plan = gap("There is no plan", replanned);
    let Some(first) = replanned.iter().find_map(|point| point.result.as_ref().ok()) else {
        let Refusal { subject, path, message } = no_plan.expect("a sweep has values");
        return Err(Error::invalid(path, format!("{subject}: {message}")));
    };
    let held_gap = held.as_ref().map_or_else(|why| Some(why.clone()), |held| gap("Today's plan cannot be sent", held));
    Ok(View {
        figures: Curves { varied, metric: Metric(&first.metric), replanned, held: &held.unwrap_or_default() }.figures(),
        refusals: no_plan.into_iter().chain(held_gap).collect(),
        ..View::default()
    })
}
