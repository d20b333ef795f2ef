//! The comparison of methods.

use super::{Presented, View, figures};
use crate::questions::compare::{CompareRequest, Compared, Comparison};
use crate::questions::scores::{Scored, Scores};
use crate::scenario::Scenario;

impl Presented for CompareRequest {
    fn view(&self, scenario: &Scenario, comparison: &Comparison, _: usize) -> View {
        view(comparison.results.iter().map(Compared::scored).collect(), &scenario.document.method.label())
    }
}

/// `chosen` is the label of the scenario's own method.
pub fn view(tried: Vec<Scored>, chosen: &str) -> View {
    let ran: Vec<&Scores> = tried.iter().flatten().collect();
    let mut assuming: Vec<_> = ran.iter().filter_map(|ran| Some((&ran.label, ran.assumes.as_ref()?))).collect();
    assuming.dedup_by_key(|(_, assumes)| *assumes);
    View {
        notes: assuming.iter().map(|(label, assumes)| format!("* {label}: {assumes}")).collect(),
        figures: figures::compare::figure(ran, chosen).into_iter().collect(),
        refusals: tried.into_iter().filter_map(Result::err).collect(),
        ..View::default()
    }
}
