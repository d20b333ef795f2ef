//! The simulation, as evidence for the plan's score.

use super::{Presented, View};
use crate::questions::simulate::{LEAST_BLOCKS, SimulateRequest, Simulation};
use crate::scenario::Scenario;
use crate::words::{self, Metric};

impl Presented for SimulateRequest {
    fn view(&self, _: &Scenario, simulation: &Simulation, _: usize) -> View {
        let metric = Metric(&simulation.metric);
        let (simulated, formula) =
            (metric.quality(simulation.simulated_quality), metric.quality(simulation.mean_quality));
        if simulation.standard_error == 0.0 {
            return View::saying(format!(
                "No served viewer loses packets, so the simulation gives {simulated}, and the formulas {formula}."
            ));
        }
        let errors = (simulation.simulated_quality - simulation.mean_quality).abs() / simulation.standard_error;
        let cut_short = (self.blocks.is_none() && simulation.blocks < LEAST_BLOCKS)
            .then(|| format!("This is fewer than the usual {LEAST_BLOCKS} blocks, to stay within the limit on work."));
        let view = View::saying(format!(
            "Sending {} blocks of random packets to each link gives {simulated} ± {}. The formulas give {formula}, which {} ({errors:.1} standard errors apart).",
            words::amount(simulation.blocks.into()),
            words::significant(simulation.standard_error, 2),
            if errors <= 4.0 { "agrees" } else { "disagrees" },
        ));
        View { notes: Vec::from_iter(cut_short), ..view }
    }
}
