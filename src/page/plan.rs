//! A plan, with all that the page shows of it.

use schemars::JsonSchema;
use serde::Serialize;

use super::headline::headline;
use crate::charts::Figure;
use crate::charts::figures::Scene;
use crate::scenario::problem::Problem;
use crate::{Report, Result, Scenario, methods};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct PlanView {
    pub report: Report,
    pub headline: String,
    /// Those of the chosen title.
    pub figures: Vec<Figure>,
}

pub fn plan(scenario: &Scenario, title: usize) -> Result<PlanView> {
    let problem = Problem::new(&scenario.document)?;
    let solved = methods::solve(&problem, &scenario.document.method)?;
    let figures = Scene::new(&problem, &solved, title.min(problem.titles.len() - 1), Vec::new()).figures();
    Ok(PlanView { headline: headline(&solved.report), figures, report: solved.report })
}
