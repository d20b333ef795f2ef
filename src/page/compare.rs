//! The comparison of methods.

use schemars::JsonSchema;
use serde::Serialize;

use super::Progress;
use crate::analysis::compare::{Compared, Comparison, methods};
use crate::charts::{Figure, figures};
use crate::scenario::problem::Problem;
use crate::{Result, Scenario};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct CompareView {
    /// Null if no method ran.
    pub figure: Option<Figure>,
    /// Each method that cannot run, and why.
    pub refusals: Vec<String>,
    /// What the methods that serve each client apart assume.
    pub assumptions: Vec<String>,
}

pub fn compare(scenario: &Scenario, progress: Progress) -> Result<CompareView> {
    let problem = Problem::new(&scenario.document)?;
    let methods = methods(&problem)?;
    let run = |(done, method)| {
        progress(done as f64 / methods.len() as f64);
        Compared::new(&problem, method)
    };
    let comparison = Comparison::new(methods.iter().enumerate().map(run).collect());
    let refusal = |result: &Compared| match result {
        Compared::Refused { label, error, .. } => Some(format!("{label}: {}", error.message)),
        Compared::Planned(_) => None,
    };
    let mut assuming: Vec<_> = comparison
        .results
        .iter()
        .filter_map(Compared::report)
        .filter_map(|report| Some((&report.label, report.assumes.as_ref()?)))
        .collect();
    assuming.dedup_by_key(|(_, assumes)| *assumes);
    Ok(CompareView {
        assumptions: assuming.iter().map(|(label, assumes)| format!("* {label}: {assumes}")).collect(),
        figure: figures::compare::figure(&comparison, &scenario.document.method.label()),
        refusals: comparison.results.iter().filter_map(refusal).collect(),
    })
}
