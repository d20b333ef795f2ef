//! One number varied, with the plan held or made anew, to see where it breaks.

use schemars::JsonSchema;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::plan::report::Report;
use crate::scenario::Scenario;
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
    let mut sweeper = Sweeper::new(scenario, path, mode)?;
    let points: Vec<SweepPoint> = values.iter().map(|&value| sweeper.point(value)).collect();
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

    pub fn point(&mut self, value: f64) -> SweepPoint {
        let outcome = self.scenario.set(&self.path, &value.to_string()).and_then(|()| crate::plan(&self.scenario));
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
