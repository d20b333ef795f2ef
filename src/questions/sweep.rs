//! One number varied, with the plan held or made anew, to see where it breaks.

use schemars::JsonSchema;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::limits;
use crate::methods::effort;
use crate::parallel;
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::problem::Problem;
use crate::units::Kbps;

const MOST_VALUES: usize = 1000;

/// What happens to the plan as the number changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SweepMode {
    /// The scenario's method plans again at each value.
    Replan,
    /// The plan for the scenario as it stands is scored at each value.
    Hold,
}

/// The results along one number of a scenario.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Sweep {
    /// The field that was varied.
    pub path: String,
    /// What happened to the plan.
    pub mode: SweepMode,
    /// One for each value, in the order given.
    pub points: Vec<SweepPoint>,
}

/// One value of a sweep. It has either a result or an error.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The field's value.
    pub value: f64,
    /// The result at that value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<Report>,
    /// Why there is none, such as a held plan that no longer fits the budget.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Error>,
}

/// Sets the field at `path` to each value in turn, and scores the outcome.
///
/// `all_links.loss`, `all_links.loss_scale`, `all_links.burst` and `all_links.kbps_scale` vary
/// every link at once.
pub fn sweep(scenario: &Scenario, path: &str, values: &[f64], mode: SweepMode) -> Result<Sweep> {
    if values.is_empty() || values.len() > MOST_VALUES {
        return Err(Error::invalid("values", format!("found {} values; give 1 to {MOST_VALUES}", values.len())));
    }
    if let Some(value) = values.iter().find(|value| !value.is_finite()) {
        return Err(Error::invalid("values", format!("found {value}; give finite numbers")));
    }
    let sweeper = Sweeper::new(scenario, path, mode)?;
    let rows = sweeper.check_effort(values)?;
    let points = parallel::map_holding(rows, values, |&value| sweeper.point(value));
    // An error at every value is about the path or the scenario, not about a value.
    if let Some(error) = points[0]
        .error
        .as_ref()
        .filter(|first| points.iter().all(|point| point.error.as_ref().is_some_and(|error| error.code == first.code)))
    {
        return Err(error.clone());
    }
    Ok(Sweep { path: path.into(), mode, points })
}

/// A sweep in progress, for callers that show each point as it comes.
pub struct Sweeper {
    scenario: Scenario,
    path: String,
}

impl Sweeper {
    pub fn new(scenario: &Scenario, path: &str, mode: SweepMode) -> Result<Self> {
        let mut varied = scenario.clone();
        if mode == SweepMode::Hold {
            let report = crate::plan(scenario)?;
            varied.pin(&report)?;
            if matches!(path, "block_ms" | "packet_bytes") {
                hold_rates(&mut varied, &report, path)?;
            }
        }
        Ok(Self { scenario: varied, path: path.into() })
    }

    /// Refuses values that would take too long, judging by the lowest and the highest. Returns the rows of a plan.
    pub fn check_effort(&self, values: &[f64]) -> Result<usize> {
        let size_at = |value: f64| {
            let varied = self.at(value).ok()?;
            let problem = Problem::new(&varied.document).ok()?;
            Some((effort::steps(&problem, &varied.document.method).min(limits::PLAN_STEPS), problem.rows()))
        };
        let ends = [f64::min, f64::max].map(|end| values.iter().copied().reduce(end).and_then(size_at));
        let (steps, rows) =
            ends.into_iter().flatten().fold((0.0_f64, 0), |most, own| (most.0.max(own.0), most.1.max(own.1)));
        effort::check_steps(steps * values.len() as f64, values.len())?;
        Ok(rows)
    }

    fn at(&self, value: f64) -> Result<Scenario> {
        let mut varied = self.scenario.clone();
        varied.set(&self.path, &value.to_string())?;
        Ok(varied)
    }

    pub fn point(&self, value: f64) -> SweepPoint {
        let outcome = self.at(value).and_then(|varied| crate::plan(&varied));
        SweepPoint { value, error: outcome.as_ref().err().cloned(), result: outcome.ok() }
    }
}

/// When the worth of a packet changes, what a sender holds is its rates, and `(n, k)` follows.
fn hold_rates(pinned: &mut Scenario, report: &Report, path: &str) -> Result<()> {
    for (title, planned) in pinned.document.titles.iter_mut().zip(&report.titles) {
        let Some(layers) = &mut title.layers else {
            return Err(Error::invalid(
                path,
                "a priority block is laid out in packets, so it cannot be held while they change; re-plan at each value",
            ));
        };
        for (layer, planned) in layers.iter_mut().zip(&planned.layers) {
            (layer.k, layer.n, layer.parity_kbps) = (None, None, Some(Kbps::new(planned.parity_kbps)?));
        }
    }
    Ok(())
}
