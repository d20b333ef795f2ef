//! One number varied, with the plan held or made anew, to see where it breaks.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use super::compare::{self, Compared};
use super::plan::bare_plan;
use super::scores::{Refusal, Scored};
use crate::error::{Error, Result};
use crate::limits;
use crate::methods::effort;
use crate::parallel;
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::problem::Problem;
use crate::units::Kbps;

const MOST_VALUES: usize = 1000;

/// What to vary, and how.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with vary and values")]
#[schemars(rename = "SweepOptions")]
pub struct SweepRequest {
    /// The field to vary, such as `budget_kbps` or `all_links.loss`.
    pub vary: String,
    /// Its values.
    pub values: Vec<f64>,
    /// Whether to score the plan for the scenario as it stands, in place of planning again at each value.
    #[serde(default)]
    pub hold: bool,
    /// Whether to plan with each method in the scenario's `compare`, in place of its own method alone.
    #[serde(default)]
    pub compare: bool,
}

impl Question for SweepRequest {
    type About = Scenario;
    type Answer = Sweep;

    fn answer(&self, scenario: &Self::About) -> Result<Sweep> {
        let mode = match (self.hold, self.compare) {
            (true, true) => {
                return Err(Error::invalid(
                    "compare",
                    "a held plan has no methods to compare; leave out hold or compare",
                ));
            }
            (true, false) => SweepMode::Hold,
            (false, true) => SweepMode::Compare,
            (false, false) => SweepMode::Replan,
        };
        sweep(scenario, &self.vary, &self.values, mode)
    }
}

/// What happens to the plan as the number changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SweepMode {
    /// The scenario's method plans again at each value.
    Replan,
    /// The plan for the scenario as it stands is scored at each value.
    Hold,
    /// Each method in the scenario's `compare`, or every method, plans again at each value.
    Compare,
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

/// One value of a sweep. It has a result, or results if methods are compared, or else an error.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The field's value.
    pub value: f64,
    /// The result at that value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<Report>,
    /// Each compared method's result at that value.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub results: Vec<Compared>,
    /// Why there is none, such as a held plan that no longer fits the budget.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Error>,
}

impl SweepPoint {
    /// One for each method; or a single refusal. `shown` is its value in words.
    pub(crate) fn scored(&self, shown: &str) -> Vec<Scored> {
        match (&self.result, &self.error) {
            (Some(report), _) => vec![Ok(report.into())],
            (_, Some(error)) => vec![Err(Refusal::new(format!("There is no plan at {shown}"), error))],
            _ => self.results.iter().map(Compared::scored).collect(),
        }
    }
}

/// At least two values, in even steps.
pub fn evenly_spaced(from: f64, to: f64, points: u16) -> impl Iterator<Item = f64> {
    let last = f64::from(points - 1);
    (0..points).map(f64::from).map(move |i| (from * (last - i) + to * i) / last)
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
    mode: SweepMode,
}

impl Sweeper {
    pub fn new(scenario: &Scenario, path: &str, mode: SweepMode) -> Result<Self> {
        let mut varied = scenario.clone();
        if mode == SweepMode::Hold {
            let report = bare_plan(scenario)?;
            varied.pin(&report)?;
            if matches!(path, "block_ms" | "packet_bytes") {
                hold_rates(&mut varied, &report, path)?;
            }
        }
        Ok(Self { scenario: varied, path: path.into(), mode })
    }

    /// Refuses values that would take too long, judging by the lowest and the highest. Returns the rows that a value holds.
    pub fn check_effort(&self, values: &[f64]) -> Result<usize> {
        let size_at = |value: f64| {
            let varied = self.at(value).ok()?;
            let problem = Problem::new(&varied.document).ok()?;
            let methods = match self.mode {
                SweepMode::Compare => compare::listed(&varied, &problem).ok()?,
                _ => vec![varied.document.method.clone()],
            };
            let steps: f64 = methods.iter().map(|method| effort::steps(&problem, method).min(limits::PLAN_STEPS)).sum();
            Some((steps, problem.rows() * methods.len()))
        };
        let ends = [f64::min, f64::max].map(|end| values.iter().copied().reduce(end).and_then(size_at));
        let (steps, rows) =
            ends.into_iter().flatten().fold((0.0_f64, 0), |most, own| (most.0.max(own.0), most.1.max(own.1)));
        effort::check_steps(steps * values.len() as f64, values.len())?;
        Ok(rows)
    }

    /// Whether the field's type holds whole numbers only. Every such type holds 2.
    pub fn is_whole(&self) -> bool {
        self.at(1.5).is_err() && self.at(2.0).is_ok()
    }

    fn at(&self, value: f64) -> Result<Scenario> {
        let mut varied = self.scenario.clone();
        varied.set(&self.path, &value.to_string())?;
        Ok(varied)
    }

    pub fn point(&self, value: f64) -> SweepPoint {
        let empty = || SweepPoint { value, result: None, results: Vec::new(), error: None };
        let planned = |varied: Scenario| match self.mode {
            SweepMode::Compare => Ok(SweepPoint { results: compare::compare(&varied)?.results, ..empty() }),
            _ => Ok(SweepPoint { result: Some(bare_plan(&varied)?), ..empty() }),
        };
        self.at(value).and_then(planned).unwrap_or_else(|error| SweepPoint { error: Some(error), ..empty() })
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
