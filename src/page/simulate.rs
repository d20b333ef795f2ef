//! The simulation, as evidence for the plan's score.

use schemars::JsonSchema;
use serde::Serialize;

use crate::present::charts::Figure;
use crate::present::charts::text::{self, Metric};
use crate::present::figures::{Scene, packets};
use crate::questions::simulate::{Simulation, simulate_solved};
use crate::scenario::problem::Problem;
use crate::{Result, Scenario, methods};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SimulationView {
    pub verdict: String,
    /// Null where nothing is lost.
    pub figure: Option<Figure>,
}

pub fn simulate(scenario: &Scenario, title: usize) -> Result<SimulationView> {
    let problem = Problem::new(&scenario.document)?;
    let solved = methods::solve(&problem, &scenario.document.method)?;
    let scene = Scene::new(&problem, &solved, title.min(problem.titles.len() - 1), Vec::new());
    Ok(SimulationView { verdict: verdict(&simulate_solved(&problem, &solved, None)?), figure: packets::figure(&scene) })
}

fn verdict(simulation: &Simulation) -> String {
    let metric = Metric(&simulation.metric);
    let (simulated, formula) = (metric.quality(simulation.simulated_quality), metric.quality(simulation.mean_quality));
    if simulation.standard_error == 0.0 {
        return format!(
            "No served viewer loses packets, so the simulation gives {simulated}, and the formulas {formula}."
        );
    }
    let errors = (simulation.simulated_quality - simulation.mean_quality).abs() / simulation.standard_error;
    format!(
        "Sending {} blocks of random packets to each link gives {simulated} ± {}. The formulas give {formula}, which {} ({errors:.1} standard errors apart).",
        text::amount(simulation.blocks.into()),
        text::significant(simulation.standard_error, 2),
        if errors <= 4.0 { "agrees" } else { "disagrees" },
    )
}
