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
    Ok(CompareView {
        figure: figures::compare::figure(&comparison, &scenario.document.method.label()),
        refusals: comparison.results.iter().filter_map(refusal).collect(),
    })
}
