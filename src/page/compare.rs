//! The comparison of methods.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::part::{Part, gather};
use crate::methods::solve;
use crate::present::charts::Figure;
use crate::present::figures;
use crate::present::figures::summary::Summary;
use crate::questions::compare::methods;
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

/// One method's scores, or why it has none.
#[derive(Serialize, Deserialize)]
struct Tried {
    /// The label of the scenario's own method.
    chosen: String,
    result: std::result::Result<Summary, String>,
}

pub fn part(scenario: &Scenario, part: Part) -> Result<String> {
    let problem = Problem::new(&scenario.document)?;
    let methods = methods(scenario, &problem)?;
    Ok(part.run(methods.len(), |index| Tried {
        chosen: scenario.document.method.label(),
        result: solve(&problem, &methods[index])
            .map(|solved| Summary::from(&solved.report))
            .map_err(|error| format!("{}: {}", methods[index].label(), error.message)),
    }))
}

pub fn view(parts: &str) -> CompareView {
    let tried: Vec<Tried> = gather(parts);
    let ran: Vec<&Summary> = tried.iter().filter_map(|tried| tried.result.as_ref().ok()).collect();
    let mut assuming: Vec<_> = ran.iter().filter_map(|ran| Some((&ran.label, ran.assumes.as_ref()?))).collect();
    assuming.dedup_by_key(|(_, assumes)| *assumes);
    CompareView {
        assumptions: assuming.iter().map(|(label, assumes)| format!("* {label}: {assumes}")).collect(),
        figure: figures::compare::figure(ran, &tried[0].chosen),
        refusals: tried.into_iter().filter_map(|tried| tried.result.err()).collect(),
    }
}
