//! The plan itself.

use crate::error::Result;
use crate::methods::layering::Memory;
use crate::methods::{explain, solve, solve_remembering};
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::problem::Problem;

super::plain_request!(PlanRequest, Scenario => Report, plan);

/// Plans a scenario with its own method, and scores the plan.
pub fn plan(scenario: &Scenario) -> Result<Report> {
    Planner::default().plan(scenario)
}

/// The same without the further plans that explain it, for questions that make many.
pub fn bare_plan(scenario: &Scenario) -> Result<Report> {
    Ok(solve(&Problem::new(&scenario.document)?, &scenario.document.method)?.report)
}

/// Plans one scenario after another. With `layering` it solves only the titles that changed since
/// the last, and the split. Its results are always those of [`plan()`].
#[derive(Debug, Default)]
pub struct Planner {
    memory: Memory,
}

impl Planner {
    /// Plans a scenario with its own method, and scores the plan.
    pub fn plan(&mut self, scenario: &Scenario) -> Result<Report> {
        let problem = Problem::new(&scenario.document)?;
        let mut solved = solve_remembering(&problem, &scenario.document.method, &mut self.memory)?;
        explain(&problem, &scenario.document.method, &mut solved);
        Ok(solved.report)
    }

    /// The indices of the titles that `layering` had to solve for the last plan.
    pub fn solved_titles(&self) -> &[usize] {
        &self.memory.solved_titles
    }
}
